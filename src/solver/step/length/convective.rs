//! The longest solve that convection allows: one that keeps the load stable, or the paths accurate.

use std::ops::RangeInclusive;

use crate::geometry::polygon;
use crate::scene::Advection;
use crate::solver::state::Snapshot;

/// The Courant number C is the share of a cell that the fastest fluid may cross in one substep. The load amplifies the
/// shortest wave by about C⁴, and viscosity damps it by C/Re, with Re that of a cell. So C is this factor over ∛Re.
const COURANT_FACTOR: f64 = 0.58;
const COURANT: RangeInclusive<f64> = 0.05..=0.25;
/// Viscosity keeps a substep of this many times μ/ρ|u|² stable, however many cells the fluid crosses in it.
const VISCOUS_LIMIT: f64 = 0.25;

/// Along characteristics, the fastest fluid may pass this share of a body that stands in the flow in one solve.
/// The error in the body's drag goes as the square of this share.
const MOST_PASSED: f64 = 0.15;
/// Driven walls turn the flow as a body of this share of the box's shorter side would.
const SIZE_OF_A_TURN: f64 = 0.4;

/// A new length of solve means a new matrix, so the last one is kept until the limit is this many times as long.
const SLACK: f64 = 1.4;
/// What is left of a step is divided anew only once its substeps are this many times the limit.
pub const OVERRUN: f64 = 1.1;

/// How many equal substeps a step of this length starts with.
pub fn substeps(start: &Snapshot, dt: f64) -> f64 {
    let needed = dt / limit(start);
    let last = f64::from(start.diagnostics.convective_parts);
    if needed > 1.0 && last >= needed && last <= SLACK * needed { last } else { needed.ceil().max(1.0) }
}

/// The length nearest to the `wanted` one that is within the limit, and that stays the same while the limit wavers.
pub fn steady_length(start: &Snapshot, wanted: f64) -> f64 {
    let limit = limit(start);
    let last = start.diagnostics.dt;
    if wanted <= limit {
        wanted
    } else if last <= limit && last > limit / SLACK {
        last
    } else {
        limit / OVERRUN
    }
}

/// It is infinite without convection.
pub fn limit(state: &Snapshot) -> f64 {
    let driven = state.parameters.driving_speed();
    let speed = state.diagnostics.max_speed.max(driven);
    match state.parameters.advection_in_use() {
        None => f64::INFINITY,
        Some(Advection::Load) => limit_of_load(state, speed),
        Some(Advection::Characteristics) => limit_of_paths(state, speed, driven),
    }
}

/// The fluid speeds up and turns along its paths even where the flow is steady. A long step then leaves an error that
/// never dies away, and that step control cannot see.
fn limit_of_paths(state: &Snapshot, speed: f64, driven: f64) -> f64 {
    let grid = state.parameters.grid();
    let mut passing_time = f64::INFINITY;
    if !grid.is_periodic() {
        passing_time = SIZE_OF_A_TURN * grid.size().min() / driven;
    }
    for body in state.bodies.iter().filter(|body| body.stands_in_the_flow()) {
        let size = polygon::size(body.points()).clamp(grid.h(), grid.size().y);
        passing_time = passing_time.min(size / speed);
    }
    // In a thick fluid, convection is too weak for its error to matter.
    (MOST_PASSED * passing_time).max(state.parameters.kinematic_viscosity() / (speed * speed))
}

fn limit_of_load(state: &Snapshot, speed: f64) -> f64 {
    let parameters = &state.parameters;
    let grid = parameters.grid();
    let thinnest =
        state.bodies.insides().map(|inside| inside.viscosity_ratio / inside.density_ratio).fold(1.0, f64::min);
    let mu = thinnest * parameters.fluid.mu / parameters.fluid.density;
    let cell_reynolds = speed * grid.h() / (0.5 * mu);
    let courant = (COURANT_FACTOR / cell_reynolds.cbrt()).clamp(*COURANT.start(), *COURANT.end());
    (VISCOUS_LIMIT * mu / (speed * speed)).max(courant * grid.h() / speed)
}
