//! Convection along characteristics: each old velocity is taken where the fluid came from.
//!
//! The momentum equation is then ∂u/∂t along the fluid's own paths, so the matrix stays symmetric and no step is
//! unstable. The paths are traced back from the velocity nodes by the midpoint rule.
//!
//! Each path keeps to its own fluid. A cut part has nodes outside that fluid, and their paths follow and read the
//! extension of its old polynomials. So as Δt shrinks, every part gets back just the velocity that it had. Any change
//! that did not shrink with Δt would be a force that grows as 1/Δt, and would make energy.

use rayon::prelude::*;

use crate::geometry::{Ends, Grid, Part, Point};
use crate::solver::fem::element::{NODES, node_position};
use crate::solver::fem::flow::PARTS_PER_TASK;
use crate::solver::fem::{Flow, Polynomials, Space};

/// Beyond an outlet the flow fades into the undisturbed one over this share of a cell. Fluid that comes back in then
/// loses a little more energy than it brings, at any length of step.
const FADING_LENGTH: f64 = 0.25;

/// No path is faster than this many times the fluid's top speed. Beyond a layer that is thinner than a cell, a polynomial's
/// extension is far faster. Carried along by itself it would steepen, and spoil the fluid's part of the cell.
const FASTEST_PATH: f64 = 1.5;

/// Fewer paths than this are not worth a thread.
const PATHS_PER_TASK: usize = 128;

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
            let axes = if beyond.y > beyond.x { [1, 0] } else { [0, 1] };
            let has_moved = axes.into_iter().any(|axis| beyond[axis] > 0.5 && self.try_step(axis, target));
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
    let size = grid.size();
    let way = time * velocity;
    let way = (way + grid.laps_toward(way, Point::zeros())).sup(&-size).inf(&size);
    place - way * grid.density
}

/// One path, with its places in uⁿ and in uⁿ⁻¹.
struct Path<'a> {
    grid: Grid,
    last: Cursor<'a>,
    before: Option<Cursor<'a>>,
    top_speed: f64,
}

impl Path<'_> {
    /// uⁿ + ahead (uⁿ − uⁿ⁻¹) at a `place`, where uⁿ is `now`.
    #[inline(always)]
    fn velocity(&mut self, place: Point, now: Point, ahead: f64) -> Point {
        let extrapolated = match &mut self.before {
            Some(before) => now + ahead * (now - before.velocity_at(place)),
            None => now,
        };
        extrapolated.cap_magnitude(FASTEST_PATH * self.top_speed)
    }

    /// Where the fluid at `place`, at which uⁿ is `now`, was a `time` before, by the midpoint rule. The middle of that
    /// time is `ahead` of step n by this share of the last step.
    #[inline(always)]
    fn foot(&mut self, place: Point, now: Point, time: f64, ahead: f64) -> Point {
        let middle = traced_back(self.grid, place, self.velocity(place, now, ahead), 0.5 * time);
        let at_middle = self.last.velocity_at(middle);
        traced_back(self.grid, place, self.velocity(middle, at_middle, ahead), time)
    }
}

impl OldFlows<'_> {
    /// û at one node of a part.
    fn at_node(&self, grid: Grid, undisturbed: Undisturbed<'_>, part: &Part, node: usize) -> Point {
        let (column, row) = grid.column_and_row(part.cell);
        let corner = Point::new(column as f64, row as f64);
        let place = corner + node_position(node);
        let last = Cursor::new(self.last, undisturbed, part, corner);
        let before = self.before.map(|(flow, _)| Cursor::new(flow, undisturbed, part, corner));
        let mut path = Path { grid, last, before, top_speed: self.top_speed };
        let last_dt = self.before.map_or(self.dt, |(_, last_dt)| last_dt);

        let at_node = path.last.velocity_at(place);
        let foot = path.foot(place, at_node, self.dt, 0.5 * self.dt / last_dt);
        let at_foot = path.last.velocity_at(foot);
        if self.carry == 0.0 {
            return at_foot;
        }
        // BDF2 follows the path back through the step before, too.
        let earlier_foot = path.foot(foot, at_foot, last_dt, -0.5);
        let earlier = path.before.map_or(at_foot, |mut before| before.velocity_at(earlier_foot));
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
        let velocities: Vec<Point> = shared.par_iter().with_min_len(PATHS_PER_TASK).map(trace).collect();
        let mut values = vec![0.0; space.size];
        for (&(.., unknown), velocity) in shared.iter().zip(velocities) {
            values[unknown] = velocity.x;
            values[unknown + 1] = velocity.y;
        }

        let mut parts: Vec<Polynomials> = space.gathered(&values);
        parts.par_iter_mut().zip(&cut.parts).with_min_len(PARTS_PER_TASK).for_each(|(polynomials, part)| {
            if part.footprint.is_some() && !part.is_solid() {
                for node in 0..NODES {
                    polynomials.set_node(node, self.at_node(cut.grid, undisturbed, part, node));
                }
            }
        });
        Flow::new(cut.clone(), parts)
    }
}
