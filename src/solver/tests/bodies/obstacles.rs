//! Obstacles and probes, and the edits that place them.

use std::f64::consts::{PI, TAU};

use crate::scene::{Scene, ShapeKind};
use crate::solver::state::{Edit, Snapshot};
use crate::solver::tests::*;

const POSTS: &str = "[[obstacle]]\nshape = 'star'\nradius = 0.13\ncenter = [0.8, 0.7]
    [[obstacle]]\nshape = 'circle'\nradius = 0.15\ncenter = [0.7, 0.02]\n";

#[test]
fn at_rest_an_obstacle_feels_no_force_and_a_membrane_rests_beside_it() {
    let circle = "[[membrane]]\nshape = 'circle'\nradius = 0.2\ncenter = [0.45, 0.45]\nvertices = 64";
    let summary = run(&scene(&format!("solver.grid = 16\n{POSTS}{circle}")), 4).summary();
    assert_near(summary.max_speed, 0.0, 1e-10);
    assert_relative(summary.membranes[0].pressure_jump, 2.0 * 10.0 * 64.0 * (PI / 64.0).tan(), 1e-11);
    for obstacle in summary.obstacles {
        assert_near(obstacle.force[0].hypot(obstacle.force[1]) + obstacle.torque.abs(), 0.0, 1e-9);
    }
}

#[test]
fn a_small_cylinder_in_shear_feels_the_torque_of_an_endless_one() {
    let text = "walls.flow = 'shear'\nsolver = { grid = 40, dt = 10.0 }\n[[obstacle]]\nshape = 'circle'\nradius = 0.04";
    let obstacle = run(&scene(text), 3).summary().obstacles.remove(0);
    // −2π η a² times the rate of shear, with η = μ/2. The walls add a share of the order of a²/(H/2)².
    assert_relative(obstacle.torque, -TAU * 0.5 * 0.04 * 0.04, 0.03);
    assert_near(obstacle.force[0].hypot(obstacle.force[1]), 0.0, 1e-8);
}

#[test]
fn the_drag_on_a_cylinder_between_walls_is_faxens() {
    let text = "box = { size = [4, 1], ends = 'open' }\nwalls.flow = 'poiseuille'\nsolver = { grid = 40, dt = 10.0 }
        [[obstacle]]\nshape = 'circle'\nradius = 0.1\ncenter = [2.013, 0.5]";
    // Faxén's series in k = diameter/height, for Stokes flow of centre speed 1 and η = ½.
    let k = 0.2f64;
    let below =
        -0.91569 - (1.0 + 0.5 * k.powi(2) + 0.05465 * k.powi(4)) * k.ln() + 1.26654 * k.powi(2) - 0.91804 * k.powi(4);
    assert_relative(run(&scene(text), 4).summary().obstacles[0].force[0], 4.0 * PI * 0.5 / below, 5e-4);
}

#[test]
fn a_block_on_the_wall_is_the_same_whether_or_not_it_goes_on_behind_it() {
    let drag = |foot: f64, top: f64| {
        let points = format!("[[0.75, {foot}], [1.25, {foot}], [1.25, {top}], [0.75, {top}]]");
        let channel =
            "box = { size = [2, 1], ends = 'open' }\nwalls.flow = 'poiseuille'\nsolver = { grid = 16, dt = 1.0 }";
        let state =
            run(&scene(&format!("{channel}\n[[obstacle]]\nshape = 'polygon'\npoints = {points}")), 4).state().clone();
        // No-slip holds weakly, so the flux is exact only where no obstacle is cut.
        let flux: f64 =
            (0..1600).map(|k| state.flow.velocity(Point::new(1.5, (f64::from(k) + 0.5) / 1600.0)).x / 1600.0).sum();
        assert_relative(flux, 2.0 / 3.0, 1e-4);
        state.diagnostics.wrenches[0].force.x
    };
    let standing = drag(0.0, 0.5);
    assert_relative(drag(-30.0, 0.5), standing, 1e-7);
    // Upside down, its edge lies on the other side of its grid line.
    assert_relative(drag(1.0, 0.5), standing, 0.02);
}

#[test]
fn with_obstacles_alone_each_formula_is_factored_once() {
    let text = format!(
        "box.ends = 'open'\nwalls.flow = 'poiseuille'\nfluid.convection = true\nsolver = {{ grid = 8, dt = 0.001 }}\n{POSTS}"
    );
    for (order, matrices) in [(crate::scene::Order::First, 1), (crate::scene::Order::Second, 2)] {
        let mut scene = scene(&text);
        scene.solver.order = order;
        let stepper = run(&scene, 30).stepper;
        assert_eq!((stepper.solves, stepper.factorisations), (30, matrices));
    }
}

