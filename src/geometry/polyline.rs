//! Open chains of straight edges, given as their vertices from one end to the other.

use super::{Point, polygon};

/// Seen from afar, a corner turns by its own angle to within this share.
const CORNER_LIKENESS: f64 = 0.25;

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

/// The sum of the angles by which it turns, without its corners.
pub fn smooth_turning(vertices: &[Point]) -> f64 {
    let turns = vertices.windows(3).map(|three| polygon::turn(three[1] - three[0], three[2] - three[1]).abs());
    turns.filter(|&turn| turn <= polygon::CORNER).sum()
}

/// Like [`resample`], but with a point on each corner, and equal arc lengths from one corner to the next. A corner has to
/// look the same from `reach` away on each side, which the steps of a row of small pixels do not.
pub fn resample_with_corners(vertices: &[Point], count: usize, reach: f64) -> Vec<Point> {
    let mut arcs = vec![0.0];
    for (j, (start, end)) in edges(vertices).enumerate() {
        arcs.push(arcs[j] + (end - start).norm());
    }
    let last = vertices.len() - 1;
    let point_at = |arc: f64| {
        let edge = arcs.partition_point(|&known| known <= arc).clamp(1, last) - 1;
        let along = (arc - arcs[edge]) / (arcs[edge + 1] - arcs[edge]);
        vertices[edge].lerp(&vertices[edge + 1], along.clamp(0.0, 1.0))
    };

    let mut points = vec![vertices[0]];
    let mut corner = 0;
    for j in 1..last {
        let at = vertices[j];
        let turn = polygon::turn(at - vertices[j - 1], vertices[j + 1] - at);
        let from_afar = polygon::turn(at - point_at(arcs[j] - reach), point_at(arcs[j] + reach) - at);
        let is_a_corner = turn.abs() > polygon::CORNER && (from_afar - turn).abs() < CORNER_LIKENESS * turn.abs();
        let number = (arcs[j] / arcs[last] * (count - 1) as f64).round() as usize;
        if is_a_corner && (points.len()..count - 1).contains(&number) {
            points.extend(&resample(&vertices[corner..=j], number + 2 - points.len())[1..]);
            corner = j;
        }
    }
    points.extend(&resample(&vertices[corner..], count + 1 - points.len())[1..]);
    points
}
