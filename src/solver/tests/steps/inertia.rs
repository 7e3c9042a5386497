//! Convection: along characteristics, and as a load with the division of a step that keeps it stable.

use std::sync::Arc;

use crate::output::quantity::Summary;
use crate::scene::{Advection, Scene};
use crate::solver::state::Snapshot;
use crate::solver::step::Status;
use crate::solver::tests::*;
use crate::solver::warning::Subject;

const WAKE: &str = "box = { size = [2, 1], ends = 'open' }\nwalls = { flow = 'poiseuille', rate = 2.0 }
    fluid = { mu = 0.02, convection = true }\nsolver.grid = 24\n[[obstacle]]\nshape = 'circle'\nradius = 0.15\ncenter = [0.6, 0.45]";

fn wake(advection: Advection) -> Scene {
    let mut scene = scene(WAKE);
    scene.solver.advection = advection;
    scene
}

#[test]
fn with_convection_the_ellipse_follows_its_true_motion() {
    for advection in [Advection::Load, Advection::Characteristics] {
        let mut scene = preset("ellipse", Method::Conservative, Scheme::SemiImplicit, (0.02, 10.0, 0.1 / 40.0));
        (scene.fluid.convection, scene.solver.advection) = (true, advection);
        let extents = half_extents(run(&scene, 40).state());
        assert_near(extents.x, 0.387986, 5e-4);
        assert_near(extents.y, 0.308106, 5e-4);
    }
}

#[test]
fn a_long_step_is_divided_and_gives_what_short_ones_do() {
    let after = |dt: f64| {
        let mut scene = wake(Advection::Load);
        scene.solver.dt = dt;
        run(&scene, (1.0 / dt).round() as usize)
    };
    let (long, short) = (after(0.25), after(0.001));
    assert!(long.state().diagnostics.convective_parts > 20 && short.summary().subdivided_steps == 0);
    assert_eq!((long.summary().subdivided_steps, long.summary().first_order_steps), (4, 1));
    assert_relative(long.summary().obstacles[0].force[0], short.summary().obstacles[0].force[0], 2e-3);
    assert_relative(long.summary().reynolds_number, 40.0, 1e-12);
}

#[test]
fn a_step_that_would_take_too_many_parts_is_refused_at_once() {
    let mut scene = wake(Advection::Load);
    (scene.solver.dt, scene.walls.rate) = (10.0, 100.0);
    let mut simulation = run(&scene, 0);
    assert!(simulation.step().unwrap_err().to_string().contains("too fast for convection"));
    assert_eq!(simulation.stepper.solves, 0);
}

#[test]
fn the_energy_budget_allows_for_what_the_ends_bring_in() {
    for advection in [Advection::Load, Advection::Characteristics] {
        let states = trace(run(&wake(advection), 0), 1.5).0;
        let (early, late) = (&states[50], states.last().unwrap());
        let share = (late.scheme_loss() - early.scheme_loss()) / (late.totals.viscous_loss - early.totals.viscous_loss);
        assert!(share.abs() < 0.05 && states.iter().all(|state| !state.energy_is_rising()), "{advection:?}: {share}");
    }
}

fn coarse_wake(advection: Advection, mu: f64, dt: f64) -> Vec<Arc<Snapshot>> {
    let mut scene = wake(advection);
    (scene.solver.grid, scene.solver.dt, scene.fluid.mu) = (12, dt, mu);
    let (states, status) = trace(run(&scene, 0), 2.0);
    assert_eq!(status, Status::Completed, "μ = {mu}");
    states
}

fn warns_of(state: &Snapshot, subject: Subject) -> bool {
    state.warnings.iter().any(|warning| warning.subject == subject)
}

#[test]
fn the_load_keeps_a_slow_wake_smooth_however_long_the_step() {
    let states = coarse_wake(Advection::Load, 0.02, 0.25);
    assert!(states.iter().all(|state| state.diagnostics.max_speed < 3.0 && state.warnings.is_empty()));
}

