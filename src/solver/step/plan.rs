//! Choosing the length and the order of each attempt within a step.

use super::bdf::TimeFormula;
use super::remedy::Remedy;
use super::stop::StepFailure;
use super::{control, convective, foresight};
use crate::scene::Order;
use crate::solver::contact::Cushion;
use crate::solver::state::Snapshot;

/// More parts than this would look like a hang, so the step is refused.
const MOST_PARTS: f64 = 1000.0;
/// An obstacle that still jumps within this share of the time so far has a formula that is not continuous.
const INSTANT: f64 = 1e-10;

/// All that one solve is told, beside the state that it starts from.
#[derive(Clone, Debug)]
pub struct Attempt {
    /// The time that it reaches.
    pub time: f64,
    pub dt: f64,
    pub order: Order,
    /// The order whose ghost penalty it has. That of first order is the heavier.
    pub penalties: Order,
    /// It takes all of a fibre's κ implicitly, so that stretching cannot raise the energy. That drags on a stiff fibre.
    pub is_cautious: bool,
    /// Springs that hold open the gaps that an earlier attempt closed.
    pub cushions: Vec<Cushion>,
}

#[cfg(test)]
impl Attempt {
    /// A first-order attempt with the run's own penalties.
    pub fn plain(state: &Snapshot, dt: f64) -> Self {
        let penalties = state.parameters.solver.order_in_use();
        Self { time: state.time + dt, dt, order: Order::First, penalties, is_cautious: true, cushions: Vec::new() }
    }
}

/// What a step took.
#[derive(Clone, Copy, Default)]
pub struct StepReport {
    /// Rejected ones count too.
    pub solves: u32,
    pub accepted: u32,
    /// How many equal parts convection asked for at first.
    pub convective_parts: u32,
    pub was_shortened: bool,
    pub fell_to_first_order: bool,
    pub worst_residual: f64,
}

/// What is left of a step, and the remedies that are in force.
pub struct Plan {
    /// Of the whole step.
    pub length: f64,
    pub end: f64,
    /// With step control, unless the step is being redone for another reason than its error.
    pub tolerance: Option<f64>,
    /// The rest of the step is `parts` attempts of length `dt`.
    parts: f64,
    dt: f64,
    /// A bound on their length, after a failure or where an obstacle is about to jump. It doubles with each success.
    longest: Option<f64>,
    /// The bound is there because an attempt failed.
    is_recovering: bool,
    /// A hand moves in jerks, which no formula can extrapolate.
    is_touched: bool,
    second_order_failed: bool,
    penalties: Order,
    cushions: Vec<Cushion>,
    /// How often cushions have been added for the present attempt.
    pub cushion_rounds: usize,
    /// The solves since the last attempt that was accepted at its full length.
    pub solves_in_trouble: u32,
    pub report: StepReport,
}

impl Plan {
    /// With step control, the step lands on `target` if it gets that far.
    pub fn new(start: &Snapshot, is_touched: bool, target: Option<f64>) -> Self {
        let solver = start.parameters.solver;
        let tolerance = if is_touched { None } else { solver.tolerance };
        let (dt, end) = match tolerance {
            Some(tolerance) => control::chosen_step(start, tolerance, target),
            None => (solver.dt, start.time + solver.dt),
        };
        Self { tolerance, is_touched, ..Self::of_length(start, dt, end) }
    }

    fn of_length(start: &Snapshot, dt: f64, end: f64) -> Self {
        let parts = convective::parts(start, dt);
        Self {
            length: dt,
            end,
            tolerance: None,
            parts,
            dt: dt / parts,
            longest: None,
            is_recovering: false,
            is_touched: false,
            second_order_failed: false,
            penalties: start.parameters.solver.order_in_use(),
            cushions: Vec::new(),
            cushion_rounds: 0,
            solves_in_trouble: 0,
            report: StepReport { convective_parts: parts as u32, ..StepReport::default() },
        }
    }

    pub fn is_finished(&self) -> bool {
        self.parts == 0.0
    }

    /// Divides what is left of the step into equal parts of at most this length.
    fn divide(&mut self, longest: f64) {
        let left = self.parts * self.dt;
        // The allowance keeps round-off from adding a part.
        self.parts = (left / longest - 1e-9).ceil().max(1.0);
        self.dt = left / self.parts;
    }

