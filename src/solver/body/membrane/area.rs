//! Taking out the O(Δt²) change in area that is left once the fluxes are exact.

use super::Membrane;
use crate::geometry::{Point, polygon};

impl Membrane {
    /// Moves all vertices one common distance d along their unit normals N, to regain `held_area`:
    /// the small root of A(X) − d Σ|νⱼ| + d² A(N) = A₀. Returns false, and does nothing, if there is no root.
    pub(super) fn regain_held_area(&mut self) -> bool {
        let weighted: Vec<Point> =
            (0..self.vertices.len()).map(|j| polygon::vertex_normal(&self.vertices, j)).collect();
        let normals: Vec<Point> = weighted.iter().map(|nu| nu.try_normalize(0.0).unwrap_or_default()).collect();
        let excess = self.area() - self.held_area;
        let slope = weighted.iter().map(Point::norm).sum::<f64>();
        let distance = 2.0 * excess / (slope + (slope * slope - 4.0 * polygon::signed_area(&normals) * excess).sqrt());
        if distance.is_finite() {
            for (vertex, normal) in self.vertices.iter_mut().zip(normals) {
                *vertex += distance * normal;
            }
        }
        distance.is_finite()
    }
}
