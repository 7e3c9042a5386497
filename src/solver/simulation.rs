//! Advancing a scene in time. The window, `run`, the studies and the tests all drive one [`Simulation`].

use std::sync::{Arc, OnceLock};

use web_time::{Duration, Instant};

use super::fem::Flow;
use super::state::{Edit, Snapshot};
use super::step::{self, Stepper, Stop};
use crate::base::input::SceneError;
use crate::scene::Scene;

/// A run of one scene. It always holds its last good state.
pub struct Simulation {
    state: Arc<Snapshot>,
    pub(crate) stepper: Stepper,
    /// Why the last step failed, if it did, and the solves that it took.
    pub(crate) stop: Option<(Stop, u64)>,
    /// Worked out when it is first asked for.
    present_flow: OnceLock<Flow>,
    /// The steps that this value has taken, and the time that they took.
    effort: (u32, Duration),
}

/// The copy goes on exactly as the original would, unless the pointer is acting on that.
impl Clone for Simulation {
    fn clone(&self) -> Self {
        Self { stop: self.stop.clone(), effort: self.effort, ..Self::resume(self.state.clone()) }
    }
}

impl std::fmt::Debug for Simulation {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Snapshot { start, step, time, .. } = &*self.state;
        out.debug_struct("Simulation")
            .field("title", &start.title)
            .field("steps", step)
            .field("time", time)
            .finish_non_exhaustive()
    }
}

impl Simulation {
    /// Starts a scene from rest.
    pub fn new(scene: &Scene) -> Result<Self, SceneError> {
        Ok(Self::resume(Arc::new(Snapshot::new(scene)?)))
    }

    pub(crate) fn resume(state: Arc<Snapshot>) -> Self {
        Self {
            state,
            stepper: Stepper::default(),
            stop: None,
            present_flow: OnceLock::new(),
            effort: (0, Duration::ZERO),
        }
    }

    /// Carries on from another state. The stepper stays, since it holds factors that the next step may share.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn go_to(&mut self, state: Arc<Snapshot>) {
        *self = Self { stepper: std::mem::take(&mut self.stepper), ..Self::resume(state) };
    }

    pub(crate) fn state(&self) -> &Arc<Snapshot> {
        &self.state
    }

    /// See [`Snapshot::present_flow`].
    pub(crate) fn present_flow(&self) -> &Flow {
        self.present_flow.get_or_init(|| self.state.present_flow())
    }

    /// The simulated time.
    pub fn time(&self) -> f64 {
        self.state.time
    }

    /// The steps since the start of the scene.
    pub fn steps(&self) -> u64 {
        self.state.step
    }

    /// Takes one time step. If the run cannot go on, the state stays as it was and the error says why.
    pub fn step(&mut self) -> Result<(), Stop> {
        self.step_toward(None)
    }

    /// With step control, the step does not pass `target`.
    pub(crate) fn step_toward(&mut self, target: Option<f64>) -> Result<(), Stop> {
        let started = Instant::now();
        let solves = self.stepper.solves;
        let outcome = step::step(&mut self.stepper, &self.state, target);
        self.stop = outcome.as_ref().err().map(|stop| (stop.clone(), self.stepper.solves - solves));
        self.state = Arc::new(outcome?);
        self.present_flow = OnceLock::new();
        self.effort = (self.effort.0.saturating_add(1), self.effort.1 + started.elapsed());
        Ok(())
    }

    /// Steps until the simulated time reaches `time`. With a `tolerance` the last step lands exactly on it.
    /// A time that is NaN is refused with [`Status::BadInput`](crate::Status::BadInput).
    pub fn run_until(&mut self, time: f64) -> Result<(), Stop> {
        Stop::check_target(time)?;
        while !self.state.has_reached(time) {
            self.step_toward(Some(time))?;
        }
        Ok(())
    }

    /// Changes the run between steps. A refused edit changes nothing.
    pub(crate) fn edit(&mut self, edit: &Edit) -> Result<(), SceneError> {
        self.state = Arc::new(self.state.edited(edit)?);
        self.present_flow = OnceLock::new();
        Ok(())
    }

    /// The mean wall-clock time of its steps.
    pub(crate) fn ms_per_step(&self) -> f64 {
        let (steps, time) = self.effort;
        1e3 * time.as_secs_f64() / f64::from(steps.max(1))
    }
}
