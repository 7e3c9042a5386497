//! Everything that can run into something else, with the vertices of all bodies numbered through.

use std::ops::Range;

use super::edge_tree::{EdgeRun, EdgeTree};
use crate::geometry::{Ends, Grid, Point, polygon};
use crate::scene::{Parameters, WallFlow};
use crate::solver::body::{AnyBody, Elastic, Role};

/// δ, the range of the repulsion, in cells.
const RANGE: f64 = 0.4;
/// Two points of one membrane repel only if their distance is under this share of the arc length between them. So a
/// membrane repels itself in a fold or a neck, and not on a straight stretch or at a corner. Likewise a fibre repels
/// the surface that it stands on only where it lies flat against it.
const SELF_RANGE: f64 = 0.15;

/// An outline has a corner where it turns by more radians than this.
const CORNER: f64 = 0.3;
/// A membrane's edge that lies across a bend of under this radius, in cells, comes far nearer to it than its ends do.
const TIGHT_RADIUS: f64 = 2.5;

/// Searching for fewer vertices than this is not worth a thread.
pub(super) const VERTICES_PER_TASK: usize = 256;

/// A vertex, and the edge that leaves it. That of a fibre's last vertex has no length.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub at: Point,
    pub next: usize,
    /// The index of its body.
    pub body: usize,
    pub role: Role,
    /// Its material coordinate, and its share of s.
    s: f64,
    pub share: f64,
    /// Its chain's [`Elastic::nominal_length`].
    nominal_length: f64,
    is_closed: bool,
}

/// The points X with `normal`·X = `level`. The normal points into the box.
#[derive(Clone, Copy)]
pub(super) struct Wall {
    pub normal: Point,
    pub level: f64,
}

pub struct Outlines<'a> {
    pub(super) parameters: &'a Parameters,
    pub(super) grid: Grid,
    pub(super) bodies: &'a [AnyBody],
    pub(super) vertices: Vec<Vertex>,
    /// The numbers of each body's vertices.
    ranges: Vec<Range<usize>>,
}

impl<'a> Outlines<'a> {
    /// With each body's vertices at these `shapes`.
    pub fn new(parameters: &'a Parameters, bodies: &'a [AnyBody], shapes: &[Vec<Point>]) -> Self {
        let mut vertices = Vec::new();
        let mut ranges = Vec::new();
        for (index, (body, points)) in bodies.iter().zip(shapes).enumerate() {
            let first = vertices.len();
            let role = body.role();
            let chain = body.elastic();
            let coordinates = chain.map_or(vec![0.0; points.len()], |chain| chain.material_coordinates());
            let nominal_length = chain.map_or(0.0, |chain| chain.nominal_length());
            let is_closed = body.is_closed();
            for (j, &at) in points.iter().enumerate() {
                let next = if is_closed { (j + 1) % points.len() } else { (j + 1).min(points.len() - 1) };
                let share = chain.map_or(0.0, |chain| chain.share_of(j));
                let s = coordinates[j];
                vertices.push(Vertex {
                    at,
                    next: first + next,
                    body: index,
                    role,
                    s,
                    share,
                    nominal_length,
                    is_closed,
                });
            }
            ranges.push(first..vertices.len());
        }
        Self { parameters, grid: parameters.grid(), bodies, vertices, ranges }
    }

    /// The elastic body that a vertex is part of, if it is part of one.
    pub(super) fn chain_of(&self, vertex: usize) -> Option<&dyn Elastic> {
        self.bodies[self.vertices[vertex].body].elastic()
    }

    /// Whether a vertex is the first or the last of an open chain.
    pub(super) fn is_an_end(&self, vertex: usize) -> bool {
        let Vertex { is_closed, s, next, .. } = self.vertices[vertex];
        !is_closed && (s == 0.0 || next == vertex)
    }

    /// The range between a vertex and a wall or an obstacle.
    pub(super) fn range_to_solids(&self, vertex: usize) -> f64 {
        let mut range = self.range();
        let Some(chain) = self.chain_of(vertex) else { return range };
        let Vertex { s, next, .. } = self.vertices[vertex];
        let ways_to_the_ends = [s, if next == vertex { 0.0 } else { 1.0 - s }];
        for (way, is_a_foot) in ways_to_the_ends.into_iter().zip(chain.feet()) {
            if is_a_foot {
                range = range.min(SELF_RANGE * (way * chain.nominal_length()));
            }
        }
        range
    }

    /// The range between an obstacle's vertex and an edge of an elastic body.
    fn range_from_solid(&self, at: Point, edge: usize) -> f64 {
        let mut range = self.range();
        let Some(chain) = self.chain_of(edge) else { return range };
        let numbers = &self.ranges[self.vertices[edge].body];
        for (end, is_a_foot) in [numbers.start, numbers.end - 1].into_iter().zip(chain.feet()) {
            if is_a_foot {
                let foot = self.vertices[end].at;
                range = range.min(SELF_RANGE * (at + self.grid.laps_toward(at, foot) - foot).norm());
            }
        }
        range
    }

    /// The range between a vertex and a place on the same chain, which is this much of s away along it.
    fn range_to_itself(&self, vertex: usize, apart: f64) -> f64 {
        self.range().min(SELF_RANGE * (apart * self.vertices[vertex].nominal_length))
    }

    /// Whether the bodies of two vertices can push each other. A rigid one cannot push itself.
    pub(super) fn can_push(&self, first: usize, second: usize) -> bool {
        let [first, second] = [first, second].map(|vertex| &self.vertices[vertex]);
        (first.role.yields() || second.role.yields()) && (first.body != second.body || first.role == Role::Elastic)
    }

