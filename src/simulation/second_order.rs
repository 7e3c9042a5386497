//! Taking a step at second order if that keeps every guarantee, and at first order if not.

use super::departure::reaches_an_open_end;
use super::formula::TimeFormula;
use super::remeshing::prepared;
use super::{Snapshot, Stepper, Stop, subdivide};
use crate::geometry::polygon;
use crate::scene::Order;

/// Whether X* can cut the grid. It may tangle, leave the box or turn inside out where the membranes themselves do not.
fn is_predictable(formula: &TimeFormula<'_>) -> bool {
    let polygons = formula.predicted_polygons();
    let mut pairs = polygons.iter().zip(&formula.state.membranes);
    pairs.all(|(predicted, membrane)| polygon::signed_area(predicted) > 0.5 * membrane.area())
        && !polygons.iter().any(|predicted| reaches_an_open_end(formula.state.parameters.grid(), predicted))
        && formula.state.find_contact(&polygons).is_none()
}

/// The last resort: the step as a first-order run would take it, whose heavier ghost penalty holds slivers more firmly.
fn with_first_order_penalties(stepper: &mut Stepper, start: &Snapshot) -> Result<Snapshot, Stop> {
    let mut state = start.clone();
    state.parameters.solver.order = Order::First;
    let mut next = subdivide::advance(stepper, &state)?;
    next.parameters.solver.order = Order::Second;
    Ok(next)
}

/// Advances by Δt. Unlike backward Euler, BDF2 can raise the energy, so its result is checked before it is used.
pub(super) fn advance(stepper: &mut Stepper, start: &Snapshot) -> Result<Snapshot, Stop> {
    let mut backoff = start.history.backoff.after_waiting();
    // A hand moves in jerks, which no formula can extrapolate.
    if start.history.backoff.allows_second_order() && stepper.touch.is_none() {
        let state = prepared(start, None);
        if let Some(formula) = TimeFormula::second_order(&state, start.parameters.solver.dt).filter(is_predictable) {
            match stepper.solve(&formula, &[]) {
                Ok(mut next) if !subdivide::has_made_energy(&state, &next) => {
                    next.history.backoff = backoff.after_success();
                    return Ok(next);
                }
                _ => backoff = backoff.after_failure(),
            }
        }
    }
    let mut next = subdivide::advance(stepper, start).or_else(|_| with_first_order_penalties(stepper, start))?;
    next.history.backoff = backoff;
    next.totals.first_order_steps += 1;
    Ok(next)
}
