//! Telling a gradual change of settings from a sudden one.
//!
//! A program may set a number before every step, as a feedback loop does. That is the same as a formula with those values, so
//! the steps stay second order. Across a sudden change BDF2 would be wrong to first order, so there the steps start afresh.

use crate::base::formula::FormulaAlong;
use crate::scene::table::{self, Allowed, Parameter, Value};
use crate::solver::state::{Settings, SettingsChange, Snapshot};

/// A number changes gradually if it moves by at most this share of itself from one step to the next.
const SMALL_SHARE: f64 = 0.1;
/// Near zero every change is a large share. So it is gradual too if that share is at most this many times the one of the step
/// before. Along a straight line through zero the factor reaches 3.
const MOST_GROWTH: f64 = 4.0;
/// A fibre's curvature is compared at the ends of this many equal stretches.
const STRETCHES: u32 = 16;

/// BDF2 allows for any change of these.
pub const STEP_LENGTHS: [Parameter; 3] = [table::DT, table::TOLERANCE, table::MAX_DT];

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
        Self { step: state.step, time: state.time, before: state.settings(), earlier }
    }

    pub fn is_gradual_to(&self, after: &Settings) -> bool {
        for row in table::of_a_run().filter(|row| !STEP_LENGTHS.contains(row)) {
            for (place, (old, new)) in self.before.assignments(row).into_iter().zip(after.assignments(row)).enumerate()
            {
                let Some(share) = share_of_change(row, old.value, new.value, self.time) else { return false };
                if share <= SMALL_SHARE {
                    continue;
                }
                let older = self.earlier.as_ref().and_then(|earlier| earlier.value(row, place));
                let last_share = older.and_then(|older| share_of_change(row, older, old.value, self.time));
                if share > MOST_GROWTH * last_share.unwrap_or(0.0) {
                    return false;
                }
            }
        }
        true
    }
}
