//! What would pass through what, if each vertex went straight to where a solve puts it.

use rayon::prelude::*;

use super::cushion::Cushion;
use super::edge_tree::{EdgeRun, EdgeTree};
use super::outlines::{Outlines, VERTICES_PER_TASK, Wall};
use super::repulsion::Repulsion;
use crate::geometry::{Point, first_passage};
use crate::solver::body::Spring;

/// A cushion aims to leave a gap of this share of the repulsion's range, or of the starting gap if that is smaller. So
/// a gap that is pressed step after step narrows, until the repulsion alone holds it open.
const LANDING: f64 = 0.65;
/// A cushion never aims for a gap under this share of the range, unless the gap starts smaller.
const CLOSEST_LANDING: f64 = 0.05;

/// A gap that one solve would close.
#[derive(Clone, Debug)]
pub struct Collision {
    pub at: Point,
    /// The indices of a body that yields, and of the one that it meets unless that is a wall.
    pub bodies: (usize, Option<usize>),
    /// How far the solve moves the two sides toward each other.
    pub closing: f64,
    stencil: Vec<(usize, f64)>,
    normal: Point,
    /// At the start of the step.
    width: f64,
    range: f64,
}

impl Collision {
    /// A spring across the gap, whose force is zero at the width that [`LANDING`] aims for.
    pub fn cushion(&self, stiffness: f64) -> Cushion {
        let landing = (LANDING * self.width.min(self.range)).max(CLOSEST_LANDING * self.range).min(self.width);
        let spring = Spring { stiffness, stencil: self.stencil.as_slice().into() };
        Cushion { spring, normal: self.normal, force: -stiffness * (self.width - landing) }
    }
}

fn closing(stencil: &[(usize, f64)], normal: Point, moves: &[Point]) -> f64 {
    -stencil.iter().map(|&(vertex, weight)| weight * moves[vertex].dot(&normal)).sum::<f64>()
}

impl Outlines<'_> {
    /// How far each vertex goes on the way to `polygons`.
    fn moves_to(&self, polygons: &[Vec<Point>]) -> Vec<Point> {
        polygons.iter().flatten().zip(&self.vertices).map(|(to, from)| to - from.at).collect()
    }

    fn first_edge_met(&self, vertex: usize, moves: &[Point], tree: &EdgeTree) -> Option<Collision> {
        let point = self.vertices[vertex];
        let mut first = None;
        let mut earliest = f64::INFINITY;
        // Only the motion relative to a run of edges can close the gap to it. The margin is for round-off.
        let may_meet = |run: &EdgeRun| {
            let relative = (moves[vertex] - run.moves.middle).abs() + run.moves.half;
            self.can_push(vertex, run.edges.start)
                && (run.places.gap_to(point.at, self.grid) - relative).max() <= 1e-9 * self.grid.h()
        };
        // A fibre always touches the obstacle that it stands on.
        let is_a_foot = |edge: usize, laps: Point| {
            self.vertices[edge].body != point.body && self.range_between(vertex, edge, laps) < 1e-6 * self.range()
        };
        tree.for_each_edge(may_meet, |edge| {
            let next = self.vertices[edge].next;
            let laps = self.laps(vertex, edge);
            if edge == vertex || next == vertex || next == edge || is_a_foot(edge, laps) {
                return;
            }
            let (start, end) = self.ends_of(edge);
            let moving = |offset: Point, index: usize| [offset, offset + moves[index] - moves[edge]];
            if let Some(passage) = first_passage(moving(end - start, next), moving(point.at + laps - start, vertex))
                && passage.time < earliest
            {
                earliest = passage.time;
                first = Some((edge, laps, passage));
            }
        });
        let (edge, laps, passage) = first?;
        let stencil = self.stencil(vertex, edge, passage.along);
        let mut pair = [point, self.vertices[edge]];
        pair.sort_by_key(|it| (!it.role.yields(), it.body));
        let closing = closing(&stencil, passage.normal, moves);
        Some(Collision {
            at: point.at + passage.time * moves[vertex],
            bodies: (pair[0].body, Some(pair[1].body)),
            closing,
            stencil,
            normal: passage.normal,
            width: passage.time * closing,
            range: self.range_between(vertex, edge, laps),
        })
    }

    fn with_wall(&self, vertex: usize, wall: Wall, moves: &[Point], dt: f64) -> Option<Collision> {
        let point = self.vertices[vertex];
        let width = wall.normal.dot(&point.at) - wall.level;
        let closing = -wall.normal.dot(&moves[vertex]);
        let outflow =
            -self.parameters.walls.velocity(point.at - width * wall.normal, self.grid.size()).dot(&wall.normal);
        // Fluid that leaves through a wall takes along only what it can reach in the time.
        (closing >= width && outflow * dt < width && self.range_to_solids(vertex) > 0.0).then(|| Collision {
            at: point.at,
            bodies: (point.body, None),
            closing,
            stencil: vec![(vertex, 1.0)],
            normal: wall.normal,
            width,
            range: self.range_to_solids(vertex),
        })
    }

    /// The first edge that each vertex would pass through on the way to `polygons`, which takes the time `dt`, and any wall.
    pub fn collisions(&self, polygons: &[Vec<Point>], dt: f64) -> Vec<Collision> {
        let moves = self.moves_to(polygons);
        let tree = self.edge_tree(|vertex| moves[vertex]);
        let vertices = (0..self.vertices.len()).into_par_iter().with_min_len(VERTICES_PER_TASK);
        let mut found: Vec<Collision> =
            vertices.filter_map(|vertex| self.first_edge_met(vertex, &moves, &tree)).collect();
        for wall in self.walls() {
            found.extend(self.yielding_vertices().filter_map(|vertex| self.with_wall(vertex, wall, &moves, dt)));
        }
        found
    }

    /// Of the `repulsions` at `polygons`, those whose gap has closed to under half of its starting width or of the
    /// range, whichever is less. The linearised repulsion is far too weak over such a change.
    pub fn near_misses(&self, polygons: &[Vec<Point>], repulsions: Vec<Repulsion>) -> Vec<Collision> {
        let moves = self.moves_to(polygons);
        let mut found = Vec::new();
        for Repulsion { vertex, at, gap, range, stencil, .. } in repulsions {
            let normal = gap.normalize();
            let closing = closing(&stencil, normal, &moves);
            let width = gap.norm() + closing;
            if gap.norm() < 0.5 * width.min(range) {
                found.push(Collision {
                    at,
                    bodies: (self.vertices[vertex].body, None),
                    closing,
                    stencil,
                    normal,
                    width,
                    range,
                });
            }
        }
        found
    }
}
