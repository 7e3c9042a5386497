//! The old velocity's term ρ(ũ, v)/Δt: each old region's field on that old region, integrated over the new ones.

use std::array::from_fn;

use crate::geometry::{CellWeights, Part, dot, vectorised};
use crate::solver::fem::element::{NODES, SHAPES, against_nodes, at_gauss_points};
use crate::solver::fem::{Coefficients, Flow, Polynomials, Space};

fn subtract(from: &mut CellWeights, taken: &CellWeights) {
    for (weight, taken) in from.as_flattened_mut().iter_mut().zip(taken.as_flattened()) {
        *weight -= taken;
    }
}

/// Quadrature weights for the intersection of each new part of a cell with each old one, at i × old.len() + j.
/// Those of the cell's first part follow by subtracting the others from the whole, so only the others are intersected.
fn overlaps(new: &[Part], old: &[Part], table: &mut Vec<CellWeights>) {
    table.clear();
    table.extend(old.iter().map(Part::weights));
    for part in &new[1..] {
        let row = table.len();
        table.push(*part.weights());
        for old_part in &old[1..] {
            let (Some(inside), Some(old_inside)) = (&part.footprint, &old_part.footprint) else { continue };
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
    let factor = coefficients.inverse_tau * space.cut.grid.h().powi(2);
    vectorised(
        #[inline(always)]
        || {
            let mut energy = 0.0;
            for (index, (part, velocity)) in space.cut.parts.iter().zip(&flow.parts).enumerate() {
                if !part.is_solid() {
                    energy += add_momentum(
                        space,
                        index,
                        velocity,
                        part.weights(),
                        coefficients.density[part.region] * factor,
                        load,
                    );
                }
            }
            0.5 * energy / coefficients.inverse_tau
        },
    )
}

/// Adds `factor` · (u, v) over the `weights` to the load of a `part`, and returns `factor` · (u, u).
#[inline(always)]
fn add_momentum(
    space: &Space,
    part: usize,
    u: &Polynomials,
    weights: &CellWeights,
    factor: f64,
    load: &mut [f64],
) -> f64 {
    let shapes = &*SHAPES;
    let mut integrals = [[0.0; NODES]; 2];
    for (axis, integrals) in integrals.iter_mut().enumerate() {
        let velocity = at_gauss_points(u.component(axis), shapes, shapes);
        let weighted = from_fn(|q| from_fn(|p| factor * weights[q][p] * velocity[q][p]));
        *integrals = against_nodes(&weighted, shapes, shapes);
    }
    space.scatter(part, integrals.as_flattened(), load);
    dot(integrals.as_flattened(), &u.0[..2 * NODES])
}

/// Adds `weight` · ρ(ũ, v)/τ, and returns `weight` times the kinetic energy of ũ in the new regions. The integral is
/// exact, which the energy proof needs. Both must be on the same grid.
pub fn add_old_velocity(
    space: &Space,
    (weight, old): (f64, &Flow),
    coefficients: &Coefficients,
    load: &mut [f64],
) -> f64 {
    let factor = weight * coefficients.inverse_tau * space.cut.grid.h().powi(2);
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
                        energy += add_momentum(space, part, source, weights, density * factor, load);
                    }
                }
            }
            0.5 * energy / coefficients.inverse_tau
        },
    )
}
