//! BDF2: its rate, its energy budget, and when it gives way to first order.

use proptest::prelude::*;

use std::sync::Arc;

use crate::geometry::tests::seeded;
use crate::scene::{Parameters, Scene};
use crate::solver::state::{Edit, Snapshot};
use crate::solver::tests::*;

fn coarse(name: &str, dt: f64) -> Scene {
    let mut scene = Scene::preset(name).unwrap();
    (scene.solver.grid, scene.solver.dt) = (16, dt);
    scene
}

fn change(simulation: &mut Simulation, how: impl FnOnce(&mut Parameters)) {
    let mut parameters = simulation.state().parameters;
    how(&mut parameters);
    simulation.edit(&with_parameters(simulation.state(), parameters)).unwrap();
}

fn first_order_steps(simulation: &Simulation) -> u64 {
    simulation.state().totals.first_order_steps
}

/// The root mean square distance between the vertices of two runs.
fn distance(a: &Simulation, b: &Simulation) -> f64 {
    let (a, b) = (a.state().polygons().concat(), b.state().polygons().concat());
    assert_eq!(a.len(), b.len());
    (a.iter().zip(&b).map(|(a, b)| (a - b).norm_squared()).sum::<f64>() / a.len() as f64).sqrt()
}

/// Runs to t = 0.1 with steps whose lengths stand as the `pattern`, which is repeated.
fn run_pattern(scene: &Scene, pattern: &[f64], repeats: usize) -> Simulation {
    let unit = 0.1 / (repeats as f64 * pattern.iter().sum::<f64>());
    let mut simulation = run(scene, 0);
    for length in pattern.repeat(repeats) {
        change(&mut simulation, |parameters| parameters.solver.dt = length * unit);
        simulation.step().unwrap();
    }
    simulation
}

#[test]
fn halving_the_step_quarters_the_time_error() {
    let capsule =
        "fluid.mu = 0.3\nsolver = { grid = 24, remesh = false }\n[[membrane]]\nshape = 'ellipse'\nsemi_axes = [0.22, 0.32]\nangle = 20.0
        kappa = 20.0\nrest_length = 1.0\nbending = 0.01\nmu_inside = 0.9";
    for scene in [Scene::preset("ellipse").unwrap(), scene(capsule)] {
        for pattern in [[1.0, 1.0, 1.0], [1.0, 2.0, 1.3]] {
            let runs = [8, 16, 32].map(|repeats| run_pattern(&scene, &pattern, repeats));
            let factor = distance(&runs[0], &runs[1]) / distance(&runs[1], &runs[2]);
            assert!((3.4..4.6).contains(&factor), "{} {pattern:?}: {factor}", scene.title);
            assert!(runs.iter().all(|run| first_order_steps(run) == 1));
        }
    }
}

#[test]
fn at_first_order_halving_the_step_halves_the_time_error() {
    let mut scene = Scene::preset("ellipse").unwrap();
    (scene.solver.order, scene.solver.grid) = (Order::First, 16);
    // The tension evens out in about 0.01, and the rate shows only with steps well under that.
    let runs = [100, 200, 400].map(|steps| run(&with_dt(scene.clone(), 0.1 / steps as f64), steps));
    assert_near(distance(&runs[0], &runs[1]) / distance(&runs[1], &runs[2]), 2.0, 0.15);
}

#[test]
fn the_scheme_takes_under_5_percent_of_what_ringing_loses() {
    let share = |order: Order| {
        let mut scene = Scene::preset("ringing").unwrap();
        scene.solver.order = order;
        let summary = run(&scene, 100).summary();
        assert!(summary.max_energy_rise < 0.0);
        summary.scheme_loss / (summary.scheme_loss + summary.viscous_loss)
    };
    assert!(share(Order::First) > 0.05, "first order must fail this test");
    let second = share(Order::Second);
    assert!((0.0..0.05).contains(&second), "{second}");
}

