//! Against the true motion from a fitted high-order mesh, and exact results beyond the paper's physics.

use std::f64::consts::{PI, TAU};

use crate::solver::state::Snapshot;
use crate::solver::step::Status;
use crate::solver::tests::*;

#[test]
fn the_ellipse_follows_the_true_motion() {
    // Each row ends with the steps and the tolerance at first order, and at second.
    for (mu, mu_inside, kappa, rest_length, time, expected, runs) in [
        (1.0, 1.0, 10.0, 0.0, 0.1, [0.324758, 0.370356], [(160, 2e-4), (20, 6e-5)]),
        (0.02, 0.02, 10.0, 0.0, 0.1, [0.38609, 0.30968], [(160, 2e-3), (40, 5e-4)]),
        (1.0, 10.0, 10.0, 0.0, 0.2, [0.329373, 0.364703], [(160, 6e-5), (40, 3e-5)]),
        (1.0, 0.1, 10.0, 0.0, 0.1, [0.326087, 0.368746], [(160, 2e-4), (40, 3e-5)]),
        (1.0, 1.0, 20.0, 1.5, 0.1, [0.315582, 0.381983], [(160, 2e-4), (40, 5e-5)]),
    ] {
        for (order, (steps, tolerance)) in [Order::First, Order::Second].into_iter().zip(runs) {
            let settings = (mu, kappa, time / steps as f64);
            let mut scene = preset("ellipse", Method::Conservative, Scheme::SemiImplicit, settings);
            scene.solver.order = order;
            let spec = &mut scene.membranes[0];
            spec.set(table::MU_INSIDE, mu_inside);
            spec.set(table::REST_LENGTH, rest_length);
            let measured = half_extents(run(&scene, steps).state());
            (0..2).for_each(|axis| assert_near(measured[axis], expected[axis], tolerance));
        }
    }
}

#[test]
fn a_circle_with_rest_length_and_bending_has_the_exact_jump() {
    let summary = run(&scene("[[membrane]]\nshape = 'circle'\nradius = 0.3\ncenter = [0.45, 0.52]\nvertices = 400\nrest_length = 1.2\nbending = 0.05"), 5).summary();
    assert!(summary.max_speed < 1e-9, "{:e}", summary.max_speed);
    // The polygon differs from the circle by O(1/m²).
    assert_relative(summary.membranes[0].pressure_jump, 10.0 * (TAU * 0.3 - 1.2) / 0.3 + 8.0 * PI.powi(3) * 0.05, 5e-5);
}

#[test]
fn a_limp_ellipse_follows_an_extensional_flow() {
    let text = "walls = { flow = 'extension', rate = 2.0 }\nsolver.dt = 0.001\n[[membrane]]\nshape = 'ellipse'\nsemi_axes = [0.15, 0.25]\nkappa = 0.0";
    let mut simulation = run(&scene(text), 0);
    let error = |state: &Snapshot| {
        let points = (0..400).map(|k| Point::new(f64::from(k % 20) + 0.3, f64::from(k / 20) + 0.6) / 20.0);
        points.map(|p| (state.flow.velocity(p) - 2.0 * Point::new(p.x - 0.5, 0.5 - p.y)).norm()).fold(0.0, f64::max)
    };
    // The impulsive start has a quadratic pressure, which the linear elements only approximate.
    let first_step_error = |n: usize| {
        let mut scene = scene(text);
        scene.solver.grid = n;
        error(run(&scene, 1).state())
    };
    let errors = [16, 32, 64].map(first_step_error);
    assert!(errors[1] < 1e-3 * 2.0 && errors[0] > 4.0 * errors[2], "{errors:?}");
    simulation.run_until(0.25).unwrap();
    assert!(error(simulation.state()) < 1e-9, "{:e}", error(simulation.state()));
    assert_relative(half_extents(simulation.state()).x, 0.15 * 0.5f64.exp(), 1e-3);
}

#[test]
fn two_circles_that_share_a_cell_both_rest() {
    let text = "solver.contact = false\n[[membrane]]\nshape = 'circle'\nradius = 0.2\ncenter = [0.305, 0.51]\nvertices = 90\nmu_inside = 20.0
        [[membrane]]\nshape = 'circle'\nradius = 0.1\ncenter = [0.612, 0.52]\nvertices = 50\nkappa = 3.0";
    let simulation = run(&scene(text), 10);
    let cut = &simulation.state().flow.cut;
    assert!((0..cut.grid.cell_count()).any(|cell| cut.parts_in(cell).len() == 3));
    let summary = simulation.summary();
    assert!(summary.max_speed < 1e-10, "{:e}", summary.max_speed);
    for (membrane, (kappa, m)) in summary.membranes.iter().zip([(10.0, 90.0), (3.0, 50.0)]) {
        assert_relative(membrane.pressure_jump, 2.0 * kappa * m * (PI / m).tan(), 1e-10);
    }
}

