//! Gravity, density and surface tension.

use crate::scene::Scene;
use crate::solver::tests::*;

fn drop_of(settings: &str, shape: &str) -> Scene {
    scene(&format!("{settings}\n[[membrane]]\nkappa = 0\ntension = 3\n{shape}"))
}

#[test]
fn a_drop_of_the_outer_density_rests_under_gravity_with_laplaces_jump() {
    let resting = run(&drop_of("fluid = { density = 7, gravity = [2, -9] }", "shape = 'circle'\nradius = 0.2"), 5);
    assert!(resting.state().diagnostics.max_speed < 1e-11);
    assert_relative(resting.state().diagnostics.pressure_jumps[0], 3.0 / 0.2, 1e-3);
}

#[test]
fn surface_tension_rounds_a_drop_and_never_makes_energy_at_any_step() {
    for dt in [0.002, 0.05, 10.0] {
        let star = drop_of(
            &format!("solver = {{ grid = 16, dt = {dt}, order = 1, remesh = false }}"),
            "shape = 'star'\ninner_radius = 0.25",
        );
        let simulation = run(&star, 30);
        assert!(
            simulation.summary().max_energy_rise < 1e-12 && simulation.state().totals.subdivided_steps == 0,
            "{dt}"
        );
    }
    let round = run(&drop_of("solver = { grid = 16, dt = 0.02 }", "shape = 'star'\ninner_radius = 0.25"), 100);
    let membrane = &round.state().bodies.membranes()[0];
    assert_relative(
        polygon::perimeter(&membrane.vertices),
        (4.0 * std::f64::consts::PI * membrane.area()).sqrt(),
        2e-3,
    );
}

/// A drop that is a hundred times as viscous as its surroundings is all but a rigid disc.
#[test]
fn a_viscous_drop_sinks_as_a_rigid_disc_does() {
    let gravity = 1e-4 / (std::f64::consts::PI * 0.0225);
    let settings = format!("fluid = {{ mu = 2, gravity = [0, {}] }}\nsolver.dt = 0.2", -gravity);
    let mut heavy = drop_of(
        &settings,
        "shape = 'circle'\ncenter = [0.35, 0.55]\nradius = 0.15\ndensity_ratio = 2\nviscosity_ratio = 100",
    );
    heavy.membranes[0].set(table::TENSION, 1e-3);
    let velocity = run(&heavy, 12).state().membrane_velocities()[0] / 1e-4;
    assert!((velocity - Point::new(-0.002575, -0.031517)).norm() < 0.02 * 0.031517, "{velocity}");
}

#[test]
fn a_rising_bubble_is_second_order_and_closes_the_budget() {
    for convection in [false, true] {
        let mut bubble = Scene::preset("bubble").unwrap();
        (bubble.solver.grid, bubble.solver.remesh, bubble.fluid.convection) = (32, false, convection);
        let order = observed_order(&bubble, 0.48, 24, |state| state.polygons().concat());
        let gap = gap_in_budget(run(&bubble, 48).state());
        assert!((1.7..2.4).contains(&order) && gap.abs() < 0.01, "{convection}: {order} {gap}");
    }
    assert_restarts_exactly(&Scene::preset("bubble").unwrap());
}

/// Its surface streams from the top to the bottom as it rises. Under the lid it presses with less than the P of the
/// repulsion, which that gives at 0.55 of its range, and so at 0.22 of a cell.
#[test]
fn a_bubble_that_has_risen_stays_clear_of_the_lid() {
    let mut bubble = Scene::preset("bubble").unwrap();
    (bubble.solver.grid, bubble.solver.dt) = (24, 0.04);
    let risen = run(&bubble, 1000);
    let gap = (2.0 - polygon::bounds(&risen.state().bodies.membranes()[0].vertices).1.y)
        / risen.state().parameters.grid().h();
    assert!((0.15..0.4).contains(&gap), "{gap}");
}