#[test]
fn the_other_variants_stay_first_order() {
    for (method, scheme) in [(Method::Published, Scheme::SemiImplicit), (Method::Conservative, Scheme::Explicit)] {
        let [first, second] = [Order::First, Order::Second].map(|order| {
            let mut scene = coarse("ellipse", 0.001);
            (scene.solver.method, scene.solver.scheme, scene.solver.order) = (method, scheme, order);
            run(&scene, 4)
        });
        assert_eq!((distance(&first, &second), first_order_steps(&second)), (0.0, 0));
    }
}

#[test]
fn a_run_with_long_steps_seldom_solves_twice() {
    let mut retried = 0;
    for (mu, kappa, dt) in [(0.03, 10.0, 0.05), (0.03, 10.0, 0.2), (0.001, 1000.0, 0.01), (1.0, 100.0, 1.0)] {
        let mut scene = coarse("ringing", dt);
        scene.fluid.mu = mu;
        scene.membranes[0].set(table::KAPPA, kappa);
        let (mut simulation, mut used) = (run(&scene, 0), 0);
        for _ in 0..60 {
            simulation.step().unwrap();
            used += simulation.state().diagnostics.substeps;
            assert!(!simulation.state().energy_is_rising());
            assert!(simulation.state().energy() < simulation.state().totals.start_energy);
        }
        let wasted = simulation.stepper.solves - u64::from(used);
        assert!(wasted <= 6, "μ = {mu}, κ = {kappa}, Δt = {dt}: {wasted}");
        assert!(simulation.state().worst_area_drift().abs() < 1e-12);
        retried += wasted;
    }
    assert!(retried > 0, "no second-order step failed, so nothing was tested");
}

/// The lid's work would hide a rise in energy, so the check on that cannot be what keeps it still.
#[test]
fn a_taut_membrane_in_a_driven_box_does_not_flutter_at_any_stiffness() {
    for kappa in [30.0, 100.0, 300.0, 1e3, 1e5] {
        let text = format!(
            "walls = {{ flow = 'lid', rate = 5.0 }}\nsolver = {{ grid = 12, dt = 0.005 }}\nmembrane = [{{ shape = 'circle', center = [0.5, 0.3], radius = 0.15, kappa = {kappa:?} }}]"
        );
        let (states, _) = trace(run(&scene(&text), 0), 0.5);
        assert_eq!(states[100].totals.first_order_steps, 2, "κ = {kappa}");
        assert!(states[10..].windows(2).all(|pair| pair[1].scheme_loss() > pair[0].scheme_loss()), "κ = {kappa}");
    }
}

#[test]
fn only_a_modest_change_of_step_keeps_the_past() {
    let settings = |how: fn(&mut Parameters)| {
        let start = run(&coarse("ringing", 0.002), 0);
        let mut parameters = start.state().parameters;
        how(&mut parameters);
        with_parameters(start.state(), parameters)
    };
    let bubble = scene("[[membrane]]\nshape = 'circle'\nradius = 0.07\ncenter = [0.2, 0.86]").membranes.remove(0);
    for (edit, restarts) in [
        (settings(|_| {}), 0),
        (settings(|parameters| parameters.solver.dt = 0.004), 0),
        (settings(|parameters| parameters.solver.dt = 1e-5), 0),
        (settings(|parameters| parameters.solver.dt = 0.006), 1),
        (settings(|parameters| parameters.solver.grid = 11), 1),
        (settings(|parameters| parameters.solver.grid = 40), 1),
        (settings(|parameters| parameters.fluid.mu = 1.0), 1),
        (settings(|parameters| parameters.walls.flow = crate::scene::WallFlow::Lid), 2),
        (Edit::Settings(vec![crate::scene::Assignment::new(table::KAPPA, 30.0)]), 1),
        (moving(BodyId::Membrane(0), Point::new(0.05, 0.1)), 1),
        (Edit::AddMembrane(Box::new(bubble)), 1),
    ] {
        let mut simulation = run(&coarse("ringing", 0.002), 4);
        simulation.edit(&edit).unwrap();
        (0..4).for_each(|_| simulation.step().unwrap());
        assert_eq!(first_order_steps(&simulation), 1 + restarts, "{edit:?}");
        assert!(simulation.state().worst_area_drift().abs() < 1e-12 && !simulation.state().energy_is_rising());
    }
}

