//! How fast the flow is: its Reynolds number, and the longest solve that the convective load keeps stable.

use std::ops::RangeInclusive;

use super::Snapshot;
use crate::geometry::{Point, polygon};
use crate::scene::{Advection, WallFlow};

/// The Courant number C is the share of a cell that the fastest fluid may cross in one substep. The load amplifies the
/// shortest wave by about C⁴, and viscosity damps it by C/Re, with Re that of a cell. So C is this factor over ∛Re.
const COURANT_FACTOR: f64 = 0.58;
const COURANT: RangeInclusive<f64> = 0.05..=0.25;
/// Viscosity keeps a substep of this many times μ/|u|² stable, however many cells the fluid crosses in it.
const VISCOUS_LIMIT: f64 = 0.25;

/// Re = speed × length/ν, where ν = μ/2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reynolds {
    pub number: f64,
    pub speed: f64,
    pub length: f64,
}

impl Reynolds {
    /// The speed is the mean one along a channel, or the difference across the box, or with still walls the fluid's top
    /// speed. The length is that of the largest obstacle that is clear of the walls, or else the box's height.
    pub fn of(state: &Snapshot) -> Self {
        let (walls, size) = (state.parameters.walls, state.parameters.grid().size());
        let speed = match walls.flow {
            _ if !walls.are_moving() => state.diagnostics.max_speed,
            WallFlow::Poiseuille => walls.rate.abs() * 2.0 / 3.0,
            WallFlow::Shear | WallFlow::Extension => walls.rate.abs() * size.y,
            WallFlow::Lid | WallFlow::Still => walls.rate.abs(),
        };
        let bounds = state.obstacles.iter().map(|obstacle| polygon::bounds(&obstacle.vertices));
        let is_clear = |(low, high): &(Point, Point)| low.y > 0.0 && high.y < size.y;
        let length = bounds.filter(is_clear).map(|(low, high)| (high - low).max()).reduce(f64::max).unwrap_or(size.y);
        Self { number: speed * length / (0.5 * state.parameters.fluid.mu), speed, length }
    }
}

/// The longest solve that the convective load keeps stable. It is infinite if there is no such load.
pub(super) fn limit(state: &Snapshot) -> f64 {
    let (parameters, grid) = (&state.parameters, state.parameters.grid());
    if parameters.advection_in_use() != Some(Advection::Load) {
        return f64::INFINITY;
    }
    let speed = state.diagnostics.max_speed.max(parameters.walls.top_speed(grid.size()));
    let thinnest = state.membranes.iter().map(|membrane| membrane.material.viscosity_ratio).fold(1.0, f64::min);
    let mu = thinnest * parameters.fluid.mu;
    let cell_reynolds = speed * grid.h() / (0.5 * mu);
    let courant = (COURANT_FACTOR / cell_reynolds.cbrt()).clamp(*COURANT.start(), *COURANT.end());
    (VISCOUS_LIMIT * mu / (speed * speed)).max(courant * grid.h() / speed)
}
