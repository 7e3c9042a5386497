//! The elastic membrane, and how it is coupled to the fluid.

mod elasticity;
mod kind;
mod step;
mod traction;

pub use traction::Traction;

use serde::{Deserialize, Serialize};

use crate::geometry::{Grid, Point, polygon};
use crate::scene::{BodySpec, Material, Spacing};

/// A closed, counter-clockwise polygon of material points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Membrane {
    /// Unique in its snapshot, and kept when its neighbours come and go.
    pub id: u32,
    pub vertices: Vec<Point>,
    /// Each edge's Δs. They add up to 1.
    pub spans: Vec<f64>,
    pub material: Material,
    /// A₀ in the reported drift.
    pub start_area: f64,
    /// The area that the conservative method holds: A₀, unless another method has changed it since.
    pub held_area: f64,
    /// See [`Elastic::tolerated_edge`](super::Elastic::tolerated_edge).
    pub tolerated_edge: f64,
    /// X⁰, where each vertex is tethered. Empty if there is no tether.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub anchors: Vec<Point>,
}

impl Membrane {
    /// The `start`'s description of this membrane, with its present shape and anchors in place of those.
    pub fn restated(&self, start: &BodySpec, grid: Grid) -> BodySpec {
        let has_own_anchors = !self.anchors.is_empty() && self.anchors != self.vertices;
        if !has_own_anchors && start.anchors.is_none() && start.polygon(grid).as_ref() == Ok(&self.vertices) {
            return start.clone();
        }
        BodySpec {
            number: start.number,
            material: start.material.clone(),
            spans: self.spans.iter().any(|&span| span != self.spans[0]).then(|| self.spans.clone()),
            anchors: has_own_anchors.then(|| self.anchors.iter().map(|&anchor| anchor.into()).collect()),
            ..BodySpec::from_points(&self.vertices, Spacing::Given)
        }
    }

    pub fn area(&self) -> f64 {
        polygon::signed_area(&self.vertices)
    }

    pub fn area_drift(&self) -> f64 {
        self.area() / self.start_area - 1.0
    }

    /// A drop has no material, so s only numbers its vertices. Left alone, s would be swept to one end of it, and the
    /// rest would lose its repulsion, which is shared out by s.
    fn relabel_if_a_drop(&mut self) {
        let Material { kappa, bending, tether, tension, .. } = self.material;
        if tension > 0.0 && [kappa, bending, tether] == [0.0; 3] && !self.material.has_formulas() {
            self.spans = vec![1.0 / self.spans.len() as f64; self.spans.len()];
        }
    }
}