#[test]
fn membranes_keep_their_areas_over_a_thousand_steps_of_shear() {
    let text = "walls = { flow = 'shear', rate = 1.0 }\nsolver = { grid = 16, dt = 0.002 }
        [[membrane]]\nshape = 'circle'\nradius = 0.1\ncenter = [0.33, 0.5]\nkappa = 0.5\nvertices = 12
        [[membrane]]\nshape = 'circle'\nradius = 0.12\ncenter = [0.66, 0.5]\nkappa = 3.0\nrest_length = 0.6\nbending = 1e-4\nmu_inside = 5.0";
    let simulation = run(&scene(text), 1000);
    assert!(simulation.state().worst_area_drift().abs() < 1e-10);
    assert_eq!(simulation.state().totals.subdivided_steps, 0, "the walls' work explains the rise in energy");
}

#[test]
fn stretched_edges_are_split_without_changing_shape_or_energy() {
    let text = "walls = { flow = 'extension', rate = 1.0 }\nsolver.remesh = false\n[[membrane]]\nshape = 'circle'\nradius = 0.1\nvertices = 44\nkappa = 1e-3\nrest_length = 0.3";
    let state = run(&scene(text), 120).state().clone();
    assert!(state.vertex_count() > run(&scene(text), 0).state().vertex_count());
    assert!(polygon::longest_edge(&state.bodies.membranes()[0].vertices) < 1.02 / 32.0);
    let mut split = state.bodies.membranes()[0].clone();
    split_edges(&mut split, 0.002);
    assert!(split.vertices.len() > 2 * state.vertex_count());
    assert_relative(split.energy(), state.bodies.membranes()[0].energy(), 1e-12);
    assert_relative(split.area(), state.bodies.membranes()[0].area(), 1e-12);
}

#[test]
fn rest_length_and_bending_are_stable_at_any_step_without_rescue() {
    for dt in [1e-3, 0.1, 10.0] {
        let text = format!(
            "solver = {{ grid = 16, dt = {dt:?}, method = 'published' }}\n[[membrane]]\nshape = 'ellipse'\nkappa = 200.0\nrest_length = 2.3\nbending = 0.1"
        );
        assert!(run(&scene(&text), 15).summary().max_energy_rise < 0.0);
    }
}

#[test]
fn forces_are_minus_the_gradient_of_the_energy() {
    let mut membrane =
        run(&scene("[[membrane]]\nshape = 'heart'\nvertices = 20\nrest_length = 0.7\nbending = 0.02"), 0)
            .state()
            .bodies
            .membranes()[0]
            .clone();
    split_edges(&mut membrane, 0.1);
    for (j, force) in membrane.forces().into_iter().enumerate() {
        let energy = |shift: f64| {
            let mut moved = membrane.clone();
            moved.vertices[j] += shift * Point::new(0.6, 0.8);
            moved.energy()
        };
        assert_near((energy(-1e-6) - energy(1e-6)) / 2e-6, force.dot(&Point::new(0.6, 0.8)), 1e-6);
    }
}

#[test]
fn a_membrane_carried_to_a_wall_stops_there() {
    let text = "walls = { flow = 'shear', rate = 5.0 }\nsolver.grid = 12\n[[membrane]]\nshape = 'circle'\nradius = 0.08\ncenter = [0.7, 0.8]\nkappa = 0.0";
    let mut simulation = run(&scene(text), 0);
    assert_eq!(simulation.run_until(1.0).unwrap_err().status(), Status::LeftBox);
    assert!(simulation.state().bodies.membranes()[0].vertices.iter().all(|vertex| vertex.x < 1.0));
}

#[test]
fn a_squeezed_film_stops_the_published_method_and_contact_holds_it_open() {
    let squeezed = |method: &str| {
        let capsule = |y: f64| format!("[[membrane]]\nshape = 'circle'\nradius = 0.12\ncenter = [0.5, {y}]\n");
        let flow = format!(
            "walls = {{ flow = 'extension', rate = 5.0 }}\nsolver = {{ grid = 8, dt = 0.02, method = '{method}' }}\n"
        );
        run(&scene(&(flow + &capsule(0.33) + &capsule(0.63))), 0)
    };
    assert!(squeezed("published").run_until(0.7).unwrap_err().to_string().contains("too thin to go on"));
    let mut held = squeezed("conservative");
    held.run_until(0.7).unwrap();
    assert_eq!(crate::geometry::find_contact(&held.state().polygons()), None);
    assert!(held.state().diagnostics.contact_energy > 0.0 && held.state().worst_area_drift().abs() < 1e-11);
}
