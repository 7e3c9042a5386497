//! Nitsche's terms on the walls, which lie wholly in the outside region.

use std::sync::Arc;

use super::nitsche::{Boundary, BoundaryPoint, Side};
use crate::geometry::{CellSide, CutGrid, Ends, GAUSS, OUTSIDE, Point};
use crate::solver::fem::{Coefficients, Flow, Space};
use crate::solver::linear::{Block, BlockMatrix, BlockSystem};

/// A stretch of a cell's side that lies on a wall, and that no obstacle covers.
struct WallStretch {
    side: CellSide,
    cell: usize,
    part: usize,
    /// Where it starts and ends along the side, from 0 to 1.
    range: [f64; 2],
    boundary: Boundary<1>,
}

fn quadrature(side: CellSide, [from, to]: [f64; 2], h: f64) -> impl Iterator<Item = BoundaryPoint> {
    GAUSS.line().map(move |(t, weight)| BoundaryPoint {
        local: side.point(from + (to - from) * t),
        normal: side.outward_normal(),
        weight: weight * (to - from) * h,
    })
}

/// The quadrature points of one side of the box, each with the part that wets it.
pub(super) fn points_on(cut: &CutGrid, side: CellSide) -> impl Iterator<Item = (usize, BoundaryPoint)> + '_ {
    cut.wet_stretches(side)
        .flat_map(move |(part, range)| quadrature(side, range, cut.grid.h()).map(move |point| (part, point)))
}

impl WallStretch {
    fn points(&self) -> impl Iterator<Item = BoundaryPoint> + use<> {
        quadrature(self.side, self.range, self.boundary.h)
    }
}

/// Every stretch on which the velocity is given. An inlet is such a wall too.
fn stretches(cut: &CutGrid, coefficients: &Coefficients) -> Vec<WallStretch> {
    let mut stretches = Vec::with_capacity(2 * (cut.grid.rows + cut.grid.columns));
    for &side in cut.grid.sides_with_given_velocity() {
        let is_inlet = side == CellSide::Left && cut.grid.ends == Ends::Open;
        let slips = coefficients.slip.contains(side) && !is_inlet;
        for (part, range) in cut.wet_stretches(side) {
            let sides = [Side { mu: coefficients.mu[OUTSIDE], weight: 1.0 }];
            let boundary = Boundary { sides, penalty: coefficients.wall(cut, part), h: cut.grid.h(), slips };
            stretches.push(WallStretch { side, cell: cut.parts[part].cell, part, range, boundary });
        }
    }
    stretches
}

pub fn add_blocks(system: &mut BlockSystem, space: &Space, coefficients: &Coefficients) {
    // The uncut cells along one wall share one matrix.
    let mut uncut: [Option<Arc<BlockMatrix>>; 4] = Default::default();
    for stretch in stretches(&space.cut, coefficients) {
        let integrate = || stretch.boundary.matrix(stretch.points());
        let matrix = if space.cut.is_cut(stretch.cell) {
            Arc::new(integrate())
        } else {
            uncut[stretch.side as usize].get_or_insert_with(|| integrate().recurring()).clone()
        };
        system.add(Block { cell: stretch.cell, unknowns: space.unknowns[stretch.part].to_vec(), matrix });
    }
}

/// Adds the walls' `velocity` as Nitsche data.
pub fn add_wall_loads(space: &Space, coefficients: &Coefficients, velocity: impl Fn(Point) -> Point, load: &mut [f64]) {
    for stretch in stretches(&space.cut, coefficients) {
        for point in stretch.points() {
            let wall = velocity(space.cut.grid.world_from_local(stretch.cell, point.local));
            if wall != Point::zeros() {
                let [local] = stretch.boundary.load(point, wall);
                space.scatter(stretch.part, &local, load);
            }
        }
    }
}

/// The walls' rate of work, ∫ (σn − P(u − g))·g. With this traction the discrete energy balance is exact.
pub fn wall_power(flow: &Flow, coefficients: &Coefficients, velocity: impl Fn(Point) -> Point) -> f64 {
    let grid = flow.cut.grid;
    let mut power = 0.0;
    for stretch in stretches(&flow.cut, coefficients) {
        let fluid = &flow.parts[stretch.part];
        for BoundaryPoint { local, normal, weight } in stretch.points() {
            let wall = stretch.boundary.held_part(velocity(grid.world_from_local(stretch.cell, local)), normal);
            if wall == Point::zeros() {
                continue;
            }
            let slip = stretch.boundary.penalty.apply(fluid.velocity(local) - wall, normal);
            power += weight * (fluid.stress(local, coefficients.mu[OUTSIDE], grid.h()) * normal - slip).dot(&wall);
        }
    }
    power
}
