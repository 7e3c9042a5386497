//! Advancing a scene in time. The window, `run`, the studies and the tests all drive one [`Simulation`].

mod closeness;
mod convective;
mod departure;
mod drive;
mod edit;
mod film;
mod fixed;
mod fixtures;
mod formula;
mod history;
mod layout;
mod matrix;
mod problem;
mod remeshing;
mod second_order;
mod snapshot;
mod step;
mod stop;
mod subdivide;
mod summary;
#[cfg(test)]
pub mod tests;
mod touch;
mod traction;
mod update;

pub use edit::Edit;
pub use fixtures::{Departure, Obstacle, Probe};
pub use formula::TimeFormula;
pub use history::{Backoff, LastStep, StepHistory};
pub use matrix::SystemMatrix;
pub use problem::Problem;
pub use snapshot::{Diagnostics, Snapshot, Totals};
pub use step::{PHASES, Stepper};
pub use stop::{Status, Stop};
pub use summary::{MembraneSummary, ObstacleSummary, ProbeSummary, Summary};
pub use touch::Touch;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::input::SceneError;
use crate::scene::{Method, Order, Scene, Scheme};

/// A run of one scene. It always holds its last good state.
pub struct Simulation {
    state: Arc<Snapshot>,
    pub(crate) stepper: Stepper,
    stop: Option<Stop>,
    /// The steps that this value has taken, and the time that they took.
    effort: (u32, Duration),
}

/// Advances by Δt. Only the conservative, semi-implicit variant is ever rescued: the others' failures are what they
/// have to teach.
fn advance(stepper: &mut Stepper, state: &Snapshot) -> Result<Snapshot, Stop> {
    let solver = state.parameters.solver;
    let mut next = match (solver.method, solver.scheme) {
        _ if solver.order_in_use() == Order::Second => return second_order::advance(stepper, state),
        (Method::Conservative, Scheme::SemiImplicit) => subdivide::advance(stepper, state)?,
        _ => stepper.solve(&TimeFormula::first_order(&remeshing::prepared(state, None), solver.dt), &[])?,
    };
    next.history.backoff = state.history.backoff.after_waiting();
    Ok(next)
}

impl Simulation {
    /// Starts a scene from rest.
    pub fn new(scene: &Scene) -> Result<Self, SceneError> {
        Ok(Self::resume(Arc::new(Snapshot::start(scene)?)))
    }

    pub(crate) fn resume(state: Arc<Snapshot>) -> Self {
        Self { state, stepper: Stepper::default(), stop: None, effort: (0, Duration::ZERO) }
    }

    pub(crate) fn state(&self) -> &Arc<Snapshot> {
        &self.state
    }

    /// The simulated time.
    pub fn time(&self) -> f64 {
        self.state.time
    }

    /// Takes one time step. If the run cannot go on, the state stays as it was and the error says why.
    pub fn step(&mut self) -> Result<(), Stop> {
        let started = Instant::now();
        let outcome = match self.state.parameters.fluid.convection {
            true => convective::advance(&mut self.stepper, &self.state, advance),
            false => advance(&mut self.stepper, &self.state),
        };
        self.stop = outcome.as_ref().err().cloned();
        self.state = Arc::new(outcome?.counted_as_step_after(&self.state));
        self.effort = (self.effort.0.saturating_add(1), self.effort.1 + started.elapsed());
        Ok(())
    }

    /// Steps until the simulated time reaches `time`.
    pub fn run_until(&mut self, time: f64) -> Result<(), Stop> {
        for _ in 0..self.state.steps_until(time) {
            self.step()?;
        }
        Ok(())
    }

    /// Changes the run between steps. A refused edit changes nothing.
    pub(crate) fn edit(&mut self, edit: &Edit) -> Result<(), SceneError> {
        self.state = Arc::new(self.state.edited(edit)?);
        Ok(())
    }

    /// The present state and the run so far, as `run --json` prints them.
    pub fn summary(&self) -> Summary {
        Summary::new(
            &self.state,
            self.stop.as_ref(),
            1e3 * self.effort.1.as_secs_f64() / f64::from(self.effort.0.max(1)),
        )
    }
}
