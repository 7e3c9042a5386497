//! Convection along characteristics: each old velocity is taken where the fluid came from.
//!
//! The momentum equation is then ∂u/∂t along the fluid's own paths, so the matrix stays symmetric and there is no limit
//! on the step. The paths are traced back from the velocity nodes by the midpoint rule.
//!
//! A cut part has nodes outside its fluid, where its polynomial only extends the flow and may be large. Paths that
//! followed or read such values would amplify them, so they see the fluid's real velocity alone.

use rayon::prelude::*;

use super::element::node_position;
use super::{Flow, Polynomials, Space};
use crate::geometry::{CutGrid, Ends, Grid, Part, Point};

/// Beyond an outlet the flow fades into the undisturbed one over this share of a cell. Fluid that comes back in then
/// loses a little more energy than it brings, at any length of step.
const FADING_LENGTH: f64 = 0.25;

/// A point this near to a part, in cell widths, lies on its boundary.
const ON_THE_BOUNDARY: f64 = 1e-9;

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
}

/// A place in an old flow that moves from part to neighbouring part, and so never passes through a wall, however thin.
/// Places are in cell widths, and count on past a periodic seam.
struct Cursor<'a> {
    flow: &'a Flow,
    undisturbed: Undisturbed<'a>,

    part: usize,
    /// The lower-left corner of that part's cell.
    corner: Point,
}

/// The parts on the other side of the membranes that bound a part.
fn across_membranes(cut: &CutGrid, part: usize) -> impl Iterator<Item = usize> + '_ {
    let crossings =
        cut.crossings_in(cut.parts[part].cell).iter().filter(move |crossing| crossing.parts.contains(&part));
    crossings.map(move |crossing| crossing.parts[0] + crossing.parts[1] - part)
}

impl<'a> Cursor<'a> {
    fn new(flow: &'a Flow, undisturbed: Undisturbed<'a>, part: &Part, corner: Point) -> Self {
        Self { flow, undisturbed, part: flow.part_continuing(part), corner }
    }

    /// Moves one cell along an axis toward the `target`, unless a wall is in the way.
    fn try_step(&mut self, axis: usize, target: Point) -> bool {
        let (cut, sign) = (&*self.flow.cut, (target[axis] - self.corner[axis] - 0.5).signum());
        let Some(cell) = cut.grid.next(cut.parts[self.part].cell, axis, sign > 0.0) else { return false };
        let corner = self.corner + Point::ith(axis, sign);
        let first = cut.parts_in(cell).start;
        let next = if cut.parts[self.part].footprint.is_none() && cut.parts[first].footprint.is_none() {
            Some(first).filter(|&part| !cut.parts[part].is_solid())
        } else {
            let distance =
                |part: usize| cut.distance_to_part(part, (target - corner).map(|value| value.clamp(0.0, 1.0)));
            let mut starts = std::iter::once(self.part).chain(across_membranes(cut, self.part));
            starts.find_map(|start| {
                let reached = cut.neighbours(start).filter(|&part| cut.parts[part].cell == cell);
                reached.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            })
        };
        next.inspect(|&part| (self.part, self.corner) = (part, corner)).is_some()
    }

