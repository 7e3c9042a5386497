//! One solve, stage by stage.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use web_time::{Duration, Instant};

use super::bdf::TimeFormula;
use super::drive;
use super::plan::Attempt;
use super::problem::Problem;
use super::stop::Stop;
use super::touch::Touch;
use super::update::moved;
use crate::scene::Scheme;
use crate::solver::fem::Space;
use crate::solver::linear::{self, Factorisation, SharedFronts};
use crate::solver::state::Snapshot;

/// The stages of a solve, in the order of [`Stepper::spent`].
pub const PHASES: [&str; 5] = ["cut", "assemble", "factor", "solve", "update"];

/// What carries over from one solve to the next. Of all this, only the pointer's `touch` affects the results.
#[derive(Default)]
pub struct Stepper {
    pub touch: Option<Touch>,
    /// Once set, nobody waits for the result, and a step of several solves gives up.
    pub is_abandoned: Arc<AtomicBool>,
    pub spent: [Duration; PHASES.len()],
    /// The solves that it has made, and how many of them had to factor a matrix.
    pub solves: u64,
    pub factorisations: u64,
    pub last_problem: Option<Problem>,
    /// Kept only if the cut stays as it is and no spring is implicit, since the next solve may then have the same matrix.
    last_factors: Option<Factorisation>,
    shared: SharedFronts,
}

impl Stepper {
    /// The state that an attempt leads to, or why there is none.
    pub fn solve(&mut self, state: &Snapshot, attempt: &Attempt) -> Result<Snapshot, Stop> {
        self.solves += 1;
        let formula = TimeFormula::of(state, attempt);
        let adds_springs = state.parameters.solver.scheme == Scheme::SemiImplicit
            || self.touch.is_some()
            || state.fibres.iter().any(|fibre| fibre.material.mass > 0.0);
        let is_fixed = !state.has_moving_cut() && (state.elastic_count() == 0 || !adds_springs);
        let mut last_problem = self.last_problem.take();
        let kept = self.last_factors.take().filter(|_| is_fixed).and_then(|factors| {
            Some((last_problem.take_if(|problem| problem.has_the_matrix_of(&formula, attempt))?, factors))
        });
        let (mut clock, mut phases) = (Instant::now(), self.spent.iter_mut());
        let mut end_phase = || {
            if let Some(spent) = phases.next() {
                *spent += clock.elapsed();
            }
            clock = Instant::now();
        };
        // Forking is cheap from within the pool, and costs a wake-up from outside it.
        rayon::scope(|scope| {
            // Another thread frees the last problem while this one cuts the grid.
            scope.spawn(move |_| drop(last_problem));
            let (kept_problem, kept_factors) = kept.unzip();
            let space = kept_problem.ok_or_else(|| Space::new(state.cut_by(formula.predicted_shapes())));
            end_phase();

            if let Some(failure) = space.as_ref().err().and_then(|space| drive::squeezing(&formula, &space.cut)) {
                return Err(Stop::new(failure, state, None));
            }
            let mut problem = match space {
                Ok(problem) => problem.with_new_load(&formula),
                Err(space) => Problem::of_attempt(&formula, attempt, space),
            };
            let pointer = self.touch.and_then(|touch| touch.apply(state, &mut problem, formula.tau()));
            problem.load.resize(problem.system.size(), 0.0);
            end_phase();

            self.factorisations += u64::from(kept_factors.is_none());
            let factors =
                kept_factors.unwrap_or_else(|| linear::factorise(&problem.system, &problem.load, &mut self.shared));
            if is_fixed {
                // The whole factorisation is kept, so its shared fronts would only take up memory.
                self.shared = SharedFronts::default();
            }
            end_phase();

            let solve = if is_fixed { linear::solve_new_load } else { linear::solve };
            let solution = solve(&problem.system, &factors, &problem.load);
            end_phase();

            let pointer_power = pointer.map_or(0.0, |pointer| pointer.power(&problem, &solution.values, formula.tau()));
            let update = || moved(&formula, attempt, &problem, &solution, pointer_power);
            let (next, factors) = rayon::join(update, || is_fixed.then_some(factors));
            (self.last_problem, self.last_factors) = (Some(problem), factors);
            end_phase();
            next
        })
    }
}
