//! B for a membrane that cuts the grid.
//!
//! As published, Uⱼ = ⟨u⟩(Xⱼ). The conservative method takes the normal part from the flux through the vertex's two
//! edges instead, Uⱼ·νⱼ = ∫ (⟨u⟩·n) φⱼ dΓ, so that a constant pressure jump can balance the vertex forces exactly.

use nalgebra::Matrix2;

use crate::body::coupling::{CoupledCell, Coupling, Share};
use crate::fem::element::{self, NODES};
use crate::fem::{Coefficients, Space};
use crate::geometry::{Piece, Point, polygon};
use crate::scene::Method;

/// At a sharp fold ν shrinks. It is never taken as shorter than this share of the two edges' mean length.
const SHORTEST_NORMAL: f64 = 0.2;

/// Adds values[a] · `matrix` to a vertex's share in `cell`.
fn accumulate(shares: &mut Vec<Share>, cell: usize, values: [f64; NODES], matrix: Matrix2<f64>) {
    match shares.iter_mut().rfind(|share| share.cell == cell) {
        Some(share) => share.weights.iter_mut().zip(values).for_each(|(weight, value)| *weight += value * matrix),
        None => shares.push(Share { cell, weights: values.map(|value| value * matrix) }),
    }
}

/// νⱼ/|νⱼ|², which turns the flux at a vertex into its normal velocity.
fn velocity_per_flux(vertices: &[Point], j: usize) -> Point {
    let m = vertices.len();
    let mean_edge =
        0.5 * ((vertices[(j + 1) % m] - vertices[j]).norm() + (vertices[j] - vertices[(j + m - 1) % m]).norm());
    let normal = polygon::vertex_normal(vertices, j);
    normal / normal.norm_squared().max((SHORTEST_NORMAL * mean_edge).powi(2)).max(f64::MIN_POSITIVE)
}

impl Coupling {
    pub fn new(space: &Space, coefficients: &Coefficients, membrane: usize, method: Method) -> Self {
        let (cut, vertices) = (&space.cut, &space.cut.polygons[membrane]);
        if method.is_classical() {
            return Self::classical(space, vertices, method);
        }
        let mut cells = Vec::new();
        let mut pieces: Vec<(usize, &Piece)> = Vec::new();
        for crossing in cut.crossings.iter().filter(|crossing| crossing.membrane == membrane) {
            pieces.extend(crossing.pieces.iter().map(|piece| (cells.len(), piece)));
            let [outside, inside] = coefficients.interface(cut, crossing).velocity;
            cells.push(CoupledCell::new(space, &[(outside, crossing.parts[0]), (inside, crossing.parts[1])]));
        }
        pieces.sort_by(|(_, a), (_, b)| a.edge.cmp(&b.edge).then(a.along_edge[0].total_cmp(&b.along_edge[0])));

        let m = vertices.len();
        let per_flux: Vec<Point> = match method {
            Method::Conservative => (0..m).map(|j| velocity_per_flux(vertices, j)).collect(),
            _ => vec![Point::zeros(); m],
        };
        let mut shares: Vec<Vec<Share>> = (0..m).map(|_| Vec::with_capacity(3)).collect();
        for (j, shares) in shares.iter_mut().enumerate() {
            // The first piece from the vertex on starts at it, and is sure to lie in a cell with both sides active.
            let leaving = pieces.get(pieces.partition_point(|(_, piece)| piece.edge < j)).or(pieces.first());
            if let Some(&(cell, piece)) = leaving {
                let tangential = Matrix2::identity() - per_flux[j] * polygon::vertex_normal(vertices, j).transpose();
                accumulate(shares, cell, element::velocity_basis(piece.ends[0]), tangential);
            }
        }
        for (cell, piece) in pieces.into_iter().filter(|_| method == Method::Conservative) {
            let mut against_hats = [[0.0; NODES]; 2];
            for (local, t, weight) in piece.quadrature() {
                for (node, value) in element::velocity_basis(local).into_iter().enumerate() {
                    against_hats[0][node] += weight * (1.0 - t) * value;
                    against_hats[1][node] += weight * t * value;
                }
            }
            for (j, values) in [piece.edge, (piece.edge + 1) % m].into_iter().zip(against_hats) {
                accumulate(&mut shares[j], cell, values, per_flux[j] * piece.normal.transpose());
            }
        }
        Self { cells, shares }
    }
}
