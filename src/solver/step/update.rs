//! The end of a solve: the bodies move, the new state is measured, and it is checked that the run can go on from it.

use std::sync::Arc;

use super::bdf::TimeFormula;
use super::drive;
use super::plan::Attempt;
use super::problem::Problem;
use super::stop::{StepFailure, Stop, check_motion};
use crate::scene::{Order, Parameters};
use crate::solver::body::obstacle;
use crate::solver::linear::Solution;
use crate::solver::state::timing::late_work_of_formulas;
use crate::solver::state::{Diagnostics, LastStep, OlderState, Snapshot, late_work_of_edits};

/// A solution with a larger relative residual is not used. Sound solves reach about 1e-12.
const WORST_RESIDUAL: f64 = 1e-6;
/// A run has blown up once its energy is this many times all that it was ever given.
const RUNAWAY_ENERGY: f64 = 100.0;

pub fn moved(
    formula: &TimeFormula<'_>,
    attempt: &Attempt,
    problem: &Problem,
    solution: &Solution,
    pointer_power: f64,
) -> Result<Snapshot, Stop> {
    let (state, Problem { space, coefficients, .. }) = (formula.state, problem);
    if solution.residual > WORST_RESIDUAL {
        return Err(Stop::new(StepFailure::Residual(solution.residual), state, None));
    }
    let mut next = Snapshot { time: attempt.time, ..state.clone() };
    let starts = formula.starts();
    let context = formula.context(space, coefficients, &starts);
    let (mut max_speed, mut has_lost_area, mut power_on_bodies) = (0.0f64, false, 0.0);
    let moving = next.bodies_mut().filter(|(_, body)| problem.coupled.contains(&body.id()));
    for ((index, body), coupling) in moving.zip(&problem.couplings) {
        let motion = body.advance(index, &context, coupling, &solution.values);
        max_speed = max_speed.max(motion.top_speed);
        has_lost_area |= motion.has_lost_area;
        power_on_bodies += motion.power;
    }
    for fibre in next.fibres.iter_mut().filter(|_| state.has_moving_obstacles()) {
        fibre.follow_obstacles(space.cut.grid, |index| &next.obstacles[index].vertices);
    }

    let mut flow = space.flow(&solution.values);
    flow.driving_gradient = state.parameters.body_force();
    obstacle::fill_solids(&mut flow, &next.obstacles);
    let flow = Arc::new(flow);
    next.flow = flow.clone();

    let (of_fluid, dissipation) = flow.kinetic_energy_and_dissipation(coefficients);
    let (kinetic_energy, elastic_energy) = (of_fluid + next.kinetic_energy_of_bodies(), next.elastic_energy());
    let wrenches = obstacle::wrenches(&flow, coefficients, &next.obstacles);
    let mut power = drive::power(&next, coefficients, &wrenches) + problem.convected_power + power_on_bodies;
    power += drive::power_through_contact(formula, &problem.cushions, &problem.couplings, &solution.values);
    if let Some(transported) = problem.transported_energy
        && !state.parameters.fluid.convection
    {
        // Without convection, the equations themselves give energy to fluid that a denser region moves into.
        power += formula.transport_power(transported);
    }
    let (work, viscous_loss) = formula.work_and_viscous_loss(power + pointer_power, dissipation);
    let all_work = work
        + if formula.is_second_order() {
            late_work_of_formulas(state, &next) + late_work_of_edits(state, &next)
        } else {
            0.0
        };
    next.diagnostics = Diagnostics {
        kinetic_energy,
        elastic_energy,
        max_speed: max_speed.max(flow.top_speed()),
        pressure_jumps: flow.pressure_jumps(),
        wrenches,
        residual: solution.residual,
        substeps: 1,
        work: all_work,
        unexplained_rise: kinetic_energy + elastic_energy - state.energy() - all_work,
        ..Diagnostics::default()
    };
    next.totals.supplied += all_work;
    next.totals.viscous_loss += viscous_loss;
    let Parameters { solver, fluid, .. } = state.parameters;
    let looks_back = solver.order_in_use() == Order::Second || fluid.convection || solver.tolerance.is_some();
    next.history.last_step = looks_back.then(|| LastStep {
        dt: formula.dt,
        polygons: state.polygons(),
        flow: state.flow.clone(),
        work,
        viscous_loss,
        kinetic_energy: state.diagnostics.kinetic_energy,
        older: state
            .history
            .last_step
            .as_ref()
            .filter(|_| solver.tolerance.is_some() && !state.is_jolted())
            .map(OlderState::before),
    });

    let failure = if next.energy().is_finite() { check_motion(state, &next) } else { Some(StepFailure::Runaway) };
    if let Some(failure) = failure {
        return Err(Stop::new(failure, state, Some(&next)));
    }
    obstacle::add_driving_pressure(&flow, &mut next.diagnostics.wrenches);
    for repulsion in next.repulsions() {
        repulsion.add_to_wrench(&flow.cut, &mut next.diagnostics.wrenches);
        next.diagnostics.contact_energy += repulsion.energy();
    }
    next.diagnostics.unexplained_rise += next.diagnostics.contact_energy;
    next.book_recent_loss(state);
    let given = next.totals.start_energy + next.totals.supplied.abs();
    if next.energy_is_rising() && next.energy() > RUNAWAY_ENERGY * given && given > 0.0 {
        Err(Stop::new(StepFailure::Runaway, state, Some(&next)))
    } else if has_lost_area {
        Err(Stop::new(StepFailure::Crumpled, state, Some(&next)))
    } else {
        Ok(crate::solver::state::after_departures(next))
    }
}