    /// Walks as near to `target` as the fluid reaches, and returns the velocity there. In an obstacle that is its own.
    fn velocity_at(&mut self, target: Point) -> Point {
        let cut = &*self.flow.cut;
        loop {
            let beyond = (target - self.corner).add_scalar(-0.5).abs();
            let first = usize::from(beyond.y > beyond.x);
            if beyond[first] <= 0.5
                || ![first, 1 - first].into_iter().any(|axis| beyond[axis] > 0.5 && self.try_step(axis, target))
            {
                break;
            }
        }
        let local = (target - self.corner).map(|value| value.clamp(0.0, 1.0));
        if !cut.parts[self.part].contains(local) {
            let distance = |part: &usize| cut.distance_to_part(*part, local);
            let beside = across_membranes(cut, self.part).chain([self.part]);
            self.part = beside.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(self.part);
            if distance(&self.part) > ON_THE_BOUNDARY {
                let solid = cut.parts_in(cut.parts[self.part].cell).find(|&part| cut.parts[part].is_solid());
                return solid.map_or(Point::zeros(), |solid| self.flow.parts[solid].velocity(local));
            }
        }
        let velocity = self.flow.parts[self.part].velocity(local);
        let beyond_outlet = target.x - cut.grid.columns as f64;
        if beyond_outlet > 0.0 && cut.grid.ends == Ends::Open && self.corner.x + 1.0 == cut.grid.columns as f64 {
            let undisturbed = (self.undisturbed)((self.corner + local) * cut.grid.h());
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
        // By how much the part's old polynomials exceed the real velocity at the node. That stays where it is.
        let mut extension = Point::zeros();
        if !part.contains(node_position(node)) {
            for (cursor, weight) in
                [Some(&mut last), before.as_mut()].into_iter().flatten().zip([1.0 + self.carry, -self.carry])
            {
                let extended = cursor.flow.parts[cursor.part].at_node(node);
                extension += weight * (extended - cursor.velocity_at(place));
            }
        }
        // uⁿ + share (uⁿ − uⁿ⁻¹), and uⁿ itself.
        let mut blend = |place: Point, share: f64| {
            let now = last.velocity_at(place);
            (before.as_mut().map_or(now, |before| now + share * (now - before.velocity_at(place))), now)
        };
        let last_dt = self.before.map_or(self.dt, |(_, last_dt)| last_dt);
        let ahead = 0.5 * self.dt / last_dt;
        let middle = traced_back(grid, place, blend(place, ahead).0, 0.5 * self.dt);
        let foot = traced_back(grid, place, blend(middle, ahead).0, self.dt);
        if self.carry == 0.0 {
            return last.velocity_at(foot) + extension;
        }
        let (velocity, at_foot) = blend(foot, -0.5);
        let middle = traced_back(grid, foot, velocity, 0.5 * last_dt);
        let earlier_foot = traced_back(grid, foot, blend(middle, -0.5).0, last_dt);
        let earlier = before.map_or(at_foot, |mut before| before.velocity_at(earlier_foot));
        at_foot + self.carry * (at_foot - earlier) + extension
    }

    /// û on the parts of the `space`. A node in the fluid is traced once, however many parts share it. At a node outside,
    /// their old polynomials may differ, so it gets the mean.
    pub fn transported(&self, space: &Space, undisturbed: Undisturbed<'_>) -> Flow {
        let cut = &space.cut;
        let mut times_listed = vec![0u8; space.size];
        let mut nodes: Vec<(&Part, usize, usize)> = Vec::with_capacity(space.size / 2);
        // The cell above a node and to its right comes first, so that the numbering of the cells makes no difference.
        for listed in [&[0, 1, 3, 4][..], &[2, 5], &[6, 7], &[8]] {
            for (part, unknowns) in space.fluid_parts() {
                for &node in listed {
                    let unknown = unknowns[node] as usize;
                    if times_listed[unknown] == 0 || !part.contains(node_position(node)) {
                        times_listed[unknown] = times_listed[unknown].saturating_add(1);
                        nodes.push((part, node, unknown));
                    }
                }
            }
        }
        let trace = |&(part, node, _): &(&Part, usize, usize)| self.at_node(cut.grid, undisturbed, part, node);
        let velocities: Vec<Point> = nodes.par_iter().with_min_len(128).map(trace).collect();
        let mut values = vec![0.0; space.size];
        for (&(.., unknown), velocity) in nodes.iter().zip(velocities) {
            let share = velocity / f64::from(times_listed[unknown]);
            values[unknown] += share.x;
            values[unknown + 1] += share.y;
        }
        let parts: Vec<Polynomials> = space.gathered(&values);
        Flow::new(cut.clone(), parts)
    }
}