    pub(super) fn yielding_vertices(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.vertices.len()).filter(|&vertex| self.vertices[vertex].role.yields())
    }

    /// δ
    pub(super) fn range(&self) -> f64 {
        RANGE * self.grid.h()
    }

    /// The range between a vertex and an edge that lie `laps` of a periodic box apart. Zero if they cannot meet.
    pub(super) fn range_between(&self, vertex: usize, edge: usize, laps: Point) -> f64 {
        let [point, start] = [self.vertices[vertex], self.vertices[edge]];
        if !self.can_push(vertex, edge) {
            0.0
        } else if start.role != Role::Elastic {
            self.range_to_solids(vertex)
        } else if point.role != Role::Elastic {
            self.range_from_solid(point.at, edge)
        } else if point.body != start.body || laps != Point::zeros() {
            self.range()
        } else {
            let way_to = |other: Vertex| {
                let apart = (point.s - other.s).abs();
                if point.is_closed { apart.min(1.0 - apart) } else { apart }
            };
            self.range_to_itself(vertex, way_to(start).min(way_to(self.vertices[start.next])))
        }
    }

    /// No less than the range between a vertex and any edge of a run.
    pub(super) fn longest_range(&self, vertex: usize, run: &EdgeRun) -> f64 {
        if !self.can_push(vertex, run.edges.start) {
            return 0.0;
        }
        let [near, first, last] = [vertex, run.edges.start, run.edges.end - 1].map(|index| self.vertices[index]);
        let farthest = (near.at.x - run.places.middle.x).abs() + run.places.half.x;
        if near.body != first.body || (self.grid.is_periodic() && farthest > 0.5 * self.grid.size().x) {
            return self.range();
        }
        let [from, to] = [first.s - near.s, last.s - near.s];
        let round_the_back = if near.is_closed { 1.0 - from.max(-to).max(0.0) } else { 1.0 };
        self.range_to_itself(vertex, from.abs().max(to.abs()).min(round_the_back))
    }

    /// The edges of every body, for vertices that make these `moves`.
    pub(super) fn edge_tree(&self, moves: impl Fn(usize) -> Point) -> EdgeTree {
        let ends_and_moves = |edge: usize| [self.ends_of(edge), (moves(edge), moves(self.vertices[edge].next))];
        EdgeTree::new(self.ranges.iter().cloned(), ends_and_moves)
    }

    pub(super) fn ends_of(&self, edge: usize) -> (Point, Point) {
        (self.vertices[edge].at, self.vertices[self.vertices[edge].next].at)
    }

    /// The shift, by whole lengths of a periodic box, that brings a vertex nearest to an edge.
    pub(super) fn laps(&self, vertex: usize, edge: usize) -> Point {
        let (start, end) = self.ends_of(edge);
        self.grid.laps_toward(self.vertices[vertex].at, 0.5 * (start + end))
    }

    /// The weights that give a vertex's motion relative to the place `along` an edge. What is fixed is left out.
    pub(super) fn stencil(&self, vertex: usize, edge: usize, along: f64) -> Vec<(usize, f64)> {
        let weights = [(vertex, 1.0), (edge, along - 1.0), (self.vertices[edge].next, -along)];
        weights
            .into_iter()
            .filter(|&(index, weight)| self.vertices[index].role != Role::Fixed && weight != 0.0)
            .collect()
    }

    /// The bottom and the top, and the ends if they are closed.
    pub(super) fn walls(&self) -> Vec<Wall> {
        let axes: &[usize] = if self.grid.ends == Ends::Walls { &[1, 0] } else { &[1] };
        let facing = |&axis: &usize| {
            let normal = Point::ith(axis, 1.0);
            [Wall { normal, level: 0.0 }, Wall { normal: -normal, level: -self.grid.size()[axis] }]
        };
        axes.iter().flat_map(facing).collect()
    }

    /// Shear and extension drive fluid out through the sides of a closed box, and a membrane goes with it.
    pub(super) fn lets_fluid_out(&self, wall: Wall) -> bool {
        let walls = self.parameters.walls;
        let is_passed = walls.flow == WallFlow::Extension || (walls.flow == WallFlow::Shear && wall.normal.x != 0.0);
        walls.are_moving() && is_passed
    }

    /// Each vertex of an obstacle, with the angle by which the outline turns there and the length of the edge before it.
    fn bends(&self) -> impl Iterator<Item = (usize, f64, f64)> + '_ {
        (0..self.vertices.len()).filter(|&vertex| self.vertices[vertex].role != Role::Elastic).map(|before| {
            let vertex = self.vertices[before].next;
            let [arriving, leaving] = [before, vertex].map(|edge| self.ends_of(edge)).map(|(start, end)| end - start);
            (vertex, polygon::turn(arriving, leaving), arriving.norm())
        })
    }

    pub(super) fn corners(&self) -> impl Iterator<Item = usize> + '_ {
        self.bends().filter(|&(_, turn, _)| turn > CORNER).map(|(vertex, ..)| vertex)
    }

    /// The obstacles' vertices that stand out enough to reach between two of a membrane's.
    pub(super) fn protruding_vertices(&self) -> impl Iterator<Item = usize> + '_ {
        let protrudes =
            |&(_, turn, length): &(usize, f64, f64)| turn > CORNER.min(length / (TIGHT_RADIUS * self.grid.h()));
        self.bends().filter(protrudes).map(|(vertex, ..)| vertex)
    }
}
