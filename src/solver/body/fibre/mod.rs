//! A fibre: a membrane with two ends, which may have a mass and a curvature of its own.

mod elasticity;
mod kind;
mod mount;
mod step;

pub use mount::Mount;

use serde::{Deserialize, Serialize};

use super::Given;
use crate::geometry::Point;
use crate::scene::FibreMaterial;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fibre {
    pub id: u32,
    /// From its start to its end. There are at least three.
    pub vertices: Vec<Point>,
    /// Each edge's Δs. They add up to 1.
    pub spans: Vec<f64>,
    pub material: FibreMaterial,
    /// The time for which its formulas are evaluated.
    pub time: f64,
    pub start_length: f64,
    /// Where its centroid started. It moves along when the fibre is moved by hand.
    pub start_centroid: Point,
    #[serde(flatten)]
    given: Given,
    /// For its start, and its end.
    pub mounts: [Mount; 2],
    /// Of each vertex in the last step, and in the one before. Its mass carries these on.
    pub velocities: [Vec<Point>; 2],
}
