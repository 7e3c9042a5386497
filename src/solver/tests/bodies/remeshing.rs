//! Where the vertices go: spreading, splitting, merging and smoothing.

use std::f64::consts::TAU;

use proptest::prelude::*;

use crate::geometry::tests::seeded;
use crate::solver::state::Snapshot;
use crate::solver::step::{Status, Touch, remeshed};
use crate::solver::tests::*;

/// 2π for a convex polygon, and more for each wrinkle.
fn total_turning(vertices: &[Point]) -> f64 {
    let edges: Vec<Point> = polygon::edges(vertices).map(|(start, end)| end - start).collect();
    polygon::edges(&edges).map(|(arriving, leaving)| polygon::turn(arriving, leaving).abs()).sum()
}

#[test]
fn a_pixel_staircase_dies_away_only_with_remeshing() {
    let mut pixels: Vec<Point> = (0..4000)
        .map(|k| TAU * f64::from(k) / 4000.0)
        .map(|t| (30.0 * Point::new(t.cos(), t.sin())).map(f64::round))
        .collect();
    pixels.dedup();
    let mut scene = given(&pixels.iter().map(|pixel| (pixel / 100.0).add_scalar(0.5)).collect::<Vec<_>>());
    scene.solver.grid = 12;
    let [with, without] = [true, false].map(|is_on| {
        scene.solver.remesh = is_on;
        total_turning(&run(&scene, 20).state().bodies.membranes()[0].vertices) / TAU
    });
    assert!(with < 1.2 && without > 2.5, "{with} {without}");
}

#[test]
fn a_slack_skin_that_rolls_round_keeps_a_bounded_number_of_vertices() {
    let text = "box.ends = 'periodic'\nwalls = { flow = 'shear', rate = 5.0 }\nsolver = { grid = 10, dt = 0.02 }
        membrane = [{ shape = 'circle', radius = 0.2, kappa = 0.3 }]";
    let (states, status) = trace(run(&scene(text), 0), 16.0);
    assert!(
        status == Status::Completed && states.windows(2).any(|pair| pair[1].vertex_count() < pair[0].vertex_count())
    );
    for membrane in states[100..].iter().map(|state| state.bodies.membranes()[0]) {
        // No curve needs edges under an eighth of a cell.
        assert!(membrane.vertices.len() as f64 <= membrane.length() * 80.0 && membrane.area_drift().abs() < 1e-11);
    }
}

fn edge_lengths(vertices: &[Point]) -> [f64; 2] {
    let lengths = || polygon::edges(vertices).map(|(start, end)| (end - start).norm());
    [lengths().fold(f64::INFINITY, f64::min), lengths().fold(0.0, f64::max)]
}

/// The speeds are those of the MooNMD run of Hysing and others, whose top value is 0.2417.
#[test]
fn a_bubble_on_a_coarse_grid_rises_at_the_true_speed_with_even_edges() {
    let times = [0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0];
    let speeds = [0.1146, 0.1964, 0.2409, 0.2186, 0.1979, 0.1916, 0.1938];
    for (n, dt, share) in [(32, 0.0125, 0.0025), (24, 0.02, 0.005)] {
        let mut bubble = with_dt(Scene::preset("bubble").unwrap(), dt);
        bubble.solver.grid = n;
        let (states, _) = trace(run(&bubble, 0), 3.0);
        for (time, speed) in times.into_iter().zip(speeds) {
            // At the longer step, t = 0.25 falls half-way between two states.
            let [before, after] = [-0.25, 0.25].map(|shift| &states[(time / dt + shift).round() as usize]);
            let measured = 0.5 * (before.membrane_velocities()[0].y + after.membrane_velocities()[0].y);
            assert_near(measured, speed, share * 0.2417);
        }
        for membrane in states.iter().map(|state| state.bodies.membranes()[0]) {
            let [shortest, longest] = edge_lengths(&membrane.vertices);
            // They may differ by a tenth before a step, which then stretches some of them.
            assert!(longest < 1.3 * shortest && membrane.area_drift().abs() < 1e-12, "{shortest} {longest}");
            assert_near(membrane.centroid().x, 0.5, 1e-9);
        }
        assert_eq!(states[states.len() - 1].totals.subdivided_steps, 0);
    }
}

