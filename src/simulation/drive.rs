//! What drives the fluid from outside, and its convection: their loads, and the energy that they supply.

use super::formula::TimeFormula;
use crate::fem::{self, Coefficients, Flow, Space};
use crate::geometry::Ends;
use crate::scene::{Advection, Parameters, WallVelocity};

/// Adds the walls' and the inlet's velocity, the body force and any convective load to `load`.
/// Returns the rate at which convection brings energy in through the ends.
pub(super) fn add_loads(
    formula: &TimeFormula<'_>,
    space: &Space,
    coefficients: &Coefficients,
    load: &mut [f64],
) -> f64 {
    let (parameters, grid) = (&formula.state.parameters, space.cut.grid);
    let given = WallVelocity::new(parameters, &space.cut);
    let wall_velocity = |at| given.at(at);
    if parameters.walls.are_moving() {
        fem::add_wall_loads(space, coefficients, wall_velocity, load);
    }
    if grid.ends == Ends::Open {
        fem::add_outlet_shear(space, |at| 0.5 * parameters.fluid.mu * given.shear_rate(at), load);
    }
    if parameters.body_force() != 0.0 {
        fem::add_uniform_force(space, parameters.body_force(), load);
    }
    let Some(advection) = parameters.advection_in_use() else { return 0.0 };
    if advection == Advection::Characteristics && grid.is_periodic() {
        return 0.0;
    }
    let carrier = fem::carrying_flow(&space.cut, &formula.predicted_flows());
    let mut power = fem::energy_inflow(&space.cut, &carrier);
    if advection == Advection::Load {
        if grid.ends == Ends::Open {
            power += fem::damp_backflow(space, &carrier, wall_velocity, load);
        }
        fem::add_convection(space, &carrier, load);
    }
    power
}

/// The rate of work of the walls, the ends and the body force on the new `flow`.
pub(super) fn power(parameters: &Parameters, flow: &Flow, coefficients: &Coefficients) -> f64 {
    if !parameters.walls.are_moving() {
        return 0.0;
    }
    let (given, force) = (WallVelocity::new(parameters, &flow.cut), parameters.body_force());
    let of_walls = fem::wall_power(flow, coefficients, |at| given.at(at));
    match flow.cut.grid.ends {
        Ends::Open => of_walls + fem::outlet_power(flow, |at| 0.5 * parameters.fluid.mu * given.shear_rate(at)),
        _ if force != 0.0 => of_walls + force * fem::momentum(flow),
        _ => of_walls,
    }
}
