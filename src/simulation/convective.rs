//! The longest solve that the convective load keeps stable.

use std::ops::RangeInclusive;

use super::Snapshot;
use crate::scene::Advection;

/// The Courant number C is the share of a cell that the fastest fluid may cross in one substep. The load amplifies the
/// shortest wave by about C⁴, and viscosity damps it by C/Re, with Re that of a cell. So C is this factor over ∛Re.
const COURANT_FACTOR: f64 = 0.58;
const COURANT: RangeInclusive<f64> = 0.05..=0.25;
/// Viscosity keeps a substep of this many times μ/ρ|u|² stable, however many cells the fluid crosses in it.
const VISCOUS_LIMIT: f64 = 0.25;

/// The longest solve that the convective load keeps stable. It is infinite if there is no such load.
pub(super) fn limit(state: &Snapshot) -> f64 {
    let (parameters, grid) = (&state.parameters, state.parameters.grid());
    if parameters.advection_in_use() != Some(Advection::Load) {
        return f64::INFINITY;
    }
    let speed = state.diagnostics.max_speed.max(parameters.walls.top_speed(grid.size()));
    let thinnest = state
        .membranes
        .iter()
        .map(|membrane| membrane.material.viscosity_ratio / membrane.material.density_ratio)
        .fold(1.0, f64::min);
    let mu = thinnest * parameters.fluid.mu / parameters.fluid.density;
    let cell_reynolds = speed * grid.h() / (0.5 * mu);
    let courant = (COURANT_FACTOR / cell_reynolds.cbrt()).clamp(*COURANT.start(), *COURANT.end());
    (VISCOUS_LIMIT * mu / (speed * speed)).max(courant * grid.h() / speed)
}