/// Potential flow passes a cylinder at twice the speed that meets it, and the walls add a tenth at this blockage.
#[test]
fn a_fast_wake_keeps_to_the_speed_of_potential_flow_and_warns_if_too_fine_for_the_grid() {
    for (mu, dt) in [0.004, 0.001, 0.0001].into_iter().flat_map(|mu| [(mu, 0.1), (mu, 0.02), (mu, 0.005)]) {
        let states = coarse_wake(Advection::Characteristics, mu, dt);
        let top_speed = states.iter().map(|state| state.diagnostics.max_speed).fold(0.0, f64::max);
        assert!(top_speed < 4.4, "μ = {mu}, Δt = {dt}: {top_speed}");
        assert!(mu > 0.001 || warns_of(states.last().unwrap(), Subject::FastFlow), "μ = {mu}");
    }
}

/// Schäfer and Turek's cylinder at Re = 20 has the drag coefficient 5.5795.
#[test]
fn the_drag_in_a_steady_flow_is_right_at_any_step() {
    let channel = scene(
        "box = { size = [2.2, 0.41], ends = 'open' }\nfluid = { mu = 0.002, convection = true }\nsolver.grid = 24
        walls = { flow = 'poiseuille', rate = 0.3 }\nobstacle = [{ shape = 'circle', center = [0.2, 0.2], radius = 0.05 }]",
    );
    for dt in [8.0, 0.5, 0.04] {
        let summary = run_until(&with_dt(channel.clone(), dt), 8.0).summary();
        assert_relative(2.0 * summary.obstacles[0].force[0] / (0.2 * 0.2 * 0.1), 5.5795, 0.02);
        assert!(summary.warnings.is_empty());
    }
}

/// Nothing at the start tells how fast it is going to fall.
#[test]
fn one_long_step_from_rest_is_divided_once_its_speed_is_known() {
    let mut falling = Scene::preset("falling-ellipse").unwrap();
    falling.solver.grid = 24;
    let [long, short] = [0.8, 0.01].map(|dt| run_until(&with_dt(falling.clone(), dt), 0.8).summary());
    let fall =
        |summary: &Summary| summary.obstacles[0].centroid[1] - run(&falling, 0).summary().obstacles[0].centroid[1];
    assert_eq!((long.steps, long.subdivided_steps), (1, 1));
    assert_relative(fall(&long), fall(&short), 0.05);
}

/// A parabola along a channel is carried into itself, so no path may pick up an error at a wall or at the seam.
#[test]
fn characteristics_leave_poiseuille_flow_as_it_is_at_any_courant_number() {
    for dt in [0.013, 0.7, 9.0] {
        let text = format!(
            "box = {{ size = [2, 1], ends = 'periodic' }}\nwalls = {{ flow = 'poiseuille', rate = 3.0 }}
            fluid = {{ mu = 4.0, convection = true }}\nsolver = {{ grid = 6, dt = {dt} }}"
        );
        let state = run(&scene(&text), 150).state().clone();
        for at in [Point::new(0.01, 0.03), Point::new(1.3, 0.4), Point::new(1.99, 0.9)] {
            assert_near((state.flow.velocity(at) - Point::new(12.0 * at.y * (1.0 - at.y), 0.0)).norm(), 0.0, 1e-9);
        }
    }
}

#[test]
fn vortices_leave_through_the_outlet_without_a_burst_at_steps_of_several_cells() {
    let mut scene = Scene::preset("vortex-street").unwrap();
    (scene.fluid.mu, scene.domain.size[0], scene.solver.grid, scene.solver.dt) = (0.0004, 1.0, 24, 0.02);
    let (states, status) = trace(run(&scene, 0), 4.0);
    let top_speed = states.iter().map(|state| state.diagnostics.max_speed).fold(0.0, f64::max);
    assert!(status == Status::Completed && top_speed < 4.4, "{top_speed}");
}
