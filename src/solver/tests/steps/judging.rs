//! Good second-order steps are accepted, in stiff fibres that swing and in crowds under a lid.

use std::f64::consts::TAU;
use std::sync::Arc;

use crate::scene::Scene;
use crate::solver::state::Snapshot;
use crate::solver::step::Status;
use crate::solver::tests::sweeps::crowds::crowded_scene;
use crate::solver::tests::*;

/// The first root of cos x cosh x = −1, squared.
const CANTILEVER: f64 = 3.516015;

/// The height of a fibre's free end at each time.
fn swing(states: &[Arc<Snapshot>]) -> Vec<(f64, f64)> {
    states.iter().map(|state| (state.time, state.bodies.fibres()[0].vertices.last().unwrap().y)).collect()
}

/// A beam that is let go under its weight swings about its `sag` with this `period`, as Euler and Bernoulli have it.
fn assert_swings(beam: &Scene, sag: f64, period: f64) {
    let (states, status) = trace(run(beam, 0), 4.0 * period);
    let heights = swing(&states);
    let about_the_sag: Vec<(f64, f64)> = heights.iter().map(|(time, y)| (*time, y - heights[0].1 + sag)).collect();
    assert_eq!(status, Status::Completed);
    assert_relative(crate::library::study::benchmarks::cylinder::period(&about_the_sag).unwrap(), period, 0.01);
    let last_swing = about_the_sag.iter().filter(|(time, _)| *time > 3.0 * period);
    assert_relative(last_swing.map(|(_, y)| -y).fold(0.0, f64::max), sag, 0.1);
    let last = states.last().unwrap();
    assert!(last.totals.first_order_steps == 1 && last.warnings.is_empty(), "{:?} {:?}", last.totals, last.warnings);
}

#[test]
fn a_stiff_cantilever_swings_on() {
    let beam = flow_file("stiff-cantilever");
    assert_near(swing(&trace(run(&beam, 0), 0.9).0)[45].1, 0.485, 5e-4);
    assert_swings(&beam, 0.1 / 8.0, TAU / CANTILEVER);
}

/// It is 20 cm long and 1 mm thick. In the terms of s, which runs from 0 to 1, κ = EA/L and β = EI/L³.
#[test]
fn a_steel_ruler_in_air_swings_at_its_period_with_90_steps_to_it() {
    let (young, length, thickness): (f64, f64, f64) = (200e9, 0.2, 1e-3);
    let (kappa, bending) = (young * thickness / length, young * thickness.powi(3) / 12.0 / length.powi(3));
    let mass = 7850.0 * thickness * length;
    // In potential flow, a strip that swings in its first mode carries along 0.67 ρπL²/4 of air, or 1.6% of its own mass.
    let period = TAU / CANTILEVER * (1.016 * mass / bending).sqrt();
    let ruler = scene(&format!(
        "box.size = [0.4, 0.4]\nfluid = {{ density = 1.2, viscosity = 1.8e-5, gravity = [0.0, -9.81] }}
        solver = {{ grid = 24, dt = {} }}
        [[fibre]]\npoints = [[0.08, 0.204], [0.28, 0.204]]\nstart = 'clamped'\nkappa = {kappa:?}\nbending = {bending:?}\nmass = {mass:?}",
        period / 90.0
    ));
    assert_swings(&ruler, mass * 9.81 / (8.0 * bending), period);
}

#[test]
fn a_crowd_under_a_lid_keeps_to_second_order() {
    let mut text = "walls = { flow = 'lid', rate = 5.0 }\nsolver = { grid = 16, dt = 0.005 }\n".to_owned();
    for place in 0..9 {
        let [x, y] = [place % 3, place / 3].map(|k| (f64::from(k) + 0.5) / 3.0);
        text += &format!("[[membrane]]\nshape = 'circle'\nradius = 0.14\ncenter = [{x}, {y}]\nrest_length = 0.8\n");
    }
    // At the longer step the capsules flutter against each other now and then, which the judge rightly rejects.
    for (dt, most_at_first_order) in [(0.005, 0.2), (0.0025, 0.02)] {
        let summary = run_until(&with_dt(scene(&text), dt), 1.0).summary();
        let share = summary.first_order_steps as f64 / summary.steps as f64;
        assert!(share < most_at_first_order && summary.warnings.is_empty(), "{share} {:?}", summary.warnings);
    }
}

/// In these scenes a floppy membrane plugs the corner that the lid leaves.
#[test]
fn the_film_in_the_corner_of_a_lid_holds_and_has_no_spikes_of_stress() {
    for seed in [548, 744] {
        let scene = crowded_scene(seed);
        let (states, status) = trace(run(&scene, 0), 200.0 * scene.solver.dt);
        assert_eq!(status, Status::Completed, "seed {seed}");
        // Viscosity cannot take much more than the lid supplies.
        for pair in states[3..].windows(2) {
            let loss = pair[1].totals.viscous_loss - pair[0].totals.viscous_loss;
            assert!(loss < 2.0 * pair[1].diagnostics.work, "seed {seed}, step {}: {loss}", pair[1].step);
        }
    }
}

#[test]
fn the_recent_loss_is_kept_across_a_restart() {
    assert_restarts_exactly(&flow_file("stiff-cantilever"));
}

/// It holds the stiff cantilever after 20 steps.
#[test]
fn the_sample_checkpoint_of_version_4_swings_on() {
    let saved = crate::solver::checkpoint::open("tests/samples/v4.checkpoint".as_ref()).unwrap();
    assert!(saved.step == 20 && saved.parameters.solver.max_dt == Some(0.05) && saved.diagnostics.recent_loss > 0.0);
    let states = trace(Simulation::resume(saved.into()), 0.9).0;
    assert_near(swing(&states)[25].1, 0.485, 5e-4);
    assert_eq!(states[25].totals.first_order_steps, 1);
}
