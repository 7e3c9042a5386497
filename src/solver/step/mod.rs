//! One step: plan an attempt, solve it and judge it, until the step's end is reached.

mod assemble;
mod attempt;
mod bdf;
mod departure;
mod length;
mod plan;
mod problem;
mod remedy;
mod remeshing;
mod solve;
mod sources;
mod stop;
mod timing;
mod update;

pub use attempt::Attempt;
pub use bdf::Bdf;
pub use problem::Problem;
pub use remeshing::remeshed;
#[cfg(not(target_arch = "wasm32"))]
pub use solve::PHASES;
pub use solve::Stepper;
pub use sources::Touch;
#[cfg(test)]
pub use stop::check_motion;
pub use stop::{Status, Stop};

use std::borrow::Cow;
use std::sync::atomic::Ordering;

use self::control::StepSize;
use self::length::{control, convective, foresight};
use self::plan::{Plan, Remedy};
use self::stop::StepFailure;
use super::state::Snapshot;
use crate::scene::Order;

enum Verdict {
    /// With step control, also the length for the next step.
    Accept(Box<Snapshot>, Option<f64>),
    Retry(Remedy),
    Stop(Stop),
}

/// An attempt is taken again in substeps if it was this many times as long as the flow that it led to allows.
const MOST_OVERRUN: f64 = 2.0;

/// An attempt that has not failed may still have been too long.
fn judge_length(plan: &Plan, state: &Snapshot, attempt: &Attempt, next: Snapshot) -> Verdict {
    let limit = convective::limit(&next);
    let is_too_long = attempt.dt > MOST_OVERRUN * limit;
    match plan.tolerance {
        None if is_too_long => Verdict::Retry(Remedy::Divide(limit)),
        None => Verdict::Accept(Box::new(next), None),
        Some(_) if is_too_long => Verdict::Retry(Remedy::MeetTheTolerance(limit)),
        Some(tolerance) => match control::step_size(&Bdf::of(state, attempt), &next, tolerance) {
            StepSize::Accept { next_dt } => Verdict::Accept(Box::new(next), Some(next_dt)),
            StepSize::Redo { dt } => Verdict::Retry(Remedy::MeetTheTolerance(dt)),
        },
    }
}

/// Only the conservative, semi-implicit variant has remedies for a failure. With a fixed Δt the others stop, to show how
/// they fail. With step control the length was only a guess, so they try a shorter one.
fn judge(plan: &Plan, state: &Snapshot, attempt: &Attempt, outcome: Result<Snapshot, Stop>) -> Verdict {
    let has_remedies = state.parameters.solver.is_robust_variant();
    let stop = match outcome {
        Ok(next) if has_remedies && next.energy_is_rising() => Stop::new(StepFailure::EnergyRose, state, Some(&next)),
        Ok(next) => return judge_length(plan, state, attempt, next),
        Err(stop) if stop.may_be_remedied => stop,
        Err(stop) => return Verdict::Stop(stop),
    };
    if !has_remedies {
        let shorter = remedy::SHORTENING * attempt.dt;
        if plan.tolerance.is_some() && shorter >= control::bounds(&state.parameters).0 {
            return Verdict::Retry(Remedy::MeetTheTolerance(shorter));
        }
        return Verdict::Stop(stop);
    }
    match remedy::first_that_applies(plan, state, attempt, &stop) {
        Some(remedy) => Verdict::Retry(remedy),
        None => Verdict::Stop(stop.with_remark("Smaller steps did not help.")),
    }
}

/// A first-order solve may follow a sudden change, which the flow `before` it knows nothing of. So it takes only the new flow.
fn carry_ink(before: &Snapshot, attempt: &Attempt, next: &mut Snapshot) {
    let first = if attempt.order == Order::Second { &before.flow } else { &next.flow };
    for blob in &mut next.ink {
        blob.advance([first, &next.flow], attempt.dt, next.diagnostics.max_speed);
    }
}

/// The state one step after `start`. A step that the solver chooses does not pass `target`.
pub fn step(stepper: &mut Stepper, start: &Snapshot, target: Option<f64>) -> Result<Snapshot, Stop> {
    let mut plan = Plan::new(start, stepper.touch.is_some(), target);
    foresight::check_for_poles(start, plan.end, plan.tolerance.is_some(), target)?;
    let mut state = remeshed(start, stepper.touch);
    loop {
        let attempt = plan.next_attempt(&state).map_err(|failure| Stop::new(failure, start, None))?;
        let timed = timing::for_attempt(&state, &attempt, stepper.touch)
            .map_err(|error| Stop::of_formula(&error, attempt.time))?;
        let outcome = stepper.solve(&timed, &attempt);
        match judge(&plan, &timed, &attempt, outcome) {
            Verdict::Accept(mut next, next_dt) => {
                carry_ink(&state, &attempt, &mut next);
                plan.accept(&attempt, &mut next, next_dt);
                if plan.is_finished() {
                    return Ok(plan.report.book(start, *next));
                }
                state = Cow::Owned(remeshed(&next, stepper.touch).into_owned());
            }
            Verdict::Retry(remedy) => {
                if matches!(remedy, Remedy::StartAgainWithFirmerPenalties | Remedy::MeetTheTolerance(_)) {
                    state = remeshed(start, stepper.touch);
                }
                plan.apply(remedy, start);
            }
            Verdict::Stop(stop) => return Err(stop),
        }
        if stepper.is_abandoned.load(Ordering::Relaxed) {
            return Err(Stop::new(StepFailure::Abandoned, start, None));
        }
    }
}
