//! `KEY=VALUE`: one parameter with a new value, as a flag, a sweep, a lesson or the library gives it.

use super::Scene;
use super::file::migration;
use super::table::{self, Parameter, Value};
use crate::base::input::spelling::{bare, did_you_mean};
use crate::base::input::{SceneError, Table};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assignment {
    pub parameter: Parameter,
    /// The id of the one body that it is for. With none, a body's parameter is set in all of its kind.
    pub body: Option<u32>,
    pub value: Value,
    /// Its key was given without a table, as `kappa` is, so it is for whichever kind of body the scene has.
    pub is_short: bool,
}

/// The row with this key, flag or short name, and the id of the body if the key has its number.
pub fn find_parameter(key: &str) -> Result<(Parameter, Option<u32>), SceneError> {
    if let Some(retired) = migration::retired_key(key) {
        return Err(migration::refuse_retired(retired));
    }
    let bare_key = bare(key);
    let has_settings = |kind: &str| table::all().any(|row| row.body().map(Table::name) == Some(kind));
    let numbered = match bare_key.split('.').collect::<Vec<&str>>()[..] {
        [kind, number, name] if has_settings(kind) => number.parse::<u32>().ok().map(|number| (kind, number, name)),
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

/// The row itself, and those of other kinds of body that have its name, in the order of the table.
fn namesakes(parameter: Parameter) -> impl Iterator<Item = Parameter> {
    table::all().filter(move |row| row.name() == parameter.name())
}

/// Refuses a value that no scene would take. A range that depends on the scene's units is checked with the scene.
fn check_in_any_units(parameter: Parameter, value: Value) -> Result<(), SceneError> {
    let (low, _) = parameter.bounds();
    let widest = if low > 0.0 { f64::MIN_POSITIVE } else { low * 1e100 }..=1e100;
    if parameter.dimension != [0; 3] && parameter.check("", value, Some(widest)).is_ok() {
        return Ok(());
    }
    parameter.check("", value, parameter.allowed.range())
}

impl Assignment {
    pub fn new(parameter: Parameter, value: impl Into<Value>) -> Self {
        Self { parameter, body: None, value: value.into(), is_short: false }
    }

    /// Reads and checks a value as it would be typed. Errors name the parameter by the `key` that the user gave.
    pub fn parse(key: &str, text: &str) -> Result<Self, SceneError> {
        let (parameter, body) = find_parameter(key)?;
        let refuse = |problem: String| SceneError::new(format!("`{}` {problem}", key.trim()));
        let value = parameter.allowed.parse(text).map_err(refuse)?;
        let is_short = !key.contains('.');
        let suits_some_kind = is_short && namesakes(parameter).any(|row| check_in_any_units(row, value).is_ok());
        if !suits_some_kind {
            check_in_any_units(parameter, value).map_err(|error| refuse(error.problem))?;
        }
        Ok(Self { parameter, body, value, is_short })
    }

    /// Its full key, such as `fluid.mu` or `membrane.2.kappa`.
    pub fn key(&self) -> String {
        match (self.parameter.body(), self.body) {
            (Some(kind), Some(id)) => format!("{}.{}.{}", kind.name(), u64::from(id) + 1, self.parameter.name()),
            _ => self.parameter.key.to_owned(),
        }
    }

    /// The row that holds what it sets. Each viscosity can be stated in two ways.
    fn quantity(&self) -> Parameter {
        if self.parameter == table::VISCOSITY {
            table::MU
        } else if self.parameter == table::MU_INSIDE {
            table::VISCOSITY_RATIO
        } else {
            self.parameter
        }
    }

    /// Whether it sets all that the `other` does.
    pub fn covers(&self, other: &Self) -> bool {
        self.quantity() == other.quantity() && (self.body.is_none() || self.body == other.body)
    }

    /// With the row that its key stands for in this scene.
    pub fn suited_to(self, scene: &Scene) -> Self {
        let parameter = if self.is_short { scene.row_for_short_name(self.parameter) } else { self.parameter };
        Self { parameter, is_short: false, ..self }
    }

    /// The places, among the bodies of its kind with these `ids`, of those that it is for.
    fn targets(&self, kind: Table, ids: &[u32]) -> Result<Vec<usize>, SceneError> {
        let Some(id) = self.body else { return Ok((0..ids.len()).collect()) };
        match ids.iter().position(|&known| known == id) {
            Some(index) => Ok(vec![index]),
            None => {
                let (key, kind, number) = (self.key(), kind.name(), u64::from(id) + 1);
                Err(SceneError::new(format!("`{key}` cannot be set: there is no {kind} {number}")))
            }
        }
    }
}

/// Refuses a viscosity that is stated in both of its ways.
fn check_stated_once(assignments: &[Assignment]) -> Result<(), SceneError> {
    for assignment in assignments {
        let usual_row = assignment.quantity();
        let is_rival = |other: &Assignment| other.parameter == usual_row && other.body == assignment.body;
        if assignment.parameter != usual_row && assignments.iter().any(is_rival) {
            let (name, rival) = (assignment.parameter.name(), usual_row.name());
            return Err(SceneError::new(format!(
                "`{name}` cannot be given together with `{rival}`, since both set the same viscosity"
            )));
        }
    }
    Ok(())
}

impl Scene {
    /// Of the rows with this one's name, the first whose kind of body is in the scene.
    pub(crate) fn row_for_short_name(&self, parameter: Parameter) -> Parameter {
        let is_there = |row: &Parameter| row.body().is_some_and(|kind| !self.ids(kind).is_empty());
        namesakes(parameter).find(is_there).unwrap_or(parameter)
    }

    /// Every change of a setting comes through here, whether to a scene or to a run. The values are checked with the scene.
    ///
    /// The order of the keys does not matter. A value for one body overrules a value for all of its kind, and only of two
    /// values for the very same key does the later count.
    pub(crate) fn assign(&mut self, assignments: &[Assignment]) -> Result<(), SceneError> {
        check_stated_once(assignments)?;
        let for_all = assignments.iter().filter(|assignment| assignment.body.is_none());
        let for_one = assignments.iter().filter(|assignment| assignment.body.is_some());
        for assignment in for_all.chain(for_one) {
            let assignment = assignment.suited_to(self);
            let Assignment { parameter, value, .. } = assignment;
            let Some(kind) = parameter.body() else {
                let mut parameters = self.parameters();
                parameters.set(parameter, value);
                self.set_parameters(parameters);
                continue;
            };
            for index in assignment.targets(kind, &self.ids(kind))? {
                self.spec_mut(kind, index).assign(parameter, value);
            }
        }
        Ok(())
    }

    /// States each membrane's viscosity as a ratio, which a new μ then leaves as it is.
    pub(crate) fn state_viscosities_as_ratios(&mut self) {
        let parameters = self.parameters();
        for spec in &mut self.membranes {
            if spec.material.get(table::MU_INSIDE).is_some() {
                let ratio = spec.material.resolved(&parameters).viscosity_ratio;
                spec.set(table::VISCOSITY_RATIO, ratio);
            }
        }
    }
}
