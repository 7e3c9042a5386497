//! Convection along characteristics: each old velocity is taken where the fluid came from.
//!
//! The momentum equation is then ∂u/∂t along the fluid's own paths, so the matrix stays symmetric and no step is
//! unstable. The paths are traced back from the velocity nodes by the midpoint rule.
//!
//! Each path keeps to its own fluid. A cut part has nodes outside that fluid, and their paths follow and read the
//! extension of its old polynomials. So as Δt shrinks, every part gets back just the velocity that it had. Any change
//! that did not shrink with Δt would be a force that grows as 1/Δt, and would make energy.

use rayon::prelude::*;

use super::element::{NODES, node_position};
use super::{Flow, Polynomials, Space};
use crate::geometry::{Ends, Grid, Part, Point};

/// Beyond an outlet the flow fades into the undisturbed one over this share of a cell. Fluid that comes back in then
/// loses a little more energy than it brings, at any length of step.
const FADING_LENGTH: f64 = 0.25;

/// No path is faster than this many times the fluid's top speed. Beyond a layer that is thinner than a cell, a polynomial's
/// extension is far faster. Carried along by itself it would steepen, and spoil the fluid's part of the cell.
const FASTEST_PATH: f64 = 1.5;

/// The velocity that fluid would have at a point of the outlet with nothing in its way.
type Undisturbed<'a> = &'a (dyn Fn(Point) -> Point + Sync);

/// The old flows of a step, as the time formula weighs them.
pub struct OldFlows<'a> {
    pub dt: f64,
    /// uⁿ
    pub last: &'a Flow,
    /// uⁿ⁻¹ with the length of the step from it, if the flow may be extrapolated from the two.
    pub before: Option<(&'a Flow, f64)>,
    /// c in û = (1 + c) uⁿ − c uⁿ⁻¹. It is zero at first order.
    pub carry: f64,
    /// Of the fluid itself, at step n.
    pub top_speed: f64,
}

/// A place in an old flow that moves from part to neighbouring part, and so never passes through a wall or a membrane,
/// however thin. Places are in cell widths, and count on past a periodic seam.
struct Cursor<'a> {
    flow: &'a Flow,
    undisturbed: Undisturbed<'a>,
    /// The fluid that it keeps to. In a cell which that fluid has only just entered, it starts in another region.
    region: usize,
    part: usize,
    /// The lower-left corner of that part's cell.
    corner: Point,
}

fn nearest_in_cell(local: Point) -> Point {
    local.map(|value| value.clamp(0.0, 1.0))
}

impl<'a> Cursor<'a> {
    fn new(flow: &'a Flow, undisturbed: Undisturbed<'a>, part: &Part, corner: Point) -> Self {
        Self { flow, undisturbed, region: part.region, part: flow.part_continuing(part), corner }
    }

    /// The part of the next `cell` that it reaches on its way to the point `local` of that cell.
    fn part_reached(&self, cell: usize, local: Point) -> Option<usize> {
        let cut = &*self.flow.cut;
        let here = &cut.parts[self.part];
        let first = cut.parts_in(cell).start;
        if here.region != self.region {
            return cut.nearest_part(cell, self.region, local).or(Some(first));
        }
        if here.footprint.is_none() && cut.parts[first].footprint.is_none() && cut.parts[first].region == self.region {
            return Some(first);
        }
        let reached = cut.neighbours(self.part).filter(|&part| cut.parts[part].cell == cell);
        reached.min_by(|&a, &b| cut.distance_to_part(a, local).total_cmp(&cut.distance_to_part(b, local)))
    }

    /// Moves one cell along an axis toward the `target`, unless its fluid ends here.
    fn try_step(&mut self, axis: usize, target: Point) -> bool {
        let cut = &*self.flow.cut;
        let sign = (target[axis] - self.corner[axis] - 0.5).signum();
        let corner = self.corner + Point::ith(axis, sign);
        let Some(cell) = cut.grid.next(cut.parts[self.part].cell, axis, sign > 0.0) else { return false };
        let Some(part) = self.part_reached(cell, nearest_in_cell(target - corner)) else { return false };
        self.part = part;
        self.corner = corner;
        true
    }

