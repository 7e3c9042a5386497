//! What is measured of each body at one step.

use serde::{Deserialize, Serialize};

use crate::geometry::{Point, Pose, polygon};
use crate::solver::body::fibre::Fibre;
use crate::solver::body::membrane::Membrane;
use crate::solver::body::obstacle::Wrench;
use crate::solver::body::{Body, Elastic};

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
    /// `None` while an obstacle covers the probe.
    pub pressure: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct FibreRecord {
    pub id: u32,
    /// Of its centroid, from where that started.
    pub travel: Point,
    /// Where its last point is.
    pub end: Point,
    pub length: f64,
}

impl From<&Fibre> for FibreRecord {
    fn from(fibre: &Fibre) -> Self {
        let (travel, end) = (fibre.centroid() - fibre.start_centroid, fibre.vertices[fibre.spans.len()]);
        Self { id: fibre.id, travel, end, length: fibre.length() }
    }
}

impl From<&Membrane> for ShapeRecord {
    fn from(Membrane { id, vertices, .. }: &Membrane) -> Self {
        let centroid = polygon::centroid(vertices);
        let perimeter = polygon::perimeter(vertices);
        let (deformation, inclination) = polygon::deformation_and_inclination(vertices);
        Self { id: *id, centroid, perimeter, deformation, inclination }
    }
}
