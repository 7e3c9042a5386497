//! Steps that look at the formulas within them: for forcing that starts late, for jumps, and for poles.

use crate::scene::Scene;
use crate::solver::step::Status;
use crate::solver::tests::*;

fn with_tolerance(mut scene: Scene, tolerance: f64) -> Scene {
    scene.solver.tolerance = Some(tolerance);
    scene
}

fn disc(motion: &str) -> Scene {
    scene(&format!("solver.grid = 12\n[[obstacle]]\nshape = 'circle'\ncenter = [0.35, 0.5]\nradius = 0.1\n{motion}"))
}

#[test]
fn step_control_does_not_leap_over_a_late_push() {
    let simulation = run_until(&with_tolerance(flow_file("pulse"), 1e-5), 10.0);
    assert_relative(simulation.state().totals.supplied, 0.71, 0.03);
}

/// A pulse that comes at once cannot be missed, and one that comes after a long rest must do just the same.
#[test]
fn nor_over_a_narrow_pulse_in_any_formula() {
    let fibre = "[[fibre]]\npoints = [[0.2, 0.52], [0.8, 0.52]]\nbending = 0.1\n";
    for line in [
        "walls = { flow = 'lid', rate = 'PULSE' }".to_owned(),
        "[[obstacle]]\nshape = 'ellipse'\nsemi_axes = [0.2, 0.1]\nturn = '10*PULSE'".to_owned(),
        format!("{fibre}curvature = 's*PULSE'"),
        format!("{fibre}rest_length = '0.6 - 0.1*PULSE'"),
    ] {
        let [early, late] = [0.2, 37.0].map(|time: f64| {
            let text = format!("solver.grid = 8\n{}", line.replace("PULSE", &format!("exp(-(20*(t - {time}))^2)")));
            run_until(&with_tolerance(scene(&text), 1e-5), time + 1.0).state().totals.viscous_loss
        });
        assert!(early > 1e-6 && (late / early - 1.0).abs() < 0.05, "{line}: {early} {late}");
    }
}

#[test]
fn no_chosen_step_is_longer_than_max_dt() {
    let resting =
        scene("solver = { grid = 8, tolerance = 1e-4, dt = 0.5, max_dt = 0.125 }\n[[membrane]]\nshape = 'circle'");
    assert_eq!(run_until(&resting, 2.0).steps(), 16);
}

#[test]
fn a_pole_stops_the_run_at_once_unless_the_run_ends_before_it() {
    let fixed = disc("turn = '1/(t - 0.1)'");
    for scene in [with_dt(fixed.clone(), 0.03), fixed.clone(), with_tolerance(fixed, 1e-4)] {
        let mut simulation = run(&scene, 0);
        let stop = simulation.run_until(1.0).unwrap_err();
        assert!(stop.status() == Status::BadFormula && stop.to_string().starts_with("At t = 0.1 "), "{stop}");
        assert!(simulation.stepper.solves < 1000);
        run_until(&scene, 0.09);
    }
    run_until(&disc("turn = 'sin(t - 0.053)/(t - 0.053)'"), 0.1);
}

/// The disc moves by two cells in a fifth of a step, and the ink ahead of it has to be pushed along.
#[test]
fn a_step_in_which_an_obstacle_jumps_is_divided() {
    let jumping =
        disc("shift = ['0.08*(1 + tanh(1000*(t - 0.025)))', '0']\n[[ink]]\npoints = [[0.55, 0.5]]\nradius = 0.0");
    let [long, short] = [0.01, 0.0001].map(|dt| run_until(&with_dt(jumping.clone(), dt), 0.04));
    let pushed = |simulation: &Simulation| simulation.state().ink[0].specks[0].x - 0.55;
    assert!(long.summary().subdivided_steps == 1 && short.summary().subdivided_steps == 0 && pushed(&short) > 0.05);
    assert_relative(pushed(&long), pushed(&short), 0.1);
}

#[test]
fn an_obstacle_cannot_be_in_two_places_at_once_or_shake_without_end() {
    for (motion, words) in [("0.3*floor(30*t)", "jump at t = 0.0333"), ("0.1*sin(1e7*t)", "too fast for this Δt")] {
        let stop = run(&disc(&format!("shift = ['{motion}', '0']")), 0).run_until(1.0).unwrap_err();
        assert!(stop.status() == Status::BadFormula && stop.to_string().contains(words), "{stop}");
    }
}

#[test]
fn an_explicit_run_whose_first_try_fails_gets_a_shorter_one() {
    let mut explicit = preset("ellipse", Method::Conservative, Scheme::Explicit, (1.0, 10.0, 5.0));
    explicit.solver.grid = 12;
    assert!(run(&explicit, 0).step().is_err());
    let mut controlled = run(&with_tolerance(explicit.clone(), 1e-5), 1);
    controlled.run_until(0.05).unwrap();
    let stable = run(&with_dt(explicit, 0.0005), 100);
    assert_near((half_extents(controlled.state()) - half_extents(stable.state())).amax(), 0.0, 1e-3);
}
