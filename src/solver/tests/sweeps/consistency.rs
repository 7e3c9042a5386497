//! Checks of the defaults that need no reference, over every preset and over seeded random scenes.

use std::f64::consts::TAU;
use std::sync::Arc;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::extremes::{chosen_seeds, log_uniform};
use crate::scene::{Advection, Scene, preset_names};
use crate::solver::state::Snapshot;
use crate::solver::step::Status;
use crate::solver::tests::*;

/// A scene is run for this many of its own steps.
const STEPS: usize = 8;
/// Presets are run on at most this grid, and on twice that where two grids are compared.
const GRID: usize = 20;

/// A drop, a capsule, a fibre with mass or a free ellipse, in a fluid with convection. Unless it `is_forced`, only the
/// body's own energy moves it.
fn random_scene(seed: u64, is_forced: bool) -> Scene {
    let random = &mut StdRng::seed_from_u64(seed);
    let [x, y, a, b] = [0.4..0.6, 0.4..0.6, 0.2..0.25, 0.13..0.18].map(|range| random.random_range::<f64, _>(range));
    let angle = random.random_range(0.0..180.0);
    let (viscosity, density) = (log_uniform(random, 0.1..=10.0), log_uniform(random, 0.1..=10.0));
    let ellipse = format!(
        "shape = 'ellipse'\ncenter = [{x}, {y}]\nsemi_axes = [{a}, {b}]\nangle = {angle}\ndensity_ratio = {density}"
    );
    let body = match seed % 4 {
        0 => format!("[[membrane]]\n{ellipse}\nviscosity_ratio = {viscosity}\nkappa = 0.0\ntension = 0.3"),
        1 => format!(
            "[[membrane]]\n{ellipse}\nviscosity_ratio = {viscosity}\nkappa = 3.0\nrest_length = 0.8\nbending = 1e-4"
        ),
        2 => format!(
            "[[fibre]]\npoints = [[{}, {y}], [{}, {}]]\nstart = 'clamped'\nkappa = 100.0\nbending = 0.01\nmass = {}\ncurvature = 3",
            x - a,
            x + a,
            0.4 + b,
            0.03 * density
        ),
        _ => {
            let corners =
                (0..32).map(|j| f64::from(j) * TAU / 32.0).map(|t| [x + a * (t + 0.3).cos(), y + b * t.sin()]);
            format!(
                "[[obstacle]]\nshape = 'polygon'\npoints = {:?}\nspacing = 'given'\ndensity_ratio = {density}
                free = true\ntether = 3.0\nanchors = [[0.5, 0.5]]",
                corners.collect::<Vec<_>>()
            )
        }
    };
    let mu = log_uniform(random, 0.01..=0.3);
    let flow = if is_forced { ["still", "lid", "shear"][(seed / 4 % 3) as usize] } else { "still" };
    let gravity = if is_forced { -1.0 } else { 0.0 };
    scene(&format!(
        "title = 'seed {seed}'\nfluid = {{ mu = {mu}, convection = true, gravity = [0.0, {gravity:?}] }}
        walls.flow = '{flow}'\nsolver = {{ grid = 12, dt = 0.02 }}\n{body}"
    ))
}

fn presets() -> Vec<Scene> {
    let coarse = |name: &str| {
        let mut scene = Scene::preset(name).unwrap();
        (scene.title, scene.solver.grid, scene.solver.tolerance) = (name.to_owned(), scene.solver.grid.min(GRID), None);
        scene
    };
    // The blow-up is there to be unstable.
    preset_names().filter(|name| *name != "blow-up").map(coarse).collect()
}

/// The state after the scene's own steps, each taken as so many equal ones.
fn in_finer_steps(scene: &Scene, parts: usize) -> Arc<Snapshot> {
    run(&with_dt(scene.clone(), scene.solver.dt / parts as f64), STEPS * parts).state().clone()
}

