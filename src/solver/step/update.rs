//! The end of a solve: the bodies move, the new state is measured, and it is checked that the run can go on from it.

use std::sync::Arc;

use super::attempt::Attempt;
use super::bdf::Bdf;
use super::departure::after_departures;
use super::problem::{Problem, Solved};
use super::stop::{StepFailure, Stop, check_motion};
use super::timing;
use crate::geometry::polygon;
use crate::scene::{Order, Parameters};
use crate::solver::body::{Motion, Wrench, add_driving_pressure, fill_solids, wrenches};
use crate::solver::linear::Solution;
use crate::solver::state::{Diagnostics, LastStep, OlderState, Snapshot};

/// A solution with a larger relative residual is not used. Sound solves reach about 1e-12.
const WORST_RESIDUAL: f64 = 1e-6;
/// A run has blown up once its energy is this many times all that it was ever given.
const RUNAWAY_ENERGY: f64 = 100.0;

/// Moves every body by the solution's `values`, and sums up their motions.
fn move_bodies(next: &mut Snapshot, bdf: &Bdf<'_>, problem: &Problem, values: &[f64]) -> Motion {
    let context = bdf.context(&problem.space, &problem.coefficients);
    let mut total = Motion::default();
    for (index, body) in next.bodies.iter_mut().enumerate() {
        let motion = body.advance(index, &context, &problem.couplings[index], values);
        total.top_speed = total.top_speed.max(motion.top_speed);
        total.has_lost_area |= motion.has_lost_area;
        total.power += motion.power;
    }
    if bdf.state.has_moving_obstacles() {
        let solids = next.bodies.solid_shapes();
        for body in next.bodies.elastic_mut() {
            body.follow_solids(problem.space.cut.grid, &solids);
        }
    }
    total
}

/// What the step after this one needs to know of it, if anything.
fn as_last_step(bdf: &Bdf<'_>, work: f64, viscous_loss: f64) -> Option<LastStep> {
    let state = bdf.state;
    let Parameters { solver, fluid, .. } = state.parameters;
    if solver.order_in_use() == Order::First && !fluid.convection && solver.tolerance.is_none() {
        return None;
    }
    let older = match &state.earlier.last_step {
        Some(last) if solver.tolerance.is_some() && !state.is_jolted() => Some(OlderState::before(last)),
        _ => None,
    };
    let kinetic_energy = state.diagnostics.kinetic_energy;
    Some(LastStep {
        dt: bdf.dt,
        polygons: state.polygons(),
        flow: state.flow.clone(),
        work,
        viscous_loss,
        kinetic_energy,
        older,
    })
}

/// The repulsion stands in for a film of fluid, so on a solid its force counts as the fluid's.
fn measure_contact(next: &mut Snapshot) {
    let cut = &next.flow.cut;
    let repulsions = next.repulsions();
    let solids = (0..next.bodies.len()).filter(|&index| next.bodies[index].solid().is_some());
    for ((index, wrench), vertices) in solids.zip(&mut next.diagnostics.wrenches).zip(&cut.solids.polygons) {
        let centroid = polygon::centroid(vertices);
        for repulsion in &repulsions {
            let Wrench { force, torque } = repulsion.wrench_on(index, centroid, cut.grid);
            wrench.force += force;
            wrench.torque += torque;
        }
    }
    for repulsion in &repulsions {
        next.diagnostics.contact_energy += repulsion.energy();
    }
}

/// The state that a `solution` leads to, or why the run cannot go on from it.
pub fn next_state(bdf: &Bdf<'_>, attempt: &Attempt, problem: &Problem, solution: &Solution) -> Result<Snapshot, Stop> {
    let state = bdf.state;
    if solution.residual > WORST_RESIDUAL {
        return Err(Stop::new(StepFailure::Residual(solution.residual), state, None));
    }
    let mut next = Snapshot { time: attempt.time, ..state.clone() };
    let motion = move_bodies(&mut next, bdf, problem, &solution.values);

    let mut flow = problem.space.flow(&solution.values);
    flow.driving_gradient = state.parameters.body_force();
    fill_solids(&mut flow, &next.bodies.solids());
    let (energy_of_fluid, dissipation) = flow.kinetic_energy_and_dissipation(&problem.coefficients);
    next.diagnostics = Diagnostics {
        kinetic_energy: energy_of_fluid + next.kinetic_energy_of_bodies(0),
        elastic_energy: next.elastic_energy(),
        max_speed: motion.top_speed.max(flow.top_speed()),
        pressure_jumps: flow.pressure_jumps(),
        wrenches: wrenches(&flow, &problem.coefficients, &next.bodies.solids()),
        residual: solution.residual,
        substeps: 1,
        ..Diagnostics::default()
    };
    next.flow = Arc::new(flow);

    // The energy budget: the energy may rise by the work of the sources, and no more.
    let solved = Solved { bdf, problem, values: &solution.values, next: &next };
    let power = motion.power + problem.sources.iter().map(|source| source.power(&solved)).sum::<f64>();
    let (work, viscous_loss) = bdf.work_and_viscous_loss(power, dissipation);
    let late_work = if bdf.order() == Order::Second { timing::late_work(state, &next) } else { 0.0 };
    next.diagnostics.work = work + late_work;
    // The new contact energy is still missing here, and is added below.
    next.diagnostics.unexplained_rise = next.energy() - state.energy() - next.diagnostics.work;
    next.totals.supplied += next.diagnostics.work;
    next.totals.viscous_loss += viscous_loss;
    next.earlier.last_step = as_last_step(bdf, work, viscous_loss);

    let failure = if next.energy().is_finite() { check_motion(state, &next) } else { Some(StepFailure::Runaway) };
    if let Some(failure) = failure {
        return Err(Stop::new(failure, state, Some(&next)));
    }
    // Gaps have a meaning only now that nothing is known to have crossed.
    add_driving_pressure(&next.flow, &mut next.diagnostics.wrenches);
    measure_contact(&mut next);
    next.diagnostics.unexplained_rise += next.diagnostics.contact_energy;
    next.book_recent_loss(state);

    let given = next.totals.start_energy + next.totals.supplied.abs();
    if next.energy_is_rising() && next.energy() > RUNAWAY_ENERGY * given && given > 0.0 {
        Err(Stop::new(StepFailure::Runaway, state, Some(&next)))
    } else if motion.has_lost_area {
        Err(Stop::new(StepFailure::Crumpled, state, Some(&next)))
    } else {
        Ok(after_departures(next))
    }
}
