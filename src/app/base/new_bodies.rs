//! What a new membrane is made of, and where there is room for a new body.

use crate::geometry::{Point, polygon};
use crate::scene::{BodySpec, GivenValues, Material, table};
use crate::simulation::Snapshot;

/// Gives a new membrane the first one's material, with the rest length scaled so that it is stretched as much.
pub fn like_the_first(mut spec: BodySpec, perimeter: f64, state: &Snapshot) -> BodySpec {
    if let Some(first) = state.membranes.first() {
        let mut material = first.material;
        let slack = material.rest_length / polygon::perimeter(&first.vertices);
        material.rest_length = slack.min(2.0) * perimeter;
        material.rest_length_formula = None;
        spec.material = GivenValues::of(material.at_time(0.0));
    } else if state.parameters.has_own_units() {
        spec.set(table::KAPPA, Material::default().kappa * state.parameters.slider_scale(table::KAPPA));
    }
    spec
}

/// How far a point is from the nearest membrane, obstacle or side of the box.
pub fn clearance(state: &Snapshot, at: Point) -> f64 {
    let grid = state.parameters.grid();
    let outlines = state.bodies().map(|(_, body)| body.points()).filter(|points| points.len() > 1);
    outlines.map(|points| grid.distance_to_outline(points, at)).fold(at.min().min((grid.size() - at).min()), f64::min)
}

/// The centre and the radius of about the largest disc of free fluid.
pub fn largest_gap(state: &Snapshot) -> (Point, f64) {
    const SAMPLES: usize = 40;
    let size = state.parameters.grid().size();
    let mut best = (size / 2.0, 0.0);
    for (i, j) in (1..SAMPLES).flat_map(|i| (1..SAMPLES).map(move |j| (i, j))) {
        let at = Point::new(i as f64, j as f64).component_mul(&size) / SAMPLES as f64;
        let radius = clearance(state, at);
        if radius > best.1 && state.body_at(at).is_none() {
            best = (at, radius);
        }
    }
    best
}
