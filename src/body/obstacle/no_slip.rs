//! No slip on the obstacles, by Nitsche's terms as on a wall, and the force that the fluid puts on them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::fem::nitsche::{Boundary, BoundaryPoint, Side};
use crate::fem::{Coefficients, Flow, Space, Term};
use crate::geometry::{CutGrid, Ends, OUTSIDE, ObstacleBoundary, Point, polygon};
use crate::linear::{Block, BlockSystem};

/// What the fluid does to one obstacle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Wrench {
    pub force: Point,
    /// Counter-clockwise, about the obstacle's centroid.
    pub torque: f64,
}

fn boundary(cut: &CutGrid, wetted: &ObstacleBoundary, coefficients: &Coefficients) -> Boundary<1> {
    let sides = [Side { mu: coefficients.mu[OUTSIDE], weight: 1.0 }];
    Boundary { sides, penalty: coefficients.wall(cut, wetted.part), h: cut.grid.h() }
}

fn points(wetted: &ObstacleBoundary) -> impl Iterator<Item = BoundaryPoint> + '_ {
    wetted.pieces.iter().flat_map(|piece| {
        piece.quadrature().map(|(local, _, weight)| BoundaryPoint { local, normal: piece.normal, weight })
    })
}

pub(super) fn add_blocks(system: &mut BlockSystem, space: &Space, coefficients: &Coefficients, obstacle: usize) {
    system.label(Term::Nitsche);
    for wetted in space.cut.obstacle_boundaries.iter().filter(|wetted| wetted.obstacle == obstacle) {
        let matrix = Arc::new(boundary(&space.cut, wetted, coefficients).matrix(points(wetted)));
        system.add(Block { cell: wetted.cell, unknowns: space.unknowns[wetted.part].to_vec(), matrix });
    }
}

/// The pressure that forces are measured from: the outlet's, or else the mean outside the membranes. It matters for an
/// obstacle that crosses a wall, since a constant pressure on an open boundary gives a net force.
fn ambient_pressure(flow: &Flow) -> f64 {
    if flow.cut.grid.ends == Ends::Open {
        return 0.0;
    }
    flow.mean_pressures()[OUTSIDE]
}

/// −∫ (σn − Pu) dΓ on each obstacle, with n pointing into it. With the penalty in it, this traction balances the
/// discrete momentum exactly, and converges faster than σn alone.
pub fn wrenches(flow: &Flow, coefficients: &Coefficients) -> Vec<Wrench> {
    let (cut, grid) = (&flow.cut, flow.cut.grid);
    if cut.solids.polygons.is_empty() {
        return Vec::new();
    }
    let ambient = ambient_pressure(flow);
    let centroid_and_middle = |vertices: &Vec<Point>| {
        let (low, high) = polygon::bounds(vertices);
        (polygon::centroid(vertices), (low + high) / 2.0)
    };
    let centres: Vec<(Point, Point)> = cut.solids.polygons.iter().map(centroid_and_middle).collect();
    let mut wrenches = vec![Wrench::default(); cut.solids.polygons.len()];
    for wetted in &cut.obstacle_boundaries {
        let fluid = &flow.parts[wetted.part];
        let penalty = coefficients.wall(cut, wetted.part);
        let wrench = &mut wrenches[wetted.obstacle];
        let (centroid, middle) = centres[wetted.obstacle];
        for BoundaryPoint { local, normal, weight } in points(wetted) {
            let traction = fluid.stress(local, coefficients.mu[OUTSIDE], grid.h()) * normal + ambient * normal;
            let force = weight * (penalty.apply(fluid.velocity(local), normal) - traction);
            let at = grid.world_from_local(wetted.cell, local);
            wrench.force += force;
            wrench.torque += (at + grid.laps_toward(at, middle) - centroid).perp(&force);
        }
    }
    wrenches
}
