//! Looking at the formulas within a step, before it is taken. A solve sees them only at its end.

use crate::base::formula::Guess;
use crate::scene::table;
use crate::solver::body::{BodyId, Forcing};
use crate::solver::state::Snapshot;
use crate::solver::step::stop::Stop;
use crate::solver::step::timing;

/// Within a solve, a driven obstacle may stray this many cells from steady motion. The fluid, which is given its last
/// velocity, then falls behind it by about a quarter of a cell.
const MOST_STRAYING: f64 = 1.0 / 16.0;
/// With step control, a formula may stray from a cubic by this share of its change in the step.
const MOST_SURPRISE: f64 = 0.05;
/// A formula's start is noticed once it reaches this share of its usual size, times the tolerance.
const FAINTEST: f64 = 1e-3;
/// With step control, poles are looked for this share of the time so far ahead, since ever shorter steps would never get there.
const FORESIGHT: f64 = 0.02;

fn forcings(state: &Snapshot) -> Vec<Forcing> {
    let parameters = &state.parameters;
    let of_walls = Forcing::of(parameters.walls.rate_formula, 0.0, parameters.slider_scale(table::RATE));
    of_walls.into_iter().chain(state.bodies.iter().flat_map(|body| body.forcings(parameters))).collect()
}

/// Whether a step of this length would leap over something that a formula does.
pub fn leaps_over_a_formula(state: &Snapshot, dt: f64, tolerance: f64) -> bool {
    forcings(state).into_iter().any(|Forcing { formula, s, usual_size }| {
        let allowed = FAINTEST * tolerance * usual_size;
        !formula.follows(Guess::Cubic, s, [state.time, state.time + dt], allowed, MOST_SURPRISE)
    })
}

/// An obstacle that its formulas would move too unevenly for the fluid to follow, in a solve of this length.
pub fn jumping_obstacle(state: &Snapshot, dt: f64) -> Option<BodyId> {
    let distance = MOST_STRAYING * state.parameters.grid().h();
    let jumping = state.bodies.solids().into_iter().find(|solid| solid.strays(distance, [state.time, state.time + dt]));
    jumping.map(|solid| solid.body())
}

/// Stops a run that would meet a pole, a time at which a formula grows without bound, in the step that has this `end`.
pub fn check_for_poles(state: &Snapshot, end: f64, is_controlled: bool, target: Option<f64>) -> Result<(), Stop> {
    // It may lie at the very end, to round-off.
    let mut time = (1.0 + 1e-9) * end;
    if is_controlled {
        time = time.max(((1.0 + FORESIGHT) * state.time).min(target.unwrap_or(f64::INFINITY)));
    }
    for Forcing { formula, s, .. } in forcings(state) {
        if let Some(near) = formula.just_before_a_pole(s, [state.time, time]) {
            timing::at_time(state, near).map_err(|error| Stop::of_formula(&error, near))?;
        }
    }
    Ok(())
}
