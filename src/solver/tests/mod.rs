//! Whole runs, against reference values, exact results and invariants.

mod bodies;
mod flows;
mod readings;
mod saving;
mod settings;
mod steps;
pub mod sweeps;
mod warnings;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::body::{Body, Elastic, Remesh};
use super::simulation::Simulation;
use super::state::{Edit, Settings, Snapshot};
use super::step::Status;
use crate::geometry::{Point, polygon};
use crate::scene::{BodyId, BodySpec, Material, Method, Order, Parameters, Scene, Scheme, Spacing, table};

pub fn scene(text: &str) -> Scene {
    Scene::from_toml(text).unwrap_or_else(|error| panic!("{error}"))
}

/// A preset with other settings: `(mu, kappa, dt)`.
pub fn preset(name: &str, method: Method, scheme: Scheme, (mu, kappa, dt): (f64, f64, f64)) -> Scene {
    let mut scene = Scene::preset(name).unwrap();
    (scene.fluid.mu, scene.solver.dt, scene.solver.method, scene.solver.scheme) = (mu, dt, method, scheme);
    scene.membranes[0].set(table::KAPPA, kappa);
    scene
}

fn flow_file(name: &str) -> Scene {
    Scene::open(format!("tests/samples/flows/{name}.toml")).unwrap()
}

/// The state at this time.
fn run_until(scene: &Scene, time: f64) -> Simulation {
    let mut simulation = run(scene, 0);
    simulation.run_until(time).unwrap_or_else(|stop| panic!("{stop}"));
    simulation
}

/// Whether one of the run's warnings has these words.
fn warns(simulation: &Simulation, words: &str) -> bool {
    simulation.state().warnings.iter().any(|warning| warning.text.contains(words))
}

pub fn with_dt(mut scene: Scene, dt: f64) -> Scene {
    scene.solver.dt = dt;
    scene
}

pub fn given(points: &[Point]) -> Scene {
    Scene { membranes: vec![BodySpec::from_points(points, Spacing::Given)], ..Scene::default() }
}

pub fn run(scene: &Scene, steps: usize) -> Simulation {
    let mut simulation = Simulation::new(scene).unwrap_or_else(|error| panic!("{error}"));
    (0..steps).for_each(|_| simulation.step().unwrap_or_else(|stop| panic!("{stop}")));
    simulation
}

/// Every state up to `time`, and how the run ended.
pub fn trace(mut simulation: Simulation, time: f64) -> (Vec<Arc<Snapshot>>, Status) {
    let mut states = vec![simulation.state().clone()];
    while simulation.state().steps_until(time) > 0 && simulation.step().is_ok() {
        states.push(simulation.state().clone());
    }
    (states, simulation.summary().status)
}

/// Cuts each edge into equal parts no longer than `h`.
fn split_edges(body: &mut dyn Elastic, h: f64) {
    Remesh { body, moves: Vec::new(), spare: 10_000 }.split_long_edges(h);
}

pub fn half_extents(state: &Snapshot) -> Point {
    let (low, high) = polygon::bounds(&state.bodies.membranes()[0].vertices);
    (high - low) / 2.0
}

#[track_caller]
pub fn assert_near(measured: f64, expected: f64, tolerance: f64) {
    assert!((measured - expected).abs() <= tolerance, "{measured:e} is not within {tolerance:e} of {expected:e}");
}

#[track_caller]
pub fn assert_relative(measured: f64, expected: f64, tolerance: f64) {
    assert_near(measured, expected, tolerance * expected.abs());
}

pub fn moving(body: BodyId, by: Point) -> Edit {
    Edit::Move { body, by, start_by: by }
}

/// The order in time of some points at the time `end`, from runs of so many `steps`, twice as many and four times.
/// A single coordinate would not do, since its error may pass through zero.
pub fn observed_order(scene: &Scene, end: f64, steps: usize, points: impl Fn(&Snapshot) -> Vec<Point>) -> f64 {
    let at_end = |steps: usize| points(run(&with_dt(scene.clone(), end / steps as f64), steps).state());
    let [coarse, middle, fine] = [1, 2, 4].map(|factor| at_end(factor * steps));
    let distance = |a: &[Point], b: &[Point]| a.iter().zip(b).map(|(a, b)| (a - b).norm()).sum::<f64>();
    (distance(&coarse, &middle) / distance(&middle, &fine)).log2()
}

/// The share of the work done that neither viscosity nor the present energy accounts for.
pub fn gap_in_budget(state: &Snapshot) -> f64 {
    state.scheme_loss() / state.totals.supplied
}

/// A run that is saved and opened again after some steps goes on just as it would have.
pub fn assert_restarts_exactly(scene: &Scene) {
    for steps in [1, 5] {
        let saved = super::checkpoint::encode(run(scene, steps).state()).unwrap();
        let mut resumed = Simulation::resume(super::checkpoint::decode(saved.as_bytes()).unwrap().into());
        (steps..9).for_each(|_| resumed.step().unwrap());
        let [resumed, whole] = [resumed, run(scene, 9)].map(|it| super::checkpoint::encode(it.state()).unwrap());
        assert!(resumed == whole, "{}, after {steps}", scene.title);
    }
}

fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work)
}

/// Does the `work` for each case, each on one thread.
fn in_parallel<Case: Sync, Outcome: Send>(cases: &[Case], work: impl Fn(&Case) -> Outcome + Sync) -> Vec<Outcome> {
    // Plain threads, since one that waits in a pool takes up the others' work, and leaves them idle.
    let next = AtomicUsize::new(0);
    let share = || {
        let taken = std::iter::from_fn(|| cases.get(next.fetch_add(1, Ordering::Relaxed)));
        taken.map(|case| on_one_thread(|| work(case))).collect::<Vec<Outcome>>()
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..rayon::current_num_threads()).map(|_| scope.spawn(share)).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    })
}

/// The edit that gives a state these parameters.
pub fn with_parameters(state: &Snapshot, parameters: Parameters) -> Edit {
    Edit::Settings(Settings { parameters, ..state.settings() }.changes_from(&state.settings()))
}

impl Snapshot {
    pub fn materials(&self) -> Vec<Material> {
        self.bodies.membranes().iter().map(|membrane| membrane.material).collect()
    }
}
