//! Drives and materials that follow formulas in time, slip walls and a uniform inflow.

use nalgebra::Complex;

use crate::scene::Scene;
use crate::solver::state::Snapshot;
use crate::solver::step::Status;
use crate::solver::tests::*;

/// u = Im[e^(iωt) sinh λy / sinh λH], with λ² = iω/ν and ν = μ/2ρ.
#[test]
fn an_oscillating_lid_gives_stokes_layer() {
    let text = "box.ends = 'periodic'\nfluid = { mu = 1.2, density = 2 }\nwalls = { flow = 'lid', rate = 'sin(10*t)' }
        solver = { grid = 12, dt = 0.002 }";
    let simulation = run(&scene(text), 2000);
    let (state, root) = (simulation.state(), (10.0f64 / 0.3 / 2.0).sqrt());
    let wave = |phase: f64| Complex::new(phase.cos(), phase.sin());
    let sinh = |y: f64| (wave(root * y) * (root * y).exp() - wave(-root * y) * (-root * y).exp()) / 2.0;
    for y in [0.3, 0.6, 0.9] {
        assert_near(state.flow.velocity(Point::new(0.4, y)).x, (wave(40.0) * sinh(y) / sinh(1.0)).im, 5e-4);
    }
    assert!(simulation.stepper.factorisations < 100 && gap_in_budget(state).abs() < 0.005, "{}", gap_in_budget(state));
}

#[test]
fn formulas_keep_the_second_order_and_their_work_closes_the_budget() {
    for pulse in ["kappa = '10*(1 + 0.5*sin(30*t))'", "rest_length = '0.5*sin(20*t)^2'"] {
        let pulsing = scene(&format!(
            "fluid.mu = 0.5\nsolver = {{ grid = 16, remesh = false }}\n[[membrane]]\nshape = 'ellipse'\nvertices = 96\n{pulse}"
        ));
        // With fewer steps, a term of third order still shows.
        assert_near(observed_order(&pulsing, 0.1, 80, |state| state.polygons().concat()), 2.0, 0.15);
        assert_near(observed_order(&pulsing, 0.1, 100, |state| vec![state.totals.supplied * Point::x()]), 2.0, 0.5);
        let simulation = run(&with_dt(pulsing.clone(), 0.001), 100);
        assert!(simulation.state().scheme_loss().abs() < 0.01 * simulation.state().totals.viscous_loss);
        assert_restarts_exactly(&pulsing);
    }
}

#[test]
fn a_formula_that_fails_stops_the_run_and_says_when() {
    for (line, words) in [
        (
            "membrane = [{ shape = 'circle', kappa = '1 - 22*t' }]",
            "At t = 0.05 a formula failed: membrane 1: `kappa` is -0.1",
        ),
        ("walls = { flow = 'lid', rate = 'sqrt(0.025 - t)' }", "At t = 0.03 a formula failed: `walls.rate` is NaN"),
        (
            "obstacle = [{ shape = 'circle', turn = 'ln(0.015 - t)' }]",
            "At t = 0.02 a formula failed: obstacle 1: `turn` is NaN",
        ),
    ] {
        let mut simulation = run(&scene(&format!("solver.grid = 8\n{line}")), 0);
        let stop = simulation.run_until(1.0).unwrap_err();
        assert!(stop.status() == Status::BadFormula && stop.to_string().starts_with(words), "{stop}");
        assert!(simulation.summary().energy.is_finite());
    }
    let error = Scene::from_toml("[[membrane]]\nshape = 'circle'\nkappa = '2*(t + '").unwrap_err().to_string();
    assert!(error.starts_with("line 3: `kappa`") && error.ends_with("2*(t +▸"), "{error}");
}

#[test]
fn reset_and_saving_keep_a_formula_and_start_it_again() {
    let mut simulation = run(&scene("solver.grid = 8\nwalls.flow = 'lid'\n[[membrane]]\nshape = 'circle'"), 3);
    simulation.set_parameter("kappa", "1 + 100*t").unwrap();
    simulation.set_parameter("walls.rate", "cos(t)").unwrap();
    assert_near(simulation.state().bodies.membranes()[0].material.kappa, 4.0, 1e-12);
    let reset = simulation.state().reset().unwrap().0;
    let reopened = Snapshot::new(&scene(&simulation.state().start_scene().to_toml().unwrap())).unwrap();
    assert_eq!((reset.bodies.membranes()[0].material.kappa, reset.parameters.walls.rate), (1.0, 1.0));
    assert_eq!((reopened.materials(), reopened.parameters), (reset.materials(), reset.parameters));
    assert!(reset.bodies.membranes()[0].material.has_formulas());
}

#[test]
fn a_plug_passes_between_slip_walls_untouched_and_one_slip_wall_halves_a_channel() {
    let text = "box = { size = [2, 1], ends = 'open', slip = ['top', 'bottom'] }\nwalls = { flow = 'uniform', rate = 3 }\nsolver.grid = 6";
    let plug = run(&scene(text), 4);
    for at in [[0.1, 0.0], [1.3, 0.4], [2.0, 1.0]] {
        assert_near((plug.state().flow.velocity(at.into()) - Point::new(3.0, 0.0)).norm(), 0.0, 1e-9);
    }
    // Under the same force, this is the lower half of a channel twice as high, whose top speed is four times as great.
    let text = "box = { ends = 'periodic', slip = ['top'] }\nwalls.flow = 'poiseuille'\nsolver = { grid = 6, dt = 10 }";
    let half = run(&scene(text), 30);
    for y in [0.3, 1.0] {
        assert_near(half.state().flow.velocity(Point::new(0.2, y)).x, 4.0 * y * (2.0 - y), 1e-8);
    }
}

/// Its formula has parts of 1e200 at t = 25, and far beyond 1e308 at t = 40.
#[test]
fn an_obstacle_that_is_turned_and_then_held_comes_to_rest() {
    let mut ramp = scene(include_str!("../../../../tests/samples/flows/ramp-and-hold.toml"));
    ramp.solver.dt = 0.5;
    let mut simulation = run(&ramp, 0);
    for time in [25.0, 40.0] {
        simulation.run_until(time).unwrap();
        assert_near(simulation.state().bodies.obstacles()[0].motion.velocity.z, 0.0, 1e-12);
        assert!(simulation.summary().max_speed < 1e-9);
    }
}
