//! The open right end, where the traction is that of the undisturbed flow g: no normal stress, and a shear of ½μ ∂ᵧg.
//!
//! That is a load, so the matrix stays symmetric. Couette and Poiseuille flow leave exactly as they are, and a vortex
//! meets no boundary layer on its way out.

use super::walls::points_on;
use crate::geometry::{CellSide, CutGrid, Point};
use crate::solver::fem::element::velocity_basis;
use crate::solver::fem::{Flow, Polynomials, Space};

/// The outlet's quadrature points: the part, the place in its cell and in the box, and the weight.
fn points(cut: &CutGrid) -> impl Iterator<Item = (usize, Point, Point, f64)> + '_ {
    points_on(cut, CellSide::Right).map(|(part, point)| {
        (part, point.local, cut.grid.world_from_local(cut.parts[part].cell, point.local), point.weight)
    })
}

/// `shear` gives the stress at a point.
pub fn add_outlet_shear(space: &Space, shear: impl Fn(Point) -> f64, load: &mut [f64]) {
    for (part, local, at, weight) in points(&space.cut) {
        space.scatter_force(part, Point::y() * weight * shear(at), velocity_basis(local), load);
    }
}

pub fn outlet_power(flow: &Flow, shear: impl Fn(Point) -> f64) -> f64 {
    points(&flow.cut).map(|(part, local, at, weight)| weight * shear(at) * flow.parts[part].velocity(local).y).sum()
}

/// Fluid that flows back in through the outlet could bring in unbounded energy. Where the `carrier` w flows in, this
/// adds the traction ½ρ (w·n)(w − g), which damps the difference between w and the `undisturbed` flow g. Returns its
/// rate of work on w.
pub fn damp_backflow(
    space: &Space,
    carrier: &[Polynomials],
    density: f64,
    undisturbed: impl Fn(Point) -> Point,
    load: &mut [f64],
) -> f64 {
    let mut power = 0.0;
    for (part, local, at, weight) in points(&space.cut) {
        let w = carrier[part].velocity(local);
        let force = 0.5 * density * w.x.min(0.0) * (w - undisturbed(at)) * weight;
        space.scatter_force(part, force, velocity_basis(local), load);
        power += force.dot(&w);
    }
    power
}
