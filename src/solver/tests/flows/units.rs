//! A scene in other units gives the same dimensionless results.

use crate::scene::Scene;
use crate::solver::tests::*;

/// One scene with a little of everything, in which a length of 1 is `l`, a time of 1 is `t`, and a density of 1 is `rho`.
fn in_units(l: f64, t: f64, rho: f64, extra: &str) -> Scene {
    let pressure = rho * (l / t).powi(2);
    let at = |x: f64, y: f64| format!("[{:e}, {:e}]", x * l, y * l);
    scene(&format!(
        "box = {{ size = {}, ends = 'periodic', slip = ['top'] }}
        fluid = {{ density = {rho:e}, viscosity = {:e}, gravity = [0, {:e}], convection = true }}
        walls = {{ flow = 'poiseuille', rate = '{:e}*(1 + sin(t/{t:e}))' }}
        solver = {{ grid = 12, dt = {:e} {extra} }}
        obstacle = [{{ shape = 'circle', center = {}, radius = {:e}, free = true, density_ratio = 3, tether = {:e} }}]
        membrane = [{{ shape = 'ellipse', center = {}, semi_axes = {}, kappa = {:e}, rest_length = {:e}, bending = {:e}, \
        tension = {:e}, density_ratio = 2, viscosity_ratio = 3 }}]",
        at(1.5, 1.0), 0.05 * pressure * t, -5.0 * l / (t * t), 0.7 * l / t, 0.01 * t, at(0.41, 0.193), 0.17 * l, 2.0 * pressure,
        at(0.823, 0.22), at(0.22, 0.17), 4.0 * pressure, 0.9 * l, 1e-4 * pressure, 0.3 * pressure * l,
    ))
}

#[test]
fn other_units_give_the_same_dimensionless_results() {
    for extra in ["", ", advection = 'load'", ", tolerance = 1e-4"] {
        let results = |l: f64, t: f64, rho: f64| {
            let it = run(&in_units(l, t, rho, extra), 12).summary();
            let (membrane, obstacle, energy) = (&it.membranes[0], &it.obstacles[0], rho * l.powi(4) / (t * t));
            assert!(it.contact_energy > 0.0 && it.warnings.is_empty());
            [
                it.time / t,
                it.energy / energy,
                it.contact_energy / energy,
                it.reynolds_number,
                it.solves as f64,
                membrane.centroid[0] / l,
                membrane.deformation,
                membrane.capillary_number.unwrap(),
                membrane.bond_number.unwrap(),
                obstacle.angle,
                obstacle.velocity[0] * t / l,
                obstacle.drag_coefficient.unwrap(),
            ]
        };
        let plain = results(1.0, 1.0, 1.0);
        for (l, t, rho) in [(5e-5, 2e-3, 1025.0), (3e4, 7e5, 1e-15), (1e-8, 1e-9, 998.0)] {
            results(l, t, rho).into_iter().zip(plain).for_each(|(scaled, plain)| assert_relative(scaled, plain, 1e-6));
        }
    }
}

#[test]
fn a_scene_in_si_needs_no_step_or_stiffness_and_its_limits_follow_it() {
    let text = "box = { size = [1e-4, 5e-5], ends = 'periodic' }\nfluid = { density = 1000, viscosity = 1e-3 }
        walls = { flow = 'poiseuille', rate = 1e-3 }\nsolver.grid = 12\n[[membrane]]\nshape = 'circle'\n";
    let mut simulation = run(&scene(text), 50);
    // In 50 steps the stream crosses half the height, and the cell lags a little behind it.
    assert!((0.3..0.5).contains(&(simulation.summary().membranes[0].centroid[0] / 5e-5 - 1.0)));
    assert!(simulation.set_parameter("dt", 1e-8).is_ok() && simulation.set_parameter("viscosity", 1e-5).is_ok());
    assert!(simulation.set_parameter("mu", -1).is_err() && simulation.set_parameter("kappa", 1e60).is_err());
    assert_eq!(scene(&scene(text).to_toml().unwrap()), scene(text));
    assert!(Scene::from_toml("solver.dt = 1e-8").is_err());
    assert!(Scene::from_toml("[fluid]\nmu = 1\nviscosity = 1").unwrap_err().to_string().starts_with("line 3"));
    assert_eq!(scene("fluid.viscosity = 0.25"), scene("fluid.mu = 0.5"));
}