/// The values are from a run at N = 48 with 1,024 vertices and no remeshing. In the next step the capsule reaches a wall.
#[test]
fn a_capsule_in_shear_has_its_perimeter_on_a_coarse_grid() {
    let text = "walls = { flow = 'shear', rate = 10.0 }\nsolver = { grid = 16, dt = 0.01 }
        membrane = [{ shape = 'circle', radius = 0.2, kappa = 1.0, rest_length = 1.0 }]";
    let capsule = &run(&scene(text), 23).summary().membranes[0];
    assert_relative(capsule.perimeter, 2.1774, 1e-3);
    assert_near(capsule.deformation, 0.7438, 4e-4);
}

/// A limp membrane, which a settled shear carries along.
fn in_shear(membrane: &str, steps: usize) -> Vec<Point> {
    let flow = "box.ends = 'periodic'\nfluid.mu = 100\nwalls = { flow = 'shear', rate = 1.0 }";
    let mut scene = scene(&format!("{flow}\n[[membrane]]\nkappa = 0.0\n{membrane}"));
    (scene.solver.grid, scene.solver.dt) = (16, 0.02);
    let simulation = run(&scene, steps);
    simulation.state().bodies.membranes()[0].vertices.clone()
}

#[test]
fn a_linear_flow_carries_each_vertex_exactly_however_uneven_the_edges() {
    let [before, after] = [12, 13].map(|steps| in_shear("shape = 'stretched-circle'\n[solver]\nremesh = false", steps));
    assert_eq!(before.len(), after.len());
    for (before, after) in before.iter().zip(&after) {
        assert!((after - before - 0.02 * Point::new(before.y - 0.5, 0.0)).norm() < 1e-8);
    }
}

/// A chord of the 32-gon is 0.5% of the radius from the circle.
#[test]
fn edges_are_split_along_the_curve() {
    let vertices = in_shear("shape = 'circle'\nvertices = 32", 2);
    let radii: Vec<f64> = vertices.iter().map(|at| (at.x - 0.5 - 0.04 * (at.y - 0.5)).hypot(at.y - 0.5)).collect();
    assert!(radii.len() >= 128, "{}", radii.len());
    for radius in &radii {
        assert_relative(*radius, radii[0], 5e-4);
    }
}

#[test]
fn a_sheared_rectangle_keeps_its_four_corners_and_its_straight_sides() {
    let vertices = in_shear("shape = 'polygon'\npoints = [[0.35, 0.3], [0.66, 0.3], [0.66, 0.71], [0.35, 0.71]]", 75);
    let edges: Vec<Point> = polygon::edges(&vertices).map(|(start, end)| end - start).collect();
    let turns: Vec<f64> = polygon::edges(&edges).map(|(arriving, leaving)| polygon::turn(arriving, leaving)).collect();
    assert_eq!(turns.iter().filter(|turn| turn.abs() > 0.01).count(), 4, "{turns:?}");
    assert_relative(polygon::signed_area(&vertices), 0.31 * 0.41, 1e-12);
    assert_relative(polygon::perimeter(&vertices), 0.62 + 0.82 * 1.5f64.hypot(1.0), 1e-3);
}

/// A heavy beam bends most at its clamp, and not at all at its free end.
#[test]
fn a_fibre_gets_vertices_where_it_bends() {
    let text = "fluid.gravity = [0.0, -10.0]\nsolver = { grid = 16, dt = 0.02 }
        fibre = [{ points = [[0.1, 0.8], [0.8, 0.8]], kappa = 2000, bending = 0.3, mass = 0.5, start = 'clamped' }]";
    let simulation = run(&scene(text), 200);
    let fibre = simulation.state().bodies.fibres()[0];
    let edge_at = |s: f64| fibre.spans[fibre.vertex_at(s)] * fibre.length() * 16.0;
    assert!(edge_at(0.03) < 0.3 && edge_at(0.9) > 0.4, "{} {}", edge_at(0.03), edge_at(0.9));
}

