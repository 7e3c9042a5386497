//! How fast a scene is shown, and so when each of its steps is due.

use std::ops::RangeInclusive;

use crate::scene::Parameters;
use crate::scene::table::TIME;
use crate::solver::state::Snapshot;

/// At normal speed this much simulated time passes in a second, as far as the bounds on steps a second allow.
const TIME_PER_SECOND: f64 = 0.2;
const STEPS_PER_SECOND: RangeInclusive<f64> = 3.0..=60.0;

/// The simulated time that passes in a second at normal speed, with steps of this length.
pub(super) fn pace_with(step: f64) -> f64 {
    TIME_PER_SECOND.clamp(step * STEPS_PER_SECOND.start(), step * STEPS_PER_SECOND.end())
}

/// The most simulated time that may pass in a second at normal speed. With step control the steps say nothing of how
/// fast the scene should be shown, since at rest they grow without end. So this comes from the scene's own Δt and scale.
pub(super) fn fastest_pace(parameters: &Parameters) -> f64 {
    pace_with(parameters.solver.dt).max(TIME_PER_SECOND * parameters.scales().of(TIME))
}

/// The longest step that the window lets step control take, so that the picture and the plots never stand still.
/// It does not depend on the speed of playback, and so neither do the results.
pub(super) fn longest_step(parameters: &Parameters) -> f64 {
    match parameters.solver.tolerance {
        Some(_) => fastest_pace(parameters) / STEPS_PER_SECOND.start(),
        None => f64::INFINITY,
    }
}

/// The time that a step from `state` must not pass if the solver chooses its length: where playback is to `pause_at`,
/// or the end of the window's longest step.
pub fn step_target(state: &Snapshot, pause_at: Option<f64>) -> Option<f64> {
    state.parameters.solver.tolerance?;
    let pause_at = pause_at.filter(|&time| !state.has_reached(time));
    let longest = longest_step(&state.parameters);
    if state.next_dt() <= longest {
        return pause_at;
    }
    let end = state.time + longest;
    match pause_at {
        Some(time) if time <= end => Some(time),
        // Two equal steps are better than a full one and a sliver.
        Some(time) if time < end + longest => Some(0.5 * (state.time + time)),
        _ => Some(end),
    }
}

/// When the next step from `state` ends at the latest, if playback is to `pause_at` some time.
pub(super) fn end_of_step(state: &Snapshot, pause_at: Option<f64>) -> f64 {
    let end = state.time + state.next_dt();
    step_target(state, pause_at).map_or(end, |target| target.min(end))
}

/// Whether a step from `state` ends by `time`.
pub fn step_is_due(state: &Snapshot, time: f64, pause_at: Option<f64>) -> bool {
    let end = end_of_step(state, pause_at);
    end - 1e-6 * (end - state.time) <= time
}
