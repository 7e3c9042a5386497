//! One solve, stage by stage.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use web_time::{Duration, Instant};

use super::Touch;
use super::attempt::Attempt;
use super::bdf::Bdf;
use super::problem::Problem;
use super::sources::is_squeezed;
use super::stop::{StepFailure, Stop};
use super::update::next_state;
use crate::scene::Scheme;
use crate::solver::fem::Space;
use crate::solver::linear::{self, Factorisation, SharedFronts};
use crate::solver::state::Snapshot;

/// The stages of a solve.
enum Phase {
    Cut,
    Assemble,
    Factor,
    Solve,
    Update,
}

/// Their names, in the order of [`Stepper::spent`].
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
    /// Kept only if the next solve may have the same matrix.
    last_factors: Option<Factorisation>,
    shared: SharedFronts,
}

impl Stepper {
    /// The state that an attempt leads to, or why there is none.
    pub fn solve(&mut self, state: &Snapshot, attempt: &Attempt) -> Result<Snapshot, Stop> {
        self.solves += 1;
        // Forking is cheap from within the pool of threads, and costs a wake-up from outside it.
        rayon::scope(|threads| self.solve_in_stages(&Bdf::of(state, attempt), attempt, threads))
    }

    fn solve_in_stages(
        &mut self,
        bdf: &Bdf<'_>,
        attempt: &Attempt,
        threads: &rayon::Scope<'_>,
    ) -> Result<Snapshot, Stop> {
        let mut clock = Instant::now();
        let matrix_may_last = self.matrix_may_last(bdf.state);
        let (mut problem, old_factors) = match (self.last_problem.take(), self.last_factors.take()) {
            (Some(mut problem), Some(factors)) if matrix_may_last && problem.has_the_matrix_of(bdf, attempt) => {
                problem.renew_load(bdf);
                (problem, Some(factors))
            }
            outdated => {
                // Another thread frees the last problem while this one cuts the grid.
                threads.spawn(move |_| drop(outdated));
                let space = Space::new(bdf.state.cut_by(bdf.predicted_shapes()));
                self.end_phase(Phase::Cut, &mut clock);
                if is_squeezed(bdf, &space.cut) {
                    return Err(Stop::new(StepFailure::Squeezed, bdf.state, None));
                }
                (Problem::of_attempt(bdf, attempt, space), None)
            }
        };
        if let Some(touch) = self.touch {
            touch.add_to(&mut problem, bdf);
        }
        // The unknowns of the springs have no load.
        problem.load.resize(problem.system.size(), 0.0);
        self.end_phase(Phase::Assemble, &mut clock);

        let factors = match old_factors {
            Some(factors) => factors,
            None => {
                self.factorisations += 1;
                // Factoring also begins the solve for this load.
                linear::factorise(&problem.system, &problem.load, &mut self.shared)
            }
        };
        self.end_phase(Phase::Factor, &mut clock);

        let solution = if matrix_may_last {
            // The whole factorisation is kept, so its shared fronts would only take up memory.
            self.shared = SharedFronts::default();
            // New factors are used just as kept ones are, so that a restart gives the same digits.
            linear::solve_new_load(&problem.system, &factors, &problem.load)
        } else {
            linear::solve(&problem.system, &factors, &problem.load)
        };
        self.end_phase(Phase::Solve, &mut clock);

        if matrix_may_last {
            self.last_factors = Some(factors);
        } else {
            threads.spawn(move |_| drop(factors));
        }
        let next = next_state(bdf, attempt, &problem, &solution);
        self.last_problem = Some(problem);
        self.end_phase(Phase::Update, &mut clock);
        next
    }

    /// Whether the next solve may have the matrix of this one: the cut stays as it is, and no spring is implicit.
    fn matrix_may_last(&self, state: &Snapshot) -> bool {
        let is_implicit = state.parameters.solver.scheme == Scheme::SemiImplicit || self.touch.is_some();
        let adds_springs = state.bodies.elastic().any(|body| is_implicit || body.vertex_mass(&state.parameters) > 0.0);
        !state.has_moving_cut() && !adds_springs
    }

    fn end_phase(&mut self, phase: Phase, clock: &mut Instant) {
        self.spent[phase as usize] += clock.elapsed();
        *clock = Instant::now();
    }
}
