//! The conservative method's three cures, and changes in mid-run.

use std::f64::consts::PI;

use crate::library::source;
use crate::scene::overrides::Overrides;
use crate::scene::{Assignment, Scene, preset_names};
use crate::solver::step::{Attempt, Status, Stepper, Touch};
use crate::solver::tests::*;

#[test]
fn a_regular_polygon_rests_with_the_exact_pressure_jump() {
    for (m, center, scheme) in [
        (3, [0.5, 0.5], "semi-implicit"),
        (7, [0.43, 0.61], "semi-implicit"),
        (104, [0.5, 0.5], "semi-implicit"),
        (104, [0.5, 0.5], "explicit"),
        (150, [0.3713, 0.5911], "semi-implicit"),
    ] {
        let text = format!(
            "solver = {{ dt = 0.002, scheme = '{scheme}' }}\n[[membrane]]\nshape = 'circle'\nvertices = {m}\ncenter = {center:?}"
        );
        let summary = run(&scene(&text), 10).summary();
        assert!(summary.max_speed < 1e-10, "m = {m}: {:e}", summary.max_speed);
        assert_relative(summary.membranes[0].pressure_jump, 20.0 * f64::from(m) * (PI / f64::from(m)).tan(), 1e-10);
    }
}

#[test]
fn every_preset_keeps_its_area_at_any_step() {
    for name in preset_names() {
        for dt in [1e-4, 1e-2, 0.1, 1.0] {
            let mut scene = Scene::preset(name).unwrap();
            scene.solver.dt = dt;
            if scene.membranes.is_empty() {
                continue;
            }
            let mut simulation = run(&scene, 0);
            for _ in 0..4 {
                let outcome = simulation.step();
                assert!(outcome.is_ok() || name == "blow-up", "{name} at {dt}: {outcome:?}");
                assert!(simulation.state().worst_area_drift().abs() < 1e-11, "{name} at {dt}");
            }
        }
    }
}

#[test]
fn the_explicit_limit_lies_between_0_004_and_0_01() {
    for name in ["ellipse", "heart"] {
        for (dt, status) in [(0.05, Status::BlewUp), (0.01, Status::BlewUp), (0.004, Status::Completed)] {
            let mut simulation = run(&preset(name, Method::Conservative, Scheme::Explicit, (1.0, 6.0, dt)), 0);
            let stopped = simulation.run_until(1.0).is_err();
            let summary = simulation.summary();
            assert_eq!((summary.status, summary.subdivided_steps), (status, 0), "{name} at {dt}");
            assert!(stopped || summary.max_energy_rise < 1e-10, "{name} at {dt}");
        }
    }
}

#[test]
fn a_step_that_would_tangle_is_redone() {
    // In a thin fluid the arms snap back further than their own width in one step.
    let overrides =
        Overrides { fit: true, assignments: vec![Assignment::new(table::MU, 0.01)], ..Overrides::default() };
    let start = source::open("tests/samples/outlines/thin-arms.txt".as_ref(), &overrides).unwrap().state;
    let (states, status) = trace(Simulation::resume(start.into()), 0.2);
    let last = states.last().unwrap();
    assert!(status == Status::Completed && last.totals.largest_rise < 0.0 && last.worst_area_drift().abs() < 1e-12);
    let before = &states.windows(2).find(|pair| pair[1].diagnostics.was_redone).unwrap()[0];
    let ready = crate::solver::step::remeshed(before, None);
    let stop = Stepper::default().solve(&ready, &Attempt::plain(&ready, 0.01)).unwrap_err();
    assert!(stop.status() == Status::Tangled && stop.to_string().contains("crossed itself"), "{stop}");
}

#[test]
fn only_the_conservative_method_redoes_a_step_that_would_cross_a_wall() {
    let text = |method: &str| {
        let ellipse =
            "shape = 'ellipse'\ncenter = [0.3764, 0.6622]\nsemi_axes = [0.3263, 0.2294]\nangle = 165.4\nkappa = 1.1e4";
        format!("fluid.mu = 0.033\nsolver = {{ grid = 23, dt = 1.0, method = '{method}' }}\n[[membrane]]\n{ellipse}")
    };
    let rescued = run(&scene(&text("conservative")), 3).summary();
    assert!(rescued.subdivided_steps > 0 && rescued.max_energy_rise <= 1e-10, "{}", rescued.subdivided_steps);
    assert_near(rescued.time, 3.0, 1e-15);
    let mut published = run(&scene(&text("published")), 0);
    assert_eq!(published.run_until(3.0).unwrap_err().status(), Status::LeftBox);
}