    /// Walks as near to `target` as the cells of its fluid reach, and returns the velocity there.
    fn velocity_at(&mut self, target: Point) -> Point {
        let grid = self.flow.cut.grid;
        loop {
            let beyond = (target - self.corner).add_scalar(-0.5).abs();
            let first = usize::from(beyond.y > beyond.x);
            let has_moved =
                [first, 1 - first].into_iter().any(|axis| beyond[axis] > 0.5 && self.try_step(axis, target));
            if !has_moved {
                break;
            }
        }
        let local = nearest_in_cell(target - self.corner);
        let velocity = self.flow.parts[self.part].velocity(local);
        let beyond_outlet = target.x - grid.columns as f64;
        if beyond_outlet > 0.0 && grid.ends == Ends::Open && self.corner.x + 1.0 == grid.columns as f64 {
            let undisturbed = (self.undisturbed)((self.corner + local) * grid.h());
            return undisturbed.lerp(&velocity, (-beyond_outlet / FADING_LENGTH).exp());
        }
        velocity
    }
}

/// Where fluid that is at `place` was a `time` before, at this `velocity`. No path is longer than the box, which bounds
/// the walk along it; in a periodic box whole laps are left out.
fn traced_back(grid: Grid, place: Point, velocity: Point, time: f64) -> Point {
    let (size, way) = (grid.size(), time * velocity);
    let way = (way + grid.laps_toward(way, Point::zeros())).sup(&-size).inf(&size);
    place - way * grid.density
}

impl OldFlows<'_> {
    /// û at one node of a part.
    fn at_node(&self, grid: Grid, undisturbed: Undisturbed<'_>, part: &Part, node: usize) -> Point {
        let (column, row) = grid.column_and_row(part.cell);
        let corner = Point::new(column as f64, row as f64);
        let place = corner + node_position(node);
        let mut last = Cursor::new(self.last, undisturbed, part, corner);
        let mut before = self.before.map(|(flow, _)| Cursor::new(flow, undisturbed, part, corner));
        // uⁿ + share (uⁿ − uⁿ⁻¹), and uⁿ itself.
        let mut blend = |place: Point, share: f64| {
            let now = last.velocity_at(place);
            let carrier = before.as_mut().map_or(now, |before| now + share * (now - before.velocity_at(place)));
            (carrier.cap_magnitude(FASTEST_PATH * self.top_speed), now)
        };
        let last_dt = self.before.map_or(self.dt, |(_, last_dt)| last_dt);
        let ahead = 0.5 * self.dt / last_dt;
        let middle = traced_back(grid, place, blend(place, ahead).0, 0.5 * self.dt);
        let foot = traced_back(grid, place, blend(middle, ahead).0, self.dt);
        if self.carry == 0.0 {
            return last.velocity_at(foot);
        }
        let (velocity, at_foot) = blend(foot, -0.5);
        let middle = traced_back(grid, foot, velocity, 0.5 * last_dt);
        let earlier_foot = traced_back(grid, foot, blend(middle, -0.5).0, last_dt);
        let earlier = before.map_or(at_foot, |mut before| before.velocity_at(earlier_foot));
        at_foot + self.carry * (at_foot - earlier)
    }

    /// û on the parts of the `space`. Uncut parts share their nodes, which are traced once. A cut part traces its own,
    /// since its old polynomials may not be those of its new neighbours.
    pub fn transported(&self, space: &Space, undisturbed: Undisturbed<'_>) -> Flow {
        let cut = &space.cut;
        let mut is_listed = vec![false; space.size];
        let mut shared: Vec<(&Part, usize, usize)> = Vec::with_capacity(space.size / 2);
        // The cell above a node and to its right comes first, so that the numbering of the cells makes no difference.
        for nodes in [&[0, 1, 3, 4][..], &[2, 5], &[6, 7], &[8]] {
            for (part, unknowns) in space.fluid_parts().filter(|(part, _)| part.footprint.is_none()) {
                for &node in nodes {
                    let unknown = unknowns[node] as usize;
                    if !is_listed[unknown] {
                        is_listed[unknown] = true;
                        shared.push((part, node, unknown));
                    }
                }
            }
        }
        let trace = |&(part, node, _): &(&Part, usize, usize)| self.at_node(cut.grid, undisturbed, part, node);
        let velocities: Vec<Point> = shared.par_iter().with_min_len(128).map(trace).collect();
        let mut values = vec![0.0; space.size];
        for (&(.., unknown), velocity) in shared.iter().zip(velocities) {
            values[unknown] = velocity.x;
            values[unknown + 1] = velocity.y;
        }

        let mut parts: Vec<Polynomials> = space.gathered(&values);
        parts.par_iter_mut().zip(&cut.parts).with_min_len(256).for_each(|(polynomials, part)| {
            if part.footprint.is_some() && !part.is_solid() {
                for node in 0..NODES {
                    let velocity = self.at_node(cut.grid, undisturbed, part, node);
                    polynomials.0[node] = velocity.x;
                    polynomials.0[NODES + node] = velocity.y;
                }
            }
        });
        Flow::new(cut.clone(), parts)
    }
}
