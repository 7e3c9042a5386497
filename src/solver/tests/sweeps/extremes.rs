//! A seeded sweep over random shapes, places, grids and the whole range of every slider.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::base::input::limits;
use crate::geometry::{Point, polygon};
use crate::scene::{BodySpec, Method, Order, Scene, Scheme, ShapeKind, Spacing, WallFlow, table};
use crate::solver::simulation::Simulation;
use crate::solver::state::Snapshot;
use crate::solver::step::{Status, Stop};

const STEPS: usize = 6;

pub fn log_uniform(random: &mut StdRng, range: RangeInclusive<f64>) -> f64 {
    random.random_range(range.start().ln()..range.end().ln()).exp()
}

/// The first `count` seeds, unless `SEEDS` names others, as in `0..200` or `392,700`.
pub fn chosen_seeds(count: u64) -> Vec<u64> {
    let text = std::env::var("SEEDS").unwrap_or(format!("0..{count}"));
    let seeds = |item: &str| match item.split_once("..") {
        Some((first, end)) => first.parse().unwrap()..end.parse().unwrap(),
        None => item.parse().unwrap()..item.parse::<u64>().unwrap() + 1,
    };
    text.split(',').flat_map(seeds).collect()
}

fn random_membrane(random: &mut StdRng, mu: f64, is_extended: bool) -> BodySpec {
    let mut spec = BodySpec::new(
        [ShapeKind::Ellipse, ShapeKind::Heart, ShapeKind::StretchedCircle, ShapeKind::Star, ShapeKind::Polygon]
            [random.random_range(0..5)],
    );
    match spec.shape {
        ShapeKind::Ellipse => spec.semi_axes = Some([0.35, log_uniform(random, 0.01..=0.35)]),
        ShapeKind::Star => {
            (spec.arms, spec.inner_radius) = (Some(random.random_range(3..9)), Some(random.random_range(0.06..0.3)))
        }
        ShapeKind::Polygon => {
            let m = random.random_range(3..14);
            let corner = |j: i32| {
                random.random_range(0.08..0.35)
                    * Point::new((TAU * f64::from(j) / f64::from(m)).cos(), (TAU * f64::from(j) / f64::from(m)).sin())
            };
            let corners: Vec<Point> = (0..m).map(corner).collect();
            spec =
                BodySpec::from_points(&corners, if random.random_bool(0.7) { Spacing::Even } else { Spacing::Given });
        }
        _ => {}
    }
    let scale = log_uniform(random, 0.1..=1.3);
    (spec.scale, spec.angle) = (Some(scale), Some(random.random_range(0.0..360.0)));
    spec.center = Some([random.random_range(0.05..0.95), random.random_range(0.05..0.95)]);
    spec.set(
        table::KAPPA,
        if random.random_bool(0.03) { 0.0 } else { log_uniform(random, 1e-2..=table::KAPPA.bounds().1) },
    );
    if is_extended {
        spec.set(table::MU_INSIDE, mu * log_uniform(random, table::VISCOSITY_RATIO.allowed.range().unwrap()));
        if random.random_bool(0.5) {
            spec.set(table::REST_LENGTH, scale * random.random_range(0.0..2.5));
        }
        if random.random_bool(0.5) {
            spec.set(table::BENDING, log_uniform(random, 1e-6..=table::BENDING.bounds().1));
        }
    }
    spec
}

/// Every other case has the physics beyond the paper's. Draws again until the scene is a valid one.
fn random_scene(seed: u64, finest_grid: f64) -> Scene {
    let (random, is_extended) = (&mut StdRng::seed_from_u64(seed), seed % 2 == 1);
    let mut scene = Scene::default();
    scene.fluid.mu = log_uniform(random, table::MU.allowed.range().unwrap());
    // The finest grids are slow, so only one case in fifty may have them.
    let grids = if seed % 100 < 2 && finest_grid > 64.0 { 64.0..=finest_grid } else { 4.0..=finest_grid.min(64.0) };
    scene.solver.grid = log_uniform(random, grids).round() as usize;
    scene.solver.dt = log_uniform(random, table::DT.allowed.range().unwrap());
    let count = if is_extended { random.random_range(1..4) } else { 1 };
    while scene.membranes.len() < count {
        scene.membranes.push(random_membrane(random, scene.fluid.mu, is_extended));
        if scene.polygons().is_err() {
            scene.membranes.pop();
        }
    }
    if is_extended {
        scene.walls.flow =
            [WallFlow::Still, WallFlow::Shear, WallFlow::Extension, WallFlow::Lid][random.random_range(0..4)];
        // Faster than this, the flow would rightly carry a membrane out through an open wall before the run ends.
        let (low, high) = polygon::bounds(&scene.polygons().unwrap().concat());
        let fastest = low.min().min(1.0 - high.max()) / (STEPS as f64 * scene.solver.dt);
        scene.walls.rate = fastest.min(table::RATE.bounds().1) * random.random_range(-1.0..1.0);
    }
    // Since μ spans its whole range, so does the Reynolds number.
    scene.fluid.convection = seed % 4 == 3;
    scene
}

