//! The ghost penalties γᵤ j(u, v) − γₚ J(p, q), which tie each cut part's polynomials to its neighbours':
//!
//! ```text
//! j = Σ_F Σ_ℓ h²ˡ⁺¹ ∫_F [∂ₙˡ ε(u)n]·[∂ₙˡ ε(v)n],    J = Σ_F Σ_ℓ h²ˡ⁺¹ ∫_F [∂ₙˡ p][∂ₙˡ q],    ℓ = 0, 1.
//! ```
//!
//! Both are written in a face's own frame, across and along it, so one matrix serves both directions.

use std::array::from_fn;

use crate::geometry::{Face, GAUSS};
use crate::solver::fem::element::{NODE_STRIDE, NODES, PRESSURE, SHAPE_CURVATURE, shape, shape_slope};
use crate::solver::fem::{Coefficients, Space};
use crate::solver::linear::{Block, BlockMatrix, BlockSystem};

/// The two cells have five nodes across the face and three along it. The normal component comes first.
const PATCH: usize = 15;
/// The five nodes across a face, each as its cell and its place in that cell. The one on the face is shared.
const ACROSS: [(usize, usize); 5] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2)];

/// Before minus after, over the five nodes across a face.
fn jump(before: [f64; 3], after: [f64; 3]) -> [f64; 5] {
    [before[0], before[1], before[2] - after[0], -after[1], -after[2]]
}

/// γᵤ j on one face. Each jump is a row over the normal and the tangential unknowns, and its square is added.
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
        let weight = gamma * weight;
        // ℓ = 0, and then ℓ = 1.
        matrix.add_square(weight, [first, none].as_flattened());
        matrix.add_square(0.25 * weight, [none, first].as_flattened());
        matrix.add_square(weight, [second, none].as_flattened());
        matrix.add_square(0.25 * weight, [mixed, second].as_flattened());
    }
    matrix
}

/// −γₚ J on one face: the jump in p, and then in ∂ₙp.
/// Each cell's modes are ordered level, slope across, slope along.
fn pressure_matrix(gamma: f64, h: f64) -> BlockMatrix {
    let mut matrix = BlockMatrix::zeros(6);
    for (t, weight) in GAUSS.line() {
        matrix.add_square(-gamma * h * h * weight, &[1.0, 0.5, t - 0.5, -1.0, 0.5, 0.5 - t]);
    }
    matrix.add_square(-gamma * h * h, &[0.0, 1.0, 0.0, 0.0, -1.0, 0.0]);
    matrix
}

pub fn add_blocks(system: &mut BlockSystem, space: &Space, coefficients: &Coefficients) {
    let cut = &space.cut;
    let of_region = |region: usize| {
        let pressure = pressure_matrix(coefficients.ghost_pressure(region), cut.grid.h());
        (velocity_matrix(coefficients.ghost_velocity(region)).recurring(), pressure.recurring())
    };
    let matrices: Vec<_> = (0..cut.region_count()).map(of_region).collect();
    for Face { axis, parts } in cut.ghost_faces() {
        let normal = axis as usize;
        let tangent = 1 - normal;
        let sides = parts.map(|part| &space.unknowns[part]);
        let mut velocities = Vec::with_capacity(2 * PATCH);
        for component in [normal, tangent] {
            for along in 0..3 {
                for (side, across) in ACROSS {
                    let node = across * NODE_STRIDE[normal] + along * NODE_STRIDE[tangent];
                    velocities.push(sides[side][component * NODES + node]);
                }
            }
        }
        let pressures = sides.map(|side| [side[PRESSURE], side[PRESSURE + 1 + normal], side[PRESSURE + 1 + tangent]]);
        let cell = cut.parts[parts[0]].cell;
        let (velocity, pressure) = matrices[cut.parts[parts[0]].region].clone();
        system.note_bridge(cell, axis);
        system.add(Block { cell, unknowns: velocities, matrix: velocity });
        system.add(Block { cell, unknowns: pressures.concat(), matrix: pressure });
    }
}