#[test]
fn the_vertices_that_were_asked_for_stay() {
    for name in ["bubble", "narrowing"] {
        let mut scene = Scene::preset(name).unwrap();
        (scene.solver.grid, scene.membranes[0].vertices) = (16, Some(500));
        let (states, _) = trace(run(&scene, 0), 100.0 * scene.solver.dt);
        assert!(states.len() == 101 && states.iter().all(|state| state.vertex_count() >= 500), "{name}");
    }
}

#[test]
fn only_the_conservative_method_starts_with_more_than_the_papers_vertices() {
    // The perimeter is 50.3 half cells.
    for (method, count) in [("published", 52), ("peskin", 52), ("uncut", 52), ("conservative", 128)] {
        let text = format!("solver = {{ grid = 16, method = '{method}' }}\nmembrane = [{{ shape = 'circle' }}]");
        assert_eq!(run(&scene(&text), 3).state().vertex_count(), count);
    }
}

#[test]
fn a_drawn_shape_comes_to_rest_as_a_circle() {
    for material in ["kappa = 10.0", "kappa = 10.0\nbending = 0.05", "kappa = 0.0\ntension = 5.0"] {
        let shape = "shape = 'polygon'\npoints = [[0.3, 0.25], [0.75, 0.3], [0.7, 0.7], [0.45, 0.8], [0.25, 0.6]]";
        let summary = run(&scene(&format!("solver.grid = 16\n[[membrane]]\n{shape}\n{material}")), 200).summary();
        assert!(summary.max_speed < 1e-8 && summary.supplied_energy == 0.0, "{material}: {:e}", summary.max_speed);
        assert_relative(summary.membranes[0].perimeter, (2.0 * TAU * summary.membranes[0].area).sqrt(), 2e-4);
    }
}

#[test]
fn a_run_restarts_exactly_while_it_is_being_remeshed() {
    for name in ["star", "red-cell", "cilia"] {
        assert_restarts_exactly(&Scene::preset(name).unwrap());
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn remeshing_keeps_the_area_and_the_material_points_and_adds_no_energy(
        count in 16..160usize,
        roughness in prop_oneof![Just(0.0), Just(0.01)],
        bumps in prop::collection::vec(-1.0..1.0f64, 160),
        rest_length in 0.0..2.0f64,
        bending in prop_oneof![Just(0.0), 0.0..0.01f64],
        held in 0.0..1.0f64,
    ) {
        let vertex = |j: usize| {
            let angle = TAU * j as f64 / count as f64;
            (Point::new(0.4 * angle.cos(), 0.15 * angle.sin()) * (1.0 + 3.0 * roughness * bumps[j])).add_scalar(0.5)
        };
        let mut scene = given(&(0..count).map(vertex).collect::<Vec<_>>());
        scene.solver.grid = 16;
        let spec = &mut scene.membranes[0];
        [(table::REST_LENGTH, rest_length), (table::BENDING, bending), (table::TETHER, 5.0)].into_iter().for_each(|(row, value)| spec.set(row, value));
        let mut start = Snapshot::new(&scene).unwrap();
        (start.diagnostics.max_speed, start.diagnostics.dt) = (1.0, 0.01);
        let after = remeshed(&start, Some(Touch::Pull { body: BodyId::Membrane(0), s: held, target: Point::zeros() }));
        let (old, new) = (&start.bodies.membranes()[0], &after.bodies.membranes()[0]);
        // A taut membrane can always pay for the vertices that its tips need.
        prop_assert!(new.vertices != old.vertices || rest_length > 1.0 || bending > 0.0, "{count}");
        prop_assert!(after.energy() <= start.energy() * (1.0 + 1e-13) && new.area_drift().abs() < 1e-13);
        prop_assert!((new.spans.iter().sum::<f64>() - 1.0).abs() < 1e-13 && after.totals.supplied == 0.0);
        // A vertex that stays keeps its s and its anchor. The first always stays, and so does the one that is held.
        let old_places = old.material_coordinates();
        for (s, anchor) in new.material_coordinates().into_iter().zip(&new.anchors) {
            let nearest = old.vertex_at(s);
            prop_assert_eq!((old_places[nearest] - s).abs() < 1e-13, *anchor == old.anchors[nearest]);
        }
        prop_assert!(new.anchors[0] == old.anchors[0] && new.anchors.contains(&old.anchors[old.vertex_at(held)]));
    }
}
