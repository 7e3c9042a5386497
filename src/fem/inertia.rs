//! The old velocity's term (ũ, v)/Δt: each old region's field on that old region, integrated over the new ones.

use std::array::from_fn;

use super::element::{SHAPES, against_nodes, at_gauss_points};
use super::{Flow, Space};
use crate::geometry::{CellWeights, Part, vectorised};

fn subtract(from: &mut CellWeights, taken: &CellWeights) {
    from.as_flattened_mut().iter_mut().zip(taken.as_flattened()).for_each(|(weight, taken)| *weight -= taken);
}

/// Weights for each new part of a cell with each old one, row by row. Only the insides need intersecting:
/// the first part of a cell is what the others leave.
fn overlaps(new: &[Part], old: &[Part], table: &mut Vec<CellWeights>) {
    table.clear();
    table.extend(old.iter().map(Part::weights));
    for part in &new[1..] {
        let row = table.len();
        table.push(*part.weights());
        for (inside, old_inside) in
            old[1..].iter().filter_map(|old| part.footprint.as_ref().zip(old.footprint.as_ref()))
        {
            let shared = inside.overlap(old_inside);
            subtract(&mut table[row], &shared);
            table.push(shared);
        }
        let (first_row, own_row) = table.split_at_mut(row);
        first_row.iter_mut().zip(own_row).for_each(|(rest, taken)| subtract(rest, taken));
    }
}

/// Adds `mass` · (ũ, v). The integral is exact, which the energy proof needs. Both must be on the same grid.
pub fn add_old_velocity(space: &Space, old: &Flow, mass: f64, load: &mut [f64]) {
    let (shapes, factor) = (&*SHAPES, mass * space.cut.grid.h().powi(2));
    let mut table = Vec::new();
    vectorised(
        #[inline(always)]
        || {
            for cell in 0..space.cut.grid.cell_count() {
                let (new_parts, old_parts) = (space.cut.parts_in(cell), old.cut.parts_in(cell));
                overlaps(&space.cut.parts[new_parts.clone()], &old.cut.parts[old_parts.clone()], &mut table);
                for (part, row) in new_parts.zip(table.chunks(old_parts.len())) {
                    for (source, weights) in old.parts[old_parts.clone()].iter().zip(row) {
                        let mut local = [[0.0; 9]; 2];
                        for (axis, local) in local.iter_mut().enumerate() {
                            let velocity = at_gauss_points(source.component(axis), shapes, shapes);
                            *local = against_nodes(
                                &from_fn(|q| from_fn(|p| factor * weights[q][p] * velocity[q][p])),
                                shapes,
                                shapes,
                            );
                        }
                        space.scatter(part, local.as_flattened(), load);
                    }
                }
            }
        },
    );
}
