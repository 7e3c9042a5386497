//! The smooth curve through the vertices of a chain. It is a cubic on each edge, and straight beside a corner.

use crate::geometry::{Point, polygon};

/// At one end of an edge the curve bends at most this many times as sharply as at the other. So a straight stretch stays
/// straight right up to a bend.
const MOST_CONTRAST: f64 = 3.0;

/// A point of a chain: the share `along` the `edge` that leaves the vertex with that number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub edge: usize,
    pub along: f64,
}

impl Place {
    pub fn of_vertex(vertex: usize) -> Self {
        Self { edge: vertex, along: 0.0 }
    }

    /// The point on the edge itself, for a list with a value at each vertex.
    pub fn on_chord(self, values: &[Point]) -> Point {
        values[self.edge] + self.along * (values[(self.edge + 1) % values.len()] - values[self.edge])
    }
}

pub struct Curve {
    is_closed: bool,
    pub length: f64,
    /// By edge.
    pub lengths: Vec<f64>,
    /// By vertex, in radians counter-clockwise. An end does not turn.
    pub turns: Vec<f64>,
}

impl Curve {
    pub fn through(vertices: &[Point], is_closed: bool) -> Self {
        let mut edges: Vec<Point> = polygon::edges(vertices).map(|(start, end)| end - start).collect();
        let mut turns = vec![0.0; vertices.len()];
        if is_closed {
            turns[0] = polygon::turn(edges[edges.len() - 1], edges[0]);
        } else {
            edges.pop();
        }
        for j in 1..edges.len() {
            turns[j] = polygon::turn(edges[j - 1], edges[j]);
        }
        let lengths: Vec<f64> = edges.iter().map(Point::norm).collect();
        Self { is_closed, length: lengths.iter().sum(), lengths, turns }
    }

    pub fn before(&self, vertex: usize) -> usize {
        if vertex == 0 { self.turns.len() - 1 } else { vertex - 1 }
    }

    pub fn after(&self, vertex: usize) -> usize {
        if vertex + 1 == self.turns.len() { 0 } else { vertex + 1 }
    }

    pub fn is_an_end(&self, vertex: usize) -> bool {
        !self.is_closed && (vertex == 0 || vertex + 1 == self.turns.len())
    }

    pub fn is_a_corner(&self, vertex: usize) -> bool {
        self.turns[vertex].abs() > polygon::CORNER
    }

    /// The length of the two edges at a vertex that is not an end.
    pub fn length_round(&self, vertex: usize) -> f64 {
        self.lengths[self.before(vertex)] + self.lengths[vertex]
    }

    /// At a vertex that is not an end.
    fn curvature_at(&self, vertex: usize) -> f64 {
        2.0 * self.turns[vertex] / self.length_round(vertex)
    }

    /// The two vertices that tell how an edge bends, unless it is straight. An end leaves that to its neighbour.
    fn bends_of(&self, edge: usize) -> Option<[usize; 2]> {
        let next = self.after(edge);
        if self.is_a_corner(edge) || self.is_a_corner(next) {
            None
        } else if self.is_an_end(edge) {
            Some([next, next])
        } else if self.is_an_end(next) {
            Some([edge, edge])
        } else {
            Some([edge, next])
        }
    }

    /// The sharper of the bends at the two ends of an edge. Beside a corner there is none.
    pub fn curvature_of(&self, edge: usize) -> f64 {
        let Some([first, second]) = self.bends_of(edge) else { return 0.0 };
        self.curvature_at(first).abs().max(self.curvature_at(second).abs())
    }

    /// The second derivative of some `values` with respect to length, at a vertex that is not an end.
    fn second_derivative(&self, values: &[Point], vertex: usize) -> Point {
        let before = self.before(vertex);
        let arriving = (values[vertex] - values[before]) / self.lengths[before];
        let leaving = (values[self.after(vertex)] - values[vertex]) / self.lengths[vertex];
        2.0 * (leaving - arriving) / self.length_round(vertex)
    }

    /// A list with a value at each vertex, read at a `place`. On an edge of length ℓ, whose ends have the second derivatives
    /// D₀ and D₁, the cubic is the chord less ℓ² t(1 − t) ((2 − t) D₀ + (1 + t) D₁)/6.
    pub fn read(&self, values: &[Point], place: Place) -> Point {
        let t = place.along;
        if t == 0.0 {
            return values[place.edge];
        }
        let mut value = place.on_chord(values);
        let Some(bends) = self.bends_of(place.edge) else { return value };
        let curvatures = bends.map(|vertex| self.curvature_at(vertex).abs());
        let most = MOST_CONTRAST * curvatures[0].min(curvatures[1]);
        let scale = self.lengths[place.edge].powi(2) * t * (1.0 - t) / 6.0;
        for (end, weight) in [2.0 - t, 1.0 + t].into_iter().enumerate() {
            let limiter = if curvatures[end] > most { most / curvatures[end] } else { 1.0 };
            value -= scale * weight * limiter * self.second_derivative(values, bends[end]);
        }
        value
    }
}
