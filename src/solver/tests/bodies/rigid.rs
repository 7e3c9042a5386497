//! Obstacles that move: by formulas, freely, and under the pointer.

use std::f64::consts::PI;
use std::sync::Arc;

use crate::geometry::Pose;
use crate::scene::Scene;
use crate::solver::state::Snapshot;
use crate::solver::step::{Status, Touch};
use crate::solver::tests::*;

/// The drive is scaled down this much, so that a body hardly moves while the flow settles.
const GENTLE: f64 = 1e-4;

fn settled(text: &str) -> Arc<Snapshot> {
    run(&scene(&format!("fluid.mu = 2\nsolver.dt = 0.2\n{text}")), 12).state().clone()
}

fn disc(centre: [f64; 2], radius: f64, rest: &str) -> String {
    format!("[[obstacle]]\nshape = 'circle'\ncenter = {centre:?}\nradius = {radius}\n{rest}")
}

/// The reference values come from fitted meshes, and the first from Faxén's formula too.
#[test]
fn free_bodies_move_as_on_a_fitted_mesh() {
    let heavy = |centre: [f64; 2], radius: f64| {
        format!(
            "fluid.gravity = [0, {}]\n{}",
            -GENTLE / (PI * radius * radius),
            disc(centre, radius, "free = true\ndensity_ratio = 2")
        )
    };
    let in_shear = format!(
        "walls = {{ flow = 'shear', rate = {GENTLE} }}\n[[obstacle]]\nshape = 'ellipse'\nsemi_axes = [0.2, 0.1]\nangle = 30\nfree = true"
    );
    for (text, expected) in [
        (format!("box.size = [1, 6]\nsolver.grid = 192\n{}", heavy([0.5, 3.0], 0.125)), Pose::new(0.0, -0.045530, 0.0)),
        (heavy([0.35, 0.55], 0.15), Pose::new(-0.002575, -0.031517, 0.037060)),
        (in_shear, Pose::new(0.0, 0.0, -0.306036)),
    ] {
        let velocity = settled(&text).bodies.obstacles()[0].motion.velocity / GENTLE;
        assert!((velocity - expected).amax() < 0.01 * expected.amax(), "{velocity:?}");
    }
}

#[test]
fn a_body_that_is_moved_as_it_would_sink_feels_just_its_weight() {
    let motion = "shift = ['-0.002575e-4*t', '-0.031517e-4*t']\nturn = '0.037060e-4*t*180/pi'";
    let wrench = settled(&disc([0.35, 0.55], 0.15, motion)).diagnostics.wrenches[0];
    assert!(
        (wrench.force / GENTLE - Point::y()).norm() < 0.01 && wrench.torque.abs() < 0.01 * 0.15 * GENTLE,
        "{wrench:?}"
    );
}

#[test]
fn moving_bodies_are_second_order_and_close_the_budget() {
    let free = "fluid.gravity = [1, -10]\n[[obstacle]]\nshape = 'ellipse'\nsemi_axes = [0.2, 0.12]\nangle = 30\nfree = true\ndensity_ratio = 3\ntether = 20";
    let driven = disc([0.43, 0.52], 0.17, "shift = ['0.1*sin(3*t)^2', '0']\nturn = '200*t^2'");
    for (text, quantity) in [
        (free, (|state| state.bodies.solid_shapes().concat()) as fn(&Snapshot) -> Vec<Point>),
        (&driven, |state| [0.2, 0.5, 0.8].map(|x| state.flow.velocity(Point::new(x, 0.85))).into()),
    ] {
        let moving = scene(&format!("fluid.mu = 0.2\nsolver.grid = 24\n{text}"));
        let order = observed_order(&moving, 0.4, 10, quantity);
        let gap = gap_in_budget(run(&moving, 40).state());
        assert!((1.7..2.6).contains(&order) && gap.abs() < 0.02, "{text}: {order} {gap}");
        assert_restarts_exactly(&moving);
    }
}

