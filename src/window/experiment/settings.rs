//! The ways in which the window changes a setting, and its words for a change.

use crate::base::formula::Formula;
use crate::geometry::Ends;
use crate::output::picture::figure;
use crate::scene::table::{self, Allowed, Fold, Parameter, ParameterType, Value};
use crate::scene::{Assignment, Parameters, WallFlow};
use crate::solver::state::{Settings, Snapshot};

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

    /// The same change of the row that a fibre has in place of a membrane's.
    pub fn for_fibres(self) -> Self {
        match self {
            Self::Set(parameter, value) => Self::Set(table::for_fibres(parameter), value),
            Self::Scale(parameter, factor) => Self::Scale(table::for_fibres(parameter), factor),
            other => other,
        }
    }

    /// What it makes of its parameter's `present` value.
    fn applied_to(self, present: Value, parameters: &Parameters) -> Value {
        let Some(parameter) = self.parameter() else { return present };
        let (low, high) = match parameter == table::GRID {
            true => (*parameters.domain.grid_range().start() as f64, *parameters.domain.grid_range().end() as f64),
            false => parameters.range_of(parameter).map_or((0.0, 0.0), |range| range.into_inner()),
        };
        match (self, present, &parameter.allowed) {
            (Self::Set(_, value), ..) => value,
            (Self::Scale(_, factor), Value::Number(number), _) => Value::Number((factor * number).clamp(low, high)),
            (Self::Scale(_, factor), Value::Formula(formula), _) => {
                Formula::parse(&format!("{factor}*({formula})")).map_or(present, Value::Formula)
            }
            (Self::Next(_), Value::Number(number), _) => Value::Number(if number < high { number + 1.0 } else { low }),
            (Self::Next(_), Value::Switch(is_on), _) => Value::Switch(!is_on),
            (Self::Next(_), Value::Word(word), Allowed::Words(words)) => {
                Value::Word(words.iter().skip_while(|known| **known != word).nth(1).unwrap_or(&words[0]))
            }
            _ => present,
        }
    }

    /// What it sets in a `state`. A body's parameter changes in the one with this `index`, or else in all of its kind.
    pub fn assignments(self, state: &Snapshot, index: Option<usize>) -> Vec<Assignment> {
        let Some(row) = self.parameter() else {
            let is_penalty = |row: &Parameter| row.fold == Some(Fold::Advanced) && row.logarithmic_from.is_some();
            let usual = |row: Parameter| Assignment::new(row, Parameters::default().get(row));
            return table::of_the_scene().filter(is_penalty).map(usual).collect();
        };
        let mut assignments = state.settings().assignments(row);
        if let (Some(index), Some(_)) = (index, row.body()) {
            assignments = assignments.get(index).copied().into_iter().collect();
        }
        for assignment in &mut assignments {
            assignment.value = self.applied_to(assignment.value, &state.parameters);
        }
        // If the walls' flow does not suit the new ends, replace it by one that does.
        if row == table::ENDS
            && let Some(ends) = Ends::from_value(assignments[0].value)
            && !state.parameters.walls.flow.suits(ends)
        {
            let flow = if ends == Ends::Walls { WallFlow::Still } else { WallFlow::Poiseuille };
            assignments.push(Assignment::new(table::FLOW, flow));
        }
        assignments
    }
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
        Value::Pair([x, y]) if parameter != table::BOX_SIZE => {
            format!("{} = ({}, {})", parameter.symbol, figure(x, 4), figure(y, 4))
        }
        Value::Pair([width, height]) => format!("{} × {} {}", figure(width, 4), figure(height, 4), parameter.symbol),
        Value::Formula(_) | Value::Formulas(_) | Value::Sides(_) => format!("{} = {value}", parameter.symbol),
        Value::Number(number) => format!("{} = {}", parameter.symbol, figure(number, 4)),
    }
}

impl Settings {
    /// For each setting that differs from `other`, a short label, and a longer one with its value here.
    pub fn differences(&self, other: &Self) -> Vec<(String, String)> {
        let mut changes = self.changes_from(other);
        changes.dedup_by_key(|change| change.parameter);
        let labels = |Assignment { parameter, value, .. }: Assignment| {
            let described = describe(parameter, value, &self.parameters);
            (if described.contains('=') { parameter.symbol.to_owned() } else { described.clone() }, described)
        };
        changes.into_iter().map(labels).collect()
    }
}
