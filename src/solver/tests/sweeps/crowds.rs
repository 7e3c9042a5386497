//! A seeded sweep over crowded, driven scenes.

use std::f64::consts::PI;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::extremes::{chosen_seeds, log_uniform, run_case};
use crate::geometry::Ends;
use crate::scene::{Scene, ShapeKind, WallFlow, Walls};
use crate::solver::step::Status;
use crate::solver::tests::*;

/// Up to 16 shapes, one to each place of a lattice, filling up to 60% of the box.
pub fn crowded_scene(seed: u64) -> Scene {
    let random = &mut StdRng::seed_from_u64(seed);
    let mut scene = Scene::default();
    let (ends, flow) = [
        (Ends::Walls, WallFlow::Lid),
        (Ends::Periodic, WallFlow::Shear),
        (Ends::Periodic, WallFlow::Poiseuille),
        (Ends::Open, WallFlow::Poiseuille),
    ][(seed % 4) as usize];
    scene.domain.ends = ends;
    scene.solver.grid = random.random_range(12..=32);
    let speed = log_uniform(random, 0.5..=10.0);
    scene.walls = Walls { flow, rate: if flow == WallFlow::Shear { 2.0 * speed } else { speed }, rate_formula: None };
    scene.fluid.mu = speed / log_uniform(random, 0.05..=20.0);
    scene.fluid.convection = random.random_bool(0.25);
    // The fastest fluid crosses up to half a cell in a step.
    scene.solver.dt = random.random_range(0.1..0.5) / (speed * scene.solver.grid as f64);

    let (columns, rows) = [(2, 1), (2, 2), (3, 2), (3, 3), (4, 3), (4, 4)][random.random_range(0..6)];
    let slot = Point::new(1.0 / f64::from(columns), 1.0 / f64::from(rows));
    let fill = random.random_range(0.2..0.6);
    let obstacle = random.random_bool(0.4).then(|| random.random_range(0..columns * rows));
    for place in 0..columns * rows {
        let stretch = random.random_range(0.9..1.1f64);
        let semi_axes = (fill / PI).sqrt() * slot.component_mul(&Point::new(stretch, 1.0 / stretch));
        let play = (0.5 * slot - semi_axes).map(|room| 0.9 * room * random.random_range(-1.0..1.0));
        let centre =
            Point::new(f64::from(place % columns) + 0.5, f64::from(place / columns) + 0.5).component_mul(&slot) + play;
        let mut spec = BodySpec {
            center: Some(centre.into()),
            semi_axes: Some(semi_axes.into()),
            ..BodySpec::new(ShapeKind::Ellipse)
        };
        if obstacle == Some(place) {
            scene.obstacles.push(BodySpec { scale: Some(0.7), ..spec });
            continue;
        }
        // From floppy to stiff, by the capillary number; from a rubber band to a slack skin.
        let kappa = scene.fluid.mu * speed / log_uniform(random, 0.002..=2.0);
        let perimeter = PI * semi_axes.sum();
        spec.spacing = Some(Spacing::Even);
        spec.set(table::KAPPA, kappa);
        if random.random_bool(0.7) {
            spec.set(table::REST_LENGTH, perimeter * random.random_range(0.7..1.1));
        }
        if random.random_bool(0.6) {
            spec.set(table::BENDING, kappa * perimeter.powi(2) * log_uniform(random, 1e-7..=1e-4));
        }
        spec.set(table::MU_INSIDE, scene.fluid.mu * log_uniform(random, 0.2..=10.0));
        scene.membranes.push(spec);
    }
    // Half of the cases with convection get a thinner fluid, up to a Reynolds number of 4,000.
    if scene.fluid.convection && random.random_bool(0.5) {
        let parameters = scene.parameters();
        for spec in &mut scene.membranes {
            spec.set(table::VISCOSITY_RATIO, spec.material.resolved(&parameters).viscosity_ratio);
        }
        scene.fluid.mu = (speed / log_uniform(random, 20.0..=2000.0)).max(table::MU.bounds().0);
    }
    scene
}

/// The same with gravity, and with a third of the membranes made free obstacles, from a tenth to ten times as dense.
fn weighted_scene(seed: u64) -> Scene {
    let (mut scene, random) = (crowded_scene(seed), &mut StdRng::seed_from_u64(!seed));
    for mut spec in std::mem::take(&mut scene.membranes) {
        if scene.obstacles.iter().all(|it| !it.material.mounting().free) || random.random_bool(1.0 / 3.0) {
            spec.material = Default::default();
            spec.set(table::FREE, true);
            spec.set(table::SOLID_DENSITY_RATIO, log_uniform(random, 0.1..=10.0));
            scene.obstacles.push(spec);
        } else {
            spec.set(table::DENSITY_RATIO, log_uniform(random, 0.3..=3.0));
            scene.membranes.push(spec);
        }
    }
    // A body a fifth of the box across, and twice as dense, would sink at up to half the speed of the drive.
    let (sinking, size) = (scene.walls.top_speed(Point::repeat(1.0)) * log_uniform(random, 0.02..=0.5), 0.2);
    let (gravity, angle) = (
        10.0 * scene.fluid.mu * sinking / (size * size) + sinking * sinking / size,
        random.random_range(0.0..2.0 * PI),
    );
    scene.fluid.gravity = [gravity * angle.cos(), gravity * angle.sin()];
    scene
}

/// Returns the seeds that stopped early.
pub fn sweep(scene_of: fn(u64) -> Scene, seeds: &[u64], steps: usize) -> Vec<u64> {
    let stopped = in_parallel(seeds, |&seed| {
        let outcome = run_case(&scene_of(seed), seed, steps);
        println!("seed {seed}: {outcome:?}");
        (outcome.0 != Status::Completed).then_some(seed)
    });
    stopped.into_iter().flatten().collect()
}

#[test]
fn a_few_crowded_scenes_complete() {
    assert_eq!(sweep(crowded_scene, &Vec::from_iter(0..8), 25), [0u64; 0]);
    assert_eq!(sweep(weighted_scene, &Vec::from_iter(0..8), 25), [0u64; 0]);
}

#[test]
#[ignore = "takes an hour"]
fn a_thousand_crowded_scenes_complete() {
    let seeds = chosen_seeds(1000);
    let stopped = sweep(crowded_scene, &seeds, 200);
    assert!(200 * stopped.len() <= seeds.len(), "{stopped:?}");
}

#[test]
#[ignore = "takes an hour"]
fn a_thousand_scenes_with_free_bodies_and_gravity_complete() {
    let seeds = chosen_seeds(1000);
    let stopped = sweep(weighted_scene, &seeds, 200);
    assert!(100 * stopped.len() <= seeds.len(), "{stopped:?}");
}
