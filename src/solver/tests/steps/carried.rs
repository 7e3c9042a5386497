//! Convection beside bodies that move, where it must neither make energy nor take one fluid for another.

use crate::scene::{Advection, Scene};
use crate::solver::tests::*;

/// The load gives a top speed of 0.0346 too. At twice the grid it is 0.0353.
#[test]
fn a_ringing_drop_makes_no_energy_at_a_very_short_step() {
    let summary = run(&with_dt(flow_file("ringing-drop"), 0.0003125), 1024).summary();
    assert_relative(summary.max_speed, 0.0346, 0.01);
    assert!(summary.scheme_loss.abs() < 0.01 * summary.viscous_loss && summary.warnings.is_empty(), "{summary:?}");
}

/// The place is the one that the load converges to.
#[test]
fn a_falling_ellipse_gets_to_the_same_place_at_a_long_step_and_a_short_one() {
    let mut falling = Scene::preset("falling-ellipse").unwrap();
    falling.solver.grid = 24;
    for dt in [falling.solver.dt, 0.001] {
        let [x, y] = run_until(&with_dt(falling.clone(), dt), 0.3).summary().obstacles[0].centroid;
        assert_near(x, 0.6275, 0.002);
        assert_near(y, 1.686, 0.002);
    }
}

/// Hysing and others give a speed of 0.1964 at t = 0.5.
#[test]
fn the_bubble_rises_rightly_under_a_tight_tolerance() {
    let mut bubble = Scene::preset("bubble").unwrap();
    bubble.solver.tolerance = Some(1e-6);
    let simulation = run_until(&bubble, 0.5);
    assert_relative(simulation.state().membrane_velocities()[0].y, 0.1964, 0.005);
    assert!(simulation.steps() < 60, "{}", simulation.steps());
}

#[test]
fn a_water_drop_in_air_falls_straight_and_round_just_behind_free_fall() {
    let simulation = run_until(&flow_file("falling-drop"), 0.04);
    let (velocity, drop) = (simulation.state().membrane_velocities()[0], &simulation.state().bodies.membranes()[0]);
    let share = -velocity.y / (9.81 * 0.04);
    assert!((0.98..1.0).contains(&share) && velocity.x.abs() < 1e-4, "{velocity}");
    assert!(polygon::deformation_and_inclination(&drop.vertices).0 < 0.002);
    assert_eq!(simulation.state().warnings, []);
}

/// Held in a stream of the same speed, it has a mean drag of 0.2245.
#[test]
fn a_towed_cylinder_has_a_smooth_drag() {
    let mut simulation = run_until(&with_dt(flow_file("towed-cylinder"), 0.005), 0.58);
    simulation.set_parameter("dt", 0.001).unwrap();
    simulation.run_until(0.6).unwrap();
    let drags: Vec<f64> = trace(simulation, 0.8).0.iter().map(|state| state.diagnostics.wrenches[0].force.x).collect();
    assert_relative(drags.iter().sum::<f64>() / drags.len() as f64, 0.2245, 0.02);
    assert!(drags.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.1 * 0.2245));
}

/// It comes to lie on a grid line, so it keeps entering new cells.
#[test]
fn a_pennant_without_mass_lies_as_still_as_with_the_load() {
    let [traced, loaded] = [Advection::Characteristics, Advection::Load].map(|advection| {
        let mut pennant = Scene::preset("pennant").unwrap();
        (pennant.solver.grid, pennant.solver.advection) = (24, advection);
        pennant.fibres[0].material.set(table::MASS, 0.0.into());
        let states = trace(run_until(&pennant, 2.0), 3.0).0;
        states.iter().map(|state| (state.bodies.fibres()[0].vertices.last().unwrap().y - 0.5).abs()).fold(0.0, f64::max)
    });
    assert!(traced < 0.002 && loaded < 0.002, "{traced} {loaded}");
}
