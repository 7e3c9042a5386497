//! The elastic membrane, and how it is coupled to the fluid.

mod elasticity;
mod kind;
mod step;
mod traction;

pub use traction::Traction;

use serde::{Deserialize, Serialize};

use super::Given;
use crate::geometry::{Point, polygon};
use crate::scene::{BodySpec, Material, Parameters, Spacing};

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
    #[serde(flatten)]
    pub given: Given,
    /// X⁰, where each vertex is tethered. Empty if there is no tether.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub anchors: Vec<Point>,
}

impl Membrane {
    /// The `start`'s description of this membrane, with its present shape and anchors in place of those.
    pub fn restated(&self, start: &BodySpec, parameters: &Parameters) -> BodySpec {
        let has_own_anchors = !self.anchors.is_empty() && self.anchors != self.vertices;
        if !has_own_anchors && start.anchors.is_none() && start.polygon(parameters).as_ref() == Ok(&self.vertices) {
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
}
