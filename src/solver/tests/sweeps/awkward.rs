//! Geometry that breaks CutFEM codes, and the structured solver against the plain assembled system.

use std::f64::consts::TAU;

use sprs::{CsMat, TriMat};

use crate::scene::Scene;
use crate::solver::fem::Space;
use crate::solver::linear::plain;
use crate::solver::state::Snapshot;
use crate::solver::step::{Attempt, Bdf, Problem};
use crate::solver::tests::*;

fn even(points: &[[f64; 2]]) -> Scene {
    let points: Vec<Point> = points.iter().map(|&point| point.into()).collect();
    Scene { membranes: vec![BodySpec::from_points(&points, Spacing::Even)], ..Scene::default() }
}

fn square(shift: f64) -> Scene {
    let corners = [[0.25, 0.25], [0.75, 0.25], [0.75, 0.75], [0.25, 0.75]].map(Point::from);
    given(&polygon::resample(&corners, 64).iter().map(|point| point.add_scalar(shift)).collect::<Vec<_>>())
}

fn curve(m: u32, position: impl Fn(f64) -> [f64; 2]) -> Scene {
    given(&(0..m).map(|j| position(TAU * f64::from(j) / f64::from(m)).into()).collect::<Vec<_>>())
}

/// All on a grid of 16.
fn awkward_scenes() -> Vec<(&'static str, Scene)> {
    let comb = [
        [0.3, 0.3],
        [0.7, 0.3],
        [0.7, 0.5],
        [0.555, 0.5],
        [0.55, 0.62],
        [0.54, 0.5],
        [0.53, 0.5],
        [0.52, 0.62],
        [0.51, 0.5],
        [0.3, 0.5],
    ];
    let mut scenes = vec![
        ("on grid lines", square(0.0)),
        ("shifted by 1e-15", square(1e-15)),
        ("shifted by -1e-15", square(-1e-15)),
        ("shifted by 1e-9", square(1e-9)),
        (
            "on nodes",
            given(&polygon::resample(&[[0.5, 0.25], [0.75, 0.5], [0.5, 0.75], [0.25, 0.5]].map(Point::from), 16)),
        ),
        ("in one cell", curve(16, |t| [0.53 + 0.02 * t.cos(), 0.535 + 0.012 * t.sin()])),
        ("sliver", curve(60, |t| [0.5 + 0.3 * t.cos(), 0.52 + 0.004 * t.sin() + 0.03 * t.cos()])),
        ("crossed often", even(&comb)),
        ("near a wall", curve(64, |t| [0.301 + 0.3 * t.cos(), 0.5 + 0.2 * t.sin()])),
        ("sharp star", scene("[[membrane]]\nshape = 'star'\nradius = 0.42\ninner_radius = 0.1")),
        ("clockwise", curve(64, |t| [0.5 + 0.3 * t.cos(), 0.5 - 0.2 * t.sin()])),
        ("repeated point", even(&[[0.3, 0.3], [0.7, 0.3], [0.7, 0.3], [0.5, 0.7], [0.3, 0.3]])),
        ("long edges", given(&[[0.2, 0.23], [0.81, 0.3], [0.7, 0.77], [0.3, 0.6]].map(Point::from))),
    ];
    scenes.iter_mut().for_each(|(_, scene)| (scene.solver.grid, scene.solver.dt) = (16, 0.002));
    scenes
}

