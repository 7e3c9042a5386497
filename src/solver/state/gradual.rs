//! Telling a gradual change of settings from a sudden one.
//!
//! A program may set a number before every step, as a feedback loop does. That is the same as a formula with those values, so
//! the steps stay second order. Across a sudden change BDF2 would be wrong to first order, so there the steps start afresh.

use serde::{Deserialize, Serialize};

use super::settings::Settings;
use super::snapshot::Snapshot;
use crate::base::formula::FormulaAlong;
use crate::scene::table::{self, Allowed, Parameter, Value};
use crate::solver::body::Body;

/// A number changes gradually if it moves by at most this share of itself from one step to the next.
const SMALL_SHARE: f64 = 0.1;
/// Near zero every change is a large share. So it is gradual too if that share is at most this many times the one of the step
/// before. Along a straight line through zero the factor reaches 3.
const MOST_GROWTH: f64 = 4.0;
/// A fibre's curvature is compared at the ends of this many equal stretches.
const STRETCHES: u32 = 16;

/// BDF2 allows for any change of these.
pub const STEP_LENGTHS: [Parameter; 3] = [table::DT, table::TOLERANCE, table::MAX_DT];

/// The last change of settings. Several edits between the same two steps count as one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SettingsChange {
    /// When it was made.
    step: u64,
    time: f64,
    /// The settings of the step before it.
    before: Settings,
    /// Those of the step before that, if they were changed there too.
    earlier: Option<Settings>,
}

/// The numbers by which a value acts on the flow at this time. `None` for a choice or a count.
fn numbers_of(row: Parameter, value: Value, time: f64) -> Option<Vec<f64>> {
    match (&row.allowed, value) {
        _ if row == table::BOX_SIZE => None,
        (Allowed::WholeNumbers(_), _) => None,
        (_, Value::Number(number)) => Some(vec![number]),
        (_, Value::Pair(pair)) => Some(pair.into()),
        (Allowed::AlongAFibre, Value::Formula(formula)) => {
            let places = (0..=STRETCHES).map(|k| f64::from(k) / f64::from(STRETCHES));
            Some(places.map(|s| FormulaAlong(formula).at(s, time)).collect())
        }
        // A new formula moves an obstacle on from where it is, so only its speed changes.
        (_, Value::Formula(turn)) if row == table::TURN => Some(vec![turn.slope_at(time)]),
        (_, Value::Formulas(shift)) => Some(shift.map(|formula| formula.slope_at(time)).into()),
        (_, Value::Formula(formula)) => Some(vec![formula.at(time)]),
        (_, Value::Switch(_) | Value::Word(_) | Value::Sides(_)) => None,
    }
}

/// |new − old| / max(|new|, |old|). `None` if no values lie between the two.
fn share_of_change(row: Parameter, old: Value, new: Value, time: f64) -> Option<f64> {
    if old == new {
        return Some(0.0);
    }
    let mut change: f64 = 0.0;
    let mut size = f64::MIN_POSITIVE;
    for (old, new) in numbers_of(row, old, time)?.into_iter().zip(numbers_of(row, new, time)?) {
        change = change.max((new - old).abs());
        size = size.max(old.abs()).max(new.abs());
    }
    Some(change / size)
}

impl SettingsChange {
    /// For an edit of this state.
    pub fn starting_from(state: &Snapshot) -> Self {
        let earlier = match state.last_change.as_deref() {
            Some(last) if last.step == state.step => return last.clone(),
            Some(last) if last.step.checked_add(1) == Some(state.step) => Some(last.before.clone()),
            _ => None,
        };
        Self { step: state.step, time: state.time, before: Settings::of(state), earlier }
    }

    pub fn is_gradual_to(&self, after: &Settings) -> bool {
        for row in table::of_a_run().filter(|row| !STEP_LENGTHS.contains(row)) {
            for (index, (old, new)) in self.before.values(row).into_iter().zip(after.values(row)).enumerate() {
                let Some(share) = share_of_change(row, old, new, self.time) else { return false };
                if share <= SMALL_SHARE {
                    continue;
                }
                let older = self.earlier.as_ref().and_then(|earlier| earlier.value(row, index));
                let last_share = older.and_then(|older| share_of_change(row, older, old, self.time));
                if share > MOST_GROWTH * last_share.unwrap_or(0.0) {
                    return false;
                }
            }
        }
        true
    }
}

/// The energy that the bodies of `state` would hold with other settings, whose formulas are taken at this time.
fn elastic_energy_with(state: &Snapshot, settings: &Settings, time: f64) -> f64 {
    let mut energy = 0.0;
    for (membrane, material) in state.membranes.iter().zip(&settings.materials) {
        let mut membrane = membrane.clone();
        membrane.set_material(material.at_time(time));
        energy += membrane.energy();
    }
    for (fibre, &material) in state.fibres.iter().zip(&settings.fibres) {
        let mut fibre = fibre.clone();
        fibre.material = material;
        energy += fibre.at_time(time).energy();
    }
    for (obstacle, &mounting) in state.obstacles.iter().zip(&settings.mountings) {
        let mut obstacle = obstacle.clone();
        obstacle.mounting = mounting;
        energy += obstacle.energy();
    }
    energy
}

/// An edit books its work at the shapes that the step begins with. A second-order step spreads the change over its length, so
/// adding this makes the work the mean over both ends of the step, as a formula's is.
pub fn late_work_of_edits(before: &Snapshot, after: &Snapshot) -> f64 {
    let Some(change) = before.last_change.as_deref() else { return 0.0 };
    if change.time != before.time {
        return 0.0;
    }
    let settings = Settings::of(before);
    let work_at = |state: &Snapshot| {
        elastic_energy_with(state, &settings, change.time) - elastic_energy_with(state, &change.before, change.time)
    };
    0.5 * (work_at(after) - work_at(before))
}