/// The message names the step and the kind of failure, and any place that it names is where the failed step shows one.
fn assert_is_explained(stop: &Stop, state: &Snapshot, seed: u64) {
    let message = stop.to_string();
    let causes: &[&str] = match stop.status() {
        Status::BlewUp => &["making energy", "ran away"],
        Status::LeftBox => &["reached a wall"],
        Status::Tangled => &["crossed itself", "too thin", "jumped into", "ran into obstacle", "shrank", "crumpled"],
        _ => &["linear solve failed", "energy rose", "too fast"],
    };
    let names_the_step = message.contains(&format!("n step {} ", state.step + 1));
    assert!(names_the_step && causes.iter().any(|cause| message.contains(cause)), "seed {seed}: {message}");
    if stop.status() == Status::LeftBox {
        let size = state.parameters.grid().size();
        let is_beyond = |vertex: &Point| vertex.min() <= 0.0 || (size - vertex).min() <= 0.0;
        assert!(stop.failed_positions.iter().flatten().any(is_beyond), "seed {seed}: {message}");
    }
}

/// Runs one case, checking what must always hold. Returns how it ended and whether any step was redone.
pub fn run_case(scene: &Scene, seed: u64, steps: usize) -> (Status, bool) {
    let is_guarded = (scene.solver.method, scene.solver.scheme) == (Method::Conservative, Scheme::SemiImplicit);
    let mut simulation = Simulation::new(scene).unwrap();
    for _ in 0..steps {
        let outcome = simulation.step();
        let state = simulation.state();
        let numbers = [
            state.energy(),
            state.diagnostics.max_speed,
            state.worst_area_drift(),
            state.diagnostics.pressure_jumps.iter().sum(),
        ];
        assert!(numbers.iter().all(|value| value.is_finite()), "seed {seed}: {numbers:?}");
        if is_guarded {
            // The energy, less what was supplied, may get back only what it has just lost, and never passes its start.
            let rise = state.diagnostics.unexplained_rise - state.diagnostics.allowed_rise;
            let over_the_start = state.energy() - state.totals.supplied - state.totals.start_energy;
            let rise = rise.max(over_the_start);
            assert!(
                rise <= 1e-10 * (state.totals.start_energy + state.totals.supplied.abs()),
                "seed {seed}: rise {rise:e}"
            );
            assert!(state.worst_area_drift().abs() < 1e-11, "seed {seed}");
        }
        if let Err(stop) = outcome {
            assert_is_explained(&stop, state, seed);
            if is_guarded {
                println!("seed {seed}: {stop}");
                if let Ok(folder) = std::env::var("STOPS") {
                    std::fs::write(
                        format!("{folder}/{seed}.checkpoint"),
                        crate::solver::checkpoint::encode(state).unwrap(),
                    )
                    .unwrap();
                }
            }
            break;
        }
    }
    let summary = simulation.summary();
    (summary.status, summary.subdivided_steps > 0)
}

/// Returns how many cases complete.
fn sweep(seeds: &[u64], finest_grid: f64, order: Order) -> u64 {
    let mut counts: BTreeMap<String, u64> = BTreeMap::new();
    for &seed in seeds {
        let mut scene = random_scene(seed, finest_grid);
        scene.solver.order = order;
        let (status, was_redone) = run_case(&scene, seed, STEPS);
        *counts.entry(format!("{status:?}")).or_default() += 1;
        *counts.entry("stopped with the paper's physics".to_owned()).or_default() +=
            u64::from(status != Status::Completed && seed % 2 == 0);
        *counts.entry("with steps redone".to_owned()).or_default() += u64::from(was_redone);
    }
    println!("{order:?} order: {counts:?}");
    assert!(100 * counts["Completed"] >= 99 * seeds.len() as u64, "{counts:?}");
    counts["Completed"]
}

#[test]
fn a_quick_sweep_completes_as_often_at_second_order_as_at_first() {
    let seeds = Vec::from_iter(0..200);
    assert!(sweep(&seeds, 64.0, Order::Second) >= sweep(&seeds, 64.0, Order::First));
}

#[test]
#[ignore = "takes several minutes"]
fn the_full_sweep_completes_as_often_at_second_order_as_at_first() {
    let [first, second] =
        [Order::First, Order::Second].map(|order| sweep(&chosen_seeds(2000), *limits::GRID.end() as f64, order));
    assert!(second >= first, "{second} {first}");
}

#[test]
fn unguarded_runs_end_with_a_reason_and_finite_numbers() {
    let mut endings = Vec::new();
    for seed in 0..150 {
        let mut scene = random_scene(seed, 24.0);
        let solver = &mut scene.solver;
        match seed % 5 {
            0 => solver.scheme = Scheme::Explicit,
            1 => solver.method = Method::Published,
            2 => (solver.scheme, solver.method) = (Scheme::Explicit, Method::Published),
            3 => (solver.method, solver.gamma1, solver.gamma2) = (Method::Published, 0.0, 0.0),
            _ => (solver.method, solver.ghost_velocity, solver.ghost_pressure) = (Method::Published, 0.0, 0.0),
        }
        endings.push(run_case(&scene, seed, STEPS).0);
    }
    assert!([Status::Completed, Status::BlewUp].iter().all(|status| endings.contains(status)));
}
