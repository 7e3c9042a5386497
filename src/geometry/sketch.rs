//! Turning a freehand stroke into a simple, smooth polygon.

use super::{Point, polygon};

const SAMPLES: usize = 160;
const SMOOTHING_PASSES: usize = 4;

fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<Point> {
    let determinant = (b - a).perp(&(d - c));
    let (s, t) = ((c - a).perp(&(d - c)) / determinant, (c - a).perp(&(b - a)) / determinant);
    ((0.0..=1.0).contains(&s) && (0.0..=1.0).contains(&t)).then(|| a.lerp(&b, s))
}

/// Closes the stroke. Wherever it crosses itself, as when the hand overshoots its start, the larger loop is kept.
pub fn close_stroke(stroke: &[Point]) -> Vec<Point> {
    let mut points = polygon::resample(stroke, SAMPLES);
    loop {
        let m = points.len();
        let edge = |j: usize| [points[j], points[(j + 1) % m]];
        let mut pairs = (0..m).flat_map(|i| (i + 2..m - usize::from(i == 0)).map(move |j| (i, j)));
        let Some((i, j, at)) = pairs.find_map(|(i, j)| Some((i, j, crossing(edge(i), edge(j))?))) else { break };
        let (inner, outer) = ([&[at], &points[i + 1..=j]].concat(), [&points[..=i], &[at], &points[j + 1..]].concat());
        points = if polygon::signed_area(&inner).abs() > polygon::signed_area(&outer).abs() { inner } else { outer };
    }
    for _ in 0..SMOOTHING_PASSES {
        let m = points.len();
        points = (0..m).map(|j| (points[(j + m - 1) % m] + 2.0 * points[j] + points[(j + 1) % m]) / 4.0).collect();
    }
    points
}

#[test]
fn an_overshooting_stroke_gives_its_loop() {
    let at = |t: f64| Point::new(0.5 + 0.2 * t.cos() + 0.004 * t, 0.5 + 0.2 * t.sin());
    let closed = close_stroke(&(-10..80).map(|k| at(0.1 * f64::from(k))).collect::<Vec<_>>());
    assert!((polygon::signed_area(&closed) / (0.04 * std::f64::consts::PI) - 1.0).abs() < 0.1);
    assert_eq!(super::find_contact(&[closed]), None);
    assert!(close_stroke(&[Point::zeros(); 3]).is_empty());
}