#[test]
fn going_on_from_an_earlier_state_repeats_the_run_and_holds_no_chain_of_flows() {
    let (states, _) = trace(run(&coarse("ringing", 0.002), 0), 0.016);
    let mut branch = Simulation::resume(states[3].clone());
    branch.run_until(0.016).unwrap();
    assert_eq!(branch.state().polygons(), states[8].polygons());

    let flows: Vec<_> = states.iter().map(|state| Arc::downgrade(&state.flow)).collect();
    let last = states.into_iter().next_back().unwrap();
    drop(branch);
    assert_eq!(flows.iter().filter(|flow| flow.strong_count() > 0).count(), 2);
    assert!(last.bytes() > Snapshot { earlier: Default::default(), ..Snapshot::clone(&last) }.bytes());
}

/// A limp circle in extensional flow becomes an ellipse of half-width R eᵗ. Its tips grow sharp, so the vertices start
/// crowded there, while the long edges along its flanks have to be split.
#[test]
fn splitting_edges_keeps_the_second_order() {
    let angles = (0..96).map(|j| std::f64::consts::TAU * f64::from(j) / 96.0).map(|t| t - 0.45 * (2.0 * t).sin());
    let mut scene =
        given(&angles.map(|angle| (0.2 * Point::new(angle.cos(), angle.sin())).add_scalar(0.5)).collect::<Vec<_>>());
    scene.membranes[0].set(table::KAPPA, 0.0);
    scene.walls.flow = crate::scene::WallFlow::Extension;
    // Vertices so crowded would repel each other, and be merged.
    (scene.solver.contact, scene.solver.remesh) = (false, false);
    (scene.solver.grid, scene.solver.dt) = (24, 0.0125);
    let error = |simulation: &Simulation| half_extents(simulation.state()).x / (0.2 * 0.75f64.exp()) - 1.0;
    let second = run(&scene, 60);
    assert!(second.state().vertex_count() > 96 && first_order_steps(&second) == 2);
    assert_near(error(&second), 0.0, 3e-4);
    scene.solver.order = Order::First;
    assert!(error(&run(&scene, 60)).abs() > 1e-3, "first order must fail this test");
}

#[test]
fn walls_that_start_suddenly_jolt_the_pressure_once() {
    let text = "walls = { flow = 'extension', rate = 1.0 }\nsolver = { grid = 16, dt = 0.001 }
        [[membrane]]\nshape = 'circle'\nradius = 0.1\nkappa = 0.0";
    let (states, _) = trace(run(&scene(text), 0), 0.005);
    let pressure = |state: &Snapshot| state.flow.sample(Point::new(0.9, 0.5)).pressure.abs();
    assert!(states[2..].iter().all(|state| pressure(state) < 0.01 * pressure(&states[1])));
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn any_sequence_of_steps_keeps_the_area_and_makes_no_energy(
        log_mu in -3.0..1.0f64,
        log_steps in prop::collection::vec(-2.3..-1.3f64, 12),
    ) {
        let mut scene = coarse("heart", 0.01);
        (scene.solver.grid, scene.fluid.mu) = (12, 10f64.powf(log_mu));
        let mut simulation = run(&scene, 0);
        for log_dt in log_steps {
            change(&mut simulation, |parameters| parameters.solver.dt = 10f64.powf(log_dt));
            prop_assert_eq!(simulation.step(), Ok(()));
        }
        prop_assert!(simulation.summary().max_energy_rise < 1e-11);
        prop_assert!(simulation.state().worst_area_drift().abs() < 1e-12);
    }
}