    /// Makes the next attempt short enough for convection, for the bound in force, and for the driven obstacles.
    fn fit_length(&mut self, state: &Snapshot) -> Result<(), StepFailure> {
        let (limit, left) = (convective::limit(state), self.parts * self.dt);
        let accepted = f64::from(self.report.accepted);
        if accepted + left / limit > MOST_PARTS && limit.is_finite() {
            return Err(StepFailure::TooFast { longest: MOST_PARTS * limit });
        }
        match self.longest {
            Some(longest) if longest < limit => self.divide(longest),
            Some(_) => {
                self.divide(limit);
                (self.longest, self.is_recovering) = (None, false);
            }
            None if self.dt > convective::OVERRUN * limit => self.divide(limit),
            None => {}
        }
        while let Some(obstacle) = foresight::jumping_obstacle(state, self.dt) {
            if self.dt < INSTANT * self.end {
                return Err(StepFailure::Jump(obstacle, state.time));
            }
            if accepted > MOST_PARTS {
                return Err(StepFailure::TooRestless(obstacle));
            }
            self.divide(0.5 * self.dt);
            self.longest = Some(self.dt);
        }
        Ok(())
    }

    pub fn next_attempt(&mut self, state: &Snapshot) -> Result<Attempt, StepFailure> {
        self.fit_length(state)?;
        self.report.solves += 1;
        self.solves_in_trouble += 1;

        let has_failed = self.second_order_failed || self.is_recovering;
        let is_calm = !self.is_touched && !has_failed;
        let may_be_second = is_calm && self.penalties == Order::Second && state.history.backoff.allows_second_order();
        let is_second = may_be_second
            && TimeFormula::second_order(state, self.dt).is_some_and(|formula| formula.can_cut_the_grid());
        Ok(Attempt {
            time: self.end - (self.parts - 1.0) * self.dt,
            dt: self.dt,
            order: if is_second { Order::Second } else { Order::First },
            penalties: self.penalties,
            is_cautious: !is_second && (has_failed || !state.parameters.solver.is_robust_variant()),
            cushions: self.cushions.clone(),
        })
    }

    /// Books an attempt that led to the state `next`, and tells that state when to try second order again.
    /// `next_dt` is what the error estimate allows, if there was one.
    pub fn accept(&mut self, attempt: &Attempt, next: &mut Snapshot, next_dt: Option<f64>) {
        next.history.next_dt = next.parameters.solver.tolerance.map(|_| next_dt.unwrap_or(attempt.dt));
        let backoff = &mut next.history.backoff;
        *backoff = match attempt.order {
            Order::Second => backoff.after_success(),
            Order::First if self.second_order_failed => backoff.after_failure(),
            Order::First => backoff.after_waiting(),
        };
        self.report.accepted += 1;
        self.report.fell_to_first_order |= attempt.order != next.parameters.solver.order_in_use();
        self.report.worst_residual = self.report.worst_residual.max(next.diagnostics.residual);
        self.parts -= 1.0;
        if self.longest.is_some() {
            self.longest = Some(2.0 * attempt.dt);
        }
        if !self.is_recovering {
            self.solves_in_trouble = 0;
        }
        (self.second_order_failed, self.cushions, self.cushion_rounds) = (false, Vec::new(), 0);
    }

    fn restarted(&self, start: &Snapshot, dt: f64, end: f64) -> Self {
        let plan = Self::of_length(start, dt, end);
        Self { is_touched: self.is_touched, report: StepReport { solves: self.report.solves, ..plan.report }, ..plan }
    }

    pub fn apply(&mut self, remedy: Remedy, start: &Snapshot) {
        match remedy {
            Remedy::FirstOrder => self.second_order_failed = true,
            Remedy::HoldGapsOpen(cushions) => {
                self.cushions.extend(cushions);
                self.cushion_rounds += 1;
            }
            Remedy::Shorten(dt) => {
                (self.longest, self.cushions, self.cushion_rounds) = (Some(dt), Vec::new(), 0);
                (self.report.was_shortened, self.is_recovering, self.tolerance) = (true, true, None);
            }
            Remedy::Divide(dt) => self.longest = Some(dt),
            Remedy::MeetTheTolerance(dt) => {
                *self = Self { tolerance: self.tolerance, ..self.restarted(start, dt, start.time + dt) }
            }
            Remedy::StartAgainWithFirmerPenalties => {
                *self = Self { penalties: Order::First, ..self.restarted(start, self.length, self.end) }
            }
        }
    }
}
