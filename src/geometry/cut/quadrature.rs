//! Gauss rules on [0, 1], and weights on their tensor points that integrate over part of a cell.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::geometry::Point;

/// Exact to degree 9 on a line, and to degree 4 in each variable on a cut cell: enough for every matrix.
pub static GAUSS: LazyLock<Gauss<5>> = LazyLock::new(Gauss::new);
/// Exact for the convective term, which has degree 6 in each variable: on a whole cell, and on a cut one.
pub static GAUSS_4: LazyLock<Gauss<4>> = LazyLock::new(Gauss::new);
pub static GAUSS_7: LazyLock<Gauss<7>> = LazyLock::new(Gauss::new);
/// For integrands that are not polynomials.
pub static FINE_GAUSS: LazyLock<Gauss<9>> = LazyLock::new(Gauss::new);

/// `weights[q][p]` belongs to the point (xₚ, y_q), in local coordinates. On a cut cell some may be negative.
pub type CellWeights<const P: usize = 5> = [[f64; P]; P];

pub struct Gauss<const P: usize> {
    pub points: [f64; P],
    pub weights: [f64; P],
    /// The weights of an uncut cell.
    pub whole_cell: CellWeights<P>,
    /// Lagrange polynomial p is Σₐ lagrange[p][a] Pₐ, with Pₐ the Legendre polynomials.
    lagrange: [[f64; P]; P],
}

/// P₀(x) … P_{P−1}(x), and P_P(x), for the Legendre polynomials of [0, 1].
fn legendre<const P: usize>(x: f64) -> ([f64; P], f64) {
    let mut values = [0.0; P];
    let (mut previous, mut current) = (0.0, 1.0);
    for (degree, value) in values.iter_mut().enumerate() {
        *value = current;
        let k = degree as f64;
        let next = (2.0 * k + 1.0) / (k + 1.0) * (2.0 * x - 1.0) * current - k / (k + 1.0) * previous;
        previous = current;
        current = next;
    }
    (values, current)
}

/// ∫₀ʸ Pₐ = (Pₐ₊₁ − Pₐ₋₁) / (4a + 2)
fn legendre_integrals<const P: usize>(y: f64) -> [f64; P] {
    let (values, last) = legendre::<P>(y);
    std::array::from_fn(|a| match a {
        0 => y,
        _ => (values.get(a + 1).unwrap_or(&last) - values[a - 1]) * (1.0 / (4 * a + 2) as f64),
    })
}

impl<const P: usize> Gauss<P> {
    fn new() -> Self {
        let slope = |x: f64| {
            let (values, last) = legendre::<P>(x);
            P as f64 * (values[P - 1] - (2.0 * x - 1.0) * last) / (2.0 * x * (1.0 - x))
        };
        let points: [f64; P] = std::array::from_fn(|p| {
            let guess = 0.5 - 0.5 * (PI * (p as f64 + 0.75) / (P as f64 + 0.5)).cos();
            (0..8).fold(guess, |x, _| x - legendre::<P>(x).1 / slope(x))
        });
        let weights = points.map(|x| 1.0 / (x * (1.0 - x) * slope(x).powi(2)));
        let lagrange = std::array::from_fn(|p| {
            let values = legendre::<P>(points[p]).0;
            std::array::from_fn(|a| weights[p] * (2 * a + 1) as f64 * values[a])
        });
        Self { points, weights, whole_cell: weights.map(|wy| weights.map(|wx| wx * wy)), lagrange }
    }

    /// Each point of the line rule with its weight.
    pub fn line(&self) -> impl Iterator<Item = (f64, f64)> + use<P> {
        self.points.into_iter().zip(self.weights)
    }

    /// Each tensor point with its entry of `weights`.
    pub fn cell<'a>(&'a self, weights: &'a CellWeights<P>) -> impl Iterator<Item = (Point, f64)> + 'a {
        (0..P * P).map(|k| (Point::new(self.points[k % P], self.points[k / P]), weights[k / P][k % P]))
    }

    /// Weights for the signed sum of the regions beneath segments; one that runs leftward counts positive.
    ///
    /// By Green's theorem the Legendre moments are mₐᵦ = −∫ Pₐ(x) (∫₀ʸ Pᵦ) dx along the segments.
    pub fn weights_beneath(&self, segments: impl IntoIterator<Item = [Point; 2]>) -> CellWeights<P> {
        let mut moments = [[0.0; P]; P];
        for [start, end] in segments {
            for (t, weight) in self.line() {
                let point = start + (end - start) * t;
                let along = legendre::<P>(point.x).0;
                for (row, beneath) in moments.iter_mut().zip(legendre_integrals::<P>(point.y)) {
                    let factor = weight * (start.x - end.x) * beneath;
                    for (moment, value) in row.iter_mut().zip(along) {
                        *moment += factor * value;
                    }
                }
            }
        }
        let at_x: [[f64; P]; P] = moments.map(|row| self.lagrange.map(|l| (0..P).map(|a| l[a] * row[a]).sum()));
        self.lagrange.map(|l| std::array::from_fn(|p| (0..P).map(|b| l[b] * at_x[b][p]).sum()))
    }
}
