//! Periodic and open ends, and tethers.

use std::f64::consts::PI;
use std::sync::Arc;

use crate::scene::Scene;
use crate::solver::checkpoint;
use crate::solver::step::Status;
use crate::solver::tests::*;

fn channel(ends: &str, flow: &str, rest: &str) -> Scene {
    scene(&format!("box = {{ size = [2.0, 0.5], ends = '{ends}' }}\nwalls = {{ flow = '{flow}', rate = 3.0 }}\n{rest}"))
}

fn capsule(x: f64) -> String {
    let shape = "shape = 'ellipse'\nsemi_axes = [0.15, 0.09]\nangle = 30.0\nvertices = 40";
    format!(
        "[[membrane]]\n{shape}\ncenter = [{x}, 0.27]\nkappa = 20.0\nrest_length = 0.5\nbending = 1e-4\nmu_inside = 3.0\n"
    )
}

#[test]
fn an_empty_channel_settles_to_couette_or_poiseuille_flow_exactly() {
    let cases = [
        ("periodic", "shear"),
        ("periodic", "lid"),
        ("periodic", "poiseuille"),
        ("open", "shear"),
        ("open", "poiseuille"),
    ];
    for ((ends, flow), convection) in cases.into_iter().flat_map(|case| [(case, false), (case, true)]) {
        let settings = format!("fluid = {{ mu = 4.0, convection = {convection} }}\nsolver = {{ grid = 4, dt = 0.02 }}");
        let state = run(&channel(ends, flow, &settings), 60).state().clone();
        for at in [[0.01, 0.1], [0.77, 0.23], [1.99, 0.48], [2.0, 0.05]].map(Point::from) {
            let speed = match flow {
                "shear" => at.y - 0.25,
                "lid" => at.y / 0.5,
                _ => 16.0 * at.y * (0.5 - at.y),
            };
            // −dp/dx = 4μU/H². The pressure is zero at an outlet, or else in the middle.
            let zero_at = if ends == "open" { 2.0 } else { 1.0 };
            let pressure = if flow == "poiseuille" { 192.0 * (zero_at - at.x) } else { 0.0 };
            let sample = state.flow.sample(at);
            assert_near((sample.velocity - Point::x() * 3.0 * speed).norm(), 0.0, 1e-10);
            assert_near(sample.pressure, pressure, 1e-8);
        }
        // All that the ends, the walls and the body force now supply goes to viscosity.
        assert_relative(
            -state.diagnostics.unexplained_rise,
            0.02 * state.flow.kinetic_energy_and_dissipation(&state.coefficients(1.0)).1,
            1e-8,
        );
    }
}

#[test]
fn moving_a_periodic_scene_by_whole_cells_changes_nothing() {
    let moved_by = |shift: f64| {
        let post = format!("[[obstacle]]\nshape = 'star'\nradius = 0.11\ncenter = [{}, 0.04]", 1.3 + shift);
        let text =
            format!("fluid.convection = true\nsolver = {{ grid = 8, dt = 0.004 }}\n{}{post}", capsule(0.81 + shift));
        run(&channel("periodic", "poiseuille", &text), 12).summary()
    };
    let plain = moved_by(0.0);
    // In turn the obstacle and the membrane straddle the seam, and then both lie some laps away.
    for shift in [11.0, 18.0, -13.0, 130.0].map(|cells| cells / 16.0) {
        let moved = moved_by(shift);
        assert_relative(moved.energy, plain.energy, 1e-9);
        assert_relative(moved.obstacles[0].force[0], plain.obstacles[0].force[0], 1e-8);
        assert_relative(moved.obstacles[0].torque, plain.obstacles[0].torque, 1e-8);
        for (there, here) in moved.membranes[0].vertices.iter().zip(&plain.membranes[0].vertices) {
            assert_near((there[0] - shift - here[0]).hypot(there[1] - here[1]), 0.0, 1e-10);
        }
    }
}

