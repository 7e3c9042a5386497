//! The fluid's traction on each side of a membrane.

use super::Snapshot;
use crate::geometry::{Point, polygon};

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

impl Snapshot {
    /// In order along the membrane, on the polygon that the flow was solved on.
    pub fn tractions(&self, membrane: usize) -> Vec<Traction> {
        let (cut, mu) = (&self.flow.cut, self.coefficients(1.0).mu);
        let spans = &self.membranes[membrane].spans;
        let starts: Vec<f64> = self.membranes[membrane].material_coordinates().collect();
        let mut tractions = Vec::new();
        for crossing in cut.crossings.iter().filter(|crossing| crossing.membrane == membrane) {
            for piece in
                crossing.pieces.iter().filter(|piece| (piece.along_edge[0]..piece.along_edge[1]).contains(&0.5))
            {
                let local = piece.local_at((0.5 - piece.along_edge[0]) / (piece.along_edge[1] - piece.along_edge[0]));
                let stress =
                    |part: usize| self.flow.parts[part].stress(local, mu[cut.parts[part].region], cut.grid.h());
                let s = starts[piece.edge] + 0.5 * spans[piece.edge];
                tractions.push(Traction {
                    s,
                    normal: piece.normal,
                    sides: crossing.parts.map(|part| stress(part) * piece.normal),
                });
            }
        }
        tractions.sort_by(|a, b| a.s.total_cmp(&b.s));
        tractions
    }
}