/// The root mean square difference between two flows, as a share of the greater top speed. Round-off in a fluid at rest
/// does not count.
fn difference(a: &Snapshot, b: &Snapshot) -> f64 {
    let (size, flows) = (a.parameters.grid().size(), [a.present_flow(), b.present_flow()]);
    let mut sum = 0.0;
    for k in 0..1600 {
        let at = Point::new(f64::from(k % 40) + 0.5, f64::from(k / 40) + 0.5).component_mul(&size) / 40.0;
        sum += (flows[0].velocity(at) - flows[1].velocity(at)).norm_squared();
    }
    (sum / 1600.0).sqrt() / a.diagnostics.max_speed.max(b.diagnostics.max_speed).max(1e-6 * size.y / a.time)
}

/// Five halvings must shrink the change to a quarter at least, or leave it under a thousandth of the top speed.
fn halving_the_step_converges(scene: &Scene) -> Result<String, String> {
    let states = [1, 2, 4, 8, 16, 32].map(|parts| in_finer_steps(scene, parts));
    let changes: Vec<f64> = states.windows(2).map(|pair| difference(&pair[0], &pair[1])).collect();
    let report = format!(
        "halving Δt changes the flow by {:?}",
        changes.iter().map(|it| format!("{it:.0e}")).collect::<Vec<_>>()
    );
    if changes[4] < (0.25 * changes[0].max(changes[1])).max(1e-3) {
        return Ok(report);
    }
    // Which vertices are merged at a sharp tip hangs on the moment at which remeshing looks. That scatter is an error of
    // the grid, which no step removes. It has to be small, and without it the steps have to converge.
    let is_remeshed_differently = states.iter().any(|state| state.vertex_count() != states[5].vertex_count());
    if !(scene.solver.remesh && is_remeshed_differently && changes[4] < 5e-3) {
        return Err(report);
    }
    let mut unmerged = scene.clone();
    unmerged.solver.remesh = false;
    halving_the_step_converges(&unmerged).map(|without| format!("{report}, and without remeshing {without}"))
}

/// Halving the cells and the step must bring the two a third nearer, or within a thousandth of the top speed.
fn the_two_advections_converge(scene: &Scene) -> Result<String, String> {
    let [coarse, fine] = [1, 2].map(|factor| {
        let [traced, loaded] = [Advection::Characteristics, Advection::Load].map(|advection| {
            let mut scene = scene.clone();
            (scene.solver.grid, scene.solver.advection) = (factor * scene.solver.grid, advection);
            in_finer_steps(&scene, 2 * factor)
        });
        difference(&traced, &loaded)
    });
    let report = format!("the two advections differ by {coarse:.1e}, and on the finer grid by {fine:.1e}");
    if fine < (coarse / 1.5).max(1e-3) { Ok(report) } else { Err(report) }
}

fn the_energy_stays_under_its_start(scene: &Scene) -> Result<String, String> {
    let mut worst = f64::NEG_INFINITY;
    for parts in [0.125, 1.0, 32.0] {
        let (states, status) =
            trace(run(&with_dt(scene.clone(), scene.solver.dt / parts), 0), 40.0 * scene.solver.dt / parts);
        if status != Status::Completed {
            return Err(format!("unforced, it ends as {status:?}"));
        }
        worst = states[1..].iter().map(|state| state.energy() / states[0].energy() - 1.0).fold(worst, f64::max);
    }
    let report = format!("unforced, its energy exceeds the start by {worst:.1e} at most");
    if worst < 1e-10 { Ok(report) } else { Err(report) }
}

fn is_unforced(scene: &Scene) -> bool {
    let start = Snapshot::new(scene).unwrap();
    let has_formulas = start.bodies.iter().any(|body| !body.forcings(&start.parameters).is_empty());
    scene.walls.flow == crate::scene::WallFlow::Still && scene.fluid.gravity == [0.0; 2] && !has_formulas
}

