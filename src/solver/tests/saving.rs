//! Whatever a run saves opens, and Reset always works.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::sweeps::extremes;
use super::*;
use crate::scene::{Assignment, FibreSpec, InkSpec, Scene, ShapeKind, is_wholly_outside};
use crate::solver::checkpoint;
use crate::solver::state::{Edit, Snapshot};

fn disc(center: impl Into<[f64; 2]>, radius: f64) -> Box<BodySpec> {
    Box::new(BodySpec { center: Some(center.into()), radius: Some(radius), ..BodySpec::new(ShapeKind::Circle) })
}

fn through_a_file(scene: &Scene) -> Snapshot {
    Snapshot::new(&super::scene(&scene.to_toml().unwrap())).unwrap()
}

fn ids(state: &Snapshot) -> Vec<BodyId> {
    state.bodies.iter().map(|body| body.id()).collect()
}

/// Returns the state after Reset.
fn assert_everything_opens(state: &Snapshot) -> Snapshot {
    let saved = checkpoint::encode(state).unwrap();
    let reopened = checkpoint::decode(saved.as_bytes()).unwrap();
    assert!(checkpoint::encode(&reopened).unwrap() == saved);

    let (reset, _) = reopened.reset().unwrap();
    assert!(reset.has_its_start());
    checkpoint::decode(checkpoint::encode(&reset).unwrap().as_bytes()).unwrap();
    let start = through_a_file(&state.start_scene());
    assert!((&start.bodies.membranes(), &start.bodies.fibres()) == (&reset.bodies.membranes(), &reset.bodies.fibres()));
    assert!((&start.bodies.obstacles(), &start.bodies.probes()) == (&reset.bodies.obstacles(), &reset.bodies.probes()));

    // The present scene lacks only an obstacle that is outside the box for good, and every body is where it was.
    let present = through_a_file(&state.present_scene());
    let grid = state.parameters.grid();
    for body in state.bodies.iter() {
        let Some(saved) = present.bodies.find(body.id()) else {
            assert!(is_wholly_outside(grid, body.points()), "{} is lost", body.id());
            continue;
        };
        if body.points().len() > 1 {
            assert_near((saved.centroid() - body.centroid()).norm(), 0.0, 0.01);
        }
    }
    reset
}

fn falling_ellipse() -> Simulation {
    Simulation::open("falling-ellipse", &[("grid", "20"), ("dt", "0.01")]).unwrap().0
}

#[test]
fn a_checkpoint_opens_after_the_last_body_of_an_uncut_explicit_run_is_removed() {
    for (table, body) in [
        ("fibre = [{ points = [[0.2, 0.5], [0.8, 0.5]] }]", BodyId::Fibre(0)),
        ("membrane = [{ shape = 'circle' }]", BodyId::Membrane(0)),
    ] {
        let solver = "solver = { grid = 8, dt = 1e-4, method = 'uncut', scheme = 'explicit', order = 1 }";
        let mut simulation = run(&scene(&format!("{solver}\n{table}")), 3);
        simulation.edit(&Edit::Remove(body)).unwrap();
        simulation.step().unwrap();
        assert_everything_opens(simulation.state());
    }
}

const GATE: &str = "box = { size = [2, 1], ends = 'open' }\nsolver = { grid = 8, dt = 0.05 }
    [[obstacle]]\nshape = 'polygon'\npoints = [[0.9, 0.3], [1.1, 0.3], [1.1, 1.6], [0.9, 1.6]]\nshift = ['0', '-min(t, 0.4)']";

#[test]
fn a_channel_that_a_gate_has_closed_can_be_saved_and_edited() {
    let mut simulation = run(&scene(GATE), 10);
    assert!(!simulation.state().flow.cut.joins_the_ends());
    simulation.set_parameter("mu", 2.0).unwrap();
    simulation.edit(&Edit::AddProbe(Point::new(0.5, 0.5))).unwrap();
    assert_everything_opens(simulation.state());
    run(&simulation.present_scene(), 2);

    // Fluid that is driven against the shut gate stops the run, whether it goes on or starts so.
    simulation.set_parameter("flow", "poiseuille").unwrap();
    assert_everything_opens(simulation.state());
    for mut shut in [run(&simulation.present_scene(), 0), simulation] {
        assert!(shut.step().unwrap_err().to_string().contains("no way out"));
    }
}

