//! B for a membrane or a fibre that cuts the grid.
//!
//! ⟨u⟩ is the two sides' weighted mean, the paper's {u}. φⱼ is the hat function of vertex j, and νⱼ = ∫ n φⱼ dΓ.
//! As published, Uⱼ = ⟨u⟩(Xⱼ). The conservative method takes the normal part from the flux through the vertex's two
//! edges instead, Uⱼ·νⱼ = ∫ (⟨u⟩·n) ψⱼ dΓ, so that a constant pressure jump can balance the vertex forces exactly.
//!
//! ψⱼ = 3φⱼ − 1 on those two edges. Like the hat functions these add up to 1. They also give Uⱼ = u(Xⱼ) exactly in a linear
//! flow, however uneven the edges. With φⱼ itself, a turning body would grow a kink wherever a long edge meets a short one.
//! The explicit scheme does take φⱼ, which feels short waves less, and so allows it a longer step.
//!
//! The free end of a fibre moves with the velocity at that point. A held end does not move with the fluid, so its flux
//! goes to its neighbour, and none is lost.

use nalgebra::Matrix2;

use super::{CoupledCell, Coupling, Share};
use crate::geometry::{Piece, Point, polygon, polyline};
use crate::scene::{Method, Scheme, SolverSettings};
use crate::solver::fem::element::{self, NODES};
use crate::solver::fem::{Coefficients, Space};

/// At a sharp fold ν shrinks. It is never taken as shorter than this share of the two edges' mean length.
const SHORTEST_NORMAL: f64 = 0.2;
/// The two edges at a vertex seldom reach more cells than this.
const USUAL_SHARES: usize = 3;

/// Adds values[a] · `matrix` to a vertex's share in `cell`.
fn accumulate(shares: &mut Vec<Share>, cell: usize, values: [f64; NODES], matrix: Matrix2<f64>) {
    match shares.iter_mut().rfind(|share| share.coupled_cell == cell) {
        Some(share) => {
            for (weight, value) in share.weights.iter_mut().zip(values) {
                *weight += value * matrix;
            }
        }
        None => shares.push(Share { coupled_cell: cell, weights: values.map(|value| value * matrix) }),
    }
}

/// νⱼ/|νⱼ|², which turns the flux at a vertex into its normal velocity.
pub fn velocity_per_flux(vertices: &[Point], j: usize) -> Point {
    let m = vertices.len();
    let leaving = vertices[(j + 1) % m] - vertices[j];
    let arriving = vertices[j] - vertices[(j + m - 1) % m];
    let mean_edge = 0.5 * (leaving.norm() + arriving.norm());
    let normal = polygon::vertex_normal(vertices, j);
    normal / normal.norm_squared().max((SHORTEST_NORMAL * mean_edge).powi(2)).max(f64::MIN_POSITIVE)
}

/// The cell of vertex j, and its place there. The `pieces` are in order along the curve, each with its cell.
fn locate_vertex(pieces: &[(usize, &Piece)], j: usize, has_ends: bool) -> Option<(usize, Point)> {
    // The first piece from the vertex on starts at it, and is sure to lie in a cell with both sides active.
    match pieces.get(pieces.partition_point(|(_, piece)| piece.edge < j)) {
        Some(&(cell, piece)) => Some((cell, piece.ends[0])),
        None if has_ends => pieces.last().map(|&(cell, piece)| (cell, piece.ends[1])),
        None => pieces.first().map(|&(cell, piece)| (cell, piece.ends[0])),
    }
}

/// ∫ v ψⱼ dΓ along a piece, for each end j of its edge, and each node's basis function v.
fn flux_weights(piece: &Piece, scheme: Scheme) -> [[f64; NODES]; 2] {
    let mut integrals = [[0.0; NODES]; 2];
    for (local, t, weight) in piece.quadrature() {
        let psi = if scheme == Scheme::Explicit { t } else { 3.0 * t - 1.0 };
        for (node, value) in element::velocity_basis(local).into_iter().enumerate() {
            integrals[0][node] += weight * (1.0 - psi) * value;
            integrals[1][node] += weight * psi * value;
        }
    }
    integrals
}

impl Coupling {
    /// For the membrane with this index in the cut grid.
    pub fn of_membrane(space: &Space, coefficients: &Coefficients, index: usize, solver: &SolverSettings) -> Self {
        Self::along(space, coefficients, index, solver, None)
    }

    /// The fibres count on after the membranes.
    pub fn of_fibre(
        space: &Space,
        coefficients: &Coefficients,
        index: usize,
        solver: &SolverSettings,
        are_held: [bool; 2],
    ) -> Self {
        let mut coupling = Self::along(space, coefficients, index, solver, Some(are_held));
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
        solver: &SolverSettings,
        ends: Option<[bool; 2]>,
    ) -> Self {
        let method = solver.method;
        let cut = &space.cut;
        let vertices = cut.vertices_of(membrane);
        if method.is_classical() {
            return Self::classical(space, vertices, method);
        }
        let mut cells = Vec::new();
        let mut pieces: Vec<(usize, &Piece)> = Vec::new();
        for crossing in cut.crossings.iter().filter(|crossing| crossing.membrane == membrane) {
            pieces.extend(crossing.pieces.iter().map(|piece| (cells.len(), piece)));
            let [outside, inside] = coefficients.interface(cut, crossing).velocity;
            if crossing.divides() {
                cells.push(CoupledCell::new(space, &[(outside, crossing.parts[0]), (inside, crossing.parts[1])]));
            } else {
                cells.push(CoupledCell::new(space, &[(1.0, crossing.parts[0])]));
            }
        }
        pieces.sort_by(|(_, a), (_, b)| a.edge.cmp(&b.edge).then(a.along_edge[0].total_cmp(&b.along_edge[0])));

        // ⟨u⟩ at each vertex, less its normal part wherever the flux gives that.
        let m = vertices.len();
        let mut per_flux = vec![Point::zeros(); m];
        let mut shares: Vec<Vec<Share>> = (0..m).map(|_| Vec::with_capacity(USUAL_SHARES)).collect();
        for j in 0..m {
            let is_an_end = ends.is_some() && (j == 0 || j + 1 == m);
            if method == Method::Conservative && !is_an_end {
                per_flux[j] = velocity_per_flux(vertices, j);
            }
            if let Some((cell, local)) = locate_vertex(&pieces, j, ends.is_some()) {
                let tangential = Matrix2::identity() - per_flux[j] * polygon::vertex_normal(vertices, j).transpose();
                accumulate(&mut shares[j], cell, element::velocity_basis(local), tangential);
            }
        }
        if method != Method::Conservative {
            return Self { cells, shares };
        }

        // The normal part, from the flux through each piece.
        for (cell, piece) in pieces {
            for (vertex, integrals) in
                [piece.edge, (piece.edge + 1) % m].into_iter().zip(flux_weights(piece, solver.scheme))
            {
                let taker = match ends {
                    Some([true, _]) if vertex == 0 => 1,
                    Some([_, true]) if vertex + 1 == m => vertex - 1,
                    _ => vertex,
                };
                accumulate(&mut shares[taker], cell, integrals, per_flux[taker] * piece.normal.transpose());
            }
        }
        Self { cells, shares }
    }
}