#[test]
fn a_membrane_crosses_the_seam_with_its_area_and_restarts_exactly() {
    let fixtures = "[[obstacle]]\nshape = 'circle'\nradius = 0.1\ncenter = [1.0, 0.0]\n[[probe]]\nat = [0.0, 0.3]";
    let text = format!(
        "fluid.convection = true\nsolver = {{ grid = 8, dt = 0.02 }}\n{}tether = 0.1\n{fixtures}",
        capsule(1.8)
    );
    let states = trace(run(&channel("periodic", "poiseuille", &text), 0), 0.3).0;
    let last = states.last().unwrap();
    assert!(polygon::bounds(&last.bodies.membranes()[0].vertices).0.x > 2.0 && last.worst_area_drift().abs() < 1e-12);
    for paused in states.iter().step_by(4) {
        let saved = checkpoint::encode(paused).unwrap();
        let mut resumed = Simulation::resume(Arc::new(checkpoint::decode(saved.as_bytes()).unwrap()));
        resumed.run_until(0.3).unwrap();
        assert!(checkpoint::encode(resumed.state()).unwrap() == checkpoint::encode(last).unwrap(), "{}", paused.step);
    }
}

#[test]
fn a_membrane_that_reaches_an_open_end_leaves_and_the_run_goes_on() {
    for variant in ["order = 2", "order = 1", "method = 'published'"] {
        let text = format!("solver = {{ grid = 8, dt = 0.01, {variant} }}\n{}{}", capsule(1.7), capsule(1.0));
        let (states, status) = trace(run(&channel("open", "poiseuille", &text), 0), 0.6);
        let alone = states.iter().find(|state| state.bodies.membranes().len() == 1).unwrap();
        assert_eq!(
            (status, alone.bodies.membranes()[0].id, alone.departures[0].time),
            (Status::Completed, 1, alone.time)
        );
        assert!(alone.diagnostics.pressure_jumps[0] > 10.0 && alone.tractions(0).len() == alone.vertex_count());
        checkpoint::decode(checkpoint::encode(alone).unwrap().as_bytes()).unwrap();

        let last = states.last().unwrap();
        assert!(
            last.bodies.membranes().is_empty()
                && last.departures[1].note().starts_with("Membrane 2 reached an open end")
        );
        assert_near(last.flow.velocity(Point::new(1.9, 0.25)).x, 3.0, 1e-4);
        assert!(states.iter().all(|state| !state.energy_is_rising()));
    }
}

#[test]
fn tethers_carry_the_drag_that_an_obstacle_of_that_shape_feels() {
    let body = "shape = 'circle'\nradius = 0.1\ncenter = [0.52, 0.25]";
    let settled = |table: String| {
        run(&channel("open", "poiseuille", &format!("solver = {{ grid = 16, dt = 0.01 }}\n{table}")), 30)
    };
    let rigid = settled(format!("[[obstacle]]\n{body}")).summary().obstacles[0].force[0];
    let tethered = settled(format!("[[membrane]]\n{body}\nkappa = 0.0\ntether = 2e5"));
    let membrane = &tethered.state().bodies.membranes()[0];
    assert_relative(-membrane.forces().iter().sum::<Point>().x, rigid, 0.02);
    assert!(membrane.area_drift().abs() < 1e-12);
}

#[test]
fn a_tether_stores_half_its_stiffness_times_the_square_of_a_shift() {
    let mut membrane =
        run(&scene("[[membrane]]\nshape = 'heart'\nkappa = 0.0\ntether = 7.0"), 0).state().bodies.membranes()[0]
            .clone();
    membrane.vertices = polygon::shifted(&membrane.vertices, Point::new(0.03, 0.04));
    split_edges(&mut membrane, 0.004);
    assert_relative(membrane.energy(), 0.5 * 7.0 * 0.05 * 0.05, 1e-12);
    assert_relative(membrane.forces().iter().sum::<Point>().y, -7.0 * 0.04, 1e-12);
}

#[test]
fn a_box_of_another_size_is_the_unit_box_to_scale() {
    // With lengths times s at the same times, μ goes as s², κ as s² and energy as s⁴.
    let scaled = |s: f64| {
        let sizes = format!("box.size = [{s}, {s}]\nfluid.mu = {}\nsolver.grid = 12\n", 0.1 * s * s);
        let heart = format!("[[membrane]]\nshape = 'heart'\nscale = {s}\nkappa = {}", 10.0 * s * s);
        run(&scene(&(sizes + &heart)), 5).summary()
    };
    let (unit, small) = (scaled(1.0), scaled(PI / 10.0));
    assert_relative(small.kinetic_energy, unit.kinetic_energy * (PI / 10.0).powi(4), 1e-8);
    assert_relative(small.membranes[0].deformation, unit.membranes[0].deformation, 1e-8);
}
