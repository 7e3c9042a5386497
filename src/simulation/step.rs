//! One step: plan an attempt, solve it and judge it, until the step's end is reached.

use std::borrow::Cow;
use std::sync::atomic::Ordering;

use super::control;
use super::formula::TimeFormula;
use super::plan::{Attempt, Plan};
use super::remedy::{self, Remedy};
use super::remeshing::prepared;
use super::stop::StepFailure;
use super::{Snapshot, Stepper, Stop, timing};
use crate::scene::Order;

enum Verdict {
    /// With step control, also the length for the next step.
    Accept(Box<Snapshot>, Option<f64>),
    Retry(Remedy),
    Stop(Stop),
}

/// Only the conservative, semi-implicit variant retries a failed step. The others stop, to show how they fail.
fn judge(plan: &Plan, state: &Snapshot, attempt: &Attempt, outcome: Result<Snapshot, Stop>) -> Verdict {
    let is_rescued = state.parameters.solver.is_robust_variant();
    let stop = match outcome {
        Ok(next) if is_rescued && next.energy_is_rising() => Stop::new(StepFailure::EnergyRose, state, Some(&next)),
        Ok(next) => {
            let next_dt = plan.tolerance.map(|tolerance| {
                control::next_length(&TimeFormula::of(state, attempt), attempt.order, &next, tolerance)
            });
            return match next_dt.transpose() {
                Ok(next_dt) => Verdict::Accept(Box::new(next), next_dt),
                Err(shorter) => Verdict::Retry(Remedy::MeetTheTolerance(shorter)),
            };
        }
        Err(stop) if is_rescued && stop.may_be_remedied => stop,
        Err(stop) => return Verdict::Stop(stop),
    };
    match remedy::first_that_applies(plan, state, attempt, &stop) {
        Some(remedy) => Verdict::Retry(remedy),
        None => Verdict::Stop(stop.with_remark("Smaller steps did not help.")),
    }
}

/// The state one step after `start`. A step that the solver chooses does not pass `target`.
pub(super) fn step(stepper: &mut Stepper, start: &Snapshot, target: Option<f64>) -> Result<Snapshot, Stop> {
    let mut plan = Plan::new(start, stepper.touch.is_some(), target);
    let mut state = prepared(start, stepper.touch);
    loop {
        let attempt = plan.next_attempt(&state).map_err(|failure| Stop::new(failure, start, None))?;
        let timed = timing::for_attempt(&state, &attempt, stepper.touch)
            .map_err(|error| Stop::of_formula(&error, attempt.time))?;
        let outcome = stepper.solve(&timed, &attempt);
        match judge(&plan, &timed, &attempt, outcome) {
            Verdict::Accept(mut next, next_dt) => {
                // A first-order step may follow a jolt, which the flow before it knows nothing of.
                let flows = [if attempt.order == Order::Second { &*state.flow } else { &*next.flow }, &*next.flow];
                next.ink.iter_mut().for_each(|blob| blob.advance(flows, attempt.dt, next.diagnostics.max_speed));
                plan.accept(&attempt, &mut next, next_dt);
                if plan.is_finished() {
                    return Ok(next.counted_as_step_after(start, &plan.report));
                }
                state = Cow::Owned(prepared(&next, stepper.touch).into_owned());
            }
            Verdict::Retry(remedy) => {
                if matches!(remedy, Remedy::StartAgainWithFirmerPenalties | Remedy::MeetTheTolerance(_)) {
                    state = prepared(start, stepper.touch);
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