/// A light disc starts to rise at (1 − r)g/(r + C). Its added mass C is (1 + φ)/(1 − φ) if it fills the share φ of the box.
#[test]
fn a_very_light_body_starts_as_its_added_mass_says_and_comes_to_rest_under_the_lid() {
    let light = |mu: f64, dt: f64, grid: u32| {
        let settings = format!(
            "fluid = {{ mu = {mu}, gravity = [0, -10], convection = true }}\nsolver = {{ dt = {dt}, grid = {grid} }}"
        );
        scene(&format!("{settings}\n{}", disc([0.5, 0.5], 0.1, "free = true\ndensity_ratio = 0.01")))
    };
    for dt in [1e-4, 1e-6] {
        let acceleration = run(&light(1e-4, dt, 40), 5).state().bodies.obstacles()[0].motion.velocity.y / (5.0 * dt);
        assert_relative(9.9 / acceleration - 0.01, (1.0 + 0.01 * PI) / (1.0 - 0.01 * PI), 0.02);
    }

    let (states, status) = trace(run(&light(0.02, 0.02, 16), 0), 6.0);
    let (last, weight) = (&states[states.len() - 1], 0.99 * 10.0 * PI * 0.01);
    let gap = 1.0 - polygon::bounds(&last.bodies.obstacles()[0].vertices).1.y;
    assert!(status == Status::Completed && gap > 0.0 && gap < 0.4 / 16.0, "{gap}");
    assert_relative(last.diagnostics.wrenches[0].force.y, -weight, 0.01);
}

#[test]
fn a_body_on_a_spring_hangs_by_its_weight_and_keeps_its_anchor_when_saved() {
    let text = format!(
        "fluid.gravity = [0, -10]\nsolver = {{ grid = 12, dt = 0.5 }}\n{}",
        disc([0.5, 0.6], 0.15, "free = true\ndensity_ratio = 3\ntether = 20")
    );
    let hanging = run(&scene(&text), 40).state().clone();
    assert_relative(hanging.bodies.obstacles()[0].motion.travel.y, -2.0 * 10.0 * PI * 0.0225 / 20.0, 1e-3);
    let again = run(&scene(&hanging.present_scene().to_toml().unwrap()), 3);
    assert!(again.state().diagnostics.max_speed < 1e-5);
}

#[test]
fn a_driven_body_pushes_a_membrane_and_a_free_one_ahead_of_it() {
    let text = "box.ends = 'periodic'\nfluid.mu = 0.05\nsolver = { grid = 16, dt = 0.02 }
        membrane = [{ shape = 'circle', center = [0.42, 0.5], radius = 0.1, kappa = 1 }]
        obstacle = [{ shape = 'polygon', points = [[0.2, 0.2], [0.3, 0.2], [0.3, 0.8], [0.2, 0.8]], shift = ['t', '0'] },
          { shape = 'polygon', points = [[0.56, 0.43], [0.7, 0.43], [0.7, 0.57], [0.56, 0.57]], free = true, density_ratio = 30 }]";
    let simulation = run(&scene(text), 60);
    let (state, summary) = (simulation.state(), simulation.summary());
    assert!(
        summary.membranes[0].centroid[0] > 1.5 && summary.obstacles[1].centroid[0] > 1.5,
        "{:?}",
        summary.obstacles
    );
    assert_near(summary.obstacles[0].centroid[0], 1.45, 1e-12);
    assert!(state.check_layout().is_ok() && state.worst_area_drift().abs() < 1e-12 && state.scheme_loss() > 0.0);
}

#[test]
fn a_piston_in_a_closed_box_stops_the_run() {
    let piston = "solver.grid = 8\n[[obstacle]]\nshape = 'polygon'\npoints = [[0.4, -1], [0.6, -1], [0.6, 0.3], [0.4, 0.3]]\nshift = ['0', 't']";
    let stop = run(&scene(piston), 0).step().unwrap_err();
    assert!(stop.status() == Status::BadFormula && stop.to_string().contains("no way out"), "{stop}");
}

