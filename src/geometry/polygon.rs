//! Closed polygons, given as their vertices without the first repeated.

use super::Point;

/// Each edge as (start, end); edge j leaves vertex j.
pub fn edges(vertices: &[Point]) -> impl Iterator<Item = (Point, Point)> + '_ {
    vertices.iter().zip(vertices.iter().cycle().skip(1)).map(|(start, end)| (*start, *end))
}

/// Positive when the vertices run counter-clockwise.
pub fn signed_area(vertices: &[Point]) -> f64 {
    // Measuring from a vertex keeps the relative precision of small, off-centre shapes.
    let origin = vertices.first().copied().unwrap_or_default();
    0.5 * edges(vertices).map(|(a, b)| (a - origin).perp(&(b - origin))).sum::<f64>()
}

pub fn perimeter(vertices: &[Point]) -> f64 {
    edges(vertices).map(|(a, b)| (b - a).norm()).sum()
}

pub fn longest_edge(vertices: &[Point]) -> f64 {
    edges(vertices).map(|(a, b)| (b - a).norm()).fold(0.0, f64::max)
}

/// The centre of the enclosed area.
#[cfg(test)]
pub fn centroid(vertices: &[Point]) -> Point {
    let origin = vertices.first().copied().unwrap_or_default();
    let moment: Point = edges(vertices).map(|(a, b)| (a + b - 2.0 * origin) * (a - origin).perp(&(b - origin))).sum();
    origin + moment / (6.0 * signed_area(vertices))
}

/// The lower-left and upper-right corners of the bounding box.
pub fn bounds(points: &[Point]) -> (Point, Point) {
    let empty = (Point::repeat(f64::INFINITY), Point::repeat(f64::NEG_INFINITY));
    points.iter().fold(empty, |(low, high), point| (low.inf(point), high.sup(point)))
}

pub fn contains(vertices: &[Point], point: Point) -> bool {
    let crosses_ray = |(a, b): &(Point, Point)| {
        (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    edges(vertices).filter(crosses_ray).count() % 2 == 1
}

/// How far `point` is from an edge, and the fraction along the edge of its nearest point.
pub fn distance_to_edge((start, end): (Point, Point), point: Point) -> (f64, f64) {
    let t = ((point - start).dot(&(end - start)) / (end - start).norm_squared()).clamp(0.0, 1.0);
    ((start.lerp(&end, t) - point).norm(), t)
}

/// `vector` turned a quarter turn counter-clockwise. For an edge, this points into the polygon.
pub fn left_of(vector: Point) -> Point {
    Point::new(-vector.y, vector.x)
}

/// νⱼ = ∫ n φⱼ dΓ, with n the inward normal and φⱼ the hat function of vertex j. It equals −∂(area)/∂Xⱼ.
pub fn vertex_normal(vertices: &[Point], j: usize) -> Point {
    let m = vertices.len();
    0.5 * left_of(vertices[(j + 1) % m] - vertices[(j + m - 1) % m])
}

/// `count` points at equal arc length along the polygon, starting at its first vertex.
pub fn resample(vertices: &[Point], count: usize) -> Vec<Point> {
    let spacing = perimeter(vertices) / count as f64;
    let mut points = Vec::with_capacity(count);
    let mut walked = 0.0;
    for (a, b) in edges(vertices) {
        let length = (b - a).norm();
        while points.len() < count && (points.len() as f64) * spacing < walked + length {
            points.push(a + (b - a) * ((points.len() as f64 * spacing - walked) / length));
        }
        walked += length;
    }
    points
}
