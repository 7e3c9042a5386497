//! Seeded scenes of random fibres: in a still box, and driven among other bodies.

use std::f64::consts::{PI, TAU};

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::crowds::{crowded_scene, sweep};
use super::extremes::{chosen_seeds, log_uniform};
use crate::base::formula::FormulaAlong;
use crate::geometry::polyline;
use crate::scene::{FibreMaterial, FibreSpec, Hold, Scene};
use crate::solver::tests::*;

/// A wavy path, from a wall, an obstacle or the open fluid.
fn random_path(scene: &Scene, random: &mut StdRng) -> (Vec<Point>, Hold) {
    let held = [Hold::Pinned, Hold::Clamped][random.random_range(0..2)];
    let obstacles = scene.obstacle_polygons().unwrap();
    let (mut at, normal, hold) = match random.random_range(0..4) {
        0 if !obstacles.is_empty() => {
            let vertices = &obstacles[random.random_range(0..obstacles.len())];
            let j = random.random_range(0..vertices.len());
            (vertices[j], -polygon::vertex_normal(vertices, j), held)
        }
        0 | 1 => {
            let y = f64::from(random.random_range(0..2));
            (Point::new(random.random_range(0.1..0.9), y), Point::new(0.0, 0.5 - y), held)
        }
        choice => {
            let angle = random.random_range(0.0..TAU);
            let at = Point::from_fn(|_, _| random.random_range(0.1..0.9));
            (at, Point::new(angle.cos(), angle.sin()), if choice == 2 { held } else { Hold::Free })
        }
    };
    let (length, heading) = (random.random_range(0.15..0.6), normal.y.atan2(normal.x) + random.random_range(-0.8..0.8));
    let (bend, waves) = (random.random_range(-1.0..1.0), random.random_range(0.3..2.0));
    let mut path = vec![at];
    for s in (0..40).map(|k| f64::from(k) / 40.0) {
        let angle = heading + bend * (PI * waves * s).sin();
        at += length / 40.0 * Point::new(angle.cos(), angle.sin());
        path.push(at);
    }
    (path, hold)
}

/// Adds up to `count` fibres wherever they fit. The `material` is made for each one's length.
fn add_fibres(
    scene: &mut Scene,
    random: &mut StdRng,
    count: usize,
    material: impl Fn(&mut StdRng, f64) -> FibreMaterial,
) {
    for _ in 0..500 {
        let (path, start) = random_path(scene, random);
        let end = if random.random_bool(0.2) { Hold::Pinned } else { Hold::Free };
        let mut spec = FibreSpec::through(&path);
        spec.state_material(FibreMaterial { start, end, ..material(random, polyline::length(&path)) });
        scene.fibres.push(spec);
        let fits = scene.polygons().is_ok();
        scene.fibres.pop_if(|_| !fits);
        if scene.fibres.len() == count {
            return;
        }
    }
}

fn still_scene(seed: u64) -> Scene {
    let (mut scene, random) = (Scene::default(), &mut StdRng::seed_from_u64(seed));
    (scene.solver.grid, scene.fluid.mu) = (random.random_range(8..=24), log_uniform(random, 1e-3..=100.0));
    scene.solver.dt = log_uniform(random, 1e-6..=10.0);
    scene.solver.order = if seed.is_multiple_of(2) { Order::Second } else { Order::First };
    let count = random.random_range(1..=3);
    add_fibres(&mut scene, random, count, |random, length| {
        let kappa = log_uniform(random, 0.1..=1e4);
        FibreMaterial {
            kappa,
            rest_length: length * random.random_range(0.5..1.2),
            bending: if random.random_bool(0.7) { kappa * log_uniform(random, 1e-6..=1e-2) } else { 0.0 },
            mass: if random.random_bool(0.5) { log_uniform(random, 1e-3..=1.0) } else { 0.0 },
            curvature: FormulaAlong::parse(&format!("{}*cos(3*s)", random.random_range(-8..8))).unwrap(),
            ..FibreMaterial::default()
        }
    });
    scene
}

/// At first order the energy falls in every step. At second order it may get back some of what it has just lost, so there it
/// must never pass its start.
fn assert_no_energy_is_made(seeds: Vec<u64>) {
    let fails = |&seed: &u64| {
        let scene = still_scene(seed);
        let mut simulation = run(&scene, 0);
        let start = simulation.state().energy();
        let mut most = start;
        let stop = (0..12).find_map(|_| {
            most = most.max(simulation.state().energy());
            simulation.step().err()
        });
        let over_the_start = most.max(simulation.state().energy()) / start - 1.0;
        let rise =
            if scene.solver.order == Order::First { simulation.summary().max_energy_rise } else { over_the_start };
        (stop.is_some() || rise > 1e-10).then(|| format!("seed {seed}: a rise of {rise:e}, {stop:?}"))
    };
    let failures: Vec<String> = seeds.iter().filter_map(fails).collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn in_a_still_box_random_fibres_make_no_energy_at_any_step() {
    assert_no_energy_is_made((0..60).collect());
}

#[test]
#[ignore = "takes a minute"]
fn nor_do_a_thousand() {
    assert_no_energy_is_made(chosen_seeds(1000));
}

/// A crowded scene in which up to four fibres take the room of half of the membranes. Some of its obstacles are free or turn.
fn driven_scene(seed: u64) -> Scene {
    let (mut scene, random) = (crowded_scene(seed), &mut StdRng::seed_from_u64(!seed));
    scene.membranes = scene.membranes.into_iter().step_by(2).collect();
    let (speed, mu) = (scene.walls.top_speed(Point::repeat(1.0)), scene.fluid.mu);
    for obstacle in scene.obstacles.iter_mut().filter(|_| random.random_bool(0.4)) {
        match seed % 8 < 4 {
            true => obstacle.set(table::FREE, true),
            false => obstacle.set(
                table::TURN,
                crate::base::formula::Formula::parse(&format!("15*sin({:.2}*t)", 4.0 * speed)).unwrap(),
            ),
        }
    }
    let count = random.random_range(1..=4);
    add_fibres(&mut scene, random, count, |random, length| {
        // From a thread to a bristle, against the stress of the flow.
        let stress = mu * speed + 0.1 * speed * speed;
        let wave = format!("{}*sin(6*s - {:.2}*t)", random.random_range(0..3) * 3, 4.0 * speed);
        FibreMaterial {
            kappa: stress * log_uniform(random, 10.0..=1e4),
            rest_length: length,
            bending: if random.random_bool(0.8) { stress * log_uniform(random, 1e-4..=1.0) } else { 0.0 },
            mass: if random.random_bool(0.4) { length * log_uniform(random, 1e-3..=0.3) } else { 0.0 },
            curvature: FormulaAlong::parse(&wave).unwrap(),
            ..FibreMaterial::default()
        }
    });
    assert!(!scene.fibres.is_empty(), "seed {seed}");
    scene
}

#[test]
fn a_few_driven_scenes_of_fibres_among_other_bodies_complete() {
    assert_eq!(sweep(driven_scene, &Vec::from_iter(0..8), 25), [0u64; 0]);
}

#[test]
#[ignore = "takes half an hour"]
fn three_hundred_driven_scenes_of_fibres_among_other_bodies_complete() {
    let seeds = chosen_seeds(300);
    let stopped = sweep(driven_scene, &seeds, 200);
    assert!(100 * stopped.len() <= seeds.len(), "{stopped:?}");
}
