//! Streamlines as contours of the stream function, so they close up and move smoothly from frame to frame.

use crate::fem::Flow;
use crate::geometry::Point;

const SAMPLES: usize = 64;
/// Contours on each side of zero.
const LEVELS: f64 = 9.0;

/// Segments of the contours within `view`. A flow much slower than `full_speed` gets fewer of them.
pub fn contours(flow: &Flow, view: [Point; 2], full_speed: f64) -> Vec<[Point; 2]> {
    let step = (view[1] - view[0]) / SAMPLES as f64;
    let at = |i: f64, j: f64| view[0] + step.component_mul(&Point::new(i, j));
    // dψ = u dy − v dx, by the midpoint rule: along the bottom, then up each column.
    let mut psi = [[0.0; SAMPLES + 1]; SAMPLES + 1];
    for i in 0..=SAMPLES {
        if i > 0 {
            psi[i][0] = psi[i - 1][0] - flow.velocity(at(i as f64 - 0.5, 0.0)).y * step.x;
        }
        for j in 1..=SAMPLES {
            psi[i][j] = psi[i][j - 1] + flow.velocity(at(i as f64, j as f64 - 0.5)).x * step.y;
        }
    }
    let largest = psi.as_flattened().iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let spacing = largest.max(0.02 * full_speed * (view[1] - view[0]).max()) / LEVELS;

    let mut segments = Vec::new();
    for (i, j) in (0..SAMPLES).flat_map(|i| (0..SAMPLES).map(move |j| (i, j))) {
        // Whole numbers are contours. The half keeps them off the walls, where ψ = 0.
        let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
            .map(|(i, j)| (at(i as f64, j as f64), psi[i][j] / spacing + 0.5));
        let (low, high) =
            corners.iter().fold((f64::MAX, f64::MIN), |(low, high), corner| (low.min(corner.1), high.max(corner.1)));
        for level in (low.ceil() as i32..=high.floor() as i32).map(f64::from) {
            let mut crossings = (0..4).filter_map(|side| {
                let ((from, a), (to, b)) = (corners[side], corners[(side + 1) % 4]);
                ((a < level) != (b < level)).then(|| from.lerp(&to, (level - a) / (b - a)))
            });
            while let (Some(start), Some(end)) = (crossings.next(), crossings.next()) {
                segments.push([start, end]);
            }
        }
    }
    segments
}
