//! B for a membrane or a fibre that cuts the grid.
//!
//! As published, Uⱼ = ⟨u⟩(Xⱼ). The conservative method takes the normal part from the flux through the vertex's two
//! edges instead, Uⱼ·νⱼ = ∫ (⟨u⟩·n) φⱼ dΓ, so that a constant pressure jump can balance the vertex forces exactly.
//!
//! The free end of a fibre moves with the velocity at that point. A held end does not move with the fluid, so its flux
//! goes to its neighbour, and none is lost.

use nalgebra::Matrix2;

use super::{CoupledCell, Coupling, Share};
use crate::geometry::{Piece, Point, polygon, polyline};
use crate::scene::Method;
use crate::solver::fem::element::{self, NODES};
use crate::solver::fem::{Coefficients, Space};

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
pub fn velocity_per_flux(vertices: &[Point], j: usize) -> Point {
    let m = vertices.len();
    let mean_edge =
        0.5 * ((vertices[(j + 1) % m] - vertices[j]).norm() + (vertices[j] - vertices[(j + m - 1) % m]).norm());
    let normal = polygon::vertex_normal(vertices, j);
    normal / normal.norm_squared().max((SHORTEST_NORMAL * mean_edge).powi(2)).max(f64::MIN_POSITIVE)
}

impl Coupling {
    /// For the membrane with this index in the cut grid.
    pub fn of_membrane(space: &Space, coefficients: &Coefficients, index: usize, method: Method) -> Self {
        Self::along(space, coefficients, index, method, None)
    }

    /// The fibres count on after the membranes.
    pub fn of_fibre(
        space: &Space,
        coefficients: &Coefficients,
        index: usize,
        method: Method,
        are_held: [bool; 2],
    ) -> Self {
        let mut coupling = Self::along(space, coefficients, index, method, Some(are_held));
        for end in (0..2).filter(|&end| are_held[end]) {
            let [tip, _] = polyline::end_and_neighbour(coupling.shares.len(), end);
            coupling.shares[tip].clear();
        }
        coupling
    }

    /// `ends` says whether each is held, if there are any.
    fn along(
        space: &Space,
        coefficients: &Coefficients,
        membrane: usize,
        method: Method,
        ends: Option<[bool; 2]>,
    ) -> Self {
        let (cut, vertices) = (&space.cut, space.cut.vertices_of(membrane));
        if method.is_classical() {
            return Self::classical(space, vertices, method);
        }
        let mut cells = Vec::new();
        let mut pieces: Vec<(usize, &Piece)> = Vec::new();
        for crossing in cut.crossings.iter().filter(|crossing| crossing.membrane == membrane) {
            pieces.extend(crossing.pieces.iter().map(|piece| (cells.len(), piece)));
            let [outside, inside] = coefficients.interface(cut, crossing).velocity;
            cells.push(match crossing.divides() {
                true => CoupledCell::new(space, &[(outside, crossing.parts[0]), (inside, crossing.parts[1])]),
                false => CoupledCell::new(space, &[(1.0, crossing.parts[0])]),
            });
        }
        pieces.sort_by(|(_, a), (_, b)| a.edge.cmp(&b.edge).then(a.along_edge[0].total_cmp(&b.along_edge[0])));

        let m = vertices.len();
        let goes_by_flux = |j: usize| method == Method::Conservative && (ends.is_none() || (0 < j && j + 1 < m));
        let per_flux: Vec<Point> =
            (0..m).map(|j| if goes_by_flux(j) { velocity_per_flux(vertices, j) } else { Point::zeros() }).collect();
        let taker_of_flux = |j: usize| match ends {
            Some([true, _]) if j == 0 => 1,
            Some([_, true]) if j + 1 == m => j - 1,
            _ => j,
        };
        let mut shares: Vec<Vec<Share>> = (0..m).map(|_| Vec::with_capacity(3)).collect();
        for (j, shares) in shares.iter_mut().enumerate() {
            // The first piece from the vertex on starts at it, and is sure to lie in a cell with both sides active.
            let leaving = pieces.get(pieces.partition_point(|(_, piece)| piece.edge < j));
            let otherwise =
                if ends.is_some() { pieces.last().map(|it| (it, 1)) } else { pieces.first().map(|it| (it, 0)) };
            if let Some((&(cell, piece), end)) = leaving.map(|it| (it, 0)).or(otherwise) {
                let tangential = Matrix2::identity() - per_flux[j] * polygon::vertex_normal(vertices, j).transpose();
                accumulate(shares, cell, element::velocity_basis(piece.ends[end]), tangential);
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
            for (j, values) in [piece.edge, (piece.edge + 1) % m].map(taker_of_flux).into_iter().zip(against_hats) {
                accumulate(&mut shares[j], cell, values, per_flux[j] * piece.normal.transpose());
            }
        }
        Self { cells, shares }
    }
}
