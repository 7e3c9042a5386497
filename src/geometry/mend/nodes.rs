//! A trace with a node wherever it meets itself.

use std::collections::HashMap;

use crate::geometry::{Point, polygon};

/// Places closer than this share of the shape's size are one node.
const TOLERANCE: f64 = 1e-9;
/// A trace that needs more comparisons than this for each edge is a scribble. The bound keeps the time linear.
const COMPARISONS_PER_EDGE: usize = 200;
const MEETINGS_PER_EDGE: usize = 4;
/// Added to both bounds, so that they never refuse a short trace.
const SPARE_EDGES: usize = 10_000;

pub struct Network {
    pub nodes: Vec<Point>,
    /// The closed trace, as indices of nodes. It meets itself only where an index comes again.
    pub path: Vec<usize>,
}

/// The bounding box of a run of edges, and those of its two halves.
struct EdgeBounds {
    low: Point,
    high: Point,
    first_edge: usize,
    halves: Option<Box<[EdgeBounds; 2]>>,
}

impl EdgeBounds {
    fn new(edges: &[(Point, Point)], first_edge: usize) -> Self {
        if let [(start, end)] = edges {
            return Self { low: start.inf(end), high: start.sup(end), first_edge, halves: None };
        }
        let middle = edges.len() / 2;
        let front = Self::new(&edges[..middle], first_edge);
        let back = Self::new(&edges[middle..], first_edge + middle);
        let (low, high) = (front.low.inf(&back.low), front.high.sup(&back.high));
        Self { low, high, first_edge, halves: Some(Box::new([front, back])) }
    }

    fn extent(&self) -> f64 {
        (self.high - self.low).max()
    }
}

struct Search<'a> {
    edges: &'a [(Point, Point)],
    tolerance: f64,
    comparisons_left: usize,
    /// An edge, a fraction along it, and the point there.
    meetings: Vec<(usize, f64, Point)>,
}

impl Search<'_> {
    fn within(&mut self, run: &EdgeBounds) -> Option<()> {
        let Some([front, back]) = run.halves.as_deref() else { return Some(()) };
        self.within(front)?;
        self.within(back)?;
        self.between(front, back)
    }

    fn between(&mut self, a: &EdgeBounds, b: &EdgeBounds) -> Option<()> {
        self.comparisons_left = self.comparisons_left.checked_sub(1)?;
        if (a.low - b.high).max().max((b.low - a.high).max()) > self.tolerance {
            return Some(());
        }
        let divide_a = b.halves.is_none() || (a.halves.is_some() && a.extent() > b.extent());
        let (divided, other) = if divide_a { (a, b) } else { (b, a) };
        match divided.halves.as_deref() {
            Some([front, back]) => self.between(front, other).and_then(|()| self.between(back, other)),
            None => {
                self.meet(a.first_edge, b.first_edge);
                (self.meetings.len() <= MEETINGS_PER_EDGE * (self.edges.len() + SPARE_EDGES)).then_some(())
            }
        }
    }

    /// Records where an end of one edge lies on the other, or else where they cross.
    fn meet(&mut self, i: usize, j: usize) {
        let mut they_touch = false;
        for (edge, other) in [(i, j), (j, i)] {
            for end in [self.edges[other].0, self.edges[other].1] {
                let (distance, t) = polygon::distance_to_edge(self.edges[edge], end);
                they_touch |= distance <= self.tolerance;
                if distance <= self.tolerance && t > 0.0 && t < 1.0 {
                    self.meetings.push((edge, t, end));
                }
            }
        }
        let ((a, b), (c, d)) = (self.edges[i], self.edges[j]);
        let determinant = (b - a).perp(&(d - c));
        let s = (c - a).perp(&(d - c)) / determinant;
        let t = (c - a).perp(&(b - a)) / determinant;
        if !they_touch && s > 0.0 && s < 1.0 && t > 0.0 && t < 1.0 {
            let at = a + s * (b - a);
            self.meetings.extend([(i, s, at), (j, t, at)]);
        }
    }
}

impl Network {
    /// `None` for a scribble.
    pub fn new(points: &[Point]) -> Option<Self> {
        let edges: Vec<(Point, Point)> = polygon::edges(points).collect();
        let tolerance = TOLERANCE * polygon::size(points);
        let comparisons_left = COMPARISONS_PER_EDGE * (edges.len() + SPARE_EDGES);
        let mut search = Search { edges: &edges, tolerance, comparisons_left, meetings: Vec::new() };
        search.within(&EdgeBounds::new(&edges, 0))?;

        let mut stops = search.meetings;
        stops.extend(points.iter().enumerate().map(|(edge, &start)| (edge, 0.0, start)));
        stops.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

        let mut network = Self { nodes: Vec::new(), path: Vec::new() };
        let mut node_at: HashMap<[i64; 2], usize> = HashMap::new();
        for (_, _, at) in stops {
            let place = ((at - points[0]) / tolerance).map(|value| value.round() as i64);
            let node = *node_at.entry(place.into()).or_insert(network.nodes.len());
            if node == network.nodes.len() {
                network.nodes.push(at);
            }
            network.path.push(node);
        }
        network.path.dedup();
        if network.path.len() > 1 && network.path.first() == network.path.last() {
            network.path.pop();
        }
        Some(network)
    }

    pub fn points(&self, path: &[usize]) -> Vec<Point> {
        path.iter().map(|&node| self.nodes[node]).collect()
    }
}
