//! Dividing a step into equal parts that are short enough for the convective load, and the Reynolds number.

use std::ops::RangeInclusive;
use std::sync::atomic::Ordering;

use super::stop::StepFailure;
use super::{Snapshot, Stepper, Stop};
use crate::geometry::{Point, polygon};
use crate::scene::WallFlow;

/// C, the share of a cell that the fastest fluid may cross in one part. The load amplifies the shortest wave by about C⁴
/// in a part, and viscosity damps it by C/Re, with the Reynolds number of a cell. So C is this factor over ∛Re.
const COURANT_FACTOR: f64 = 0.58;
const COURANT: RangeInclusive<f64> = 0.05..=0.25;
/// Viscosity keeps a part of this many times μ/|u|² stable, however many cells the fluid crosses in it.
const VISCOUS_LIMIT: f64 = 0.25;
/// A new count means a new matrix, so the last one is kept until it is this many times too large.
const SLACK: f64 = 1.4;
/// The largest Reynolds number of a cell at which a wake stays smooth.
const MOST_RESOLVED: f64 = 120.0;
const MOST_PARTS: f64 = 1000.0;

/// Re = speed × length/ν, where ν = μ/2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reynolds {
    pub number: f64,
    pub speed: f64,
    pub length: f64,
}

impl Snapshot {
    /// The speed is the mean one along a channel, or the difference across the box, or with still walls the fluid's top
    /// speed. The length is that of the largest obstacle that is clear of the walls, or else the box's height.
    pub fn reynolds(&self) -> Reynolds {
        let walls = self.parameters.walls;
        let size = self.parameters.grid().size();
        let speed = match walls.flow {
            _ if !walls.are_moving() => self.diagnostics.max_speed,
            WallFlow::Poiseuille => walls.rate.abs() * 2.0 / 3.0,
            WallFlow::Shear | WallFlow::Extension => walls.rate.abs() * size.y,
            WallFlow::Lid | WallFlow::Still => walls.rate.abs(),
        };
        let bounds = self.obstacles.iter().map(|obstacle| polygon::bounds(&obstacle.vertices));
        let is_clear = |(low, high): &(Point, Point)| low.y > 0.0 && high.y < size.y;
        let length = bounds.filter(is_clear).map(|(low, high)| (high - low).max()).reduce(f64::max).unwrap_or(size.y);
        Reynolds { number: speed * length / (0.5 * self.parameters.fluid.mu), speed, length }
    }

    /// Whether the flow changes over far less than a cell, so that the picture ripples at the scale of the grid.
    pub fn is_too_fast_for_the_grid(&self) -> bool {
        let cell_reynolds = self.diagnostics.max_speed * self.parameters.grid().h() / (0.5 * self.parameters.fluid.mu);
        self.parameters.fluid.convection && cell_reynolds > MOST_RESOLVED
    }

    /// The longest solve that the convective load keeps stable.
    fn convective_limit(&self) -> f64 {
        let (parameters, grid) = (&self.parameters, self.parameters.grid());
        let speed = self.diagnostics.max_speed.max(parameters.walls.top_speed(grid.size()));
        let thinnest = self.membranes.iter().map(|membrane| membrane.material.viscosity_ratio).fold(1.0, f64::min);
        let mu = thinnest * parameters.fluid.mu;
        let cell_reynolds = speed * grid.h() / (0.5 * mu);
        let courant = (COURANT_FACTOR / cell_reynolds.cbrt()).clamp(*COURANT.start(), *COURANT.end());
        (VISCOUS_LIMIT * mu / (speed * speed)).max(courant * grid.h() / speed)
    }
}

/// Advances by Δt in equal parts, each taken by `advance_part`. If the flow speeds up, what is left is divided anew.
pub(super) fn advance(
    stepper: &mut Stepper,
    start: &Snapshot,
    advance_part: fn(&mut Stepper, &Snapshot) -> Result<Snapshot, Stop>,
) -> Result<Snapshot, Stop> {
    let dt = start.parameters.solver.dt;
    let needed = dt / start.convective_limit();
    let last = f64::from(start.diagnostics.convective_parts);
    let mut left = if last >= needed && last <= SLACK * needed { last } else { needed.ceil() }.max(1.0);
    let mut state = start.clone();
    state.parameters.solver.dt = dt / left;
    let mut taken = 0;
    let mut solves = 0;
    let mut residual = 0.0f64;
    while left > 0.0 {
        if f64::from(taken) + left > MOST_PARTS || stepper.is_abandoned.load(Ordering::Relaxed) {
            return Err(Stop::new(
                StepFailure::TooFast { longest: MOST_PARTS * state.convective_limit() },
                start,
                None,
            ));
        }
        state = advance_part(stepper, &state)?;
        taken += 1;
        left -= 1.0;
        solves += state.diagnostics.substeps;
        residual = residual.max(state.diagnostics.residual);
        let part = state.parameters.solver.dt;
        let limit = state.convective_limit();
        if left > 0.0 && part > 1.1 * limit {
            let time_left = left * part;
            left = (time_left / limit).ceil();
            state.parameters.solver.dt = time_left / left;
        }
    }
    state.parameters = start.parameters;
    state.diagnostics.convective_parts = taken;
    state.diagnostics.substeps = solves;
    state.diagnostics.residual = residual;
    state.totals.first_order_steps = state.totals.first_order_steps.min(start.totals.first_order_steps + 1);
    Ok(state)
}
