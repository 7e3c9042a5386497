//! The old velocity's term ρ(ũ, v)/Δt: each old region's field on that old region, integrated over the new ones.

use std::array::from_fn;

use super::element::{NODES, SHAPES, Tabulated, against_nodes, at_gauss_points};
use super::{Coefficients, Flow, Polynomials, Space};
use crate::geometry::{CellWeights, Part, dot, vectorised};

fn subtract(from: &mut CellWeights, taken: &CellWeights) {
    for (weight, taken) in from.as_flattened_mut().iter_mut().zip(taken.as_flattened()) {
        *weight -= taken;
    }
}

/// Quadrature weights for the intersection of each new part of a cell with each old one, row by row. Those of the
/// cell's first part follow by subtracting the others from the whole, so only the others are intersected.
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
        let (first_row, part_row) = table.split_at_mut(row);
        for (rest, taken) in first_row.iter_mut().zip(part_row) {
            subtract(rest, taken);
        }
    }
}

/// Adds ρ(u, v)/τ for a flow that has the parts of the `space` itself. Returns that flow's kinetic energy.
pub fn add_own_velocity(space: &Space, flow: &Flow, coefficients: &Coefficients, load: &mut [f64]) -> f64 {
    let (shapes, factor) = (&*SHAPES, coefficients.mass * space.cut.grid.h().powi(2));
    vectorised(
        #[inline(always)]
        || {
            let mut energy = 0.0;
            for (index, (part, velocity)) in space.cut.parts.iter().zip(&flow.parts).enumerate() {
                let Some(density) = coefficients.density.get(part.region) else { continue };
                let integrals = weighted_integrals(velocity, part.weights(), density * factor, shapes);
                space.scatter(index, integrals.as_flattened(), load);
                energy += dot(integrals.as_flattened(), &velocity.0[..2 * NODES]);
            }
            0.5 * energy / coefficients.mass
        },
    )
}

/// `factor` · ∫ u ψ over the `weights`, for each component and each node's basis function ψ.
#[inline(always)]
fn weighted_integrals(
    source: &Polynomials,
    weights: &CellWeights,
    factor: f64,
    shapes: &Tabulated,
) -> [[f64; NODES]; 2] {
    let mut integrals = [[0.0; NODES]; 2];
    for (axis, integrals) in integrals.iter_mut().enumerate() {
        let velocity = at_gauss_points(source.component(axis), shapes, shapes);
        *integrals = against_nodes(&from_fn(|q| from_fn(|p| factor * weights[q][p] * velocity[q][p])), shapes, shapes);
    }
    integrals
}

/// Adds `weight` · ρ(ũ, v)/τ, and returns `weight` times the kinetic energy of ũ in the new regions. The integral is
/// exact, which the energy proof needs. Both must be on the same grid.
pub fn add_old_velocity(
    space: &Space,
    (weight, old): (f64, &Flow),
    coefficients: &Coefficients,
    load: &mut [f64],
) -> f64 {
    let (shapes, factor) = (&*SHAPES, weight * coefficients.mass * space.cut.grid.h().powi(2));
    let mut table = Vec::new();
    vectorised(
        #[inline(always)]
        || {
            let mut energy = 0.0;
            for cell in 0..space.cut.grid.cell_count() {
                let new_parts = space.cut.parts_in(cell);
                let old_parts = old.cut.parts_in(cell);
                overlaps(&space.cut.parts[new_parts.clone()], &old.cut.parts[old_parts.clone()], &mut table);
                for (part, row) in new_parts.zip(table.chunks(old_parts.len())) {
                    let Some(density) = coefficients.density.get(space.cut.parts[part].region) else { continue };
                    for (source, weights) in old.parts[old_parts.clone()].iter().zip(row) {
                        let integrals = weighted_integrals(source, weights, density * factor, shapes);
                        space.scatter(part, integrals.as_flattened(), load);
                        energy += dot(integrals.as_flattened(), &source.0[..2 * NODES]);
                    }
                }
            }
            0.5 * energy / coefficients.mass
        },
    )
}
