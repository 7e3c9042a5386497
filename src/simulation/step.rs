//! One solve of Problem 3, stage by stage.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::closeness;
use super::fixed::{self, Factored};
use super::formula::TimeFormula;
use super::problem::Problem;
use super::snapshot::Snapshot;
use super::stop::Stop;
use super::touch::Touch;
use super::update::moved;
use crate::contact::{Cushion, add_cushions};
use crate::fem::Space;
use crate::linear::{self, SharedFronts};
use crate::scene::Scheme;

/// The stages of a step, in the order of [`Stepper::spent`].
pub const PHASES: [&str; 5] = ["cut", "assemble", "factor", "solve", "update"];

/// What carries over from one solve to the next. The results do not depend on it, the pointer aside.
#[derive(Default)]
pub struct Stepper {
    pub touch: Option<Touch>,
    /// Once set, nobody waits for the result, and a step that is being redone gives up.
    pub is_abandoned: Arc<AtomicBool>,
    pub spent: [Duration; PHASES.len()],
    /// Those whose results were thrown away count too.
    pub solves: u64,
    /// Kept until the next solve frees it.
    last_problem: Option<Problem>,
    /// How many of the solves had to factor a matrix.
    pub factorisations: u64,
    shared: SharedFronts,
    /// The last matrix of a run with no membrane.
    factored: Option<Factored>,
}

impl Stepper {
    /// The state after one solve, with these gaps `held` open. Its step count and time are left for the caller to set.
    pub(super) fn solve(&mut self, formula: &TimeFormula<'_>, held: &[Cushion]) -> Result<Snapshot, Stop> {
        self.solves += 1;
        let used_up = self.last_problem.take();
        // Forking is cheap from within the pool, and costs a wake-up from outside it.
        rayon::scope(|scope| {
            // Another thread is idle while this one cuts the grid. The scope sees the work done even if none is.
            scope.spawn(move |_| drop(used_up));
            match formula.state.membranes.is_empty() {
                true => self.solve_without_membranes(formula),
                false => self.solve_in_pool(formula, held).map(Snapshot::after_departures),
            }
        })
    }

    fn solve_in_pool(&mut self, formula: &TimeFormula<'_>, held: &[Cushion]) -> Result<Snapshot, Stop> {
        let (state, tau) = (formula.state, formula.tau());
        self.factorisations += 1;
        self.factored = None;
        let mut clock = Instant::now();
        let mut phases = self.spent.iter_mut();
        let mut end_phase = || {
            if let Some(spent) = phases.next() {
                *spent += clock.elapsed();
            }
            clock = Instant::now();
        };

        let space = Space::new(state.cut_by(formula.predicted_polygons()));
        end_phase();

        let lookahead = if state.parameters.solver.scheme == Scheme::SemiImplicit { tau } else { 0.0 };
        let mut problem = Problem::new(formula, space, state.coefficients(tau), lookahead);
        let cushions = [closeness::cushions(formula), held.to_vec()].concat();
        add_cushions(&cushions, &problem.couplings, tau, &mut problem.system, &mut problem.load);
        let pointer = self.touch.and_then(|touch| touch.apply(state, &mut problem, tau));
        problem.load.resize(problem.system.size(), 0.0);
        end_phase();

        let factors = linear::factorise(&problem.system, &problem.load, &mut self.shared);
        end_phase();

        let solution = linear::solve(&problem.system, &factors, &problem.load);
        end_phase();

        let pointer_power = pointer.map_or(0.0, |pointer| pointer.work(&problem, &solution.values, tau) / tau);
        let (next, ()) = rayon::join(|| moved(formula, &problem, &solution, pointer_power), || drop(factors));
        self.last_problem = Some(problem);
        end_phase();
        next
    }

    fn solve_without_membranes(&mut self, formula: &TimeFormula<'_>) -> Result<Snapshot, Stop> {
        let (tau, started) = (formula.tau(), Instant::now());
        let kept = self.factored.take().filter(|kept| kept.suits(formula));
        self.factorisations += u64::from(kept.is_none());
        let Factored { problem, factors, .. } = self.factored.insert(kept.unwrap_or_else(|| Factored::new(formula)));
        let factored = Instant::now();

        fixed::reload(problem, formula);
        let pointer = self.touch.and_then(|touch| touch.apply(formula.state, problem, tau));
        let assembled = Instant::now();

        let solution = linear::solve_new_load(&problem.system, factors, &problem.load);
        let solved = Instant::now();

        let pointer_power = pointer.map_or(0.0, |pointer| pointer.work(problem, &solution.values, tau) / tau);
        let next = moved(formula, problem, &solution, pointer_power);
        let [_cut, assemble, factor, solve, update] = &mut self.spent;
        *factor += factored - started;
        *assemble += assembled - factored;
        *solve += solved - assembled;
        *update += solved.elapsed();
        next
    }

    pub(super) fn into_last_problem(self) -> Option<Problem> {
        self.last_problem.or(self.factored.map(|kept| kept.problem))
    }
}
