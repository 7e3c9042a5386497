//! The settings of a run, and the ways to change one of them.

use crate::geometry::Ends;
use crate::picture::figure;
use crate::scene::table::{self, Allowed, Fold, Parameter, Value};
use crate::scene::{Material, Parameters, WallFlow};
use crate::simulation::{Edit, Snapshot};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Set(Parameter, Value),
    /// Multiplies, as far as the range allows.
    Scale(Parameter, f64),
    /// Takes the next of its few values, and after the last the first.
    Next(Parameter),
    UsualPenalties,
}

impl Change {
    pub fn set(parameter: Parameter, value: impl Into<Value>) -> Self {
        Self::Set(parameter, value.into())
    }

    pub fn parameter(self) -> Option<Parameter> {
        match self {
            Self::Set(parameter, _) | Self::Scale(parameter, _) | Self::Next(parameter) => Some(parameter),
            Self::UsualPenalties => None,
        }
    }

    /// What it makes of its parameter's `present` value.
    fn applied_to(self, present: Value, parameters: &Parameters) -> Value {
        let Some(parameter) = self.parameter() else { return present };
        let (low, high) = match parameter == table::GRID {
            true => (*parameters.grid_range().start() as f64, *parameters.grid_range().end() as f64),
            false => parameter.bounds(),
        };
        match (self, present, &parameter.allowed) {
            (Self::Set(_, value), ..) => value,
            (Self::Scale(_, factor), Value::Number(number), _) => Value::Number((factor * number).clamp(low, high)),
            (Self::Next(_), Value::Number(number), _) => Value::Number(if number < high { number + 1.0 } else { low }),
            (Self::Next(_), Value::Switch(is_on), _) => Value::Switch(!is_on),
            (Self::Next(_), Value::Word(word), Allowed::Words(words)) => {
                Value::Word(words.iter().skip_while(|known| **known != word).nth(1).unwrap_or(&words[0]))
            }
            _ => present,
        }
    }
}

/// A snapshot's settings, taken out to be changed or compared.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub parameters: Parameters,
    pub materials: Vec<Material>,
}

/// A value in a few words, such as "explicit", "contact off" or "κ = 10".
fn describe(parameter: Parameter, value: Value, parameters: &Parameters) -> String {
    match value {
        _ if parameter == table::ORDER => parameters.solver.order.name().to_owned(),
        Value::Word("off") => "fixed steps".to_owned(),
        Value::Word("still") => "still walls".to_owned(),
        Value::Word("walls") => "closed ends".to_owned(),
        Value::Word(word) => format!("{word} {}", parameter.symbol).trim().to_owned(),
        Value::Switch(_) => format!("{} {value}", parameter.symbol),
        Value::Pair([width, height]) => format!("{} × {} {}", figure(width, 4), figure(height, 4), parameter.symbol),
        Value::Number(number) => format!("{} = {}", parameter.symbol, figure(number, 4)),
    }
}

impl Settings {
    pub fn of(state: &Snapshot) -> Self {
        Self { parameters: state.parameters, materials: state.materials() }
    }

    pub fn into_edit(self) -> Edit {
        Edit::Settings(self.parameters, self.materials)
    }

    /// `None` for a property of a membrane that is not there.
    pub fn value(&self, parameter: Parameter, membrane: usize) -> Option<Value> {
        match parameter.is_per_membrane() {
            true => Some(self.materials.get(membrane)?.get(parameter)),
            false => Some(self.parameters.get(parameter)),
        }
    }

    /// A material changes in one `membrane`, or else in all.
    pub fn changed(mut self, change: Change, membrane: Option<usize>) -> Self {
        let Self { parameters, materials } = &mut self;
        match change.parameter() {
            Some(parameter) if parameter.is_per_membrane() => {
                for (_, material) in
                    materials.iter_mut().enumerate().filter(|(index, _)| membrane.is_none_or(|only| only == *index))
                {
                    material.set(parameter, change.applied_to(material.get(parameter), parameters), parameters);
                }
            }
            Some(parameter) => parameters.set(parameter, change.applied_to(parameters.get(parameter), parameters)),
            None => {
                for penalty in table::of_the_scene()
                    .filter(|row| row.fold == Some(Fold::Advanced) && row.logarithmic_from.is_some())
                {
                    parameters.set(penalty, Parameters::default().get(penalty));
                }
            }
        }
        // If the walls' flow does not suit the new ends, replace it by one that does.
        let (ends, flow) = (parameters.domain.ends, &mut parameters.walls.flow);
        if change.parameter() == Some(table::ENDS) && !flow.suits(ends) {
            *flow = if ends == Ends::Walls { WallFlow::Still } else { WallFlow::Poiseuille };
        }
        self
    }

    /// For each setting that differs from `other`, a short label, and a longer one with its value here.
    pub fn differences(&self, other: &Self) -> Vec<(String, String)> {
        let membrane = self.materials.iter().zip(&other.materials).position(|(a, b)| a != b).unwrap_or(0);
        let difference = |parameter: Parameter| {
            let value =
                self.value(parameter, membrane).filter(|&value| other.value(parameter, membrane) != Some(value))?;
            let described = describe(parameter, value, &self.parameters);
            Some((if described.contains('=') { parameter.symbol.to_owned() } else { described.clone() }, described))
        };
        table::of_a_run().filter_map(difference).collect()
    }
}
