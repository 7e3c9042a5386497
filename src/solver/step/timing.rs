//! Bringing the formulas and the pointer's drag to the time that an attempt reaches, and the work that this does.

use std::borrow::Cow;

use super::Touch;
use super::attempt::Attempt;
use crate::base::input::SceneError;
use crate::solver::body::AnyBody;
use crate::solver::state::Snapshot;

/// The `state` with the settings that its formulas give at this time. The work of changing them is booked as supplied.
pub fn at_time(state: &Snapshot, time: f64) -> Result<Cow<'_, Snapshot>, SceneError> {
    state.check_drives_at(time)?;
    let mut timed = Cow::Borrowed(state);
    let has_varying_material = state.bodies.elastic().any(|body| !body.forcings(&state.parameters).is_empty());
    if has_varying_material || state.parameters.walls.rate_formula.is_some() {
        timed.to_mut().evaluate_formulas(time)?;
        timed.to_mut().book_elastic_energy();
    }
    Ok(timed)
}

/// The `state` as the attempt is to use it: at its time, and with the pointer's drag.
pub fn for_attempt<'a>(
    state: &'a Snapshot,
    attempt: &Attempt,
    touch: Option<Touch>,
) -> Result<Cow<'a, Snapshot>, SceneError> {
    let mut timed = at_time(state, attempt.time)?;
    if let Some((index, velocity)) = touch.and_then(|touch| touch.dragged_solid(state)) {
        timed.to_mut().bodies[index].drag(velocity, attempt.dt);
    }
    Ok(timed)
}

/// A formula or an edit books its work at the shapes that the step begins with. A second-order step spreads the change over
/// its length. Adding this makes the work the mean over both ends of the step, which is right to second order.
pub fn late_work(before: &Snapshot, after: &Snapshot) -> f64 {
    let edit = before.last_change.as_deref().filter(|change| change.time == before.time);
    let mut work = 0.0;
    for (first, last) in before.bodies.iter().zip(after.bodies.iter()) {
        if edit.is_none() && first.forcings(&before.parameters).is_empty() {
            continue;
        }
        let edited = edit.and_then(|change| change.before.bodies.iter().find(|(id, _)| *id == first.id()));
        let old_settings = edited.map_or(first.settings(), |&(_, values)| values);
        let work_at = |body: &AnyBody| {
            let mut unchanged = body.clone();
            unchanged.set_settings(&old_settings, before.time);
            body.energy() - unchanged.energy()
        };
        work += 0.5 * (work_at(last) - work_at(first));
    }
    work
}