#[test]
fn a_probe_that_a_body_covers_is_saved_where_it_is() {
    let at = Point::new(0.65, 1.55);
    let mut simulation = falling_ellipse();
    simulation.edit(&Edit::AddProbe(at)).unwrap();
    while simulation.state().body_at(at) != Some(BodyId::Obstacle(0)) {
        assert!(simulation.time() < 1.0);
        simulation.step().unwrap();
    }
    assert_everything_opens(simulation.state());
    assert_eq!(through_a_file(&simulation.present_scene()).bodies.probes()[0].at, at);

    // Under a body that has been fixed it would never read anything, so in a scene it starts beside that.
    simulation.set_parameter("free", false).unwrap();
    assert_everything_opens(simulation.state());
    let moved = through_a_file(&simulation.present_scene()).bodies.probes()[0].at;
    assert!(moved != at && (moved - at).norm() < 0.1);
}

#[test]
fn a_probe_or_an_obstacle_may_be_put_where_the_ellipse_began() {
    let began = Point::new(0.65, 1.75);
    let mut fallen = falling_ellipse();
    fallen.run_until(0.6).unwrap();

    let reset = assert_everything_opens(&fallen.state().edited(&Edit::AddProbe(began)).unwrap());
    assert_eq!((reset.bodies.probes()[0].at, reset.body_at(began)), (began, Some(BodyId::Obstacle(0))));

    let reset = assert_everything_opens(&fallen.state().edited(&Edit::AddObstacle(disc(began, 0.05))).unwrap());
    assert_near((reset.bodies.obstacles()[1].centroid() - began).norm(), 0.0, 1e-12);
    // The two clear each other at about 0.045 + 0.05, and the places that are tried are 1/32 apart.
    assert_near((reset.bodies.obstacles()[0].centroid() - began).norm(), 0.11, 0.03);
    let (cleared, shifted) = reset.edited(&Edit::Remove(BodyId::Obstacle(1))).unwrap().reset().unwrap();
    assert!(shifted.is_empty() && cleared.bodies.obstacles() == falling_ellipse().state().bodies.obstacles());
}

#[test]
fn a_body_that_starts_aside_takes_its_fibre_along() {
    let text = "fluid.gravity = [0, -40]\nfluid.mu = 0.2\nsolver = { grid = 12, dt = 0.01 }
        obstacle = [{ shape = 'circle', center = [0.5, 0.8], radius = 0.1, free = true, density_ratio = 4 }]
        fibre = [{ points = [[0.6, 0.8], [0.8, 0.8]], start = 'clamped', bending = 0.1 }]";
    let mut simulation = run(&scene(text), 0);
    while simulation.state().bodies.obstacles()[0].centroid().y > 0.55 {
        simulation.step().unwrap();
    }
    simulation.edit(&Edit::AddObstacle(disc([0.45, 0.85], 0.04))).unwrap();
    assert_eq!(assert_everything_opens(simulation.state()).bodies.fibres()[0].mounts[0].obstacle(), Some(0));
}

#[test]
fn a_membrane_may_be_added_where_another_began() {
    let text = "box = { size = [2, 1], ends = 'periodic' }\nwalls.flow = 'poiseuille'\nsolver = { grid = 8, dt = 0.1 }
        membrane = [{ shape = 'circle', center = [0.4, 0.5], radius = 0.15 }]";
    let mut simulation = run(&scene(text), 8);
    simulation.edit(&Edit::AddMembrane(disc([0.4, 0.5], 0.1))).unwrap();
    let reset = assert_everything_opens(simulation.state());
    assert_near((reset.bodies.membranes()[1].centroid() - Point::new(0.4, 0.5)).norm(), 0.0, 1e-12);
    assert_near((reset.bodies.membranes()[0].centroid() - Point::new(0.4, 0.5)).norm(), 0.27, 0.02);
}

#[test]
fn a_body_with_no_room_to_start_is_left_out_with_a_note_until_there_is_room() {
    let text = "box.size = [2, 1]\nfluid.mu = 0.5\nsolver = { grid = 10, dt = 0.05 }
        membrane = [{ shape = 'ellipse', center = [0.7, 0.5], semi_axes = [0.65, 0.1] }]";
    let mut simulation = run(&scene(text), 30);
    simulation.set_parameter("size", "1.1x1").unwrap();
    let reset = assert_everything_opens(simulation.state());
    assert!(reset.bodies.membranes().is_empty());
    assert!(reset.all_notes()[0].starts_with("Membrane 1 cannot start, and is left out: membrane 1 reaches (1.35"));
    let wider = reset.edited(&Edit::Settings(vec![Assignment::new(table::BOX_SIZE, [2.0, 1.0])])).unwrap();
    assert_eq!(wider.reset().unwrap().0.polygons(), scene(text).polygons().unwrap());
}

