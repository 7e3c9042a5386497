//! Settings that replace a scene's own, from the command line, a sweep or a lesson.

use serde::Deserialize;
use serde::de::IntoDeserializer;

use super::table::{self, Allowed, Value};
use super::{Assignment, Reading};
use crate::base::input::SceneError;
use crate::base::input::spelling::bare;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "toml::Table")]
pub struct Overrides {
    /// Where two are for the same parameter, the later one counts.
    pub assignments: Vec<Assignment>,
    pub fit: bool,
    pub reading: Reading,
}

/// Reads one of the words of an enum.
fn word<T: serde::de::DeserializeOwned>(key: &str, text: &str) -> Result<T, SceneError> {
    T::deserialize(text.trim().trim_matches('"').to_lowercase().into_deserializer()).map_err(
        |error: serde::de::value::Error| {
            SceneError::new(format!("`{key}`: {}", error.to_string().replace("unknown variant", "unknown value")))
        },
    )
}

impl Overrides {
    /// From keys with their values, as typed.
    pub fn of(pairs: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Self, SceneError> {
        let mut overrides = Self::default();
        for (key, value) in pairs {
            overrides.set(key.as_ref(), value.as_ref())?;
        }
        Ok(overrides)
    }

    /// Takes one key with its value as typed. The key is a parameter's, or says how to read an outline.
    /// Returns the one name that all spellings of that key share.
    pub fn set(&mut self, key: &str, text: &str) -> Result<String, SceneError> {
        let parse =
            |allowed: Allowed| allowed.parse(text).map_err(|problem| SceneError::new(format!("`{key}` {problem}")));
        match bare(key).as_str() {
            "fit" => self.fit = parse(Allowed::OnOrOff)? == Value::Switch(true),
            "yaxis" => self.reading.y_axis = Some(word(key, text)?),
            "loop" => self.reading.loop_number = parse(Allowed::WholeNumbers(1.0..=1e6))?.number().map(|k| k as usize),
            "background" => self.reading.background = Some(word(key, text)?),
            "ghost" => {
                let value = parse(table::GHOST_VELOCITY.allowed.clone())?;
                table::GHOST_VELOCITY.check("--ghost", value, table::GHOST_VELOCITY.allowed.range())?;
                self.assignments
                    .extend([table::GHOST_VELOCITY, table::GHOST_PRESSURE].map(|row| Assignment::new(row, value)));
            }
            _ => {
                let assignment = Assignment::parse(key, text)?;
                self.assignments.push(assignment);
                return Ok(assignment.key());
            }
        }
        Ok(bare(key))
    }

    /// These, with `base` for whatever they leave open.
    pub fn or(&self, base: &Self) -> Self {
        let mut reading = self.reading;
        reading.y_axis = reading.y_axis.or(base.reading.y_axis);
        reading.loop_number = reading.loop_number.or(base.reading.loop_number);
        reading.background = reading.background.or(base.reading.background);
        let mut assignments = base.assignments.clone();
        assignments.retain(|old| !self.assignments.iter().any(|new| new.covers(old)));
        assignments.extend(&self.assignments);
        Self { assignments, fit: self.fit || base.fit, reading }
    }

    /// TOML reads `fluid.mu = 1` as a table within a table, so the key is put together again.
    fn set_all(&mut self, prefix: &str, table: &toml::Table) -> Result<(), SceneError> {
        for (name, value) in table {
            let key = format!("{prefix}{name}");
            match value {
                toml::Value::Table(inner) => self.set_all(&format!("{key}."), inner)?,
                value => drop(self.set(&key, &value.to_string())?),
            }
        }
        Ok(())
    }
}

impl TryFrom<toml::Table> for Overrides {
    type Error = SceneError;

    fn try_from(table: toml::Table) -> Result<Self, SceneError> {
        let mut overrides = Self::default();
        overrides.set_all("", &table)?;
        Ok(overrides)
    }
}
