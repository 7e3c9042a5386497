//! The uniform body force that stands in for the pressure gradient along a periodic channel.

use super::element::{NODES, SHAPES, against_nodes};
use super::{Flow, Space};
use crate::geometry::{CutGrid, GAUSS};

/// ∫ ψ over each part, for each node's basis function ψ.
fn basis_integrals(cut: &CutGrid) -> impl Iterator<Item = [f64; NODES]> + '_ {
    let integrals = |weights| against_nodes(weights, &SHAPES, &SHAPES).map(|sum| sum * cut.grid.h().powi(2));
    let uncut = integrals(&GAUSS.whole_cell);
    cut.parts.iter().map(move |part| part.footprint.as_ref().map_or(uncut, |shape| integrals(shape.weights())))
}

/// Adds (f, v) for a `force` per unit area that points to the right.
pub fn add_uniform_force(space: &Space, force: f64, load: &mut [f64]) {
    for (part, integrals) in basis_integrals(&space.cut).enumerate() {
        space.scatter(part, &integrals.map(|integral| force * integral), load);
    }
}

/// The fluid's momentum to the right, ∫ u. Times the force, it is that force's rate of work.
pub fn momentum(flow: &Flow) -> f64 {
    let mut total = 0.0;
    for (integrals, polynomials) in basis_integrals(&flow.cut).zip(&flow.parts) {
        total += integrals.iter().zip(polynomials.component(0)).map(|(integral, u)| integral * u).sum::<f64>();
    }
    total
}
