//! The terms integrated over each region: ρ(u, v)/Δt + μ(ε(u), ε(v)) − (p, ∇·v) − (∇·u, q), and (f, v).

use std::array::from_fn;
use std::sync::Arc;

use crate::geometry::{CellWeights, FINE_GAUSS, GAUSS, Part, Point};
use crate::solver::fem::element::{
    self, NODES, PRESSURE, SHAPES, SLOPES, Tabulated, UNKNOWNS, VELOCITIES, against_nodes,
};
use crate::solver::fem::{Coefficients, Space};
use crate::solver::linear::{Block, BlockMatrix};

/// Entry [a][b] is ∫ ψₐ χᵦ, where ψ has the factors `first` in x and y, and χ has `second`.
/// The basis is a tensor product, so the sum over x is taken once for each pair of factors in x.
fn products(weights: &CellWeights, first: [&Tabulated; 2], second: [&Tabulated; 2]) -> [[f64; NODES]; NODES] {
    let mut products = [[0.0; NODES]; NODES];
    for i in 0..3 {
        for k in 0..3 {
            let in_x: [f64; 5] = from_fn(|p| first[0][i][p] * second[0][k][p]);
            let by_row = weights.map(|row| (0..5).map(|p| row[p] * in_x[p]).sum::<f64>());
            for j in 0..3 {
                for l in 0..3 {
                    let in_y = (0..5).map(|q| by_row[q] * first[1][j][q] * second[1][l][q]);
                    products[3 * j + i][3 * l + k] = in_y.sum();
                }
            }
        }
    }
    products
}

/// The matrix of a part with these quadrature `weights`. They are for the unit cell, so an integral gains a factor h²,
/// and each derivative 1/h.
fn matrix(weights: &CellWeights, region: usize, coefficients: &Coefficients, h: f64) -> BlockMatrix {
    let mu = coefficients.mu[region];
    let mass = coefficients.density[region] * coefficients.inverse_tau;
    let value = [&*SHAPES, &*SHAPES];
    let d_dx = [&*SLOPES, &*SHAPES];
    let d_dy = [&*SHAPES, &*SLOPES];
    let xx = products(weights, d_dx, d_dx);
    let yy = products(weights, d_dy, d_dy);
    let yx = products(weights, d_dy, d_dx);
    let overlap = products(weights, value, value);
    let mut matrix = BlockMatrix::zeros(UNKNOWNS);
    // ε(u):ε(v) = ∂ₓu₁ ∂ₓv₁ + ∂ᵧu₂ ∂ᵧv₂ + ½(∂ᵧu₁ + ∂ₓu₂)(∂ᵧv₁ + ∂ₓv₂)
    for a in 0..NODES {
        for b in 0..NODES {
            let inertia = mass * h * h * overlap[a][b];
            matrix.set(a, b, inertia + mu * (xx[a][b] + 0.5 * yy[a][b]));
            matrix.set(NODES + a, NODES + b, inertia + mu * (yy[a][b] + 0.5 * xx[a][b]));
            matrix.set(a, NODES + b, 0.5 * mu * yx[a][b]);
        }
    }
    // −(p, ∇·v). Its mirror image is −(∇·u, q).
    for mode in 0..3 {
        let pressure = |p: usize, q: usize| element::pressure_basis(Point::new(GAUSS.points[p], GAUSS.points[q]))[mode];
        let weighted = from_fn(|q| from_fn(|p| -h * weights[q][p] * pressure(p, q)));
        let divergence = [d_dx, d_dy].map(|[f, g]| against_nodes(&weighted, f, g));
        for (k, &entry) in divergence.as_flattened().iter().enumerate() {
            matrix.set(k, PRESSURE + mode, entry);
        }
    }
    matrix
}

/// One block for each part. The uncut cells of a region share one matrix.
pub fn blocks(space: &Space, coefficients: &Coefficients) -> Vec<Block> {
    let h = space.cut.grid.h();
    let regions = 0..coefficients.mu.len();
    let uncut: Vec<_> = regions.map(|region| matrix(&GAUSS.whole_cell, region, coefficients, h).recurring()).collect();
    let mut blocks = Vec::with_capacity(space.cut.parts.len());
    for (part, unknowns) in space.fluid_parts() {
        let matrix = match &part.footprint {
            None => uncut[part.region].clone(),
            Some(footprint) => Arc::new(matrix(footprint.weights(), part.region, coefficients, h)),
        };
        blocks.push(Block { cell: part.cell, unknowns: unknowns.to_vec(), matrix });
    }
    blocks
}

/// Adds (f, v) over the parts that `reaches` accepts. `force` takes a region and a point of the box.
pub fn add_body_force(
    space: &Space,
    reaches: impl Fn(&Part) -> bool,
    force: impl Fn(usize, Point) -> Point,
    load: &mut [f64],
) {
    let grid = space.cut.grid;
    for (index, part) in space.cut.parts.iter().enumerate().filter(|(_, part)| !part.is_solid() && reaches(part)) {
        let weights = part.weights_for(&FINE_GAUSS);
        let mut local = [0.0; VELOCITIES];
        for (point, weight) in FINE_GAUSS.cell(&weights) {
            let force = force(part.region, grid.world_from_local(part.cell, point)) * weight * grid.h().powi(2);
            for (node, value) in element::velocity_basis(point).into_iter().enumerate() {
                local[node] += force.x * value;
                local[NODES + node] += force.y * value;
            }
        }
        space.scatter(index, &local, load);
    }
}
