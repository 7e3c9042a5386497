//! The end of a solve: Xⁿ⁺¹ = X̂ + τ B x, the new state's numbers, and whether the run can go on from it.

use std::sync::Arc;

use super::formula::TimeFormula;
use super::history::{LastStep, StepHistory};
use super::problem::Problem;
use super::snapshot::{Diagnostics, Snapshot, Totals};
use super::stop::{StepFailure, Stop, check_motion};
use super::{closeness, drive};
use crate::fem;
use crate::geometry::Point;
use crate::linear::Solution;
use crate::membrane;
use crate::scene::{Method, Order};

/// A solution with a larger relative residual is not used.
const WORST_RESIDUAL: f64 = 1e-6;
/// A run has blown up once its energy is this many times all that it was ever given.
const RUNAWAY_ENERGY: f64 = 100.0;

/// Moves the membranes with the solution, measures the new state, and checks that the run can go on from it.
pub(super) fn moved(
    formula: &TimeFormula<'_>,
    problem: &Problem,
    solution: &Solution,
    pointer_power: f64,
) -> Result<Snapshot, Stop> {
    let (state, tau) = (formula.state, formula.tau());
    if solution.residual > WORST_RESIDUAL {
        return Err(Stop::new(StepFailure::Residual(solution.residual), state, None));
    }
    let flow = problem.space.flow(&solution.values);
    let mut membranes = state.membranes.clone();
    let (mut max_speed, mut kept_area) = (flow.top_speed(), true);
    for ((membrane, coupling), start) in membranes.iter_mut().zip(&problem.couplings).zip(formula.starts()) {
        let velocities = coupling.velocities(&solution.values);
        max_speed = velocities.iter().map(Point::norm).fold(max_speed, f64::max);
        membrane.vertices = start.iter().zip(velocities).map(|(start, velocity)| start + tau * velocity).collect();
        match state.parameters.solver.method {
            Method::Published => membrane.held_area = membrane.area(),
            Method::Conservative => kept_area &= membrane.restore_area(),
        }
    }

    let (kinetic_energy, dissipation) = flow.kinetic_energy_and_dissipation(&problem.coefficients.mu);
    let driving_power = drive::power(&state.parameters, &flow, &problem.coefficients) + problem.convected_power;
    let (work, viscous_loss) = formula.work_and_viscous_loss(driving_power + pointer_power, dissipation);
    let elastic_energy = membrane::total_energy(&membranes);
    let diagnostics = Diagnostics {
        kinetic_energy,
        elastic_energy,
        contact_energy: 0.0,
        max_speed,
        pressure_jumps: flow.pressure_jumps(),
        wrenches: fem::obstacle_wrenches(&flow, &problem.coefficients),
        residual: solution.residual,
        substeps: 1,
        convective_parts: 1,
        unexplained_rise: kinetic_energy + elastic_energy - state.energy() - work,
    };
    let totals = Totals {
        supplied: state.totals.supplied + work,
        viscous_loss: state.totals.viscous_loss + viscous_loss,
        ..state.totals
    };
    let looks_back = state.parameters.solver.order_in_use() == Order::Second || state.parameters.fluid.convection;
    let last_step = looks_back.then(|| LastStep {
        dt: formula.dt,
        polygons: state.polygons(),
        flow: state.flow.clone(),
        work,
        viscous_loss,
    });
    let history = StepHistory { last_step, backoff: state.history.backoff };
    let mut next = Snapshot {
        origin: state.origin.clone(),
        obstacles: state.obstacles.clone(),
        probes: state.probes.clone(),
        departures: state.departures.clone(),
        membranes,
        flow: Arc::new(flow),
        history,
        diagnostics,
        totals,
        ..*state
    };

    let given = totals.start_energy + totals.supplied.abs();
    let failure = if next.energy().is_finite() { check_motion(state, &next) } else { Some(StepFailure::Runaway) };
    if failure.is_none() {
        let repulsions = next.repulsions();
        next.add_to_wrenches(&repulsions);
        next.diagnostics.contact_energy = closeness::energy_of(&repulsions);
        next.diagnostics.unexplained_rise += next.diagnostics.contact_energy;
    }
    let failure = match failure {
        None if next.energy_is_rising() && next.energy() > RUNAWAY_ENERGY * given && given > 0.0 => {
            Some(StepFailure::Runaway)
        }
        None if !kept_area => Some(StepFailure::Crumpled),
        failure => failure,
    };
    match failure {
        Some(failure) => Err(Stop::new(failure, state, Some(&next))),
        None => Ok(next),
    }
}
