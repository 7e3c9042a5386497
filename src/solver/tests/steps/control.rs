//! Steps that choose themselves, and steps that shrink without harm.

use std::sync::Arc;

use crate::scene::Scene;
use crate::solver::checkpoint;
use crate::solver::tests::*;

/// The half-extents of the paper's ellipse with μ = 0.02 at t = 0.1, from a fitted high-order mesh.
const RINGING_TRUTH: Point = Point::new(0.38609, 0.30968);

fn ringing_ellipse(grid: usize, dt: f64) -> Scene {
    let mut scene = preset("ellipse", Method::Conservative, Scheme::SemiImplicit, (0.02, 10.0, dt));
    scene.solver.grid = grid;
    scene
}

fn controlled(mut scene: Scene, tolerance: f64) -> Simulation {
    scene.solver.tolerance = Some(tolerance);
    run(&scene, 0)
}

#[test]
fn ever_shorter_steps_settle_on_one_answer_near_the_true_one() {
    let error = |steps: usize| {
        (half_extents(run(&ringing_ellipse(16, 0.1 / steps as f64), steps).state()) - RINGING_TRUTH).amax()
    };
    let errors = [80, 320, 1280].map(error);
    // What is left in the end is the grid's error, which the time error of the longest step partly cancels.
    assert!(errors.iter().all(|error| *error < 6e-4), "{errors:?}");
    assert!((errors[2] - errors[1]).abs() < 0.25 * (errors[1] - errors[0]).abs(), "{errors:?}");
}

#[test]
fn a_tighter_tolerance_comes_nearer_to_the_true_motion() {
    let [(loose, few), (tight, many)] = [1e-3, 1e-6].map(|tolerance| {
        let mut simulation = controlled(ringing_ellipse(24, 0.05), tolerance);
        simulation.run_until(0.1).unwrap();
        ((half_extents(simulation.state()) - RINGING_TRUTH).amax(), simulation.state().step)
    });
    assert!(tight < 5e-4 && loose > 3.0 * tight, "{loose:e} {tight:e}");
    // The local error goes as Δt³, so a thousandth of the tolerance takes about ten times the steps.
    assert!((4 * few..20 * few).contains(&many), "{few} {many}");
}

#[test]
fn steps_land_on_each_time_asked_for_and_grow_as_the_motion_dies() {
    let mut scene = Scene::preset("heart").unwrap();
    scene.solver.grid = 12;
    let mut simulation = controlled(scene, 1e-4);
    let mut lengths = Vec::new();
    for time in [1e-7, 0.01, 0.0100001, 1.0 / 3.0, 5.0] {
        while !simulation.state().has_reached(time) {
            simulation.step_toward(Some(time)).unwrap();
            lengths.push(simulation.state().diagnostics.dt);
        }
        assert_eq!(simulation.time(), time);
    }
    assert_relative(lengths.iter().sum(), 5.0, 1e-12);
    assert!(lengths.len() < 200 && lengths[lengths.len() - 1] > 0.2, "{lengths:?}");
    assert!(simulation.state().worst_area_drift().abs() < 1e-11);
}

/// Between walls that start to slide at ±½, the flow is u = y − ½ + Σ sin(2kπy) exp(−4k²π²νt)/(kπ).
#[test]
fn with_no_membrane_the_flow_sets_the_step_and_the_matrix_seldom_changes() {
    use std::f64::consts::{PI, TAU};
    let text = "box.ends = 'periodic'\nwalls = { flow = 'shear', rate = 1.0 }\nfluid.mu = 0.2\nsolver.grid = 16";
    let mut simulation = controlled(scene(text), 1e-6);
    simulation.run_until(0.2).unwrap();
    let mode = |k: f64| (TAU * k * 0.25).sin() * (-(TAU * k).powi(2) * 0.1 * 0.2).exp() / (k * PI);
    let exact = -0.25 + (1..10).map(|k| mode(f64::from(k))).sum::<f64>();
    assert_near(simulation.state().flow.velocity(Point::new(0.4, 0.25)).x, exact, 2e-4);
    let (solves, factorisations) = (simulation.stepper.solves, simulation.stepper.factorisations);
    assert!(2 * factorisations < solves, "{factorisations} of {solves}");
}

#[test]
fn uneven_steps_resume_exactly_from_a_checkpoint() {
    let after = |mut simulation: Simulation, steps: usize| {
        (0..steps).for_each(|_| simulation.step().unwrap());
        checkpoint::encode(simulation.state()).unwrap()
    };
    let start = || controlled(ringing_ellipse(8, 0.01), 1e-4);
    let unbroken = after(start(), 8);
    for pause in 0..8 {
        let saved = checkpoint::decode(after(start(), pause).as_bytes()).unwrap();
        assert!(after(Simulation::resume(Arc::new(saved)), 8 - pause) == unbroken, "at {pause}");
    }
}

/// From rest, backward Euler takes a body twice as far as it really falls in the step. So half of that way is its error.
#[test]
fn the_first_step_of_a_free_body_meets_the_tolerance() {
    let mut falling = Scene::preset("falling-ellipse").unwrap();
    (falling.solver.grid, falling.solver.dt, falling.solver.tolerance) = (20, 0.1, Some(1e-5));
    let fall = run(&falling, 1).state().bodies.obstacles()[0].motion.travel.y.abs();
    assert!(fall > 0.0 && 0.5 * fall <= 1e-5 * falling.domain.size[1], "{fall}");
}
