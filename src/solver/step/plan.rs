//! Choosing the length and the order of each attempt within a step.

use super::attempt::Attempt;
use super::bdf::Bdf;
use super::length::{control, convective, foresight};
use super::stop::StepFailure;
use crate::scene::Order;
use crate::solver::contact::Cushion;
use crate::solver::state::{Diagnostics, Snapshot};
use crate::solver::warning;

/// More substeps than this would look like a hang, so the step is refused.
const MOST_SUBSTEPS: f64 = 1000.0;
/// An obstacle that still jumps within this share of the time so far has a formula that is not continuous.
const INSTANT: f64 = 1e-10;

/// How a step is to be tried again.
pub enum Remedy {
    /// First order, and [cautious](Attempt::is_cautious).
    BeCautious,
    HoldGapsOpen(Vec<Cushion>),
    Shorten(f64),
    StartAgainWithFirmerPenalties,
    /// For a sound attempt whose error is too large: the whole step becomes this long.
    MeetTheTolerance(f64),
    /// For a sound attempt whose flow turned out too fast for its length: it is divided into substeps of this length.
    Divide(f64),
}

/// What a step took.
#[derive(Clone, Copy, Default)]
pub struct StepReport {
    /// Rejected ones count too.
    pub solves: u32,
    pub accepted: u32,
    /// How many equal substeps convection asked for at first.
    pub convective_parts: u32,
    pub was_shortened: bool,
    pub fell_to_first_order: bool,
    pub worst_residual: f64,
}

impl StepReport {
    /// Books the state `next`, however many solves it took, as the step after `before`.
    pub fn book(&self, before: &Snapshot, mut next: Snapshot) -> Snapshot {
        let rise = next.energy() - before.energy();
        let work = next.totals.supplied - before.totals.supplied;
        next.step = before.step + 1;
        next.diagnostics = Diagnostics {
            residual: self.worst_residual,
            substeps: self.accepted,
            convective_parts: if self.was_shortened { self.convective_parts } else { self.accepted },
            was_redone: self.was_shortened,
            work,
            unexplained_rise: rise - work,
            allowed_rise: before.diagnostics.recent_loss,
            dt: next.time - before.time,
            ..next.diagnostics
        };
        next.totals.largest_rise = if before.step == 0 { rise } else { rise.max(before.totals.largest_rise) };
        next.totals.most_energy = next.most_energy();
        next.totals.subdivided_steps += u64::from(self.accepted > 1);
        next.totals.first_order_steps += u64::from(self.fell_to_first_order);
        next.totals.solves += u64::from(self.solves);
        let has_smooth_past = before.earlier.last_step.is_some() && !before.is_jolted();
        if self.was_shortened || (self.fell_to_first_order && has_smooth_past) {
            next.totals.loss_in_redone_steps += next.scheme_loss() - before.scheme_loss();
        }
        if let Some(found) = next.doubt_about_energy(before) {
            warning::keep_worst(&mut next.warnings, found);
        }
        next.review();
        next
    }
}

