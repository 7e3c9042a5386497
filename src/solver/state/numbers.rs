//! The dimensionless numbers of a run, which are the same in any units.

use std::f64::consts::PI;

use super::snapshot::Snapshot;
use crate::geometry::{Ends, polygon};
use crate::scene::{Parameters, WallFlow};
use crate::solver::body::Membrane;

/// Re = speed × length/ν, where ν = μ/2ρ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reynolds {
    pub number: f64,
    pub speed: f64,
    pub length: f64,
}

impl Reynolds {
    /// The speed is the mean one along a channel, or the difference across the box, or with still walls the fluid's top
    /// speed. The length is that of the largest obstacle that is clear of the walls, or else of the longest fibre,
    /// or else the box's height.
    pub fn of(state: &Snapshot) -> Self {
        let walls = state.parameters.walls;
        let size = state.parameters.grid().size();
        let speed = match walls.flow {
            _ if !walls.are_moving() => state.diagnostics.max_speed,
            WallFlow::Poiseuille => walls.rate.abs() * 2.0 / 3.0,
            WallFlow::Shear | WallFlow::Extension => walls.rate.abs() * size.y,
            WallFlow::Lid | WallFlow::Uniform | WallFlow::Still => walls.rate.abs(),
        };
        let mut length: f64 = 0.0;
        for solid in state.bodies.solids() {
            let (low, high) = polygon::bounds(solid.vertices());
            if low.y > 0.0 && high.y < size.y {
                length = length.max((high - low).max());
            }
        }
        if length == 0.0 {
            length = state.bodies.fibres().iter().map(|fibre| fibre.start_length).reduce(f64::max).unwrap_or(size.y);
        }
        Self { number: speed * length / state.parameters.kinematic_viscosity(), speed, length }
    }
}

/// An obstacle's drag coefficient 2F/(ρU²L) for axis 0, and its lift coefficient for axis 1, where the flow is driven.
pub fn force_coefficient(state: &Snapshot, obstacle: usize, axis: usize) -> Option<f64> {
    let Reynolds { speed, length, .. } = Reynolds::of(state);
    let scale = 0.5 * state.parameters.fluid.density * speed.powi(2) * length;
    (state.parameters.walls.are_moving() && scale > 0.0)
        .then(|| state.diagnostics.wrenches[obstacle].force[axis] / scale)
}

/// The surface tension, and the elastic tension at twice the rest length, or with none at the present length.
fn typical_tension(membrane: &Membrane) -> Option<f64> {
    let material = membrane.material;
    let length = if material.rest_length > 0.0 { material.rest_length } else { polygon::perimeter(&membrane.vertices) };
    let tension = material.tension + material.kappa * length;
    (tension > 0.0).then_some(tension)
}

/// The velocity gradient G, where the walls drive a flow that has the same one everywhere.
fn strain_rate(parameters: &Parameters) -> Option<f64> {
    let Parameters { walls, domain, .. } = parameters;
    match walls.flow {
        _ if !walls.are_moving() => None,
        WallFlow::Shear | WallFlow::Extension => Some(walls.rate.abs()),
        WallFlow::Lid if domain.ends == Ends::Periodic => Some(walls.rate.abs() / domain.size[1]),
        _ => None,
    }
}

/// Ca = ηU/T with η = μ/2: the viscous stress against a membrane's tension, where the walls or gravity drive the flow.
/// In shear and extension U is Ga, as Taylor has it, where a is the radius of the circle with the membrane's area.
/// In any other flow it is the speed of the Reynolds number.
pub fn capillary_number(state: &Snapshot, index: usize) -> Option<f64> {
    let membrane = *state.bodies.membranes().get(index)?;
    if !state.parameters.walls.are_moving() && bond_number(state, index).is_none() {
        return None;
    }
    let speed = match strain_rate(&state.parameters) {
        Some(rate) => rate * (membrane.area() / PI).sqrt(),
        None => Reynolds::of(state).speed,
    };
    Some(0.5 * state.parameters.fluid.mu * speed / typical_tension(membrane)?)
}

/// Bo = Δρ g D²/T: a membrane's weight against its tension, where D is the diameter of the circle with its area.
pub fn bond_number(state: &Snapshot, membrane: usize) -> Option<f64> {
    let membrane = *state.bodies.membranes().get(membrane)?;
    let weight = state.parameters.net_weight(membrane.material.density_ratio);
    let number = weight * 4.0 * membrane.area() / (PI * typical_tension(membrane)?);
    (number > 0.0).then_some(number)
}
