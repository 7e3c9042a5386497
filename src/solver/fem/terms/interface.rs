//! Nitsche's terms on the membranes and fibres, which join the two sides of each cut cell.

use std::sync::Arc;

use rayon::prelude::*;

use super::nitsche::{Boundary, BoundaryPoint, Side};
use crate::geometry::{Crossing, CutGrid, Point};
use crate::solver::fem::element::{self, NODES, PRESSURE};
use crate::solver::fem::{Coefficients, Space};
use crate::solver::linear::Block;

/// Fewer crossings than this are not worth a thread.
const CROSSINGS_PER_TASK: usize = 8;

fn boundary(cut: &CutGrid, crossing: &Crossing, coefficients: &Coefficients) -> Boundary<2> {
    let weights = coefficients.interface(cut, crossing);
    let side = |k: usize| Side { mu: coefficients.mu[cut.parts[crossing.parts[k]].region], weight: weights.stress[k] };
    Boundary { sides: [side(0), side(1)], penalty: weights.penalty, h: cut.grid.h(), slips: false }
}

fn points(crossing: &Crossing) -> impl Iterator<Item = BoundaryPoint> + '_ {
    crossing.pieces.iter().flat_map(|piece| {
        piece.quadrature().map(|(local, _, weight)| BoundaryPoint { local, normal: piece.normal, weight })
    })
}

/// The terms of one crossing, over the unknowns of both sides.
fn block(space: &Space, crossing: &Crossing, coefficients: &Coefficients) -> Block {
    let [outside, inside] = crossing.parts.map(|part| space.unknowns[part]);
    let matrix = Arc::new(boundary(&space.cut, crossing, coefficients).matrix(points(crossing)));
    let block = Block { cell: crossing.cell, unknowns: [outside, inside].concat(), matrix };
    // Beside the cell of a fibre's tip, the two sides share nodes.
    if outside.iter().zip(inside).any(|(a, b)| *a == b) { block.without_repeats() } else { block }
}

pub fn blocks(space: &Space, coefficients: &Coefficients) -> Vec<Block> {
    let crossings = space.cut.crossings.par_iter().with_min_len(CROSSINGS_PER_TASK);
    crossings.filter(|crossing| crossing.divides()).map(|crossing| block(space, crossing, coefficients)).collect()
}

/// Adds the data of a manufactured problem. `jumps` takes a point and the normal there, and gives the jumps of the
/// velocity and the traction, ⟦u⟧ and ⟦(μ ε(u) − p) n⟧.
pub fn add_jump_loads(
    space: &Space,
    coefficients: &Coefficients,
    jumps: impl Fn(Point, Point) -> (Point, Point),
    load: &mut [f64],
) {
    let cut = &space.cut;
    for crossing in &cut.crossings {
        let boundary = boundary(cut, crossing, coefficients);
        let weights = coefficients.interface(cut, crossing);
        for point in points(crossing) {
            let (velocity, traction) = jumps(cut.grid.world_from_local(crossing.cell, point.local), point.normal);
            let values = element::velocity_basis(point.local);
            for (side, mut local) in boundary.load(point, velocity).into_iter().enumerate() {
                for (k, entry) in local[..PRESSURE].iter_mut().enumerate() {
                    *entry += point.weight * weights.velocity[side] * traction[k / NODES] * values[k % NODES];
                }
                space.scatter(crossing.parts[side], &local, load);
            }
        }
    }
}