#[test]
fn changing_the_grid_carries_the_flow_over() {
    let scene = Scene::preset("ringing").unwrap();
    let unchanged = run(&scene, 30);
    for n in [24, 45] {
        let mut simulation = run(&scene, 20);
        let before = simulation.state().clone();
        let mut parameters = before.parameters;
        parameters.solver.grid = n;
        simulation.edit(&with_parameters(&before, parameters)).unwrap();
        assert_relative(simulation.state().diagnostics.kinetic_energy, before.diagnostics.kinetic_energy, 0.02);
        assert_relative(simulation.state().diagnostics.elastic_energy, before.diagnostics.elastic_energy, 1e-12);
        (0..10).for_each(|_| simulation.step().unwrap());
        assert!((half_extents(simulation.state()) - half_extents(unchanged.state())).norm() < 1e-3);
    }
}

#[test]
fn switching_method_holds_the_area_reached_so_far() {
    let mut simulation =
        run(&preset("stretched-circle", Method::Published, Scheme::SemiImplicit, (1.0, 10.0, 0.01)), 3);
    let (mut parameters, drift) = (simulation.state().parameters, simulation.state().worst_area_drift());
    parameters.solver.method = Method::Conservative;
    simulation.edit(&with_parameters(simulation.state(), parameters)).unwrap();
    simulation.run_until(0.1).unwrap();
    assert!(drift > 0.01);
    assert_near(simulation.state().worst_area_drift(), drift, 1e-12);
}

#[test]
fn a_pull_moves_the_membrane_and_accounts_for_the_energy() {
    let mut simulation = run(&Scene::preset("circle").unwrap(), 0);
    simulation.stepper.touch = Some(Touch::Pull { body: BodyId::Membrane(0), s: 0.0, target: Point::new(0.9, 0.5) });
    simulation.run_until(0.5).unwrap();
    let state = simulation.state();
    assert!(state.bodies.membranes()[0].vertices[0].x > 0.86, "{}", state.bodies.membranes()[0].vertices[0].x);
    assert!(state.worst_area_drift().abs() < 1e-12 && state.totals.supplied > 0.0 && state.scheme_loss() > 0.0);
    assert_eq!(state.totals.subdivided_steps, 0);
}

#[test]
fn stirring_drags_the_fluid_along() {
    for mu in [0.001, 1.0, 100.0] {
        let mut simulation = run(&preset("circle", Method::Conservative, Scheme::SemiImplicit, (mu, 10.0, 0.01)), 0);
        let at = Point::new(0.5, 0.5);
        simulation.stepper.touch = Some(Touch::Stir { at, velocity: Point::new(0.0, 0.2) });
        simulation.run_until(0.2).unwrap();
        let velocity = simulation.state().flow.velocity(at);
        assert!((0.03..0.25).contains(&velocity.y) && velocity.x.abs() < 1e-3, "μ = {mu}: {velocity}");
        assert_eq!(simulation.state().totals.subdivided_steps, 0);
    }
}

/// The share is that of the penalties, which stays, plus that of the time step. Backward Euler's is O(Δt).
#[test]
fn the_schemes_share_of_the_energy_falls_at_the_order_of_the_step() {
    let scheme_share = |order: Order, dt: f64| {
        let mut scene = preset("ellipse", Method::Conservative, Scheme::SemiImplicit, (1.0, 10.0, dt));
        (scene.solver.order, scene.solver.grid) = (order, 16);
        let (states, _) = trace(run(&scene, 0), 0.05);
        // The sudden start has a layer in time that no Δt here resolves.
        let (early, late) = (&states[states.len() / 5], &states[states.len() - 1]);
        (late.scheme_loss() - early.scheme_loss()) / (late.totals.viscous_loss - early.totals.viscous_loss)
    };
    for (order, factor) in [(Order::First, 2.0), (Order::Second, 4.0)] {
        let [coarse, middle, fine] = [0.001, 0.0005, 0.00025].map(|dt| scheme_share(order, dt));
        assert!(
            ((coarse - middle) / (middle - fine) / factor - 1.0).abs() < 0.15,
            "{order:?}: {coarse} {middle} {fine}"
        );
    }
}
