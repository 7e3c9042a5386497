//! When a solver takes its next step.

use serde::{Deserialize, Serialize};

use crate::solver::state::Snapshot;
use crate::solver::step::Touch;
use crate::window::experiment::{Task, step_is_due};

/// All of a [`Task`] but its state, which a solver needs only when the ticket changes.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Pace {
    pub ticket: u64,
    /// The last step that the window has received.
    received: u64,
    until: f64,
    pub pause_at: Option<f64>,
    pub touch: Option<Touch>,
}

impl Pace {
    pub fn of(Task { ticket, from, until, pause_at, touch }: &Task) -> Self {
        // JSON has no infinity.
        let until = until.clamp(f64::MIN, f64::MAX);
        Self { ticket: *ticket, received: from.step, until, pause_at: *pause_at, touch: *touch }
    }

    /// While the energy is rising, each step waits until the window has received the last one, so that a blow-up can be
    /// watched step by step.
    pub fn wants_a_step_from(&self, state: &Snapshot) -> bool {
        step_is_due(state, self.until, self.pause_at) && (self.received >= state.step || !state.energy_is_rising())
    }
}
