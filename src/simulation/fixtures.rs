//! What a snapshot holds besides its membranes and its flow.

use serde::{Deserialize, Serialize};

use crate::geometry::Point;

/// A rigid, counter-clockwise polygon that never moves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Obstacle {
    /// Unique among the obstacles, and kept when the others come and go. Users see it counted from 1.
    pub id: u32,
    pub vertices: Vec<Point>,
}

/// A point at which the flow is recorded.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Probe {
    /// As an obstacle's.
    pub id: u32,
    pub at: Point,
}

/// A membrane that has left by an open end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Departure {
    /// The membrane's.
    pub id: u32,
    /// The end of the step in which it left.
    pub time: f64,
}

impl Departure {
    pub fn note(&self) -> String {
        let number = u64::from(self.id) + 1;
        let time = (self.time * 1e6).round() / 1e6;
        format!("Membrane {number} reached an open end and left the scene at t = {time}.")
    }
}
