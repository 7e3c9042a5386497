//! No slip on the obstacles, by Nitsche's terms as on a wall, and the force that the fluid puts on them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::geometry::{CutGrid, Ends, OUTSIDE, ObstacleBoundary, Point, Pose, polygon};
use crate::solver::body::Solid;
use crate::solver::fem::element::{NODES, UNKNOWNS, node_position};
use crate::solver::fem::nitsche::{Boundary, BoundaryPoint, Side};
use crate::solver::fem::{Coefficients, Flow, Space, Term};
use crate::solver::linear::{Block, BlockSystem};

/// What the fluid does to one obstacle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Wrench {
    pub force: Point,
    /// Counter-clockwise, about the obstacle's centroid.
    pub torque: f64,
}

fn boundary(cut: &CutGrid, wetted: &ObstacleBoundary, coefficients: &Coefficients) -> Boundary<1> {
    let sides = [Side { mu: coefficients.mu[OUTSIDE], weight: 1.0 }];
    Boundary { sides, penalty: coefficients.wall(cut, wetted.part), h: cut.grid.h(), slips: false }
}

fn points(wetted: &ObstacleBoundary) -> impl Iterator<Item = BoundaryPoint> + '_ {
    wetted.pieces.iter().flat_map(|piece| {
        piece.quadrature().map(|(local, _, weight)| BoundaryPoint { local, normal: piece.normal, weight })
    })
}

/// Where an obstacle lies in a cut grid.
struct Placement<'a> {
    cut: &'a CutGrid,
    centroid: Point,
    bounds: (Point, Point),
}

impl<'a> Placement<'a> {
    fn new(cut: &'a CutGrid, obstacle: usize) -> Self {
        let vertices = &cut.solids.polygons[obstacle];
        Self { cut, centroid: polygon::centroid(vertices), bounds: polygon::bounds(vertices) }
    }

    /// From the centroid to a point of a cell, across a periodic seam too.
    fn arm(&self, cell: usize, local: Point) -> Point {
        let at = self.cut.grid.world_from_local(cell, local);
        at + self.cut.grid.laps_toward(at, (self.bounds.0 + self.bounds.1) / 2.0) - self.centroid
    }

    /// U + ω × r
    fn velocity_at(&self, velocity: Pose, cell: usize, local: Point) -> Point {
        velocity.xy() + velocity.z * polygon::left_of(self.arm(cell, local))
    }
}

fn wetted_by(cut: &CutGrid, obstacle: usize) -> impl Iterator<Item = &ObstacleBoundary> {
    cut.obstacle_boundaries.iter().filter(move |wetted| wetted.obstacle == obstacle)
}

/// The column of the k-th rigid motion in one cell's block: first against the fluid's unknowns, and then the rigid ones.
fn rigid_column(
    placement: &Placement<'_>,
    wetted: &ObstacleBoundary,
    boundary: &Boundary<1>,
    k: usize,
) -> [f64; UNKNOWNS + 3] {
    let mut column = [0.0; UNKNOWNS + 3];
    for point in points(wetted) {
        let modes = [0, 1, 2].map(|k| placement.velocity_at(Pose::ith(k, 1.0), wetted.cell, point.local));
        let [of_fluid] = boundary.load(point, modes[k]);
        for (sum, entry) in column.iter_mut().zip(of_fluid) {
            *sum -= entry;
        }
        let pull = boundary.penalty.apply(modes[k], point.normal);
        for (sum, mode) in column[UNKNOWNS..].iter_mut().zip(modes) {
            *sum += point.weight * pull.dot(&mode);
        }
    }
    column
}

/// With a free obstacle's `rigid` unknowns, the jump is u − (U + ω × r), and those three join each block.
pub(super) fn add_blocks(
    system: &mut BlockSystem,
    space: &Space,
    coefficients: &Coefficients,
    obstacle: usize,
    rigid: Option<[u32; 3]>,
) {
    system.label(Term::Nitsche);
    let placement = Placement::new(&space.cut, obstacle);
    for wetted in wetted_by(&space.cut, obstacle) {
        let boundary = boundary(&space.cut, wetted, coefficients);
        let mut matrix = boundary.matrix(points(wetted));
        let mut unknowns = space.unknowns[wetted.part].to_vec();
        if let Some(rigid) = rigid {
            matrix = matrix.widened(3);
            for k in 0..3 {
                for (row, entry) in rigid_column(&placement, wetted, &boundary, k).into_iter().enumerate() {
                    matrix.set(row, UNKNOWNS + k, entry);
                }
            }
            unknowns.extend(rigid);
        }
        system.add(Block { cell: wetted.cell, unknowns, matrix: Arc::new(matrix) });
    }
}

