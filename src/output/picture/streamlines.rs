//! Streamlines as contours of the stream function, so they close up and move smoothly from frame to frame.

use std::array::from_fn;

use crate::geometry::Point;
use crate::solver::fem::Flow;

/// Lattice points across the view's height. A long view gets up to four times as many along its width.
const SAMPLES: usize = 64;
/// Contours on each side of zero.
const LEVELS: f64 = 9.0;
const RELAXATIONS: usize = 10;

/// By column, then row.
type Samples = Vec<[f64; SAMPLES + 1]>;

/// ψ at the lattice points `at`, from dψ = u dy − v dx by the midpoint rule.
fn stream_function(flow: &Flow, columns: usize, at: impl Fn(f64, f64) -> Point, step: Point) -> Samples {
    let sampled = |value: &dyn Fn(f64, f64) -> f64| -> Samples {
        (0..=columns).map(|i| from_fn(|j| value(i as f64, j as f64))).collect()
    };
    let rightward = sampled(&|i, j| -flow.velocity(at(i - 0.5, j)).y * step.x);
    let upward = sampled(&|i, j| flow.velocity(at(i, j - 0.5)).x * step.y);
    let mut psi = vec![[0.0; SAMPLES + 1]; columns + 1];
    for i in 0..=columns {
        psi[i][0] = if i > 0 { psi[i - 1][0] + rightward[i][0] } else { 0.0 };
        for j in 1..=SAMPLES {
            psi[i][j] = psi[i][j - 1] + upward[i][j];
        }
    }
    // Each column has gathered its own error. Relaxing toward the least-squares fit takes out the zigzag between them.
    for _ in 0..RELAXATIONS {
        for (i, j) in (1..columns).flat_map(|i| (1..SAMPLES).map(move |j| (i, j))) {
            let neighbours = psi[i - 1][j] + psi[i + 1][j] + psi[i][j - 1] + psi[i][j + 1];
            psi[i][j] = 0.25 * (neighbours + rightward[i][j] - rightward[i + 1][j] + upward[i][j] - upward[i][j + 1]);
        }
    }
    psi
}

/// Segments of the contours within `view`. A flow much slower than `full_speed` gets fewer of them.
pub fn contours(flow: &Flow, view: [Point; 2], full_speed: f64) -> Vec<[Point; 2]> {
    let size = view[1] - view[0];
    let columns = SAMPLES * ((size.x / size.y).round() as usize).clamp(1, 4);
    let step = Point::new(size.x / columns as f64, size.y / SAMPLES as f64);
    let at = |i: f64, j: f64| view[0] + step.component_mul(&Point::new(i, j));
    let psi = stream_function(flow, columns, at, step);
    let largest = psi.as_flattened().iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let spacing = largest.max(0.02 * full_speed * size.min()) / LEVELS;

    let mut segments = Vec::new();
    for (i, j) in (0..columns).flat_map(|i| (0..SAMPLES).map(move |j| (i, j))) {
        // Contours lie at whole values of ψ/spacing + ½. The half keeps them off the walls, where ψ = 0.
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
    // The lattice may be coarser than a thin wall, and would round a contour off across its tip.
    segments.retain(|&[start, end]| flow.cut.solids.first_hit(start, end).is_none());
    segments
}
