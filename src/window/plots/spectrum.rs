//! The size of each wave along a membrane.

use std::f64::consts::TAU;

use nalgebra::Complex;

use crate::geometry::Point;
use crate::output::picture::{Chart, Frame, Stroke};

/// A polygon with very many vertices gets only some of its waves, so that a frame takes about this many products.
const MOST_PRODUCTS: usize = 200_000;
const FEWEST_WAVES: usize = 16;
/// The decades that are plotted. Round-off lies below them.
const DECADES: [f64; 2] = [-9.0, 0.0];

/// The number of waves round the polygon, from the most that it can carry down to 2, each with its amplitude.
///
/// With zⱼ = xⱼ + i yⱼ = Σ cₘ exp(2πi mj/M), a circle is c₀ and c₁, and k waves on it are c₁₊ₖ and c₁₋ₖ.
fn amplitudes(vertices: &[Point]) -> Vec<(usize, f64)> {
    let count = vertices.len();
    let turns: Vec<Complex<f64>> =
        (0..count).map(|j| Complex::from_polar(1.0, -TAU * j as f64 / count as f64)).collect();
    let coefficient = |m: usize| {
        let mut sum = Complex::new(0.0, 0.0);
        for (j, vertex) in vertices.iter().enumerate() {
            sum += Complex::new(vertex.x, vertex.y) * turns[m * j % count];
        }
        sum.norm() / count as f64
    };
    let stride = (count / 2).div_ceil((MOST_PRODUCTS / (2 * count)).max(FEWEST_WAVES));
    // At k = M/2 the two coefficients are one.
    let amplitude = |k: usize| coefficient(1 + k) + if 2 * k == count { 0.0 } else { coefficient(count + 1 - k) };
    (2..=count / 2).rev().step_by(stride).map(|k| (k, amplitude(k))).collect()
}

/// Each frame has a name. `membrane` is an index.
pub fn spectrum_chart(frames: &[(&str, &Frame)], membrane: usize) -> Chart {
    let mut chart =
        Chart { ranges: [None, Some(DECADES)], ..Chart::new("Waves along the membrane", "waves", [false, true]) };
    for (index, (name, frame)) in frames.iter().enumerate() {
        let Some(&membrane) = frame.state.bodies.membranes().get(membrane) else { continue };
        let floor = 10f64.powf(DECADES[0]);
        let stem = |(k, amplitude): (usize, f64)| [k as f64 + 0.4 * index as f64, amplitude.clamp(floor, 1.0)];
        chart.add(*name, index, Stroke::Stems, amplitudes(&membrane.vertices).into_iter().map(stem));
    }
    chart
}

#[test]
fn each_wave_shows_with_its_own_amplitude() {
    let vertex = |j: u32| {
        let angle = TAU * f64::from(j) / 64.0;
        let radius = 0.3 + 0.02 * (5.0 * angle + 1.0).cos() + 1e-5 * (32.0 * angle).cos();
        Point::repeat(0.5) + radius * Point::new(angle.cos(), angle.sin())
    };
    for (k, amplitude) in amplitudes(&(0..64).map(vertex).collect::<Vec<_>>()) {
        let expected = [(5, 0.02), (32, 1e-5)].into_iter().find(|wave| wave.0 == k).map_or(0.0, |wave| wave.1);
        crate::solver::tests::assert_near(amplitude, expected, 1e-14);
    }
}
