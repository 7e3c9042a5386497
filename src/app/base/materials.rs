//! What a new membrane is made of.

use crate::geometry::polygon;
use crate::scene::BodySpec;
use crate::simulation::Snapshot;

/// It is made of the same stuff as the first, and is stretched as much.
pub fn like_the_first(mut spec: BodySpec, perimeter: f64, state: &Snapshot) -> BodySpec {
    if let Some(first) = state.membranes.first() {
        let mut material = first.material;
        let slack = material.rest_length / polygon::perimeter(&first.vertices);
        material.rest_length = slack.min(2.0) * perimeter;
        spec.set_material(material, state.parameters.fluid.mu);
    }
    spec
}
