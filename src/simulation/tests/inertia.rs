//! Convection, and the division of a step that keeps it stable.

use super::*;

const WAKE: &str = "box = { size = [2, 1], ends = 'open' }\nwalls = { flow = 'poiseuille', rate = 2.0 }
    fluid = { mu = 0.02, convection = true }\nsolver.grid = 24\n[[obstacle]]\nshape = 'circle'\nradius = 0.15\ncenter = [0.6, 0.45]";

#[test]
fn with_convection_the_ellipse_follows_its_true_motion() {
    let mut scene = preset("ellipse", Method::Conservative, Scheme::SemiImplicit, (0.02, 10.0, 0.1 / 40.0));
    (scene.fluid.convection, scene.membranes[0].vertices) = (true, Some(256));
    let extents = half_extents(run(&scene, 40).state());
    assert_near(extents.x, 0.387986, 5e-4);
    assert_near(extents.y, 0.308106, 5e-4);
}

#[test]
fn a_long_step_is_divided_and_gives_what_short_ones_do() {
    let after = |dt: f64| {
        let mut scene = scene(WAKE);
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
fn the_energy_budget_allows_for_what_the_ends_bring_in() {
    let states = trace(run(&scene(WAKE), 0), 1.5).0;
    let (early, late) = (&states[50], states.last().unwrap());
    let share = (late.scheme_loss() - early.scheme_loss()) / (late.totals.viscous_loss - early.totals.viscous_loss);
    assert!(share.abs() < 0.05 && states.iter().all(|state| !state.energy_is_rising()), "{share}");
}

#[test]
fn a_wake_stays_smooth_however_long_the_step_and_one_too_fine_for_the_grid_goes_on_with_a_warning() {
    let states = |mu: f64, dt: f64| {
        let mut scene = scene(WAKE);
        (scene.solver.grid, scene.solver.dt, scene.fluid.mu) = (12, dt, mu);
        let (states, status) = trace(run(&scene, 0), 2.0);
        assert_eq!(status, Status::Completed, "μ = {mu}");
        states
    };
    let smooth = states(0.02, 0.25);
    assert!(smooth.iter().all(|state| state.diagnostics.max_speed < 3.0 && state.warnings.is_empty()));
    for mu in [0.001, 0.0001] {
        assert!(states(mu, 0.1)[20].warnings[0].text.contains("too fast for the grid"), "μ = {mu}");
    }
}

#[test]
fn a_step_that_would_take_too_many_parts_is_refused_at_once() {
    let mut scene = scene(WAKE);
    (scene.solver.dt, scene.walls.rate) = (10.0, 100.0);
    let mut simulation = run(&scene, 0);
    assert!(simulation.step().unwrap_err().to_string().contains("too fast for convection"));
    assert_eq!(simulation.stepper.solves, 0);
}
