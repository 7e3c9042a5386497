//! How long a run is to go on for, and how far it has got.

use super::simulation::Simulation;
use super::state::Snapshot;
use super::step::Stop;

/// How long a run is to go on.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub enum Length {
    /// For so many further steps.
    Steps(u64),
    /// Until this simulated time. Fixed steps may pass it, and steps that the solver chooses land on it.
    Until(f64),
}

impl Length {
    pub(crate) fn check(self) -> Result<(), Stop> {
        if let Self::Until(time) = self { Stop::check_target(time) } else { Ok(()) }
    }
}

/// A run from some state to its end. With step control, the number of its steps may not be known beforehand.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Course {
    first_step: u64,
    first_time: f64,
    length: Length,
}

impl Course {
    /// Progress is counted in this many parts.
    pub const TICKS: u64 = 1000;

    pub fn new(start: &Snapshot, length: Length) -> Self {
        let length = match length {
            Length::Until(time) if start.parameters.solver.tolerance.is_none() => {
                Length::Steps(start.steps_until(time))
            }
            length => length,
        };
        Self { first_step: start.step, first_time: start.time, length }
    }

    #[cfg_attr(target_arch = "wasm32", allow(dead_code))]
    pub fn steps(&self) -> Option<u64> {
        if let Length::Steps(steps) = self.length { Some(steps) } else { None }
    }

    pub fn is_done(&self, state: &Snapshot) -> bool {
        match self.length {
            Length::Steps(steps) => state.step.saturating_sub(self.first_step) >= steps,
            Length::Until(time) => state.has_reached(time),
        }
    }

    pub fn share_done(&self, state: &Snapshot) -> f64 {
        match self.length {
            _ if self.is_done(state) => 1.0,
            Length::Steps(steps) => state.step.saturating_sub(self.first_step) as f64 / steps as f64,
            Length::Until(time) => (state.time - self.first_time) / (time - self.first_time),
        }
    }

    /// From 0 to [`Self::TICKS`].
    pub fn ticks(&self, state: &Snapshot) -> u64 {
        (self.share_done(state) * Self::TICKS as f64) as u64
    }

    pub fn step(&self, simulation: &mut Simulation) -> Result<(), Stop> {
        simulation.step_toward(if let Length::Until(time) = self.length { Some(time) } else { None })
    }
}