#[test]
fn a_free_body_that_has_left_the_box_leaves_the_scene_with_its_energy() {
    let falling = Scene::open("tests/samples/flows/out-of-the-box.toml").unwrap();
    for tolerance in ["off", "1e-3"] {
        let mut simulation = run(&falling, 0);
        simulation.set_parameter("tolerance", tolerance).unwrap();
        let mut before = simulation.state().clone();
        while !simulation.state().bodies.obstacles().is_empty() {
            before = simulation.state().clone();
            assert!(polygon::bounds(&before.bodies.obstacles()[0].vertices).0.x < 1.0);
            simulation.step().unwrap();
        }
        // The energy that it takes along is booked as having gone out, and not as the scheme's loss.
        let taken = before.kinetic_energy_of_bodies(0);
        assert!(simulation.state().energy() < before.energy() - 0.8 * taken);
        assert_near(simulation.state().scheme_loss(), before.scheme_loss(), 0.2 * taken);
        assert!(
            assert_everything_opens(simulation.state()).bodies.obstacles()
                == run(&falling, 0).state().bodies.obstacles()
        );
        simulation.run_until(3.0).unwrap();
        let summary = simulation.summary();
        assert!(summary.notes.len() == 1 && summary.notes[0].starts_with("Obstacle 1 reached an open end"));
        // Poiseuille flow is left, with ½∫(4y(1 − y))² dy = 4/15.
        assert_relative(summary.energy, 4.0 / 15.0, 1e-4);
    }
}

/// A free disc near the outlet and a fixed one upstream, each with a fibre on it.
const OUTLET: &str = "box = { size = [2, 1], ends = 'open' }\nwalls = { flow = 'poiseuille', rate = 2 }
    solver = { grid = 10, dt = 0.02 }
    [[obstacle]]\nshape = 'circle'\ncenter = [1.7, 0.5]\nradius = 0.1\nfree = true
    [[obstacle]]\nshape = 'circle'\ncenter = [0.4, 0.5]\nradius = 0.1
    [[fibre]]\npoints = [[1.6, 0.5], [1.4, 0.5]]\nstart = 'clamped'\nbending = 1
    [[fibre]]\npoints = [[0.5, 0.5], [0.8, 0.5]]\nstart = 'pinned'";

#[test]
fn a_body_that_leaves_takes_its_own_fibre_and_a_spring_keeps_one_in_the_scene() {
    let simulation = run(&scene(OUTLET), 25);
    let state = simulation.state();
    assert_eq!(ids(state), [BodyId::Fibre(1), BodyId::Obstacle(1)]);
    assert_eq!(state.bodies.fibres()[0].mounts[0].obstacle(), Some(0));
    assert_eq!(assert_everything_opens(state).bodies.fibres(), run(&scene(OUTLET), 0).state().bodies.fibres());

    let tied = run(&scene(&OUTLET.replace("free = true", "free = true\ntether = 0.1")), 25);
    assert!(polygon::bounds(&tied.state().bodies.obstacles()[0].vertices).0.x > 2.0);
    assert_everything_opens(tied.state());
    assert_eq!(tied.present_scene().obstacles.len(), 2);
}

#[test]
fn a_checkpoint_of_version_3_knows_which_bodies_have_left() {
    let state = checkpoint::open("tests/samples/v3-departed.checkpoint".as_ref()).unwrap();
    let left: Vec<BodyId> = state.departures.iter().map(|departure| departure.body).collect();
    assert_eq!(left, [BodyId::Membrane(0), BodyId::Fibre(0)]);
    assert_eq!(ids(&assert_everything_opens(&state)), [BodyId::Membrane(0), BodyId::Fibre(0)]);
}

