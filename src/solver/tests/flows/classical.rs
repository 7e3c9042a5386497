//! The classical couplings, against a separate implementation and against what their theory promises.

use crate::scene::{Assignment, Scene};
use crate::solver::checkpoint;
use crate::solver::state::Edit;
use crate::solver::tests::*;

const CLASSICAL: [Method; 2] = [Method::Peskin, Method::Uncut];

fn ellipse(method: Method, scheme: Scheme, order: Order, mu: f64, steps: usize) -> Scene {
    let mut scene = preset("ellipse", method, scheme, (mu, 10.0, 0.1 / steps as f64));
    (scene.solver.grid, scene.solver.order, scene.membranes[0].vertices) = (16, order, Some(128));
    scene
}

#[test]
fn the_ellipse_matches_a_separate_implementation() {
    for (method, mu, steps, width, height, drift) in [
        (Method::Peskin, 1.0, 20, 0.313944, 0.386487, -4.21e-4),
        (Method::Peskin, 0.02, 40, 0.374721, 0.310373, -1.69e-2),
        (Method::Uncut, 1.0, 20, 0.321604, 0.370100, -1.31e-2),
        (Method::Uncut, 0.02, 40, 0.323376, 0.285842, -0.241),
    ] {
        let simulation = run(&ellipse(method, Scheme::SemiImplicit, Order::First, mu, steps), steps);
        let membrane = &simulation.state().bodies.membranes()[0];
        assert_near(membrane.vertices[0].x - 0.5, width, 2e-5);
        assert_near(membrane.vertices[32].y - 0.5, height, 2e-5);
        assert_relative(membrane.area_drift(), drift, 0.01);
        assert!(simulation.state().totals.largest_rise < 0.0);
    }
}

#[test]
fn both_schemes_have_both_orders() {
    for scheme in [Scheme::SemiImplicit, Scheme::Explicit] {
        for order in [Order::First, Order::Second] {
            let observed = observed_order(&ellipse(Method::Peskin, scheme, order, 0.2, 20), 0.1, 40, |state| {
                state.polygons().concat()
            });
            assert_near(observed, order as i64 as f64, 0.25);
        }
    }
}

#[test]
fn an_explicit_run_factors_once_for_each_order_and_restarts_exactly() {
    for method in CLASSICAL {
        let scene = ellipse(method, Scheme::Explicit, Order::Second, 1.0, 200);
        let whole = run(&scene, 12);
        assert_eq!((whole.stepper.solves, whole.stepper.factorisations), (12, 2));
        let saved = checkpoint::encode(run(&scene, 6).state()).unwrap();
        let mut resumed = Simulation::resume(checkpoint::decode(saved.as_bytes()).unwrap().into());
        resumed.run_until(whole.time()).unwrap();
        assert_eq!(resumed.state().bodies.membranes(), whole.state().bodies.membranes());
    }
}

#[test]
fn a_resting_circle_has_laplaces_jump_but_false_currents() {
    for method in CLASSICAL {
        let simulation = run(&preset("circle", method, Scheme::SemiImplicit, (1.0, 10.0, 0.01)), 5);
        let diagnostics = &simulation.state().diagnostics;
        assert_relative(diagnostics.pressure_jumps[0], std::f64::consts::TAU * 10.0, 0.03);
        assert!(diagnostics.max_speed > 1e-5 && simulation.state().worst_area_drift() < 0.0);
    }
}

#[test]
fn a_limp_membrane_rides_a_shear_flow_across_the_seam() {
    for method in CLASSICAL {
        let text = format!(
            "box.ends = 'periodic'\nfluid.mu = 1000\nwalls.flow = 'shear'\nsolver = {{ grid = 16, method = '{}' }}
            membrane = [{{ shape = 'circle', center = [0.98, 0.6], radius = 0.1, kappa = 0 }}]",
            method.name()
        );
        let (before, after) = (run(&scene(&text), 10), run(&scene(&text), 20));
        for (from, to) in
            before.state().bodies.membranes()[0].vertices.iter().zip(&after.state().bodies.membranes()[0].vertices)
        {
            assert_near((to - from - Point::new(0.1 * (from.y - 0.5), 0.0)).norm(), 0.0, 1e-9);
        }
    }
}

#[test]
fn what_needs_cut_cells_is_refused_with_its_reason_and_a_run_may_change_method() {
    let switch = |simulation: &mut Simulation, method: Method| {
        simulation.edit(&Edit::Settings(vec![Assignment::new(table::METHOD, method)]))
    };
    for (name, reason) in [("tumbling", "viscosity ratio must be 1"), ("baffle", "on an obstacle")] {
        let mut scene = Scene::preset(name).unwrap();
        assert!(switch(&mut run(&scene, 0), Method::Peskin).unwrap_err().to_string().contains(reason));
        scene.solver.method = Method::Uncut;
        assert!(Simulation::new(&scene).err().unwrap().to_string().contains(reason));
    }
    let mut simulation = run(&ellipse(Method::Conservative, Scheme::SemiImplicit, Order::Second, 1.0, 20), 2);
    for method in [Method::Peskin, Method::Published, Method::Uncut, Method::Conservative] {
        switch(&mut simulation, method).unwrap();
        let energy = simulation.state().energy();
        simulation.step().unwrap();
        assert!((0.98 * energy..energy).contains(&simulation.state().energy()));
    }
}
