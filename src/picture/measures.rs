//! What is measured of each membrane, obstacle and probe at one step.

use serde::{Deserialize, Serialize};

use crate::body::membrane::Membrane;
use crate::body::obstacle::Wrench;
use crate::geometry::{Point, Pose, polygon};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ShapeRecord {
    pub id: u32,
    pub centroid: Point,
    pub perimeter: f64,
    pub deformation: f64,
    /// In degrees.
    pub inclination: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ObstacleRecord {
    pub id: u32,
    pub wrench: Wrench,
    #[serde(default)]
    pub travel: Pose,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ProbeRecord {
    pub id: u32,
    pub velocity: Point,
    pub pressure: f64,
}

impl From<&Membrane> for ShapeRecord {
    fn from(Membrane { id, vertices, .. }: &Membrane) -> Self {
        let centroid = polygon::centroid(vertices);
        let perimeter = polygon::perimeter(vertices);
        let (deformation, inclination) = polygon::deformation_and_inclination(vertices);
        Self { id: *id, centroid, perimeter, deformation, inclination }
    }
}
