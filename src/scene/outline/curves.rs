//! Curves and basic shapes as points.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::geometry::Point;

/// An ellipse with this many sides has 0.01% less area than the true one.
const ELLIPSE_SIDES: usize = 256;
/// A chord strays from its curve by at most this share of the curve's own length.
const FLATNESS: f64 = 2e-4;

/// The ellipse with these two half axes.
pub fn ellipse(center: Point, first: Point, second: Point) -> Vec<Point> {
    let angles = (0..ELLIPSE_SIDES).map(|k| TAU * k as f64 / ELLIPSE_SIDES as f64);
    angles.map(|angle| center + first * angle.cos() + second * angle.sin()).collect()
}

pub fn upright_ellipse(center: Point, radii: Point) -> Vec<Point> {
    ellipse(center, Point::new(radii.x, 0.0), Point::new(0.0, radii.y))
}

/// The rectangle between two opposite corners, rounded by quarters of an ellipse with these `radii`.
pub fn rectangle(corner: Point, opposite: Point, radii: Point) -> Vec<Point> {
    let (low, high) = (corner.inf(&opposite), corner.sup(&opposite));
    let corners = |low: Point, high: Point| [low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)];
    if radii.min() <= 0.0 {
        return corners(low, high).into();
    }
    let radii = radii.inf(&((high - low) / 2.0));
    let sides = ELLIPSE_SIDES / 4;
    let mut points = Vec::new();
    for (quarter, center) in corners(low + radii, high - radii).into_iter().enumerate() {
        for k in 0..=sides {
            let angle = FRAC_PI_2 * (quarter as f64 + 2.0 + k as f64 / sides as f64);
            points.push(center + radii.component_mul(&Point::new(angle.cos(), angle.sin())));
        }
    }
    points
}

/// Continues `points` along the Bézier curve with these further control points, of which the last is its end.
pub fn add_bezier(points: &mut Vec<Point>, controls: &[Point]) {
    let all: Vec<Point> = points.last().into_iter().chain(controls).copied().collect();
    let length: f64 = all.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
    let bend = all.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).norm()).fold(0.0, f64::max);
    // With n chords, a cubic strays by at most ¾ bend/n².
    let chords = (0.75 * bend / (FLATNESS * length)).sqrt().ceil().min(100.0) as usize * usize::from(bend > 0.0);
    for k in 1..chords {
        // De Casteljau's construction.
        let mut level = all.clone();
        for count in (1..level.len()).rev() {
            for j in 0..count {
                level[j] = level[j].lerp(&level[j + 1], k as f64 / chords as f64);
            }
        }
        points.push(level[0]);
    }
    points.extend(controls.last());
}

/// The closed cubic spline through the `handles`, at `count` equal steps of its parameter. As in ImageJ, the parameter
/// grows by the square root of the distance from each handle to the next.
pub fn closed_spline(handles: &[Point], count: usize) -> Vec<Point> {
    let n = handles.len();
    let chord = |j: usize| handles[(j + 1) % n] - handles[j];
    let spans: Vec<f64> = (0..n).map(|j| chord(j).norm().sqrt().max(1e-3)).collect();
    // The second derivatives m solve a mⱼ₋₁ + 2(a + b) mⱼ + b mⱼ₊₁ = 6 (the change of slope at j), where a and b are
    // the spans before and after handle j. Each sweep at least halves the error.
    let mut bends = vec![Point::zeros(); n];
    for j in (0..40).flat_map(|_| 0..n) {
        let (before, after) = ((j + n - 1) % n, (j + 1) % n);
        let (a, b) = (spans[before], spans[j]);
        bends[j] = (6.0 * (chord(j) / b - chord(before) / a) - a * bends[before] - b * bends[after]) / (2.0 * (a + b));
    }
    let step = spans.iter().sum::<f64>() / count as f64;
    let (mut points, mut start) = (Vec::new(), 0.0);
    for (j, span) in spans.into_iter().enumerate() {
        while points.len() < count && points.len() as f64 * step < start + span {
            let t = (points.len() as f64 * step - start) / span;
            let bulge = (2.0 - t) * bends[j] + (1.0 + t) * bends[(j + 1) % n];
            points.push(handles[j] + t * chord(j) - span * span / 6.0 * t * (1.0 - t) * bulge);
        }
        start += span;
    }
    points
}