/// What is left of a step, and the remedies that are in force.
pub struct Plan {
    /// Of the whole step.
    pub length: f64,
    pub end: f64,
    /// With step control, unless the step is being redone for another reason than its error.
    pub tolerance: Option<f64>,
    /// The rest of the step is `substeps` attempts of length `dt`.
    substeps: f64,
    dt: f64,
    /// A bound on their length, after a failure or where an obstacle is about to jump. It doubles with each success.
    longest: Option<f64>,
    /// The bound is there because an attempt failed.
    is_recovering: bool,
    /// A hand moves in jerks, which no formula can extrapolate.
    is_touched: bool,
    must_be_cautious: bool,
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
        let substeps = convective::substeps(start, dt);
        Self {
            length: dt,
            end,
            tolerance: None,
            substeps,
            dt: dt / substeps,
            longest: None,
            is_recovering: false,
            is_touched: false,
            must_be_cautious: false,
            penalties: start.parameters.solver.order_in_use(),
            cushions: Vec::new(),
            cushion_rounds: 0,
            solves_in_trouble: 0,
            report: StepReport { convective_parts: substeps as u32, ..StepReport::default() },
        }
    }

    pub fn is_finished(&self) -> bool {
        self.substeps == 0.0
    }

    /// Divides what is left of the step into equal substeps of at most this length.
    fn divide(&mut self, longest: f64) {
        let left = self.substeps * self.dt;
        // The allowance keeps round-off from adding a substep.
        self.substeps = (left / longest - 1e-9).ceil().max(1.0);
        self.dt = left / self.substeps;
    }

    /// Makes the next attempt short enough for convection, for the bound in force, and for the driven obstacles.
    fn fit_length(&mut self, state: &Snapshot) -> Result<(), StepFailure> {
        let limit = convective::limit(state);
        let left = self.substeps * self.dt;
        let accepted = f64::from(self.report.accepted);
        if accepted + left / limit > MOST_SUBSTEPS && limit.is_finite() {
            return Err(StepFailure::TooFast { longest: MOST_SUBSTEPS * limit });
        }
        match self.longest {
            Some(longest) if longest < limit => self.divide(longest),
            Some(_) => {
                self.divide(limit);
                self.longest = None;
                self.is_recovering = false;
            }
            None if self.dt > convective::OVERRUN * limit => self.divide(limit),
            None => {}
        }
        while let Some(obstacle) = foresight::jumping_obstacle(state, self.dt) {
            if self.dt < INSTANT * self.end {
                return Err(StepFailure::Jump(obstacle, state.time));
            }
            if accepted > MOST_SUBSTEPS {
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

        let has_failed = self.must_be_cautious || self.is_recovering;
        let is_calm = !self.is_touched && !has_failed;
        let may_be_second = is_calm && self.penalties == Order::Second && state.earlier.backoff.allows_second_order();
        let is_second = may_be_second && Bdf::second_order(state, self.dt).is_some_and(|bdf| bdf.can_cut_the_grid());
        Ok(Attempt {
            time: self.end - (self.substeps - 1.0) * self.dt,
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
        next.earlier.next_dt = next.parameters.solver.tolerance.map(|_| next_dt.unwrap_or(attempt.dt));
        let backoff = &mut next.earlier.backoff;
        *backoff = match attempt.order {
            Order::Second => backoff.after_success(),
            Order::First if self.must_be_cautious => backoff.after_failure(),
            Order::First => backoff.after_waiting(),
        };
        self.report.accepted += 1;
        self.report.fell_to_first_order |= attempt.order != next.parameters.solver.order_in_use();
        self.report.worst_residual = self.report.worst_residual.max(next.diagnostics.residual);
        self.substeps -= 1.0;
        if self.longest.is_some() {
            self.longest = Some(2.0 * attempt.dt);
        }
        if !self.is_recovering {
            self.solves_in_trouble = 0;
        }
        self.must_be_cautious = false;
        self.forget_cushions();
    }

    fn forget_cushions(&mut self) {
        self.cushions.clear();
        self.cushion_rounds = 0;
    }

    fn restarted(&self, start: &Snapshot, dt: f64, end: f64) -> Self {
        let plan = Self::of_length(start, dt, end);
        Self { is_touched: self.is_touched, report: StepReport { solves: self.report.solves, ..plan.report }, ..plan }
    }

    pub fn apply(&mut self, remedy: Remedy, start: &Snapshot) {
        match remedy {
            Remedy::BeCautious => self.must_be_cautious = true,
            Remedy::HoldGapsOpen(cushions) => {
                self.cushions.extend(cushions);
                self.cushion_rounds += 1;
            }
            Remedy::Shorten(dt) => {
                self.forget_cushions();
                self.longest = Some(dt);
                self.report.was_shortened = true;
                self.is_recovering = true;
                self.tolerance = None;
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