/// Adds an obstacle's given `velocity` as Nitsche data.
pub(super) fn add_loads(space: &Space, coefficients: &Coefficients, obstacle: usize, velocity: Pose, load: &mut [f64]) {
    let placement = Placement::new(&space.cut, obstacle);
    for wetted in wetted_by(&space.cut, obstacle) {
        let boundary = boundary(&space.cut, wetted, coefficients);
        for point in points(wetted) {
            let [local] = boundary.load(point, placement.velocity_at(velocity, wetted.cell, point.local));
            space.scatter(wetted.part, &local, load);
        }
    }
}

/// For each compartment, the area that an obstacle of this `velocity` takes from it in unit time, and the most that it
/// could take at its speed.
pub fn displaced_fluid(cut: &CutGrid, obstacle: usize, velocity: Pose, totals: &mut [[f64; 2]]) {
    let placement = Placement::new(cut, obstacle);
    for wetted in wetted_by(cut, obstacle) {
        for piece in &wetted.pieces {
            let velocity = placement.velocity_at(velocity, wetted.cell, piece.local_at(0.5));
            let [net, gross] = &mut totals[cut.compartment_of(wetted.part)];
            *net -= piece.length * velocity.dot(&piece.normal);
            *gross += piece.length * velocity.x.hypot(velocity.y);
        }
    }
}

/// Gives the solid parts their obstacles' velocities, which any fluid that they uncover then starts with.
pub fn fill_solids(flow: &mut Flow, obstacles: &[&dyn Solid]) {
    let cut = &*flow.cut;
    for (index, obstacle) in obstacles.iter().enumerate().filter(|(_, it)| it.velocity() != Pose::zeros()) {
        let placement = Placement::new(cut, index);
        let cut_cells: Vec<usize> = wetted_by(cut, index).map(|wetted| wetted.cell).collect();
        for (part, solid) in cut.parts.iter().zip(&mut flow.parts).filter(|(part, _)| part.is_solid()) {
            let middle = placement.centroid + placement.arm(part.cell, Point::repeat(0.5));
            let (low, high) = placement.bounds;
            let is_its_own = match part.footprint {
                Some(_) => cut_cells.contains(&part.cell),
                None => low < middle && middle < high && polygon::contains(&cut.solids.polygons[index], middle),
            };
            if !is_its_own {
                continue;
            }
            for node in 0..NODES {
                [solid.0[node], solid.0[NODES + node]] =
                    placement.velocity_at(obstacle.velocity(), part.cell, node_position(node)).into();
            }
        }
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

/// −∫ (σn − P(u − g)) dΓ on each obstacle, with n pointing into it and g its own velocity. With the penalty in it, this traction balances the
/// discrete momentum exactly, and converges faster than σn alone.
pub fn wrenches(flow: &Flow, coefficients: &Coefficients, obstacles: &[&dyn Solid]) -> Vec<Wrench> {
    let cut = &flow.cut;
    if cut.solids.polygons.is_empty() {
        return Vec::new();
    }
    let ambient = ambient_pressure(flow);
    let placements: Vec<Placement<'_>> = (0..obstacles.len()).map(|index| Placement::new(cut, index)).collect();
    let mut wrenches = vec![Wrench::default(); cut.solids.polygons.len()];
    for wetted in &cut.obstacle_boundaries {
        let fluid = &flow.parts[wetted.part];
        let penalty = coefficients.wall(cut, wetted.part);
        let wrench = &mut wrenches[wetted.obstacle];
        let placement = &placements[wetted.obstacle];
        let velocity = obstacles[wetted.obstacle].velocity();
        for BoundaryPoint { local, normal, weight } in points(wetted) {
            let traction = fluid.stress(local, coefficients.mu[OUTSIDE], cut.grid.h()) * normal + ambient * normal;
            let slip = fluid.velocity(local) - placement.velocity_at(velocity, wetted.cell, local);
            let force = weight * (penalty.apply(slip, normal) - traction);
            wrench.force += force;
            wrench.torque += placement.arm(wetted.cell, local).perp(&force);
        }
    }
    wrenches
}
