//! The pressure that drives a periodic channel is in every pressure and force that is reported.

use std::sync::Arc;

use crate::output::picture::{Field, Frame};
use crate::output::quantity::Meter;
use crate::output::quantity::table::PRESSURE_SPREAD;
use crate::scene::Scene;
use crate::solver::state::Snapshot;
use crate::solver::tests::*;

/// G = 8ηU/H², with η = 2, U = 3 and H = 1.
const GRADIENT: f64 = 48.0;

/// The steps are long, so a few of them reach the steady flow.
fn channel(ends: &str, width: f64, rest: &str) -> Scene {
    scene(&format!(
        "box = {{ size = [{width}, 1.0], ends = '{ends}' }}\nwalls = {{ flow = 'poiseuille', rate = 3.0 }}
        fluid.viscosity = 2.0\nsolver = {{ grid = 12, dt = 10.0, order = 1 }}\n{rest}"
    ))
}

fn disc(x: f64, y: f64, radius: f64) -> String {
    format!("[[obstacle]]\nshape = 'circle'\ncenter = [{x}, {y}]\nradius = {radius}\n")
}

fn block([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> String {
    let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
    format!("[[obstacle]]\nshape = 'polygon'\npoints = {corners:?}\n")
}

#[test]
fn the_pressure_falls_downstream_wherever_it_is_read() {
    let simulation = run(&channel("periodic", 2.0, "probe = [{ at = [0.0, 0.3] }, { at = [2.0, 0.5] }]"), 6);
    let exact = |x: f64| GRADIENT * (1.0 - x);
    for probe in simulation.summary().probes {
        assert_near(probe.pressure, exact(probe.at[0]), 1e-8);
    }
    for x in [-3.3, 0.0, 0.5, 0.77, 2.0, 2.1] {
        assert_near(simulation.sample([x, 0.4]).unwrap().pressure, exact(x), 1e-8);
        assert_near(simulation.sample_many(&[[x, 0.4]]).unwrap()[0].unwrap().pressure, exact(x), 1e-8);
    }
    // A VTU file is made of these patches.
    for patch in simulation.field() {
        for (at, sample) in patch.points.iter().zip(patch.samples) {
            assert_near(sample.pressure, exact(at[0]), 1e-8);
        }
    }
    // The shader is given the values at the nodes.
    let frame = Frame::new(simulation.state().clone(), None);
    for field in [Field::Pressure, Field::RelativePressure] {
        for part in 0..frame.flow.parts.len() {
            for (node, value) in field.at_nodes(&frame, part).into_iter().enumerate() {
                let at = frame.flow.world_from_local(part, crate::solver::fem::element::node_position(node));
                assert_near(value.x, exact(at.x), 1e-8);
            }
        }
        // The range is that of the cells' middles.
        assert_near(field.range(&frame).high, exact(0.5 / 12.0), 1e-8);
    }
}

#[test]
fn for_a_given_flux_a_post_feels_what_it_does_in_an_open_channel() {
    // A post clear of the walls, one that stands in the wall, and two that overlap. Their disturbance dies out long before the ends.
    let cases = [disc(2.0, 0.4, 0.2), disc(2.0, 0.0, 0.35), disc(1.9, 0.45, 0.2) + &disc(2.1, 0.5, 0.15)];
    for (case, posts) in cases.iter().enumerate() {
        let [periodic, open] = ["periodic", "open"].map(|ends| {
            let simulation = run(&channel(ends, 4.0, posts), 6);
            let obstacles = simulation.summary().obstacles;
            let drag: f64 = obstacles.iter().map(|obstacle| obstacle.force[0]).sum();
            let pressure = |x: f64| simulation.sample([x, 0.8]).unwrap().pressure;
            let state = simulation.state();
            // The flux at the inlet is ⅔UH.
            let flux = if ends == "open" { 2.0 } else { state.flux().unwrap() };
            [drag, pressure(1.0) - pressure(3.0), obstacles[0].torque].map(|value| value / flux)
        });
        assert_relative(periodic[0], open[0], 1e-3);
        assert_relative(periodic[1], open[1], 1e-3);
        if case == 0 {
            assert_relative(periodic[2], open[2], 1e-3);
        }
    }
}

#[test]
fn forces_do_not_depend_on_where_the_seam_is() {
    let forces = |shift: f64| {
        let pair = disc(0.9 + shift, 0.65, 0.15) + &disc(1.1 + shift, 0.6, 0.12);
        let summary = run(&channel("periodic", 2.0, &(pair + &disc(1.03 + shift, 0.0, 0.2))), 3).summary();
        summary.obstacles.iter().flat_map(|it| [it.force[0], it.force[1], it.torque]).collect::<Vec<f64>>()
    };
    let plain = forces(0.0);
    for shift in [1.0, -1.0, 0.5, 21.0] {
        for (moved, plain) in forces(shift).into_iter().zip(&plain) {
            assert_near(moved, *plain, 1e-5);
        }
    }
}

#[test]
fn walls_that_go_right_round_the_box_carry_the_whole_drop() {
    // The steady fluid has no net force on it, so the solids take the drop × the open height at the ends.
    let walls = block([-0.1, 2.1], [-0.1, 0.21]) + &block([-0.1, 2.1], [0.9, 1.1]);
    let drags = [1.0, 0.0].map(|x| {
        let summary = run(&channel("periodic", 2.0, &(walls.clone() + &disc(x, 0.2, 0.25))), 6).summary();
        summary.obstacles.iter().map(|obstacle| obstacle.force[0]).sum::<f64>()
    });
    for drag in drags {
        assert_relative(drag, GRADIENT * 2.0 * (0.9 - 0.21), 1e-5);
    }
}

#[test]
fn a_free_body_that_rides_the_stream_feels_no_force_and_the_budget_closes() {
    let mut scene = channel("periodic", 2.0, &format!("{}free = true", disc(1.5, 0.5, 0.2)));
    (scene.solver.dt, scene.solver.order) = (0.01, Order::Second);
    let simulation = run(&scene, 50);
    assert_near(gap_in_budget(simulation.state()), 0.0, 0.01);
    let archimedes = GRADIENT * polygon::signed_area(&simulation.state().bodies.obstacles()[0].vertices);
    assert_near(simulation.summary().obstacles[0].force[0], 0.0, 0.02 * archimedes);
}

#[test]
fn the_work_supplied_is_that_of_the_pump_and_of_what_tows_a_body() {
    let mut scene = channel("periodic", 2.0, &format!("{}shift = ['0.7*t', '0']", disc(1.9, 0.5, 0.2)));
    scene.solver.dt = 0.01;
    let state = run(&scene, 5).state().clone();
    // The pump drives the body along with the fluid, so the body's area counts in the flux.
    let flux = state.flux().unwrap() + 0.7 * polygon::signed_area(&state.bodies.obstacles()[0].vertices) / 2.0;
    let power = GRADIENT * 2.0 * flux - 0.7 * state.diagnostics.wrenches[0].force.x;
    assert_relative(state.diagnostics.work / 0.01, power, 1e-3);
}

#[test]
fn a_membrane_reads_alike_across_the_seam_and_laps_away() {
    let state_at = |x: f64| {
        let capsule = format!("[[membrane]]\nshape = 'circle'\ncenter = [{x}, 0.5]\nradius = 0.2\nkappa = 50.0");
        let mut scene = channel("periodic", 2.0, &capsule);
        scene.solver.dt = 0.01;
        run(&scene, 3).state().clone()
    };
    let plain = state_at(1.0);
    for (x, x_in_view) in [(0.0, 0.0), (6.0, 0.0), (-4.5, 1.5)] {
        let moved = state_at(x);
        let level = GRADIENT * (1.0 - x_in_view);
        for (there, here) in moved.tractions(0).iter().zip(plain.tractions(0)) {
            for side in 0..2 {
                assert_near((there.sides[side] + level * there.normal - here.sides[side]).norm(), 0.0, 1e-6);
            }
        }
        let spread = |state: &Snapshot| PRESSURE_SPREAD.number(&Meter::new(state));
        assert_relative(spread(&moved), spread(&plain), 1e-8);

        let relative = |state: &Arc<Snapshot>, x: f64| {
            let frame = Frame::new(state.clone(), None);
            Field::RelativePressure.value(&frame, frame.flow.sample(Point::new(x.rem_euclid(2.0), 0.52)))
        };
        for offset in [-0.1, 0.1] {
            assert_near(relative(&moved, x + offset), relative(&plain, 1.0 + offset), 1e-6);
        }
    }
}

#[test]
fn the_traction_on_a_limp_membrane_is_that_of_poiseuille_flow() {
    // The stream is steady at once in so thick a fluid, and has hardly moved the membrane.
    let text = "box = { size = [2.0, 1.0], ends = 'periodic' }\nwalls = { flow = 'poiseuille', rate = 1e-6 }
        fluid.viscosity = 100.0\nsolver = { grid = 12, dt = 1.0, order = 1 }
        [[membrane]]\nshape = 'circle'\ncenter = [0.7, 0.45]\nradius = 0.2\nkappa = 0.0";
    let state = run(&scene(text), 4).state().clone();
    for (traction, (start, end)) in state.tractions(0).iter().zip(polygon::edges(&state.flow.cut.polygons[0])) {
        let (at, normal) = (start.lerp(&end, 0.5), traction.normal);
        let pressure = 8e-4 * (1.0 - at.x);
        let shear = 4e-4 * (1.0 - 2.0 * at.y);
        for side in traction.sides {
            assert_near((side + pressure * normal - shear * normal.yx()).norm(), 0.0, 1e-9);
        }
    }
}

#[test]
fn a_checkpoint_of_version_3_gains_the_drive() {
    let saved = Simulation::from_checkpoint("tests/samples/v3-periodic.checkpoint").unwrap();
    // A wall 0.2 thick closes the channel, so the fluid is at rest, and the wall takes the drop of 4 × 2.
    assert_relative(saved.summary().obstacles[0].force[0], 8.0, 1e-9);
    let pressure = |x: f64| saved.sample([x, 0.4]).unwrap().pressure;
    assert_near(pressure(0.1) - pressure(0.8), 0.0, 1e-9);
    assert_near(pressure(0.8) - pressure(1.9), 8.0, 1e-9);
}
