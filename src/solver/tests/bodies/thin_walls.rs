//! Walls thinner than a cell, obstacles that overlap or cross the box, and the warnings where the grid is too coarse.
//!
//! The true values for the files in `tests/samples/flows` come from NGSolve, on meshes fitted to the obstacles.

use proptest::prelude::*;

use crate::geometry::tests::seeded;
use crate::output::picture::{Frame, Layer, Look, Mark, Tracers};
use crate::solver::checkpoint;
use crate::solver::state::Snapshot;
use crate::solver::step::Status;
use crate::solver::tests::*;

fn block(table: &str, [left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> String {
    format!(
        "[[{table}]]\nshape = 'polygon'\npoints = [[{left}, {bottom}], [{right}, {bottom}], [{right}, {top}], [{left}, {top}]]\n"
    )
}

/// The flux through the upright line at `x`.
fn flux(state: &Snapshot, x: f64) -> f64 {
    let height = state.parameters.grid().size().y;
    (0..3200)
        .map(|k| state.flow.velocity(Point::new(x, height * (f64::from(k) + 0.5) / 3200.0)).x * height / 3200.0)
        .sum()
}

#[test]
fn thin_plates_and_overlapping_obstacles_give_the_true_pressure() {
    for (name, pressure, tolerance) in
        [("thin-orifice", 757.6, 0.1), ("thin-baffle", 172.3, 0.05), ("overlapping-obstacles", 48.09, 0.01)]
    {
        let scene = flow_file(name);
        let summary = run(&scene, 8).summary();
        assert_relative(summary.probes[0].pressure, pressure, tolerance);
        assert!(
            summary.warnings.is_empty() && summary.obstacles.iter().all(|obstacle| obstacle.force[0] > 0.0),
            "{name}"
        );
        if name == "thin-baffle" {
            assert_relative(summary.obstacles[0].force[0], 138.5, 0.05);
        }
    }
}

#[test]
fn the_published_method_still_leaks_and_says_so() {
    let mut scene = flow_file("thin-orifice");
    scene.solver.method = Method::Published;
    let summary = run(&scene, 8).summary();
    assert!(
        summary.probes[0].pressure < 0.8 * 757.6 && summary.warnings[0].contains("obstacle 1 is thinner than a cell")
    );
}

#[test]
fn no_streamline_tracer_or_capsule_crosses_a_thin_baffle() {
    let (states, status) = trace(run(&flow_file("thin-baffle-cell"), 0), 3.0);
    let last = states.last().unwrap();
    // The capsule is carried over the plate and out of the channel.
    assert!(status == Status::Completed && last.bodies.membranes().is_empty());
    for at in (1..14).flat_map(|k| [1.009, 1.016].map(|x| Point::new(x, 0.05 * f64::from(k)))) {
        assert_near(last.flow.velocity(at).x, 0.0, 0.01);
    }
    let mut tracers = Tracers::default();
    states.iter().for_each(|state| tracers.follow(state));
    let frame = Frame { tracers: Some(tracers), ..Frame::new(last.clone(), None) };
    let look = Look { layers: [Layer::Streamlines, Layer::Tracers].into(), ..Look::default() };
    let lines =
        frame.marks(&look, [Point::zeros(), Point::new(2.0, 1.0)], 1.0).into_iter().filter_map(|mark| match mark {
            Mark::Line { points, .. } => Some(points),
            _ => None,
        });
    let heights: Vec<f64> = lines
        .flat_map(|points| points.windows(2).map(|pair| (pair[0], pair[1])).collect::<Vec<_>>())
        .filter(|(a, b)| (a.x < 1.0125) != (b.x < 1.0125))
        .map(|(a, b)| a.lerp(&b, (1.0125 - a.x) / (b.x - a.x)).y)
        .collect();
    assert!(heights.len() > 5 && heights.iter().all(|&height| height > 0.75), "{heights:?}");
}

#[test]
fn a_narrow_throat_is_warned_of_and_the_grid_that_is_offered_resolves_it() {
    let mut scene = flow_file("narrow-throat");
    let state = run(&scene, 3).state().clone();
    let [warning] = &state.warnings[..] else { panic!("{:?}", state.warnings) };
    assert!(warning.text.contains("between obstacle 1 and obstacle 2 at (1.000, 0.695)"), "{}", warning.text);
    assert_eq!(checkpoint::decode(checkpoint::encode(&state).unwrap().as_bytes()).unwrap().warnings, state.warnings);
    scene.solver.grid = warning.grid(&state.parameters).unwrap();
    let summary = run(&scene, 3).summary();
    assert!(summary.warnings.is_empty() && warning.text.contains(&format!("grid of {} would do", scene.solver.grid)));
    assert_relative(summary.probes[0].pressure, 614_164.0, 0.03);
}

#[test]
fn a_wire_far_smaller_than_a_cell_is_warned_of_before_the_first_step() {
    let warnings = run(&flow_file("tiny-wire"), 0).summary().warnings;
    assert!(
        warnings[0].contains("At (1.010, 0.510), obstacle 1 is only 0.064 of a cell")
            && warnings[0].contains("grid of 75"),
        "{warnings:?}"
    );
}

#[test]
fn neither_a_wedge_nor_a_gap_that_carries_no_flow_is_warned_of() {
    let disc = |y: f64| format!("[[obstacle]]\nshape = 'circle'\ncenter = [0.5, {y}]\nradius = 0.2\n");
    let warnings =
        |head: &str, y: f64| run(&scene(&format!("solver.grid = 12\n{head}\n{}", disc(y))), 4).summary().warnings;
    assert!(warnings("walls.flow = 'lid'", 0.85).is_empty() && warnings("walls.flow = 'lid'", 0.21).is_empty());
    assert!(
        warnings("", 0.79).is_empty()
            && warnings("walls.flow = 'lid'", 0.79)[0].contains("between obstacle 1 and the wall")
    );
}

#[test]
fn the_inflow_spans_each_open_stretch_of_the_inlet() {
    let state = run(&flow_file("backward-step"), 8).state().clone();
    assert_relative(flux(&state, 3.0), 2.0 / 3.0 * 0.5, 1e-6);
    assert_relative(state.flow.velocity(Point::new(0.01, 0.75)).x, 1.0, 0.02);

    // A plate along the whole channel makes two, and in each Poiseuille flow is exact.
    let channel =
        "box = { size = [2, 1], ends = 'open' }\nwalls.flow = 'poiseuille'\nsolver = { grid = 8, dt = 10.0 }\n";
    let state =
        run(&scene(&(channel.to_owned() + &block("obstacle", [-1.0, 0.499], [3.0, 0.501]))), 12).state().clone();
    for (y, bottom) in [(0.1, 0.0), (0.49, 0.0), (0.51, 0.501), (0.8, 0.501)] {
        let sample = state.flow.sample(Point::new(1.3, y));
        assert_near(sample.velocity.x, 4.0 * (y - bottom) * (bottom + 0.499 - y) / 0.499f64.powi(2), 1e-9);
        assert_relative(sample.pressure, 4.0 * 0.7 / 0.499f64.powi(2), 1e-9);
    }
}

#[test]
fn an_obstacle_that_goes_right_round_a_periodic_box_is_a_wall() {
    let channel = "box.ends = 'periodic'\nwalls.flow = 'poiseuille'\nsolver = { grid = 8, dt = 10.0 }\n";
    let halves = block("obstacle", [0.0, -1.0], [0.3, 0.3]) + &block("obstacle", [0.1 + 0.2, -1.0], [1.0, 0.3]);
    let simulation = run(&scene(&(channel.to_owned() + &halves)), 12);
    assert_near(simulation.sample([0.2, 0.65]).unwrap().velocity[0], 0.49, 1e-6);
    // The floor carries half of the body force, which is 4μU/H², and each obstacle has its own length of it.
    for (obstacle, length) in simulation.summary().obstacles.iter().zip([0.3, 0.7]) {
        assert_relative(obstacle.force[0], 0.5 * 4.0 * 0.7 * length, 1e-5);
    }
}

#[test]
fn fluid_that_is_shut_in_rests_and_a_membrane_rests_in_it() {
    let walls =
        [([0.2, 0.1], [0.8, 0.11]), ([0.2, 0.6], [0.8, 0.61]), ([0.2, 0.1], [0.21, 0.61]), ([0.79, 0.1], [0.8, 0.61])];
    let cage: String = walls.into_iter().map(|(low, high)| block("obstacle", low, high)).collect();
    let capsule = "[[membrane]]\nshape = 'circle'\ncenter = [0.5, 0.35]\nradius = 0.12";
    let simulation =
        run(&scene(&format!("walls = {{ flow = 'lid', rate = 5.0 }}\nsolver.grid = 11\n{cage}{capsule}")), 6);
    let speed = |at: [f64; 2]| Point::from(simulation.sample(at).unwrap().velocity).norm();
    assert!(speed([0.5, 0.58]) < 1e-9 && speed([0.22, 0.2]) < 1e-9 && speed([0.5, 0.7]) > 0.1);
}

/// A tethered arm stands across a channel. It resists the stream only if the pressure can differ across it.
#[test]
fn a_membrane_that_is_thinner_than_a_cell_holds_different_pressures_on_its_two_sides() {
    let drop_across = |table: &str, material: &str, settings: &str| {
        let head = format!(
            "box = {{ size = [2, 1], ends = 'open' }}\nwalls.flow = 'poiseuille'\nsolver = {{ grid = 16, dt = 0.02, contact = false, {settings} }}\n"
        );
        let simulation = run(&scene(&(head + &block(table, [1.02, 0.2], [1.03, 0.8]) + material)), 12);
        let [before, after] = [1.012, 1.04].map(|x| simulation.sample([x, 0.53]).unwrap().pressure);
        before - after
    };
    let (rigid, held) = (drop_across("obstacle", "", "order = 2"), "kappa = 0.0\ntether = 1e6");
    assert_relative(drop_across("membrane", held, "order = 2"), rigid, 0.1);
    assert_relative(drop_across("membrane", held, "parts = 'connected-if-thin'"), rigid, 0.1);
    assert!(drop_across("membrane", held, "method = 'published'") < 0.5 * rigid);
}

proptest! {
    #![proptest_config(seeded(150))]

    /// A third of the walls stand upright on a grid line or on the seam, on one side of it or the other.
    #[test]
    fn a_wall_across_a_periodic_channel_stops_the_flow_and_carries_the_drop_in_pressure(
        log_thickness in -4.0..0.5f64, slope in -1.5..1.5f64, x in 0.0..2.0f64, alignment in 0..6, rows in 4..12usize, version in 1..=3,
    ) {
        let (h, thickness) = (1.0 / rows as f64, 10f64.powf(log_thickness) / rows as f64);
        let (slope, x) = match alignment {
            0 => (0.0, (x / h).round() * h * f64::from(x > 0.5)),
            1 => (0.0, (x / h).round() * h * f64::from(x > 0.5) - thickness),
            _ => (slope, x),
        };
        let width = thickness * slope.hypot(1.0);
        let corners = [(0.0, -0.1), (width, -0.1), (width, 1.1), (0.0, 1.1)].map(|(offset, y)| [x + offset + slope * y, y]);
        let text = format!(
            "version = {version}\nbox = {{ size = [2, 1], ends = 'periodic' }}\nwalls.flow = 'poiseuille'\nsolver = {{ grid = {rows}, dt = 0.1 }}
            [[obstacle]]\nshape = 'polygon'\npoints = {corners:?}"
        );
        let summary = run(&scene(&text), 4).summary();
        prop_assert!(summary.max_speed < 1e-10 && summary.warnings.is_empty(), "{:e}", summary.max_speed);
        prop_assert!((summary.obstacles[0].force[0] / (4.0 * 2.0) - 1.0).abs() < 1e-9, "{:?}", summary.obstacles);
    }
}
