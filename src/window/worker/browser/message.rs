//! The headers of the messages between the page and a worker.

use serde::{Deserialize, Serialize};

use crate::geometry::Point;
use crate::solver::step::Status;
use crate::window::worker::pace::Pace;

#[derive(Serialize, Deserialize)]
pub enum ToWorker {
    /// It has a body if the ticket is new.
    Steps(Pace),
    /// The explicit limit of the state in its body, from this guess.
    Limit(f64),
}

#[derive(Serialize, Deserialize)]
pub enum ToPage {
    /// Its body is the state after the step.
    Step {
        ticket: u64,
    },
    Stopped {
        ticket: u64,
        status: Status,
        message: String,
        failed_positions: Vec<Vec<Point>>,
    },
    Limit(Option<f64>),
    /// The worker is gone, with all that it knew. The next message starts another.
    Crashed,
}

pub fn header(message: &impl Serialize) -> String {
    serde_json::to_string(message).unwrap_or_default()
}
