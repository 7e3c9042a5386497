//! B in the two classical couplings, on a grid that nothing cuts.
//!
//! `uncut` moves a vertex with the velocity at that point. `peskin` moves it with Σ u(xₙ) wₙ φ((xₙ − X)/h) φ((yₙ − Y)/h)
//! over the nodes, where wₙ is the product of Simpson's weights.

use std::collections::BTreeMap;

use nalgebra::Matrix2;

use super::{CoupledCell, Coupling, Share};
use crate::geometry::{Grid, Point};
use crate::scene::Method;
use crate::solver::fem::Space;
use crate::solver::fem::element::{self, NODES};

/// The kernel reaches this many cells to each side.
pub const KERNEL_REACH: f64 = 2.0;

/// Peskin's four-point kernel φ, at `r` cells from its middle.
fn kernel(r: f64) -> f64 {
    match r.abs() {
        r if r < 1.0 => (3.0 - 2.0 * r + (1.0 + 4.0 * r - 4.0 * r * r).sqrt()) / 8.0,
        r if r < KERNEL_REACH => (5.0 - 2.0 * r - (12.0 * r - 7.0 - 4.0 * r * r).sqrt()) / 8.0,
        _ => 0.0,
    }
}

/// Along one axis: each column or row within reach of `place`, with w φ at its three nodes. A node that two cells
/// share is counted in the later one.
fn along_axis(place: f64, count: usize, is_periodic: bool) -> impl Iterator<Item = (usize, [f64; 3])> {
    let lines = (place - KERNEL_REACH).floor() as i64..=(place + KERNEL_REACH).floor() as i64;
    lines.filter(move |line| is_periodic || (0..count as i64).contains(line)).map(move |line| {
        let at = |offset: f64| kernel(line as f64 + offset - place);
        let far_side = if !is_periodic && line + 1 == count as i64 { at(1.0) / 3.0 } else { 0.0 };
        (line.rem_euclid(count as i64) as usize, [at(0.0) / 3.0, 2.0 * at(0.5) / 3.0, far_side])
    })
}

/// Each cell whose nodes move a vertex, with their weights.
fn stencil(grid: Grid, vertex: Point, method: Method) -> Vec<(usize, [f64; NODES])> {
    if method == Method::Uncut {
        let (cell, local) = grid.locate(vertex);
        return vec![(cell, element::velocity_basis(local))];
    }
    let place = vertex * grid.density;
    let mut cells = Vec::new();
    for (row, up) in along_axis(place.y, grid.rows, false) {
        for (column, across) in along_axis(place.x, grid.columns, grid.is_periodic()) {
            let weights = std::array::from_fn(|node| across[node % 3] * up[node / 3]);
            if weights != [0.0; NODES] {
                cells.push((grid.cell(column, row), weights));
            }
        }
    }
    cells
}

impl Coupling {
    pub(super) fn classical(space: &Space, vertices: &[Point], method: Method) -> Self {
        let mut coupling = Self::none(vertices.len());
        let mut index_of_cell = BTreeMap::new();
        for (&vertex, shares) in vertices.iter().zip(&mut coupling.shares) {
            for (cell, weights) in stencil(space.cut.grid, vertex, method) {
                let index = *index_of_cell.entry(cell).or_insert(coupling.cells.len());
                if index == coupling.cells.len() {
                    coupling.cells.push(CoupledCell::new(space, &[(1.0, space.cut.parts_in(cell).start)]));
                }
                shares.push(Share { coupled_cell: index, weights: weights.map(|weight| weight * Matrix2::identity()) });
            }
        }
        coupling
    }
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(crate::geometry::tests::seeded(100))]

    /// These are the conditions that define the kernel, and they make both couplings exact for a linear flow.
    #[test]
    fn the_weights_add_up_to_one_and_are_centred_on_the_vertex(x in 0.2..0.8f64, y in 0.2..0.8f64) {
        let (grid, vertex) = (Grid::unit(12), Point::new(x, y));
        for method in [Method::Peskin, Method::Uncut] {
            let (mut total, mut centre) = (0.0, Point::zeros());
            for (cell, weights) in stencil(grid, vertex, method) {
                for (node, weight) in weights.into_iter().enumerate() {
                    total += weight;
                    centre += weight * grid.world_from_local(cell, element::node_position(node));
                }
            }
            assert!((total - 1.0).abs() < 1e-14 && (centre - vertex).norm() < 1e-14);
        }
        let squares: f64 = (-2..=2).map(|k| kernel(x + f64::from(k)).powi(2)).sum();
        assert!((squares - 0.375).abs() < 1e-14);
    }
}
