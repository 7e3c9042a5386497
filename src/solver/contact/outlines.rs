//! Everything that can run into something else, with all vertices numbered through: the membranes', the fibres',
//! and then the obstacles'.

use super::edge_tree::{EdgeRun, EdgeTree};
use crate::geometry::{Ends, Grid, Point, polygon, polyline};
use crate::scene::{Parameters, WallFlow};
use crate::solver::body::Elastic;
use crate::solver::body::fibre::Fibre;
use crate::solver::body::membrane::Membrane;
use crate::solver::body::obstacle::Obstacle;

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A membrane or a fibre.
    Elastic,
    Free,
    /// An obstacle that formulas or the pointer move.
    Driven,
    Fixed,
}

impl Role {
    /// Whether it gives way to a push.
    pub fn yields(self) -> bool {
        matches!(self, Self::Elastic | Self::Free)
    }
}

/// A vertex, and the edge that leaves it. That of a fibre's last vertex has no length.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub at: Point,
    pub next: usize,
    /// The membranes count first, then the fibres, and then the obstacles.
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
    pub(super) fibres: &'a [Fibre],
    /// The membranes, and then the fibres.
    pub(super) elastic: Vec<&'a dyn Elastic>,
    pub(super) obstacles: &'a [Obstacle],
    pub(super) vertices: Vec<Vertex>,
}

impl<'a> Outlines<'a> {
    /// With the vertices at `shapes`: those of the membranes and fibres, and then those of any obstacles that are not
    /// where they now stand.
    pub fn new(
        parameters: &'a Parameters,
        (membranes, fibres): (&'a [Membrane], &'a [Fibre]),
        obstacles: &'a [Obstacle],
        shapes: &[Vec<Point>],
    ) -> Self {
        let of_fibres = fibres.iter().map(|fibre| fibre as &dyn Elastic);
        let elastic: Vec<&dyn Elastic> = membranes.iter().map(|it| it as &dyn Elastic).chain(of_fibres).collect();
        let mut vertices = Vec::new();
        let standing = obstacles[shapes.len() - elastic.len()..].iter().map(|obstacle| &*obstacle.vertices);
        for (body, points) in shapes.iter().chain(standing).enumerate() {
            let role = match body.checked_sub(elastic.len()).map(|index| &obstacles[index]) {
                None => Role::Elastic,
                Some(obstacle) if obstacle.mounting.free => Role::Free,
                Some(obstacle) if obstacle.is_moving() => Role::Driven,
                Some(_) => Role::Fixed,
            };
            let (first, count, chain) = (vertices.len(), points.len(), elastic.get(body));
            let coordinates = chain.map_or(vec![0.0; count], |chain| chain.material_coordinates());
            let after_the_last = if chain.is_none_or(|chain| chain.is_closed()) { 0 } else { count - 1 };
            for (j, (&at, s)) in points.iter().zip(coordinates).enumerate() {
                let (next, share) = (
                    first + if j + 1 < count { j + 1 } else { after_the_last },
                    chain.map_or(0.0, |chain| chain.share_of(j)),
                );
                vertices.push(Vertex { at, next, body, role, s, share });
            }
        }
        Self { parameters, grid: parameters.grid(), membranes, fibres, elastic, obstacles, vertices }
    }

    pub(super) fn fibre_of(&self, vertex: usize) -> Option<&Fibre> {
        self.fibres.get(self.vertices[vertex].body.checked_sub(self.membranes.len())?)
    }

    /// Whether a vertex is the first or the last of a fibre.
    pub(super) fn is_an_end(&self, vertex: usize) -> bool {
        self.fibre_of(vertex).is_some() && (self.vertices[vertex].s == 0.0 || self.vertices[vertex].next == vertex)
    }

    /// The range between a vertex and a wall or an obstacle.
    pub(super) fn range_to_solids(&self, vertex: usize) -> f64 {
        let Some(fibre) = self.fibre_of(vertex) else { return self.range() };
        let Vertex { s, next, .. } = self.vertices[vertex];
        let ways = [s, if next == vertex { 0.0 } else { 1.0 - s }].into_iter().zip(fibre.mounts);
        let from_feet = ways.filter(|(_, mount)| mount.footing.is_some()).map(|(way, _)| way * fibre.start_length);
        from_feet.fold(self.range(), |range, way| range.min(SELF_RANGE * way))
    }

    /// The range between an obstacle's vertex and an edge of a membrane or a fibre.
    fn range_from_solid(&self, at: Point, edge: usize) -> f64 {
        let Some(fibre) = self.fibre_of(edge) else { return self.range() };
        let first = self.vertices.partition_point(|vertex| vertex.body < self.vertices[edge].body);
        let foot = |end: usize| self.vertices[first + polyline::end_and_neighbour(fibre.vertices.len(), end)[0]].at;
        let feet = (0..2).filter(|&end| fibre.mounts[end].footing.is_some()).map(foot);
        feet.fold(self.range(), |range, foot| {
            range.min(SELF_RANGE * (at + self.grid.laps_toward(at, foot) - foot).norm())
        })
    }

    /// The share of s that lies between two vertices of one membrane or fibre, which differ by this much in s.
    fn way_round(&self, body: usize, apart: f64) -> f64 {
        if body < self.membranes.len() { apart.min(1.0 - apart) } else { apart }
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
        let (point, start) = (self.vertices[vertex], self.vertices[edge]);
        if !self.can_push(vertex, edge) {
            return 0.0;
        }
        if start.role != Role::Elastic {
            return self.range_to_solids(vertex);
        } else if point.role != Role::Elastic {
            return self.range_from_solid(point.at, edge);
        } else if point.body != start.body || laps != Point::zeros() {
            return self.range();
        }
        let apart = |other: Vertex| self.way_round(point.body, (point.s - other.s).abs());
        let way = apart(start).min(apart(self.vertices[start.next])) * self.elastic[point.body].nominal_length();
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
        let round_the_back = if near.body < self.membranes.len() { 1.0 - from.max(-to).max(0.0) } else { 1.0 };
        let apart = from.abs().max(to.abs()).min(round_the_back);
        self.range().min(SELF_RANGE * apart * self.elastic[near.body].nominal_length())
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
