//! What drives the fluid from outside, and its convection: their loads, and the energy that they supply.

use super::bdf::TimeFormula;
use super::stop::StepFailure;
use crate::geometry::{CutGrid, Ends, Point};
use crate::scene::{Advection, Parameters, WallVelocity};
use crate::solver::body::Coupling;
use crate::solver::body::obstacle::{Obstacle, Wrench, displaced_fluid};
use crate::solver::contact::Cushion;
use crate::solver::fem::{self, Coefficients, Flow, Space};
use crate::solver::state::Snapshot;

/// The share of the fluid that obstacles push aside which may have nowhere to go. It allows for the corners of a round
/// obstacle that turns within a wall.
const MOST_SQUEEZED: f64 = 1e-3;

/// Each region's force per unit area, unless all are zero.
fn force_densities(state: &Snapshot) -> Option<Vec<Point>> {
    let ratios = std::iter::once(1.0).chain(state.membranes.iter().map(|membrane| membrane.material.density_ratio));
    let forces: Vec<Point> = ratios.map(|ratio| state.parameters.force_density(ratio)).collect();
    Some(forces).filter(|forces| forces.iter().any(|force| *force != Point::zeros()))
}

/// The failure, if obstacles that cannot yield would squeeze fluid which has no way out, or shut in what comes in.
pub fn squeezing(formula: &TimeFormula<'_>, cut: &CutGrid) -> Option<StepFailure> {
    let obstacles = &formula.state.obstacles;
    obstacles.iter().find(|obstacle| obstacle.is_driven_now())?;
    let has_outlet = cut.compartments_with_outlet();
    let mut displaced = vec![[0.0; 2]; has_outlet.len()];
    for (index, obstacle) in obstacles.iter().enumerate().filter(|(_, obstacle)| obstacle.is_driven_now()) {
        displaced_fluid(cut, index, obstacle.driven_velocity(formula.time()), &mut displaced);
    }
    let is_squeezed = displaced
        .iter()
        .zip(has_outlet)
        .any(|([net, gross], is_open)| !is_open && net.abs() > MOST_SQUEEZED * gross + f64::MIN_POSITIVE);
    let is_overfilled = WallVelocity::new(&formula.state.parameters, cut).overfilled_compartment(cut).is_some();
    (is_squeezed || is_overfilled).then_some(StepFailure::Squeezed)
}

/// Adds the walls' and the inlet's velocity, the body forces and any convective load to `load`.
/// Returns the rate at which convection brings energy in through the ends.
pub fn add_loads(formula: &TimeFormula<'_>, space: &Space, coefficients: &Coefficients, load: &mut [f64]) -> f64 {
    let (parameters, grid) = (&formula.state.parameters, space.cut.grid);
    let given = WallVelocity::new(parameters, &space.cut);
    let wall_velocity = |at| given.at(at);
    if parameters.walls.are_moving() {
        fem::add_wall_loads(space, coefficients, wall_velocity, load);
    }
    if grid.ends == Ends::Open {
        fem::add_outlet_shear(space, |at| 0.5 * parameters.fluid.mu * given.shear_rate(at), load);
    }
    if let Some(forces) = force_densities(formula.state) {
        fem::add_uniform_forces(space, &forces, load);
    }
    let Some(advection) = parameters.advection_in_use() else { return 0.0 };
    if advection == Advection::Characteristics && grid.is_periodic() {
        return 0.0;
    }
    let carrier = fem::carrying_flow(&space.cut, &formula.predicted_flows());
    let mut power = parameters.fluid.density * fem::energy_inflow(&space.cut, &carrier);
    if advection == Advection::Load {
        if grid.ends == Ends::Open {
            power += fem::damp_backflow(space, &carrier, parameters.fluid.density, wall_velocity, load);
        }
        fem::add_convection(space, &carrier, &coefficients.density, load);
    }
    power
}

/// The rate of work of the walls and the ends on the new `flow`.
fn power_of_sides(parameters: &Parameters, flow: &Flow, coefficients: &Coefficients) -> f64 {
    if !parameters.walls.are_moving() {
        return 0.0;
    }
    let given = WallVelocity::new(parameters, &flow.cut);
    let of_walls = fem::wall_power(flow, coefficients, |at| given.at(at));
    match flow.cut.grid.ends {
        Ends::Open => of_walls + fem::outlet_power(flow, |at| 0.5 * parameters.fluid.mu * given.shear_rate(at)),
        _ => of_walls,
    }
}

/// The rate of work of the sides, the body forces and whatever moves obstacles, in the state `next` that a solve has
/// led to. The `wrenches` are the fluid's alone, and leave out the driving pressure, whose work is the body force's.
pub fn power(next: &Snapshot, coefficients: &Coefficients, wrenches: &[Wrench]) -> f64 {
    let mut power = power_of_sides(&next.parameters, &next.flow, coefficients);
    if let Some(forces) = force_densities(next) {
        power += forces
            .iter()
            .zip(fem::velocity_integrals(&next.flow))
            .map(|(force, integral)| force.dot(&integral))
            .sum::<f64>();
    }
    for (obstacle, wrench) in next.obstacles.iter().zip(wrenches).filter(|(obstacle, _)| obstacle.is_moving()) {
        let push = match obstacle.mounting.free {
            true => obstacle.applied_force(&next.parameters).push(0.0),
            false => -wrench.force.push(wrench.torque),
        };
        power += push.dot(&obstacle.motion.velocity);
    }
    power
}

/// The rate of work of driven obstacles on what they push through the `cushions`, in a solve with these `values`.
pub fn power_through_contact(
    formula: &TimeFormula<'_>,
    cushions: &[Cushion],
    couplings: &[Coupling],
    values: &[f64],
) -> f64 {
    let (state, tau) = (formula.state, formula.tau());
    if cushions.is_empty() || !state.obstacles.iter().any(Obstacle::is_driven_now) {
        return 0.0;
    }
    let mut driven: Vec<Point> = formula.imposed_moves().into_iter().map(|by| by / tau).collect();
    for obstacle in &state.obstacles {
        let from = obstacle.motion.moved_on(formula.carry());
        let to = if obstacle.is_driven_now() { obstacle.driven_travel(formula.time()) } else { from };
        driven.extend(
            obstacle.vertices_at(to).iter().zip(obstacle.vertices_at(from)).map(|(to, from)| (to - from) / tau),
        );
    }
    let solved: Vec<Point> = couplings.iter().flat_map(|coupling| coupling.velocities(values)).collect();
    let push = |cushion: &Cushion| cushion.force - cushion.spring.stiffness * tau * cushion.opening(&solved);
    cushions.iter().map(|cushion| -push(cushion) * cushion.opening(&driven)).sum()
}