#[test]
fn awkward_geometry_runs_in_both_methods() {
    let mut failures = Vec::new();
    for (name, mut scene) in awkward_scenes() {
        for method in [Method::Published, Method::Conservative] {
            scene.solver.method = method;
            let mut simulation = run(&scene, 0);
            let outcome = simulation.run_until(0.04);
            let summary = simulation.summary();
            let drift = summary.membranes[0].area_drift.abs();
            let keeps_area = method == Method::Published || drift < 1e-11;
            if outcome.is_err() || summary.max_energy_rise > 1e-10 || summary.residual > 1e-10 || !keeps_area {
                failures.push(format!(
                    "{name}, {method:?}: {:?}, rise {:e}, drift {drift:e}",
                    summary.message, summary.max_energy_rise
                ));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn a_tiny_shift_off_the_grid_lines_hardly_changes_the_motion() {
    for method in [Method::Published, Method::Conservative] {
        let corner = |shift: f64| {
            let mut scene = square(shift);
            (scene.solver.grid, scene.solver.method) = (16, method);
            run(&scene, 5).state().bodies.membranes()[0].vertices[0] - Point::repeat(0.25)
        };
        // The set of cut cells does change, so the motions agree to the discretisation error only.
        [1e-15, -1e-15, 1e-9]
            .into_iter()
            .for_each(|shift| assert!((corner(shift) - corner(0.0)).norm() < 0.05 * corner(0.0).norm()));
    }
}

/// One step with A + ν Δt BᵀKB formed as a sparse matrix. Returns the new vertices and the kinetic energy.
fn plain_step(state: &Snapshot) -> (Vec<Vec<Point>>, f64) {
    let solver = state.parameters.solver;
    let space = Space::new(state.present_cut());
    let problem = Problem::new(&Bdf::first_order(state, solver.dt), space, state.coefficients(solver.dt), 0.0);
    let mut matrix = plain::assemble(&problem.system);
    for (membrane, coupling) in
        state.bodies.membranes().iter().zip(&problem.couplings).filter(|_| solver.scheme == Scheme::SemiImplicit)
    {
        let m = membrane.vertices.len();
        let (mut b, mut k) = (TriMat::new((2 * m, problem.load.len())), TriMat::new((2 * m, 2 * m)));
        for row in 0..2 * m {
            let (mut unit, mut entries) = (vec![Point::zeros(); m], vec![0.0; problem.load.len()]);
            unit[row / 2][row % 2] = 1.0;
            coupling.spread(&unit, &mut entries);
            entries
                .into_iter()
                .enumerate()
                .filter(|(_, value)| *value != 0.0)
                .for_each(|(column, value)| b.add_triplet(row, column, value));
        }
        for spring in membrane.springs() {
            for (&(i, a), &(j, c)) in
                spring.stencil.iter().flat_map(|first| spring.stencil.iter().map(move |second| (first, second)))
            {
                (0..2).for_each(|axis| k.add_triplet(2 * i + axis, 2 * j + axis, solver.dt * spring.stiffness * a * c));
            }
        }
        let (b, k): (CsMat<f64>, CsMat<f64>) = (b.to_csr(), k.to_csr());
        matrix = &matrix + &(&b.transpose_view().to_csr() * &(&k * &b));
    }
    let values = plain::solve(&matrix, &problem.load);
    let mut membranes: Vec<_> = state.bodies.membranes().into_iter().cloned().collect();
    for (membrane, coupling) in membranes.iter_mut().zip(&problem.couplings) {
        membrane
            .vertices
            .iter_mut()
            .zip(coupling.velocities(&values))
            .for_each(|(vertex, velocity)| *vertex += solver.dt * velocity);
        assert!(solver.method == Method::Published || membrane.restore_area());
    }
    let kinetic_energy = problem.space.flow(&values).kinetic_energy_and_dissipation(&problem.coefficients).0;
    (membranes.into_iter().map(|membrane| membrane.vertices).collect(), kinetic_energy)
}

#[test]
fn the_structured_solver_agrees_with_the_plain_one() {
    let mut scenes = awkward_scenes();
    for n in [5, 13, 22] {
        let text = format!("walls.flow = 'lid'\nsolver = {{ grid = {n}, dt = 0.002 }}\n[[membrane]]\nshape = 'heart'\nvertices = 300\nmu_inside = 30.0\nbending = 1e-6
            [[membrane]]\nshape = 'circle'\nradius = 0.08\ncenter = [0.15, 0.2]\nrest_length = 0.3");
        scenes.push(("two membranes", scene(&text)));
    }
    for (name, mut scene) in scenes {
        for (method, scheme) in [
            (Method::Published, Scheme::SemiImplicit),
            (Method::Conservative, Scheme::SemiImplicit),
            (Method::Conservative, Scheme::Explicit),
        ] {
            (scene.solver.method, scene.solver.scheme) = (method, scheme);
            scene.solver.contact = false;
            scene.solver.dt = if scheme == Scheme::Explicit { 1e-5 } else { 2e-4 };
            let mut simulation = run(&scene, 0);
            for _ in 0..2 {
                let before = simulation.state().clone();
                let (expected, kinetic_energy) = plain_step(&before);
                let after = simulation
                    .stepper
                    .solve(&before, &Attempt::plain(&before, scene.solver.dt))
                    .unwrap_or_else(|stop| panic!("{name}, {method:?}: {stop}"));
                let gap = |other: Vec<Vec<Point>>| {
                    other.concat().iter().zip(expected.concat()).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max)
                };
                let relative = gap(after.polygons()) / gap(before.polygons());
                assert!(
                    relative < 1e-8 && after.diagnostics.residual < 1e-10,
                    "{name}, {method:?}, {scheme:?}: {relative:e}"
                );
                assert_relative(after.diagnostics.kinetic_energy, kinetic_energy, 1e-8);
                simulation.step().unwrap();
            }
        }
    }
}
