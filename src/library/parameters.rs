//! The table of parameters as plain data, and reading a parameter back from a run.

use std::fmt;

use serde::Serialize;

use crate::base::input::SceneError;
use crate::scene::table::{self, Allowed, Parameter, Value};
use crate::scene::{BodyId, find_parameter};
use crate::solver::simulation::Simulation;

/// The value of a parameter. `set_parameter` takes it back unchanged.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum ParameterValue {
    /// A number, which may be a whole one.
    Number(f64),
    /// Such as the box's size.
    Pair([f64; 2]),
    /// On or off.
    Switch(bool),
    /// A choice, or a formula.
    Text(String),
    /// Two formulas, or some sides of the box.
    Texts(Vec<String>),
}

impl ParameterValue {
    fn of(value: Value) -> Self {
        match value {
            Value::Number(number) => Self::Number(number),
            Value::Pair(pair) => Self::Pair(pair),
            Value::Switch(is_on) => Self::Switch(is_on),
            Value::Word(_) | Value::Formula(_) => Self::Text(value.to_string()),
            Value::Formulas(pair) => Self::Texts(pair.map(|formula| formula.to_string()).into()),
            Value::Sides(sides) => Self::Texts(sides.names().map(str::to_owned).collect()),
        }
    }

    /// `None` unless it is a number.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

impl fmt::Display for ParameterValue {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Pair(pair) => write!(out, "{pair:?}"),
            Self::Switch(is_on) => write!(out, "{is_on}"),
            Self::Text(text) => out.write_str(text),
            Self::Texts(texts) => write!(out, "[{}]", texts.join(", ")),
        }
    }
}

/// One row of the table of parameters. `membrane-lab parameters --json` prints these.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ParameterInfo {
    /// Such as `fluid.mu`.
    pub key: &'static str,
    /// One of `number`, `integer`, `pair`, `boolean`, `choice`, `sides`, `formula` and `formulas`.
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// In words, where it depends on the body.
    pub default: ParameterValue,
    /// The least and the greatest value, in the paper's units.
    pub range: Option<[f64; 2]>,
    /// The words that a choice may be.
    pub choices: Option<&'static [&'static str]>,
    /// Whether it may be a formula.
    pub takes_formula: bool,
    /// Its own flag on the command line, if it has one.
    pub flag: Option<String>,
    /// What it means.
    pub help: &'static str,
}

/// Every parameter that `set_parameter` takes.
pub fn parameters() -> Vec<ParameterInfo> {
    let info = |row: Parameter| {
        let (kind, choices) = match row.allowed {
            Allowed::Numbers(_) | Allowed::NumbersOrOff(_) | Allowed::Varying(_) => ("number", None),
            Allowed::AnyFormula | Allowed::AlongAFibre => ("formula", None),
            Allowed::TwoFormulas => ("formulas", None),
            Allowed::SomeSides => ("sides", None),
            Allowed::WholeNumbers(_) => ("integer", None),
            Allowed::Pairs(_) => ("pair", None),
            Allowed::OnOrOff => ("boolean", None),
            Allowed::Words(words) => ("choice", Some(words)),
        };
        ParameterInfo {
            key: row.key,
            kind,
            default: ParameterValue::of(row.default_value()),
            range: row.allowed.range().map(|range| range.into_inner().into()),
            choices,
            takes_formula: kind.starts_with("formula") || matches!(row.allowed, Allowed::Varying(_)),
            flag: row.flag.map(|flag| format!("--{flag}")),
            help: row.help,
        }
    };
    table::all().map(info).collect()
}

impl Simulation {
    /// The present value of any parameter. A key such as `kappa` needs a body's number, as in `membrane.2.kappa`, unless all
    /// the bodies of its kind agree.
    ///
    /// ```
    /// # use membrane_lab::{Scene, Simulation};
    /// let mut simulation = Simulation::new(&Scene::preset("passing")?)?;
    /// simulation.set_parameter("membrane.2.kappa", "10 + t")?;
    /// assert_eq!(simulation.parameter("membrane.2.kappa")?.to_string(), "10 + t");
    /// assert!(simulation.parameter("kappa").is_err());
    /// # Ok::<(), membrane_lab::SceneError>(())
    /// ```
    pub fn parameter(&self, key: &str) -> Result<ParameterValue, SceneError> {
        let (state, (row, body)) = (self.state(), find_parameter(key)?);
        let row = if key.contains('.') { row } else { state.start.row_for_short_name(row) };
        let Some(kind) = row.body() else {
            return Ok(ParameterValue::of(state.parameters.get(row)));
        };
        let mut values: Vec<(u32, Value)> = Vec::new();
        for present in state.settings().assignments(row).into_iter().filter(|it| body.is_none() || it.body == body) {
            let Some(id) = present.body else { continue };
            let vertices = state.bodies.find(BodyId::new(kind, id)).map_or(0, |body| body.points().len());
            values.push((id, if row == table::VERTICES { vertices.into() } else { present.value }));
        }
        let (kind, name) = (kind.name(), row.name());
        match values[..] {
            [] => Err(SceneError::new(format!("`{key}` has no value: there is no such {kind}"))),
            [(_, first), ..] if values.iter().all(|&(_, value)| value == first) => Ok(ParameterValue::of(first)),
            [(id, _), ..] => Err(SceneError::new(format!(
                "`{key}` differs from one {kind} to another; name one, as in `{kind}.{}.{name}`",
                u64::from(id) + 1
            ))),
        }
    }
}
