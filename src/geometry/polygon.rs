//! Closed polygons, given as their vertices without the first repeated.

use super::{Point, Pose};

/// A vertex that turns by more radians than this is a corner, and no part of a smooth curve.
pub const CORNER: f64 = 0.35;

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
pub fn centroid(vertices: &[Point]) -> Point {
    let origin = vertices.first().copied().unwrap_or_default();
    let moment: Point = edges(vertices).map(|(a, b)| (a + b - 2.0 * origin) * (a - origin).perp(&(b - origin))).sum();
    origin + moment / (6.0 * signed_area(vertices))
}

/// Of the ellipse with the same second moments of area: Taylor's deformation (L − B)/(L + B), and the angle of the
/// long axis in degrees, from −90 to 90.
pub fn deformation_and_inclination(vertices: &[Point]) -> (f64, f64) {
    let centre = centroid(vertices);
    // Twelve times ∫x², ∫y² and ∫xy, summed over the triangles between the centre and each edge.
    let mut xx = 0.0;
    let mut yy = 0.0;
    let mut xy = 0.0;
    for (a, b) in edges(vertices).map(|(a, b)| (a - centre, b - centre)) {
        xx += a.perp(&b) * (a.x * a.x + a.x * b.x + b.x * b.x);
        yy += a.perp(&b) * (a.y * a.y + a.y * b.y + b.y * b.y);
        xy += a.perp(&b) * (a.x * a.y + 0.5 * (a.x * b.y + b.x * a.y) + b.x * b.y);
    }
    let (mean, spread) = (0.5 * (xx + yy), (0.5 * (xx - yy)).hypot(xy));
    let long = (mean + spread).sqrt();
    let short = (mean - spread).max(0.0).sqrt();
    // A circle has no long axis, and round-off must not give it one.
    let inclination = if spread > 1e-9 * mean { 0.5 * (2.0 * xy).atan2(xx - yy).to_degrees() } else { 0.0 };
    ((long - short) / (long + short), inclination)
}

pub fn shifted(vertices: &[Point], by: Point) -> Vec<Point> {
    vertices.iter().map(|vertex| vertex + by).collect()
}

/// Turned about its centroid, and shifted.
pub fn moved(vertices: &[Point], by: Pose) -> Vec<Point> {
    if by.z == 0.0 {
        return shifted(vertices, by.xy());
    }
    let (centre, turn) = (centroid(vertices), nalgebra::Rotation2::new(by.z));
    vertices.iter().map(|vertex| centre + by.xy() + turn * (vertex - centre)).collect()
}

/// ∫ r² over the enclosed area, with r measured from the centroid.
pub fn polar_moment(vertices: &[Point]) -> f64 {
    let centre = centroid(vertices);
    let triangles = edges(vertices).map(|(a, b)| (a - centre, b - centre));
    triangles.map(|(a, b)| a.perp(&b) * (a.dot(&a) + a.dot(&b) + b.dot(&b))).sum::<f64>() / 12.0
}

/// What lies between `low` and `high` along one axis. Separate parts stay joined, by edges along those two lines.
pub fn clipped_to_band(vertices: &[Point], axis: usize, low: f64, high: f64) -> Vec<Point> {
    let mut clipped = Vec::with_capacity(vertices.len());
    for (start, end) in edges(vertices) {
        let (from, to) = (start[axis], end[axis]);
        if (low..=high).contains(&from) {
            clipped.push(start);
        }
        for level in if from < to { [low, high] } else { [high, low] } {
            if from.min(to) < level && level < from.max(to) {
                let mut crossing = start + (end - start) * (level - from) / (to - from);
                crossing[axis] = level;
                clipped.push(crossing);
            }
        }
    }
    clipped
}

/// The lower-left and upper-right corners of the bounding box.
pub fn bounds(points: &[Point]) -> (Point, Point) {
    let empty = (Point::repeat(f64::INFINITY), Point::repeat(f64::NEG_INFINITY));
    points.iter().fold(empty, |(low, high), point| (low.inf(point), high.sup(point)))
}

/// The longer side of the bounding box.
pub fn size(points: &[Point]) -> f64 {
    let (low, high) = bounds(points);
    (high - low).max()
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

/// The angle from one direction to the next, counter-clockwise.
pub fn turn(arriving: Point, leaving: Point) -> f64 {
    arriving.perp(&leaving).atan2(arriving.dot(&leaving))
}

/// νⱼ = ∫ n φⱼ dΓ, with n the inward normal and φⱼ the hat function of vertex j. It equals −∂(area)/∂Xⱼ.
pub fn vertex_normal(vertices: &[Point], j: usize) -> Point {
    let m = vertices.len();
    0.5 * left_of(vertices[(j + 1) % m] - vertices[(j + m - 1) % m])
}

/// `count` points at equal arc length along the polygon, starting at its first vertex.
pub fn resample(vertices: &[Point], count: usize) -> Vec<Point> {
    spaced_along(edges(vertices), perimeter(vertices), count)
}

/// The starts of `count` equal stretches of some `edges`, which have this `total` length.
pub(super) fn spaced_along(edges: impl Iterator<Item = (Point, Point)>, total: f64, count: usize) -> Vec<Point> {
    let spacing = total / count as f64;
    let mut points = Vec::with_capacity(count);
    let mut walked = 0.0;
    for (a, b) in edges {
        let length = (b - a).norm();
        while points.len() < count && (points.len() as f64) * spacing < walked + length {
            points.push(a + (b - a) * ((points.len() as f64 * spacing - walked) / length));
        }
        walked += length;
    }
    points
}