/// Galileo's principle, for a random ellipse. It is held where the towed one is in the middle of the measurement.
fn towed_feels_what_held_does(seed: u64) -> Result<String, String> {
    let random = &mut StdRng::seed_from_u64(seed);
    let [y, a, b, angle] =
        [0.45..0.55, 0.12..0.18, 0.09..0.12, -40.0..40.0].map(|range| random.random_range::<f64, _>(range));
    let (mu, dt) = (log_uniform(random, 0.01..=0.05), log_uniform(random, 0.004..=0.02));
    let mean_force = |walls: &str, x: f64, shift: &str| {
        let scene = scene(&format!(
            "box = {{ size = [3.0, 1.0], ends = 'open', slip = ['bottom', 'top'] }}\nfluid = {{ mu = {mu}, convection = true }}
            walls.flow = '{walls}'\nsolver = {{ grid = {GRID}, dt = {dt} }}
            [[obstacle]]\nshape = 'ellipse'\ncenter = [{x}, {y}]\nsemi_axes = [{a}, {b}]\nangle = {angle}\nshift = ['{shift}', '0']"
        ));
        let states = trace(run_until(&scene, 0.3), 0.5).0;
        states.iter().map(|state| state.diagnostics.wrenches[0].force).sum::<Point>() / states.len() as f64
    };
    let (towed, held) = (mean_force("still", 1.7, "-t"), mean_force("uniform", 1.3, "0"));
    let share = (towed - held).norm() / held.norm();
    let report = format!("towed and held, the forces differ by {:.1}%", 100.0 * share);
    if share < 0.03 { Ok(report) } else { Err(report) }
}

fn checks_of_scene(scene: &Scene) -> Vec<Result<String, String>> {
    let mut outcomes = vec![halving_the_step_converges(scene)];
    if scene.fluid.convection {
        outcomes.push(the_two_advections_converge(scene));
    }
    if is_unforced(scene) {
        outcomes.push(the_energy_stays_under_its_start(scene));
    }
    outcomes
}

fn checks_of_seed(seed: u64) -> Vec<Result<String, String>> {
    let mut outcomes = checks_of_scene(&random_scene(seed, true));
    outcomes.push(the_energy_stays_under_its_start(&random_scene(seed, false)));
    if seed.is_multiple_of(4) {
        outcomes.push(towed_feels_what_held_does(seed));
    }
    outcomes
}

/// Prints every outcome, and fails at the end if any did.
fn assert_all_hold<Case: Sync>(cases: &[Case], check: impl Fn(&Case) -> (String, Vec<Result<String, String>>) + Sync) {
    let failures = in_parallel(cases, |case| {
        let (name, outcomes) = check(case);
        outcomes.iter().for_each(|outcome| println!("{name}: {outcome:?}"));
        outcomes.into_iter().filter_map(Result::err).map(|report| format!("{name}: {report}")).collect::<Vec<_>>()
    });
    assert_eq!(failures.concat(), [""; 0]);
}

#[test]
fn a_few_random_scenes_are_consistent() {
    assert_all_hold(&[0, 9, 10, 3], |&seed| (format!("seed {seed}"), checks_of_seed(seed)));
}

/// Penalties that grew as the step shrank would drag on a plate's tip, on a body that moves, and on a bubble.
#[test]
fn ever_shorter_steps_settle_beside_a_body() {
    let mut scenes = presets();
    scenes.retain(|scene| ["baffle", "falling-ellipse", "bubble"].contains(&&*scene.title));
    assert_all_hold(&scenes, |scene| (scene.title.clone(), vec![halving_the_step_converges(scene)]));
}

#[test]
#[ignore = "takes a minute"]
fn the_defaults_are_consistent_in_every_preset() {
    assert_all_hold(&presets(), |scene| (scene.title.clone(), checks_of_scene(scene)));
}

#[test]
#[ignore = "takes two minutes"]
fn the_defaults_are_consistent_in_random_scenes() {
    assert_all_hold(&chosen_seeds(120), |&seed| (format!("seed {seed}"), checks_of_seed(seed)));
}