#[test]
fn kept_factors_give_the_numbers_of_fresh_ones_through_any_edit() {
    let text =
        format!("box.ends = 'periodic'\nwalls.flow = 'poiseuille'\nfluid.convection = true\nsolver.grid = 8\n{POSTS}");
    let mut simulation = run(&scene(&text), 4);
    let mut thinner = simulation.state().parameters;
    thinner.fluid.mu = 0.3;
    let edits = [
        moving(BodyId::Obstacle(0), Point::new(0.2, -0.1)),
        with_parameters(simulation.state(), thinner),
        Edit::Remove(BodyId::Obstacle(1)),
        Edit::AddProbe(Point::new(0.3, 0.3)),
    ];
    for edit in edits {
        simulation.edit(&edit).unwrap();
        for _ in 0..4 {
            let mut fresh = Simulation::resume(simulation.state().clone());
            assert_eq!((fresh.step(), simulation.step()), (Ok(()), Ok(())));
            assert!(fresh.state().flow.parts == simulation.state().flow.parts, "{edit:?}");
        }
    }
}

/// In its second step the capsule's front passes over the probe, while the flow is still that of where it was.
#[test]
fn a_probe_and_a_sample_read_the_side_of_the_membrane_that_they_are_on_now() {
    let simulation = run(&Scene::open("tests/samples/flows/probe-side.toml").unwrap(), 2);
    let (state, probe) = (simulation.state(), &simulation.summary().probes[0]);
    assert!(polygon::contains(&state.bodies.membranes()[0].vertices, probe.at.into()));
    // The jump of a circle is 2πκ, and the mean pressure is zero, so the inside has all but its own share of that.
    // The drive adds 4μU/H² = 80 for each unit of length upstream of the middle.
    assert_relative(probe.pressure, TAU * 100.0 * (1.0 - PI * 0.04 / 2.0) + 80.0 * (1.0 - 0.71), 0.03);
    assert_eq!(simulation.sample(probe.at).unwrap().pressure, probe.pressure);
}

#[test]
fn edits_keep_ids_and_refuse_what_does_not_fit() {
    let text = format!(
        "solver.grid = 8\n{POSTS}[[probe]]\nat = [0.5, 0.9]\n[[membrane]]\nshape = 'circle'\nradius = 0.1\ncenter = [0.3, 0.5]"
    );
    let state = run(&scene(&text), 2).state().clone();
    let disc = |x: f64, radius: f64| {
        Box::new(BodySpec { center: Some([x, 0.5]), radius: Some(radius), ..BodySpec::new(ShapeKind::Circle) })
    };
    let wall = [[0.5, 2.0], [0.52, 2.0], [0.52, 3.0], [0.5, 3.0]].map(Point::from);
    for (edit, expected) in [
        (Edit::AddObstacle(disc(0.3, 0.2)), "membrane 1 overlaps obstacle 3"),
        (Edit::AddObstacle(Box::new(BodySpec::from_points(&wall, Spacing::Given))), "obstacle 3 lies wholly outside"),
        (
            moving(BodyId::Obstacle(0), Point::new(-0.3, 0.2)),
            "probe 1: `at` is (0.5000, 0.9000), which is inside obstacle 1",
        ),
        (moving(BodyId::Obstacle(0), Point::new(f64::NAN, 0.0)), "obstacle 1 reaches far outside"),
        (moving(BodyId::Membrane(0), Point::new(0.4, 0.2)), "membrane 1 overlaps obstacle 1"),
        (moving(BodyId::Probe(0), Point::y()), "outside the unit box"),
        (Edit::Remove(BodyId::Probe(7)), "probe 8 is no longer there"),
    ] {
        let message = state.edited(&edit).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }

    let edits =
        [Edit::Remove(BodyId::Obstacle(0)), Edit::Remove(BodyId::Membrane(0)), Edit::AddObstacle(disc(0.3, 0.1))];
    let edited = edits.iter().fold(Snapshot::clone(&state), |state, edit| state.edited(edit).unwrap());
    assert_eq!(
        [[0.7, 0.1], [0.3, 0.5], [0.8, 0.7]].map(|at| edited.body_at(at.into())),
        [Some(1), Some(2), None].map(|id| id.map(BodyId::Obstacle))
    );
    let reopened = run(&scene(&edited.present_scene().to_toml().unwrap()), 1).state().clone();
    assert_eq!(
        (reopened.bodies.solid_shapes(), &reopened.bodies.probes()),
        (edited.bodies.solid_shapes(), &edited.bodies.probes())
    );
}