const SETTINGS: &[(&str, &[&str])] = &[
    ("size", &["1x1", "1.5x1", "2x1", "3x1", "1x2", "0.8x0.7"]),
    ("ends", &["walls", "periodic", "open"]),
    ("flow", &["still", "shear", "extension", "lid", "poiseuille", "uniform"]),
    ("rate", &["0", "1", "1.05", "4", "3*sin(9*t)"]),
    ("grid", &["5", "7", "10"]),
    ("dt", &["0.001", "0.03", "0.08"]),
    ("tolerance", &["off", "0.01"]),
    ("mu", &["0.1", "0.105", "2"]),
    ("density", &["1", "1.05", "500"]),
    ("gravity", &["0, 0", "0, -20", "20, 0"]),
    ("convection", &["on", "off"]),
    ("method", &["conservative", "conservative", "published", "peskin", "uncut"]),
    ("scheme", &["explicit", "semi-implicit", "semi-implicit"]),
    ("order", &["1", "2"]),
    ("kappa", &["0.5", "0.52", "20", "2 + t"]),
    ("mu_inside", &["0.5", "3"]),
    ("membrane.tether", &["0", "10"]),
    ("density_ratio", &["1", "3"]),
    ("obstacle.tether", &["0", "5"]),
    ("obstacle.free", &["on", "off"]),
    ("obstacle.1.shift", &["0, 0", "0.2, 0", "t, 0", "0, 4*t", "0, -min(t, 0.4)"]),
    ("obstacle.2.turn", &["0", "30", "200*t"]),
    ("fibre.start", &["free", "pinned", "clamped"]),
    ("fibre.1.end", &["free", "pinned"]),
    ("fibre.mass", &["0", "0.1"]),
];

/// Half of the new bodies go to where another began.
fn random_edit(random: &mut StdRng, state: &Snapshot, began: &[Point]) -> Edit {
    let size = state.parameters.grid().size();
    let anywhere = Point::new(random.random(), random.random()).component_mul(&size);
    let at = if random.random() { anywhere } else { *began.choose(random).unwrap() };
    let by = 0.3 * Point::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0));
    let mut round = disc(at, random.random_range(0.03..0.2));
    let body = state.start.bodies().choose(random).copied().unwrap_or(BodyId::Probe(0));
    match random.random_range(0..18) {
        0 | 1 => Edit::AddMembrane(round),
        2 | 3 => {
            round.vertices = Some(16);
            round.set(table::FREE, random.random::<bool>());
            Edit::AddObstacle(round)
        }
        4 => Edit::AddFibre(Box::new(FibreSpec::through(&[at, at + by]))),
        5 => Edit::AddProbe(at),
        6 => Edit::Paint(InkSpec { center: Some(at.into()), points: Vec::new(), radius: Some(0.01) }),
        7 | 8 => Edit::moving(state, body, by),
        9 => Edit::Remove(body),
        _ => {
            let (key, values) = SETTINGS.choose(random).unwrap();
            Edit::Settings(vec![Assignment::parse(key, values.choose(random).unwrap()).unwrap()])
        }
    }
}

/// Returns in how many of the states a body had to start aside, and in how many one had left.
fn edit_at_random(seed: u64) -> [usize; 2] {
    let mut random = StdRng::seed_from_u64(seed);
    let presets = ["passing", "parachute", "falling-ellipse", "stirrer", "flag", "valve", "swimmer", "tethered"];
    let mut start = match seed as usize % (presets.len() + 3) {
        0 => scene(GATE),
        1 => Scene::open("tests/samples/flows/out-of-the-box.toml").unwrap(),
        2 => scene(OUTLET),
        other => Scene::preset(presets[other - 3]).unwrap(),
    };
    start.solver.grid = 7;
    start.solver.dt = 0.05;
    let mut simulation = run(&start, 0);
    let began: Vec<Point> = simulation.state().bodies.iter().map(|body| body.centroid()).collect();
    // In every other case the bodies first get away from where they began.
    if seed % 2 == 1 {
        let _ = simulation.run_until(0.4);
    }
    let mut counts = [0, 0];
    for _ in 0..30 {
        let edit = random_edit(&mut random, simulation.state(), &began);
        println!("seed {seed}, step {}: {:.300}", simulation.steps(), format!("{edit:?}"));
        if simulation.edit(&edit).is_ok() {
            assert_everything_opens(simulation.state());
        }
        // A run that stops has to open as well.
        for _ in 0..random.random_range(0..3) {
            let _ = simulation.step();
        }
        let reset = assert_everything_opens(simulation.state());
        counts[0] += usize::from(!simulation.state().reset().unwrap().1.is_empty());
        counts[1] += usize::from(!simulation.state().departures.is_empty());
        if random.random_range(0..20) == 0 {
            simulation = Simulation::resume(reset.into());
        }
    }
    counts
}

#[test]
fn everything_opens_after_random_edits() {
    let counts: Vec<[usize; 2]> = (0..22).map(edit_at_random).collect();
    for kind in 0..2 {
        assert!(counts.iter().map(|count| count[kind]).sum::<usize>() > 20, "{counts:?}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn everything_opens_after_the_edits_of_many_seeds() {
    for seed in extremes::chosen_seeds(500) {
        edit_at_random(seed);
    }
}
