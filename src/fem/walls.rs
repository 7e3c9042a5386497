//! Nitsche's terms on the walls, which lie wholly in the outside region.

use std::sync::Arc;

use super::nitsche::{Boundary, BoundaryPoint, Side};
use super::{Coefficients, Flow, Space};
use crate::geometry::{CutGrid, GAUSS, OUTSIDE, Point};
use crate::linear::{Block, BlockMatrix, BlockSystem};

/// A cell's face on a wall.
struct Face {
    /// Left, right, bottom, top.
    wall: usize,
    cell: usize,
    part: usize,
    boundary: Boundary<1>,
}

impl Face {
    fn points(&self) -> impl Iterator<Item = BoundaryPoint> + use<> {
        let (axis, position, h) = (self.wall / 2, (self.wall % 2) as f64, self.boundary.h);
        GAUSS.line().map(move |(t, weight)| BoundaryPoint {
            local: Point::ith(axis, position) + Point::ith(1 - axis, t),
            normal: Point::ith(axis, 2.0 * position - 1.0),
            weight: weight * h,
        })
    }
}

fn faces<'a>(cut: &'a CutGrid, coefficients: &'a Coefficients) -> impl Iterator<Item = Face> + 'a {
    let (grid, n) = (cut.grid, cut.grid.n);
    (0..4 * n).map(move |index| {
        let (wall, k) = (index / n, index % n);
        let cell = [grid.cell(0, k), grid.cell(n - 1, k), grid.cell(k, 0), grid.cell(k, n - 1)][wall];
        let part = cut.parts_in(cell).start;
        let sides = [Side { mu: coefficients.mu[OUTSIDE], weight: 1.0 }];
        Face { wall, cell, part, boundary: Boundary { sides, penalty: coefficients.wall(cut, part), h: grid.h() } }
    })
}

pub(super) fn add_blocks(system: &mut BlockSystem, space: &Space, coefficients: &Coefficients) {
    let mut uncut: [Option<Arc<BlockMatrix>>; 4] = Default::default();
    for face in faces(&space.cut, coefficients) {
        let integrate = || face.boundary.matrix(face.points());
        let matrix = match space.cut.is_cut(face.cell) {
            true => Arc::new(integrate()),
            false => uncut[face.wall].get_or_insert_with(|| integrate().recurring()).clone(),
        };
        system.add(Block { cell: face.cell, unknowns: space.unknowns[face.part].to_vec(), matrix });
    }
}

/// Adds the walls' `velocity` as Nitsche data.
pub fn add_wall_loads(space: &Space, coefficients: &Coefficients, velocity: impl Fn(Point) -> Point, load: &mut [f64]) {
    for face in faces(&space.cut, coefficients) {
        for point in face.points() {
            let [local] = face.boundary.load(point, velocity(space.cut.grid.world_from_local(face.cell, point.local)));
            space.scatter(face.part, &local, load);
        }
    }
}

/// The walls' rate of work, ∫ (σn − P(u − g))·g. With this traction the discrete energy balance is exact.
pub fn wall_power(flow: &Flow, coefficients: &Coefficients, velocity: impl Fn(Point) -> Point) -> f64 {
    let grid = flow.cut.grid;
    let mut power = 0.0;
    for face in faces(&flow.cut, coefficients) {
        let fluid = &flow.parts[face.part];
        for BoundaryPoint { local, normal, weight } in face.points() {
            let wall = velocity(grid.world_from_local(face.cell, local));
            let slip = face.boundary.penalty.apply(fluid.velocity(local) - wall, normal);
            power += weight * (fluid.stress(local, coefficients.mu[OUTSIDE], grid.h()) * normal - slip).dot(&wall);
        }
    }
    power
}
