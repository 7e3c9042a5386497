//! The ghost penalties γᵤ j(u, v) − γₚ J(p, q), which tie each cut part's polynomials to its neighbours':
//!
//! ```text
//! j = Σ_F Σ_ℓ h²ˡ⁺¹ ∫_F [∂ₙˡ ε(u)n]·[∂ₙˡ ε(v)n],    J = Σ_F Σ_ℓ h²ˡ⁺¹ ∫_F [∂ₙˡ p][∂ₙˡ q],    ℓ = 0, 1.
//! ```
//!
//! Both are written in a face's own frame, across and along it, so one matrix serves both directions.

use std::array::from_fn;

use super::element::{NODES, PRESSURE, SHAPE_CURVATURE, shape, shape_slope};
use super::{Coefficients, Space};
use crate::geometry::{Face, GAUSS};
use crate::solver::linear::{Block, BlockMatrix, BlockSystem};

/// The two cells have five nodes across the face and three along it. The normal component comes first.
const PATCH: usize = 15;

/// Before minus after, over the five nodes across a face.
fn jump(before: [f64; 3], after: [f64; 3]) -> [f64; 5] {
    [before[0], before[1], before[2] - after[0], -after[1], -after[2]]
}

fn velocity_matrix(gamma: f64) -> BlockMatrix {
    let slope = jump(shape_slope(1.0), shape_slope(0.0));
    let curvature = jump(SHAPE_CURVATURE, SHAPE_CURVATURE);
    let tensor = |across: [f64; 5], along: [f64; 3]| -> [f64; PATCH] { from_fn(|k| across[k % 5] * along[k / 5]) };
    let none = [0.0; PATCH];
    let mut matrix = BlockMatrix::zeros(2 * PATCH);
    for (t, weight) in GAUSS.line() {
        // ε(u)n = (∂ₙuₙ, ½(∂ₙuₜ + ∂ₜuₙ)), and ∂ₜuₙ does not jump.
        let first = tensor(slope, shape(t));
        let second = tensor(curvature, shape(t));
        let mixed = tensor(slope, shape_slope(t));
        for (factor, row) in
            [(1.0, [first, none]), (0.25, [none, first]), (1.0, [second, none]), (0.25, [mixed, second])]
        {
            matrix.add_square(gamma * weight * factor, row.as_flattened());
        }
    }
    matrix
}

/// Each cell's modes are ordered level, slope across, slope along.
fn pressure_matrix(gamma: f64, h: f64) -> BlockMatrix {
    let mut matrix = BlockMatrix::zeros(6);
    for (t, weight) in GAUSS.line() {
        matrix.add_square(-gamma * h * h * weight, &[1.0, 0.5, t - 0.5, -1.0, 0.5, 0.5 - t]);
    }
    matrix.add_square(-gamma * h * h, &[0.0, 1.0, 0.0, 0.0, -1.0, 0.0]);
    matrix
}

pub(super) fn add_blocks(system: &mut BlockSystem, space: &Space, coefficients: &Coefficients) {
    let cut = &space.cut;
    let of_region = |region: usize| {
        let pressure = pressure_matrix(coefficients.ghost_pressure(region), cut.grid.h());
        (velocity_matrix(coefficients.ghost_velocity(region)).recurring(), pressure.recurring())
    };
    let matrices: Vec<_> = (0..cut.region_count()).map(of_region).collect();
    for Face { axis, parts } in cut.ghost_faces() {
        let (normal, tangent) = (axis as usize, 1 - axis as usize);
        let velocity_unknown = |k: usize| {
            let component = [normal, tangent][k / PATCH];
            let along = k % PATCH / 5;
            let across = k % 5;
            let (part, across) = if across < 3 { (parts[0], across) } else { (parts[1], across - 2) };
            space.unknowns[part][component * NODES + across * [1, 3][normal] + along * [1, 3][tangent]]
        };
        let pressure_unknown = |k: usize| space.unknowns[parts[k / 3]][PRESSURE + [0, 1 + normal, 1 + tangent][k % 3]];
        let cell = cut.parts[parts[0]].cell;
        let (velocity, pressure) = matrices[cut.parts[parts[0]].region].clone();
        system.note_bridge(cell, axis);
        system.add(Block { cell, unknowns: (0..2 * PATCH).map(velocity_unknown).collect(), matrix: velocity });
        system.add(Block { cell, unknowns: (0..6).map(pressure_unknown).collect(), matrix: pressure });
    }
}