#[test]
fn the_pointer_drags_any_loose_obstacle_but_not_through_a_wall_and_it_stays_where_it_is_left() {
    for free in [false, true] {
        let mut simulation =
            run(&scene(&format!("solver.grid = 16\n{}", disc([0.3, 0.5], 0.1, &format!("free = {free}")))), 1);
        let centre = |simulation: &Simulation| Point::from(simulation.summary().obstacles[0].centroid);
        for (target, reached) in [([0.7, 0.5], 0.7), ([1.4, 0.5], 0.85)] {
            simulation.stepper.touch =
                Some(Touch::Drag { body: crate::scene::BodyId::Obstacle(0), target: target.into() });
            (0..60).for_each(|_| simulation.step().unwrap());
            assert_near(centre(&simulation).x, reached, 0.05);
        }
        let (left, work) = (centre(&simulation), simulation.state().totals.supplied);
        simulation.stepper.touch = None;
        (0..20).for_each(|_| simulation.step().unwrap());
        assert!(
            (centre(&simulation) - left).norm() < 0.02
                && work > 0.0
                && simulation.state().has_moving_obstacles() == free
        );
        assert_near(
            polygon::centroid(&simulation.state().reset().unwrap().0.bodies.obstacles()[0].vertices).x,
            0.3,
            1e-12,
        );
    }
}

#[test]
fn a_new_formula_moves_a_body_on_from_where_it_is_and_a_free_one_may_leave_by_the_outlet() {
    let text = "box = { size = [1.5, 1], ends = 'open' }\nwalls = { flow = 'uniform', rate = 2 }\nsolver = { grid = 10, dt = 0.02 }";
    let mut simulation = run(&scene(&format!("{text}\n{}", disc([0.5, 0.5], 0.15, ""))), 5);
    simulation.set_parameter("obstacle.1.shift", "[0, 0.2 + t]").unwrap();
    simulation.step().unwrap();
    assert_near(simulation.summary().obstacles[0].centroid[1], 0.52, 1e-12);
    assert!(simulation.set_parameter("obstacle.free", true).unwrap_err().to_string().contains("cannot be on"));
    for (key, value) in [("obstacle.shift", "0, 0"), ("obstacle.free", "on")] {
        simulation.set_parameter(key, value).unwrap();
    }
    simulation.run_until(1.2).unwrap();
    assert!(simulation.summary().obstacles.is_empty());
}

#[test]
fn the_samples_with_moving_bodies_open_whole_and_go_on() {
    let saved = crate::solver::checkpoint::open("tests/samples/v3-moving.checkpoint".as_ref()).unwrap();
    let fresh = Snapshot::new(&Scene::open("tests/samples/scene-v3-moving.toml").unwrap()).unwrap();
    assert!(saved.step == 4 && saved.start == fresh.start && saved.speck_count() == fresh.speck_count());
    let mut resumed = Simulation::resume(saved.into());
    resumed.step().unwrap();
    let (summary, time) = (resumed.summary(), resumed.time());
    assert_near(summary.obstacles[0].angle, 90.0 * time, 1e-12);
    assert_near(summary.obstacles[0].centroid[1], 0.005 + 0.001 * (2.0 * PI * time).sin(), 1e-15);
    assert_near(resumed.state().bodies.membranes()[0].material.kappa, 0.1 * time.exp(), 1e-15);
    // It goes on as the scene does from its start, and at second order.
    let mut unbroken = Simulation::resume(fresh.into());
    unbroken.run_until(time).unwrap();
    let unbroken = unbroken.summary();
    assert_relative(summary.obstacles[1].velocity[0], unbroken.obstacles[1].velocity[0], 0.02);
    assert_relative(summary.membranes[0].velocity[0], unbroken.membranes[0].velocity[0], 0.02);
    assert_eq!(summary.first_order_steps, 2);
}
