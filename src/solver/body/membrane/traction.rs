//! The fluid's traction on each side of a membrane.

use super::Membrane;
use crate::geometry::{Point, polygon};
use crate::solver::body::Elastic;
use crate::solver::fem::Flow;

/// (μ ε(u) − p) n at the middle of an edge, where the normal is well defined.
pub struct Traction {
    pub s: f64,
    /// Pointing into the membrane.
    pub normal: Point,
    /// Outside, then inside.
    pub sides: [Point; 2],
}

impl Traction {
    /// One side's normal and shear components.
    pub fn in_edge_frame(&self, side: usize) -> [f64; 2] {
        [self.normal, -polygon::left_of(self.normal)].map(|direction| self.sides[side].dot(&direction))
    }
}

impl Membrane {
    /// In order along the membrane, on the polygon that the `flow` was solved on, where it has this `index`.
    /// `mu` is the viscosity outside.
    pub fn tractions(&self, flow: &Flow, index: usize, mu: f64) -> Vec<Traction> {
        let mu = [mu, self.material.viscosity_ratio * mu];
        let coordinates = self.material_coordinates();
        let vertices = flow.polygon_in_view(index);
        let mut tractions = Vec::new();
        for crossing in flow.cut.crossings.iter().filter(|crossing| crossing.membrane == index) {
            for piece in &crossing.pieces {
                let [from, to] = piece.along_edge;
                if !(from..to).contains(&0.5) {
                    continue;
                }
                let local = piece.local_at((0.5 - from) / (to - from));
                let stress = |side: usize| flow.parts[crossing.parts[side]].stress(local, mu[side], flow.cut.grid.h());
                let middle = vertices[piece.edge].lerp(&vertices[(piece.edge + 1) % vertices.len()], 0.5);
                let of_the_drive = -flow.driving_pressure(middle) * piece.normal;
                tractions.push(Traction {
                    s: coordinates[piece.edge] + 0.5 * self.spans[piece.edge],
                    normal: piece.normal,
                    sides: [0, 1].map(|side| stress(side) * piece.normal + of_the_drive),
                });
            }
        }
        tractions.sort_by(|a, b| a.s.total_cmp(&b.s));
        tractions
    }
}
