//! `KEY=VALUE`: one parameter with a new value, as a flag, a sweep, a lesson or the library gives it.

use super::table::{self, Parameter, Value};
use super::{Scene, migration};
use crate::input::spelling::did_you_mean;
use crate::input::{SceneError, Table};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assignment {
    pub parameter: Parameter,
    /// The id of the one body that it is for. With none, a body's parameter is set in all of its kind.
    pub body: Option<u32>,
    pub value: Value,
}

/// A key without its capitals, dashes and underscores.
pub fn bare(key: &str) -> String {
    key.trim().replace(['-', '_'], "").to_lowercase()
}

/// The row with this key, flag or short name, and the id of the body if the key has its number.
pub fn find_parameter(key: &str) -> Result<(Parameter, Option<u32>), SceneError> {
    if let Some(retired) = migration::retired_key(key) {
        return Err(migration::refuse_retired(retired));
    }
    let bare_key = bare(key);
    let numbered = match bare_key.split('.').collect::<Vec<&str>>()[..] {
        [kind @ ("membrane" | "fibre" | "obstacle"), number, name] => {
            number.parse::<u32>().ok().map(|number| (kind, number, name))
        }
        _ => None,
    };
    let (wanted, body) = match numbered {
        Some((kind, 0, _)) => return Err(SceneError::new(format!("`{key}` names no {kind}: they count from 1"))),
        Some((kind, number, name)) => (format!("{kind}.{name}"), Some(number - 1)),
        None => (bare_key.clone(), None),
    };
    let found = table::all().find(|row| [row.key, row.name()].into_iter().any(|name| bare(name) == wanted));
    found.map(|parameter| (parameter, body)).ok_or_else(|| {
        let names = table::all().map(|row| if key.contains('.') { row.key } else { row.name() });
        let guess = did_you_mean(&wanted, names);
        SceneError::new(format!("there is no parameter `{key}`{guess} (`membrane-lab parameters` lists them all)"))
    })
}

impl Assignment {
    pub fn new(parameter: Parameter, value: impl Into<Value>) -> Self {
        Self { parameter, body: None, value: value.into() }
    }

    /// Reads and checks a value as it would be typed. Errors name the parameter by the `key` that the user gave.
    /// A range that depends on the scene's units is checked with the scene.
    pub fn parse(key: &str, text: &str) -> Result<Self, SceneError> {
        let (parameter, body) = find_parameter(key)?;
        let refuse = |problem: String| SceneError::new(format!("`{}` {problem}", key.trim()));
        let value = parameter.allowed.parse(text).map_err(refuse)?;
        let (low, _) = parameter.bounds();
        let in_any_units = if low > 0.0 { f64::MIN_POSITIVE } else { low * 1e100 }..=1e100;
        if parameter.dimension == [0; 3] || parameter.check("", value, Some(in_any_units)).is_err() {
            parameter.check("", value, parameter.allowed.range()).map_err(|error| refuse(error.problem))?;
        }
        Ok(Self { parameter, body, value })
    }

    /// The places, among the bodies of one `kind` with these `ids`, of those that it is for.
    pub fn targets(&self, kind: Table, ids: &[u32]) -> Result<Vec<usize>, SceneError> {
        let Some(id) = self.body else { return Ok((0..ids.len()).collect()) };
        let missing = || {
            let (kind, number, name) = (kind.name(), u64::from(id) + 1, self.parameter.name());
            SceneError::new(format!("`{kind}.{number}.{name}` cannot be set: there is no {kind} {number}"))
        };
        Ok(vec![ids.iter().position(|&known| known == id).ok_or_else(missing)?])
    }

    /// In a scene that has fibres and no membrane, `--kappa` and its like are for the fibres.
    pub fn suited_to(self, scene: &Scene) -> Self {
        let is_for_fibres = scene.membranes.is_empty() && !scene.fibres.is_empty() && self.body.is_none();
        Self { parameter: if is_for_fibres { table::for_fibres(self.parameter) } else { self.parameter }, ..self }
    }

    pub fn apply_to_scene(&self, scene: &mut Scene) -> Result<(), SceneError> {
        let (Self { parameter, value, .. }, mut parameters) = (self.suited_to(scene), scene.parameters());
        parameters.set(parameter, value);
        scene.set_parameters(parameters);
        let Some(kind) = parameter.body() else { return Ok(()) };
        for index in self.targets(kind, &scene.ids(kind))? {
            match kind {
                Table::Membrane => scene.membranes[index].set(parameter, value),
                Table::Fibre => scene.fibres[index].material.set(parameter, value),
                _ => scene.obstacles[index].set(parameter, value),
            }
        }
        Ok(())
    }
}
