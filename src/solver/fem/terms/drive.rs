//! Body forces that are even within each region: weight, and what stands in for the pressure gradient along a periodic
//! channel.

use crate::geometry::{CutGrid, GAUSS, Point, dot};
use crate::solver::fem::element::{NODES, SHAPES, against_nodes};
use crate::solver::fem::{Flow, Space};

/// ∫ ψ over each part, for each node's basis function ψ.
fn basis_integrals(cut: &CutGrid) -> impl Iterator<Item = [f64; NODES]> + '_ {
    let integrals = |weights| against_nodes(weights, &SHAPES, &SHAPES).map(|sum| sum * cut.grid.h().powi(2));
    let uncut = integrals(&GAUSS.whole_cell);
    cut.parts.iter().map(move |part| part.footprint.as_ref().map_or(uncut, |shape| integrals(shape.weights())))
}

/// Adds (f, v) for each region's force per unit area.
pub fn add_uniform_forces(space: &Space, forces: &[Point], load: &mut [f64]) {
    for (index, (part, integrals)) in space.cut.parts.iter().zip(basis_integrals(&space.cut)).enumerate() {
        if let Some(&force) = forces.get(part.region)
            && force != Point::zeros()
        {
            space.scatter_force(index, force, integrals, load);
        }
    }
}

/// ∫ u over each region. Times a region's force, it is that force's rate of work.
pub fn velocity_integrals(flow: &Flow) -> Vec<Point> {
    let mut totals = vec![Point::zeros(); flow.cut.region_count()];
    for ((part, integrals), fluid) in flow.cut.parts.iter().zip(basis_integrals(&flow.cut)).zip(&flow.parts) {
        if let Some(total) = totals.get_mut(part.region) {
            *total += Point::new(dot(&integrals, fluid.component(0)), dot(&integrals, fluid.component(1)));
        }
    }
    totals
}
