//! The published method against an independent implementation of Problem 3.

use crate::scene::Scene;
use crate::solver::step::Status;
use crate::solver::tests::*;

fn published(name: &str, scheme: Scheme, settings: (f64, f64, f64)) -> Scene {
    preset(name, Method::Published, scheme, settings)
}

#[test]
fn ten_steps_match_the_reference() {
    for (name, m, mu, kappa, energy, vertex, drift) in [
        ("ellipse", 164, 1.0, 6.0, 14.4391066, [0.8149719, 0.5], -2.6905e-4),
        ("ellipse", 164, 0.01, 50.0, 116.8597423, [0.8418789, 0.5], -1.39378e-2),
        ("heart", 188, 1.0, 6.0, 9.1872171, [0.8085976, 0.5624769], 9.4895e-3),
        ("stretched-circle", 260, 1.0, 10.0, 13.0413591, [0.6867900, 0.5], 4.49895e-2),
    ] {
        let summary = run(&published(name, Scheme::SemiImplicit, (mu, kappa, 0.01)), 10).summary();
        let membrane = &summary.membranes[0];
        assert_eq!(membrane.vertices.len(), m);
        assert_relative(summary.energy, energy, 2e-5);
        (0..2).for_each(|axis| assert_near(membrane.vertices[0][axis], vertex[axis], 2e-5));
        assert_relative(membrane.area_drift, drift, 0.01);
        assert!(summary.residual < 1e-10);
    }
}

#[test]
fn area_drift_matches_the_reference() {
    for (name, n, m, dt, drift) in [
        ("heart", 16, 96, 2.5e-3, 4.3538e-3),
        ("heart", 16, 96, 1.25e-3, 2.3061e-3),
        ("heart", 32, 188, 2.5e-3, 5.1519e-3),
        ("ellipse", 16, 84, 2.5e-3, -1.6521e-4),
        ("ellipse", 16, 84, 1.25e-3, -8.1223e-5),
        ("ellipse", 32, 164, 2.5e-3, -1.9308e-4),
    ] {
        let mut scene = published(name, Scheme::SemiImplicit, (1.0, 10.0, dt));
        scene.solver.grid = n;
        let mut simulation = run(&scene, 0);
        simulation.run_until(0.5).unwrap();
        assert_eq!(simulation.state().vertex_count(), m);
        assert_relative(simulation.state().worst_area_drift(), drift, 0.02);
    }
}

#[test]
fn the_explicit_scheme_blows_up_as_in_the_reference() {
    for (name, energies, last) in
        [("ellipse", &[14.803, 14.589, 14.468, 14.853][..], 24.6), ("heart", &[11.693, 10.873, 11.650], 27.5)]
    {
        let mut simulation = run(&published(name, Scheme::Explicit, (1.0, 6.0, 0.05)), 0);
        let mut measured = vec![simulation.state().energy()];
        let stop = loop {
            match simulation.step() {
                Ok(()) => measured.push(simulation.state().energy()),
                Err(stop) => break stop,
            }
            assert!(measured.len() < 20);
        };
        assert_eq!(stop.status(), Status::BlewUp);
        assert_eq!(simulation.state().energy(), *measured.last().unwrap(), "the last good state is kept");
        energies.iter().zip(&measured).for_each(|(&expected, &measured)| assert_near(measured, expected, 1e-3));
        assert_near(measured[energies.len()], last, 0.1);
    }
}

#[test]
fn the_semi_implicit_energy_falls_at_every_step() {
    for name in ["ellipse", "heart"] {
        assert!(run(&published(name, Scheme::SemiImplicit, (1.0, 6.0, 0.05)), 20).summary().max_energy_rise < 0.0);
    }
}
