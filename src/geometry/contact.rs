//! Finding where polygons touch themselves or each other, in O(m log m) comparisons.

use std::cmp::Ordering;

use super::{Point, polygon};

/// Why some polygons cannot be membranes. They are named by index. Fibres, and in a run then free obstacles, count on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Contact {
    Wall {
        membrane: usize,
        at: Point,
    },
    Itself {
        membrane: usize,
        at: Point,
    },
    Other {
        membranes: [usize; 2],
        at: Point,
    },
    Nested {
        inner: usize,
        outer: usize,
    },
    /// The membrane touches the obstacle, or one lies inside the other.
    Obstacle {
        membrane: usize,
        obstacle: usize,
        at: Point,
    },
}

/// An edge with its ends in sweep order.
#[derive(Clone, Copy)]
struct Edge {
    membrane: usize,
    from: Point,
    to: Point,
}

fn sweep_order(a: &Point, b: &Point) -> Ordering {
    a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y))
}

impl Edge {
    /// Positive if `point` is above the edge's line. The sign is exact.
    fn side_of(&self, point: Point) -> f64 {
        let coord = |p: Point| robust::Coord { x: p.x, y: p.y };
        robust::orient2d(coord(self.from), coord(self.to), coord(point))
    }

    /// Where the interiors cross. Touching always involves a vertex, and is found when the sweep reaches it.
    fn crossing(&self, other: &Self) -> Option<Contact> {
        let straddles = |a: f64, b: f64| (a < 0.0 && b > 0.0) || (a > 0.0 && b < 0.0);
        let (start, end) = (other.side_of(self.from), other.side_of(self.to));
        (straddles(start, end) && straddles(self.side_of(other.from), self.side_of(other.to)))
            .then(|| between(self.membrane, other.membrane, self.from.lerp(&self.to, start / (start - end))))
    }
}

fn between(first: usize, second: usize, at: Point) -> Contact {
    match first == second {
        true => Contact::Itself { membrane: first, at },
        false => Contact::Other { membranes: [first.min(second), first.max(second)], at },
    }
}

pub fn find_crossing(polygons: &[Vec<Point>]) -> Option<Contact> {
    find_crossing_among(polygons, &|_| true)
}

/// The Shamos–Hoey sweep: only edges that are neighbours on the sweep line can be the first to cross.
fn find_crossing_among(polygons: &[Vec<Point>], is_closed: &dyn Fn(usize) -> bool) -> Option<Contact> {
    let mut corners: Vec<(Point, usize, usize)> = Vec::new();
    for (membrane, vertices) in polygons.iter().enumerate() {
        corners.extend(vertices.iter().enumerate().map(|(j, &vertex)| (vertex, membrane, j)));
    }
    corners.sort_by(|a, b| sweep_order(&a.0, &b.0));
    if let Some(pair) = corners.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Some(between(pair[0].1, pair[1].1, pair[0].0));
    }

    let mut open: Vec<Edge> = Vec::new();
    let mut leaving: Vec<Edge> = Vec::with_capacity(2);
    for (at, membrane, j) in corners {
        let first = open.partition_point(|edge| edge.side_of(at) > 0.0);
        let arriving = first..first + open[first..].iter().take_while(|edge| edge.side_of(at) == 0.0).count();
        if let Some(edge) = open[arriving.clone()].iter().find(|edge| edge.to != at) {
            return Some(between(edge.membrane, membrane, at));
        }
        let (vertices, m) = (&polygons[membrane], polygons[membrane].len());
        let neighbours = [(j > 0, (j + m - 1) % m), (j + 1 < m, (j + 1) % m)].into_iter();
        let joined = neighbours.filter(|&(is_within, _)| is_within || is_closed(membrane)).map(|(_, k)| vertices[k]);
        let ahead = joined.filter(|to| sweep_order(&at, to).is_lt());
        leaving.extend(ahead.map(|to| Edge { membrane, from: at, to }));
        if let [lower, upper] = leaving[..] {
            match lower.side_of(upper.to) {
                0.0 => return Some(Contact::Itself { membrane, at }),
                side if side < 0.0 => leaving.swap(0, 1),
                _ => {}
            }
        }
        let seams = [first, first + leaving.len()];
        open.splice(arriving, leaving.drain(..));
        let mut new_neighbours = seams.into_iter().filter(|seam| (1..open.len()).contains(seam));
        if let Some(contact) = new_neighbours.find_map(|seam| open[seam - 1].crossing(&open[seam])) {
            return Some(contact);
        }
    }
    None
}

/// `None` if the polygons are simple and disjoint, wherever in the plane they lie.
pub fn find_overlap(polygons: &[Vec<Point>]) -> Option<Contact> {
    find_overlap_among(polygons, &|_| true)
}

/// The same where some of them, by index, are open chains.
pub fn find_overlap_among(polygons: &[Vec<Point>], is_closed: &dyn Fn(usize) -> bool) -> Option<Contact> {
    find_crossing_among(polygons, is_closed).or_else(|| {
        let count = polygons.len();
        let mut pairs = (0..count).flat_map(|inner| (0..count).map(move |outer| (inner, outer)));
        let nested = |&(inner, outer): &(usize, usize)| {
            inner != outer
                && is_closed(outer)
                && polygons[inner].first().is_some_and(|&vertex| polygon::contains(&polygons[outer], vertex))
        };
        pairs.find(nested).map(|(inner, outer)| Contact::Nested { inner, outer })
    })
}
