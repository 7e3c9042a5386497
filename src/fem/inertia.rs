//! The old velocity's term (ũ, v)/Δt: each old region's field on that old region, integrated over the new ones.

use std::array::from_fn;

use super::element::{SHAPES, against_nodes, at_gauss_points};
use super::{Flow, Space};

/// Adds `mass` · (ũ, v). The integral is exact, which the energy proof needs. Both must be on the same grid.
pub fn add_old_velocity(space: &Space, old: &Flow, mass: f64, load: &mut [f64]) {
    let (shapes, factor) = (&*SHAPES, mass * space.cut.grid.h().powi(2));
    for (index, part) in space.cut.parts.iter().enumerate() {
        for old_index in old.cut.parts_in(part.cell) {
            let old_part = &old.cut.parts[old_index];
            let weights = match (&part.footprint, &old_part.footprint) {
                (Some(new), Some(old)) => new.overlap(old),
                (Some(_), None) => *part.weights(),
                (None, _) => *old_part.weights(),
            };
            let local = [0, 1].map(|axis| {
                let velocity = at_gauss_points(old.parts[old_index].component(axis), shapes, shapes);
                against_nodes(&from_fn(|q| from_fn(|p| factor * weights[q][p] * velocity[q][p])), shapes, shapes)
            });
            space.scatter(index, local.as_flattened(), load);
        }
    }
}
