//! Open chains of straight edges, given as their vertices from one end to the other.

use super::{Point, polygon};

/// Each edge as (start, end); edge j leaves vertex j.
pub fn edges(vertices: &[Point]) -> impl Iterator<Item = (Point, Point)> + '_ {
    vertices.windows(2).map(|pair| (pair[0], pair[1]))
}

pub fn length(vertices: &[Point]) -> f64 {
    edges(vertices).map(|(a, b)| (b - a).norm()).sum()
}

/// The centre of its length.
pub fn centroid(vertices: &[Point]) -> Point {
    edges(vertices).map(|(a, b)| 0.5 * (a + b) * (b - a).norm()).sum::<Point>() / length(vertices)
}

/// For the start, which is end 0, or the other end of so many vertices: its index, and that of its neighbour.
pub fn end_and_neighbour(count: usize, end: usize) -> [usize; 2] {
    if end == 0 { [0, 1] } else { [count - 1, count - 2] }
}

/// With each end moved toward its neighbour, by that end's share of their edge.
pub fn shortened(vertices: &[Point], shares: [f64; 2]) -> Vec<Point> {
    let mut shorter = vertices.to_vec();
    for (end, share) in shares.into_iter().enumerate() {
        let [tip, neighbour] = end_and_neighbour(vertices.len(), end);
        shorter[tip] += share * (vertices[neighbour] - vertices[tip]);
    }
    shorter
}

/// `count` points at equal arc length, from one end to the other.
pub fn resample(vertices: &[Point], count: usize) -> Vec<Point> {
    let mut points = polygon::spaced_along(edges(vertices), length(vertices), count - 1);
    points.extend(vertices.last());
    points
}
