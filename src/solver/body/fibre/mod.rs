//! A fibre: a membrane with two ends, which may have a mass and a curvature of its own.

mod elasticity;
mod mount;
mod step;

pub use mount::Mount;

use serde::{Deserialize, Serialize};

use super::Elastic;
use crate::base::input::SceneError;
use crate::geometry::{Grid, Point, polyline};
use crate::scene::{FibreMaterial, FibreSpec, Parameters, Spacing};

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
    tolerated_edge: f64,
    /// For its start, and its end.
    pub mounts: [Mount; 2],
    /// Of each vertex in the last step, and in the one before. Its mass carries these on.
    pub velocities: [Vec<Point>; 2],
}

impl Fibre {
    /// The fibre that a `spec` describes, at rest among these `obstacles`.
    pub fn new(id: u32, spec: &FibreSpec, grid: Grid, obstacles: &[Vec<Point>]) -> Result<Self, SceneError> {
        let (vertices, spans) = spec.vertices_and_spans(grid, obstacles)?;
        let start_length = polyline::length(&vertices);
        let mut fibre = Self {
            id,
            spans,
            material: spec.material.of_fibre(start_length),
            time: 0.0,
            start_length,
            start_centroid: polyline::centroid(&vertices),
            tolerated_edge: 1.01 * polyline::edges(&vertices).map(|(a, b)| (b - a).norm()).fold(0.0, f64::max),
            mounts: Default::default(),
            velocities: [0, 1].map(|_| vec![Point::zeros(); vertices.len()]),
            vertices,
        };
        fibre.remount(grid, obstacles);
        Ok(fibre)
    }

    /// The `start`'s description of this fibre, with its present shape in place of that one's.
    pub fn restated(&self, start: &FibreSpec, grid: Grid, obstacles: &[Vec<Point>]) -> FibreSpec {
        if start.vertices_and_spans(grid, obstacles).is_ok_and(|(vertices, _)| vertices == self.vertices) {
            return start.clone();
        }
        let mut spec =
            FibreSpec { number: start.number, spans: Some(self.spans.clone()), ..FibreSpec::through(&self.vertices) };
        spec.spacing = Some(Spacing::Given);
        spec.state_material(self.material.at_time(0.0));
        spec
    }

    /// With the value that each formula has at this time.
    pub fn at_time(&self, time: f64) -> Self {
        Self { material: self.material.at_time(time), time, ..self.clone() }
    }

    /// Checks its material, and the present value of each formula.
    pub fn check_material(&self, parameters: &Parameters) -> Result<(), SceneError> {
        self.material.check_along(parameters, &self.spans, self.time)
    }

    /// Whether all of its lists fit together, and its ends stand on obstacles that there are.
    pub fn is_whole(&self, obstacles: &[Vec<Point>]) -> bool {
        let m = self.vertices.len();
        m >= 3
            && self.spans.len() == m - 1
            && self.spans.iter().chain([&self.start_length]).all(|&length| length > 0.0)
            && self.velocities.iter().all(|velocities| velocities.len() == m)
            && self.mounts.iter().all(|mount| mount.fits(obstacles))
    }

    /// The kinetic energy of its mass at the velocities of so many steps ago.
    pub fn kinetic_energy_at(&self, age: usize) -> f64 {
        let squares =
            self.velocities[age].iter().enumerate().map(|(j, velocity)| self.share_of(j) * velocity.norm_squared());
        0.5 * self.material.mass * squares.sum::<f64>()
    }
}
