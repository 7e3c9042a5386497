//! Everything that can run into something else, with all vertices numbered through: the membranes', then the obstacles'.

use super::edge_tree::{EdgeRun, EdgeTree};
use crate::body::membrane::Membrane;
use crate::body::obstacle::Obstacle;
use crate::geometry::{Ends, Grid, Point, polygon};
use crate::scene::{Parameters, WallFlow};

/// δ, the range of the repulsion, in cells.
const RANGE: f64 = 0.4;
/// Two points of one membrane repel only if their distance is under this share of the arc length between them. So a
/// membrane repels itself in a fold or a neck, and not on a straight stretch or at a corner.
const SELF_RANGE: f64 = 0.15;

/// An outline has a corner where it turns by more radians than this.
const CORNER: f64 = 0.3;
/// A membrane's edge that lies across a bend of under this radius, in cells, comes far nearer to it than its ends do.
const TIGHT_RADIUS: f64 = 2.5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Membrane,
    Free,
    /// An obstacle that formulas or the pointer move.
    Driven,
    Fixed,
}

impl Role {
    /// Whether it gives way to a push.
    pub fn yields(self) -> bool {
        matches!(self, Self::Membrane | Self::Free)
    }
}

/// A vertex, and the edge that leaves it.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub at: Point,
    pub next: usize,
    /// The membranes count first, and the obstacles after them.
    pub body: usize,
    pub role: Role,
    /// Its material coordinate, and its share of s.
    s: f64,
    pub share: f64,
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
    pub(super) membranes: &'a [Membrane],
    pub(super) obstacles: &'a [Obstacle],
    pub(super) vertices: Vec<Vertex>,
}

/// The perimeter of the circle with the membrane's area. It turns s into a length that no motion changes.
pub(super) fn nominal_length(membrane: &Membrane) -> f64 {
    (4.0 * std::f64::consts::PI * membrane.start_area).sqrt()
}

impl<'a> Outlines<'a> {
    /// With the vertices at `shapes`: the membranes', and then those of any obstacles that are not where they now stand.
    pub fn new(
        parameters: &'a Parameters,
        membranes: &'a [Membrane],
        obstacles: &'a [Obstacle],
        shapes: &[Vec<Point>],
    ) -> Self {
        let mut vertices = Vec::new();
        let standing = obstacles[shapes.len() - membranes.len()..].iter().map(|obstacle| &*obstacle.vertices);
        for (body, points) in shapes.iter().chain(standing).enumerate() {
            let role = match body.checked_sub(membranes.len()).map(|index| &obstacles[index]) {
                None => Role::Membrane,
                Some(obstacle) if obstacle.mounting.free => Role::Free,
                Some(obstacle) if obstacle.is_moving() => Role::Driven,
                Some(_) => Role::Fixed,
            };
            let (first, count) = (vertices.len(), points.len());
            let span = |j: usize| membranes.get(body).map_or(0.0, |membrane| membrane.spans[j % count]);
            let mut s = 0.0;
            for (j, &at) in points.iter().enumerate() {
                let share = 0.5 * (span(j + count - 1) + span(j));
                vertices.push(Vertex { at, next: first + (j + 1) % count, body, role, s, share });
                s += span(j);
            }
        }
        Self { parameters, grid: parameters.grid(), membranes, obstacles, vertices }
    }

    /// Whether the bodies of two vertices can push each other. A rigid one cannot push itself.
    pub(super) fn can_push(&self, first: usize, second: usize) -> bool {
        let [first, second] = [first, second].map(|vertex| &self.vertices[vertex]);
        (first.role.yields() || second.role.yields()) && (first.body != second.body || first.role == Role::Membrane)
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
        let (point, start) = (self.vertices[vertex], self.vertices[edge]);
        if !self.can_push(vertex, edge) {
            return 0.0;
        }
        if point.body != start.body || laps != Point::zeros() {
            return self.range();
        }
        let apart = |other: Vertex| (point.s - other.s).abs().min(1.0 - (point.s - other.s).abs());
        let way = apart(start).min(apart(self.vertices[start.next])) * nominal_length(&self.membranes[point.body]);
        self.range().min(SELF_RANGE * way)
    }

    /// No less than the range between a vertex and any edge of a run.
    pub(super) fn longest_range(&self, vertex: usize, run: &EdgeRun) -> f64 {
        let (near, [first, last]) =
            (self.vertices[vertex], [run.edges.start, run.edges.end - 1].map(|edge| self.vertices[edge]));
        if !self.can_push(vertex, run.edges.start) {
            return 0.0;
        }
        let farthest = (near.at.x - run.places.middle.x).abs() + run.places.half.x;
        if near.body != first.body || (self.grid.is_periodic() && farthest > 0.5 * self.grid.size().x) {
            return self.range();
        }
        let (from, to) = (first.s - near.s, last.s - near.s);
        let apart = from.abs().max(to.abs()).min(1.0 - from.max(-to).max(0.0));
        self.range().min(SELF_RANGE * apart * nominal_length(&self.membranes[near.body]))
    }

    /// The edges of every body, for vertices that make these `moves`.
    pub(super) fn edge_tree(&self, moves: impl Fn(usize) -> Point) -> EdgeTree {
        let bodies = self
            .vertices
            .chunk_by(|a, b| a.body == b.body)
            .scan(0, |end, body| Some(std::mem::replace(end, *end + body.len())..*end));
        EdgeTree::new(bodies, |edge| [self.ends_of(edge), (moves(edge), moves(self.vertices[edge].next))])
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
        (0..self.vertices.len()).filter(|&vertex| self.vertices[vertex].role != Role::Membrane).map(|before| {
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
