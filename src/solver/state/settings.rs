//! The settings of a run, taken out to be compared or changed.

use serde::{Deserialize, Serialize};

use crate::scene::table::{self, Parameter, Value, Values};
use crate::scene::{Assignment, Parameters};
use crate::solver::body::BodyId;

/// Whatever follows a formula has its value at time zero, so that the passing of time is no change of settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub parameters: Parameters,
    pub bodies: Vec<(BodyId, Values)>,
}

impl Settings {
    /// A row's value for each body of its kind, or its one value for the scene. Each comes as the assignment that sets it.
    pub fn assignments(&self, row: Parameter) -> Vec<Assignment> {
        let Some(kind) = row.body() else { return vec![Assignment::new(row, self.parameters.get(row))] };
        let mut assignments = Vec::new();
        for &(body, values) in self.bodies.iter().filter(|(body, _)| body.kind() == kind) {
            let value = (row.get)(&self.parameters.with(values));
            assignments.push(Assignment { body: Some(body.table_and_id().1), ..Assignment::new(row, value) });
        }
        assignments
    }

    /// `place` is that of a body among those of the row's kind. `None` if there is no such body.
    pub fn value(&self, row: Parameter, place: usize) -> Option<Value> {
        let place = if row.body().is_some() { place } else { 0 };
        self.assignments(row).get(place).map(|assignment| assignment.value)
    }

    /// What has to be set to get from some `other` settings to these. A body that those lack is left out.
    pub fn changes_from(&self, other: &Self) -> Vec<Assignment> {
        let mut changes = Vec::new();
        for row in table::of_a_run() {
            let theirs = other.assignments(row);
            for ours in self.assignments(row) {
                if theirs.iter().any(|theirs| theirs.body == ours.body && theirs.value != ours.value) {
                    changes.push(ours);
                }
            }
        }
        changes
    }
}

/// The last change of settings. Several edits between the same two steps count as one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SettingsChange {
    /// When it was made.
    pub step: u64,
    pub time: f64,
    /// The settings of the step before it.
    pub before: Settings,
    /// Those of the step before that, if they were changed there too.
    pub earlier: Option<Settings>,
}
