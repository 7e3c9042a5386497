//! Solids that formulas or the pointer move. Each adds its own load, as any body does.

use crate::geometry::CutGrid;
use crate::scene::WallVelocity;
use crate::solver::body::{Role, displaced_fluid};
use crate::solver::step::Bdf;
use crate::solver::step::problem::{Solved, Source};

/// The share of the fluid that obstacles push aside which may have nowhere to go. It allows for the corners of a round
/// obstacle that turns within a wall.
const MOST_SQUEEZED: f64 = 1e-3;

pub struct DrivenSolids;

impl Source for DrivenSolids {
    /// They work against the fluid's force and torque. The driving pressure is left out, since its work is the body force's.
    fn power(&self, Solved { next, .. }: &Solved<'_>) -> f64 {
        let mut power = 0.0;
        for (solid, wrench) in next.bodies.solids().into_iter().zip(&next.diagnostics.wrenches) {
            if solid.is_driven_now() {
                power -= wrench.force.push(wrench.torque).dot(&solid.velocity());
            }
        }
        power
    }
}

/// Whether driven solids would squeeze fluid which has no way out, or shut in what comes in.
pub fn is_squeezed(bdf: &Bdf<'_>, cut: &CutGrid) -> bool {
    if !bdf.state.bodies.any_is(Role::Driven) {
        return false;
    }
    let has_outlet = cut.compartments_with_outlet();
    let mut displaced = vec![[0.0; 2]; has_outlet.len()];
    for (index, solid) in bdf.state.bodies.solids().into_iter().enumerate() {
        if solid.is_driven_now() {
            displaced_fluid(cut, index, solid.driven_velocity(bdf.time()), &mut displaced);
        }
    }
    for ([net, gross], is_open) in displaced.into_iter().zip(has_outlet) {
        if !is_open && net.abs() > MOST_SQUEEZED * gross + f64::MIN_POSITIVE {
            return true;
        }
    }
    WallVelocity::new(&bdf.state.parameters, cut).overfilled_compartment(cut).is_some()
}
