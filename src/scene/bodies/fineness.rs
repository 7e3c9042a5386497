//! How finely a curve has to be divided, for its polygon to be as accurate as the fluid. Both the starting vertices and
//! remeshing follow this.

/// Each edge should turn by about this many radians.
const EDGE_TURN: f64 = 0.05;

// Lengths are in cells.

/// The ideal length of a straight edge.
const STRAIGHT_EDGE: f64 = 2.0 / 3.0;
/// However sharp the curve, an edge need not be shorter than this.
const SHORTEST_EDGE: f64 = 0.125;
/// The same with bending. The velocity has a kink at each face of a cell, which shorter edges would resist far too much.
const SHORTEST_WITH_BENDING: f64 = 0.25;
/// The fluid cannot feel the shape of a shorter curve than this, which therefore gains nothing from short edges.
const SHORTEST_CURVE: f64 = 5.0;
/// Starting edges are all alike, and most of a curve is gentler than its sharpest bend. So they stay this many times as long
/// as the shortest.
const STARTING_MARGIN: f64 = 1.25;

/// The bounds on the edges of one curve.
#[derive(Clone, Copy)]
pub struct Fineness {
    length: f64,
    shortest: f64,
    longest: f64,
}

impl Fineness {
    /// For a curve of this `length`, on a grid whose cells have the side `h`.
    pub fn new(length: f64, has_bending: bool, h: f64) -> Self {
        let shortest = if length < SHORTEST_CURVE * h {
            STRAIGHT_EDGE
        } else if has_bending {
            SHORTEST_WITH_BENDING
        } else {
            SHORTEST_EDGE
        };
        Self { length, shortest: shortest * h, longest: STRAIGHT_EDGE * h }
    }

    pub fn ideal_edge(self, curvature: f64) -> f64 {
        (EDGE_TURN / curvature).max(self.shortest).min(self.longest)
    }

    /// How many equal edges the curve starts with at least, if it turns by this angle in all.
    pub fn starting_edges(self, turning: f64) -> usize {
        (turning / EDGE_TURN).min(self.length / (STARTING_MARGIN * self.shortest)) as usize
    }
}
