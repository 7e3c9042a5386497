//! `KEY=VALUE`: one parameter with a new value, as a flag, a sweep, a lesson or the library gives it.

use super::table::{self, Parameter, Value};
use super::{Material, Parameters, Scene};
use crate::input::{SceneError, toml_text};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assignment {
    pub parameter: Parameter,
    /// The id of the one membrane that it is for. With none, a membrane's parameter is set in all of them.
    pub membrane: Option<u32>,
    pub value: Value,
}

/// A key without its capitals, dashes and underscores.
pub fn bare(key: &str) -> String {
    key.trim().replace(['-', '_'], "").to_lowercase()
}

/// The row with this key, flag or short name, and the id of the membrane if the key has its number.
pub fn find_parameter(key: &str) -> Result<(Parameter, Option<u32>), SceneError> {
    let bare_key = bare(key);
    let numbered = bare_key.strip_prefix("membrane.").and_then(|rest| rest.split_once('.'));
    let (wanted, membrane) = match numbered.and_then(|(number, name)| Some((number.parse::<u32>().ok()?, name))) {
        Some((0, _)) => return Err(SceneError::new(format!("`{key}` names no membrane: they count from 1"))),
        Some((number, name)) => (format!("membrane.{name}"), Some(number - 1)),
        None => (bare_key, None),
    };
    let found = table::all().find(|row| [row.key, row.name()].into_iter().any(|name| bare(name) == wanted));
    found.map(|parameter| (parameter, membrane)).ok_or_else(|| {
        let names = table::all().map(|row| if key.contains('.') { row.key } else { row.name() });
        let guess = toml_text::nearest(&wanted, names).unwrap_or_default();
        let advice = "`membrane-lab parameters` lists them all";
        SceneError::new(format!("there is no parameter `{key}`; did you mean `{guess}`? {advice}"))
    })
}

impl Assignment {
    pub fn new(parameter: Parameter, value: impl Into<Value>) -> Self {
        Self { parameter, membrane: None, value: value.into() }
    }

    /// Reads and checks a value as it would be typed. Errors name the parameter by the `key` that the user gave.
    pub fn parse(key: &str, text: &str) -> Result<Self, SceneError> {
        let (parameter, membrane) = find_parameter(key)?;
        let refuse = |problem: String| SceneError::new(format!("`{}` {problem}", key.trim()));
        let value = parameter.allowed.parse(text).map_err(refuse)?;
        parameter.check(parameter.key, value).map_err(|error| refuse(error.problem))?;
        Ok(Self { parameter, membrane, value })
    }

    /// The places, among the membranes with these `ids`, of those that it is for.
    fn targets(&self, ids: &[u32]) -> Result<Vec<usize>, SceneError> {
        let Some(id) = self.membrane else { return Ok((0..ids.len()).collect()) };
        let missing = || {
            let (number, name) = (u64::from(id) + 1, self.parameter.name());
            SceneError::new(format!("`membrane.{number}.{name}` cannot be set: there is no membrane {number}"))
        };
        Ok(vec![ids.iter().position(|&known| known == id).ok_or_else(missing)?])
    }

    pub fn apply_to_scene(&self, scene: &mut Scene) -> Result<(), SceneError> {
        let mut parameters = scene.parameters();
        parameters.set(self.parameter, self.value);
        scene.set_parameters(parameters);
        if let Some(number) = self.value.number().filter(|_| self.parameter.is_per_membrane()) {
            for index in self.targets(&scene.membrane_ids())? {
                scene.membranes[index].set(self.parameter, number);
            }
        }
        Ok(())
    }

    /// For a run that is under way, whose membranes have these `ids` and `materials`.
    pub fn apply_to_run(
        &self,
        parameters: &mut Parameters,
        ids: &[u32],
        materials: &mut [Material],
    ) -> Result<(), SceneError> {
        if self.parameter == table::VERTICES {
            return Err(SceneError::new("`vertices` does not apply to a checkpoint or a run, which holds its own"));
        }
        parameters.set(self.parameter, self.value);
        for index in self.targets(ids)? {
            materials[index].set(self.parameter, self.value, parameters);
        }
        Ok(())
    }
}
