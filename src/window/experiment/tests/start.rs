//! What Reset gives after edits and saves, and that bodies keep their numbers and their readings.

use super::*;
use crate::geometry::polygon;
use crate::scene::GivenValues;
use crate::solver::checkpoint;
use crate::solver::tests::{assert_near, assert_relative};

fn draw(it: &mut Experiment, spec: BodySpec) {
    send(it, [Command::Add { specs: vec![spec], replacing: true }]);
}

fn reset(it: &mut Experiment) -> Arc<Snapshot> {
    send(it, [Command::Reset]);
    it.shown(0).clone()
}

fn through_a_checkpoint(state: &Snapshot) -> Command {
    Command::Open(Arc::new(checkpoint::decode(checkpoint::encode(state).unwrap().as_bytes()).unwrap()))
}

fn through_a_scene(scene: &Scene) -> Command {
    Command::Open(Arc::new(Snapshot::new(&Scene::from_toml(&scene.to_toml().unwrap()).unwrap()).unwrap()))
}

fn triangle() -> BodySpec {
    BodySpec::from_points(&[[0.1, 0.1], [0.4, 0.1], [0.2, 0.3]].map(Point::from), crate::scene::Spacing::Even)
}

#[test]
fn an_obstacle_in_a_far_corner_leaves_the_star_a_star() {
    let mut it = experiment("star");
    play(&mut it, 30);
    send(&mut it, [Command::AddObstacles(vec![circle(Point::new(0.06, 0.06), 0.03)])]);
    let state = reset(&mut it);
    assert_eq!((state.polygons(), state.bodies.obstacles().len()), (start("star").polygons(), 1));
}

#[test]
fn a_membrane_whose_place_is_taken_starts_aside_until_it_is_free_again() {
    let mut it = experiment("parachute");
    let first = it.shown(0).polygons().remove(0);
    let centre = polygon::centroid(&first);
    tick_until(&mut it, |it| polygon::bounds(&it.shown(0).bodies.membranes()[0].vertices).0.x > centre.x + 0.2);
    send(&mut it, [Command::AddObstacles(vec![circle(centre, 0.05)])]);
    let aside = reset(&mut it).polygons().remove(0);
    let shift = aside[0] - first[0];
    assert!(shift.norm() < 0.5 && aside.iter().zip(&first).all(|(now, then)| (now - then - shift).norm() < 1e-12));
    assert_eq!(it.marks(), [(0.0, "membrane 1 starts aside".to_owned())]);
    send(&mut it, [Command::Remove(BodyId::Obstacle(0))]);
    assert_eq!(reset(&mut it).polygons(), [first]);
}

#[test]
fn anchors_stay_through_an_edit_and_both_kinds_of_saved_scene() {
    let mut it = experiment("tethered");
    let anchors = it.shown(0).bodies.membranes()[0].anchors.clone();
    play(&mut it, 5);
    send(&mut it, [Command::AddObstacles(vec![circle(Point::new(2.5, 0.2), 0.1)])]);
    let swept = it.shown(0).clone();
    assert!((swept.bodies.membranes()[0].vertices[0] - anchors[0]).norm() > 0.01);
    assert_eq!(reset(&mut it).bodies.membranes()[0].anchors, anchors);
    send(&mut it, [through_a_scene(&swept.start_scene())]);
    assert_eq!(
        (&it.shown(0).bodies.membranes()[0].anchors, &it.shown(0).bodies.membranes()[0].vertices),
        (&anchors, &anchors)
    );
    send(&mut it, [through_a_scene(&swept.present_scene())]);
    let state = reset(&mut it);
    assert_eq!(
        (&state.bodies.membranes()[0].anchors, state.polygons()),
        (&swept.bodies.membranes()[0].anchors, swept.polygons())
    );
}

#[test]
fn a_drawing_that_has_relaxed_comes_back_from_a_scene_and_a_checkpoint() {
    let mut it = experiment("circle");
    draw(&mut it, triangle());
    let drawn = it.shown(0).polygons();
    play(&mut it, 5);
    let relaxed = it.shown(0).clone();
    for open in [through_a_checkpoint(&relaxed), through_a_scene(&relaxed.start_scene())] {
        send(&mut it, [open]);
        assert!(reset(&mut it).polygons() == drawn && relaxed.polygons() != drawn);
    }
}

#[test]
fn a_deleted_capsule_neither_returns_nor_lends_its_number_or_its_outline() {
    let mut it = experiment("cavity");
    let mut expected: Vec<_> = it.shown(0).bodies.membranes().into_iter().take(4).cloned().collect();
    play(&mut it, 2);
    send(&mut it, [Command::Remove(BodyId::Membrane(4))]);
    assert_eq!(it.frame(0).start.concat(), it.shown(0).reset().unwrap().0.polygons());
    let material = GivenValues::of(crate::scene::Material { rest_length: 0.7, ..Default::default() });
    draw(&mut it, BodySpec { material, ..triangle() });
    expected.push(it.shown(0).bodies.membranes()[4].clone());
    play(&mut it, 2);
    let saved = through_a_checkpoint(it.shown(0));
    send(&mut it, [saved]);
    let state = reset(&mut it);
    assert!(
        state.bodies.membranes().into_iter().eq(&expected)
            && state.bodies.ids() == [0, 1, 2, 3, 5].map(BodyId::Membrane)
            && it.frame(0).start[0].len() == 5
    );
}

#[test]
fn compared_runs_start_from_the_same_shapes_after_any_edit() {
    let mut it = experiment("cavity");
    send(&mut it, [Command::Compare(Change::Scale(table::RATE, 3.0))]);
    play(&mut it, 4);
    let dropped_at = polygon::centroid(&it.shown(0).bodies.membranes()[3].vertices) - 0.3 * Point::y();
    send(&mut it, [Command::Remove(BodyId::Membrane(1)), Command::Move(BodyId::Membrane(3), -0.3 * Point::y())]);
    // The first capsule has gone further in B, so this covers it in that run alone.
    let in_b = polygon::centroid(&it.shown(1).bodies.membranes()[0].vertices);
    draw(&mut it, circle(in_b, 0.01));
    assert_ne!(it.shown(0).polygons(), it.shown(1).polygons());
    let state = reset(&mut it);
    assert!(state.polygons() == it.shown(1).polygons() && state.bodies.index_of(BodyId::Membrane(0)).is_none());
    assert_near(
        (polygon::centroid(&state.bodies.membranes()[state.bodies.index_of(BodyId::Membrane(3)).unwrap()].vertices)
            - dropped_at)
            .norm(),
        0.0,
        1e-12,
    );
}

#[test]
fn drawing_over_one_capsule_or_moving_the_other_leaves_its_pressure() {
    let mut it = experiment("passing");
    play(&mut it, 3);
    let before = it.shown(0).clone();
    draw(&mut it, circle(polygon::centroid(&before.bodies.membranes()[0].vertices), 0.08));
    assert_eq!(it.shown(0).bodies.ids(), [1, 2].map(BodyId::Membrane));
    assert_relative(it.shown(0).diagnostics.pressure_jumps[0], before.diagnostics.pressure_jumps[1], 0.05);
    send(&mut it, [Command::Move(BodyId::Membrane(1), Point::new(0.35, -0.3))]);
    assert_relative(it.frame(0).mean_pressure(1, Point::zeros()), before.flow.mean_pressures()[2], 0.05);
}

#[test]
fn a_membrane_that_has_left_comes_back_with_the_stiffness_that_it_was_given() {
    let text =
        "box = { size = [2.0, 1.0], ends = 'open' }\nwalls = { flow = 'poiseuille', rate = 2.0 }\nsolver.grid = 8
        membrane = [{ shape = 'circle', center = [1.7, 0.5], radius = 0.15 }]";
    let (mut it, _) = with_tempers(Snapshot::new(&Scene::from_toml(text).unwrap()).unwrap(), Budget::default());
    send(&mut it, [Command::Change(Change::set(table::KAPPA, 3.0))]);
    tick_until(&mut it, |it| it.shown(0).bodies.membranes().is_empty());
    send(&mut it, [Command::AddObstacles(vec![circle(Point::new(0.5, 0.5), 0.1)])]);
    assert_eq!(reset(&mut it).materials()[0].kappa, 3.0);
}

#[test]
fn a_free_body_that_has_left_keeps_its_plots_and_comes_back_with_reset() {
    let scene = Scene::open("tests/samples/flows/out-of-the-box.toml").unwrap();
    let (mut it, _) = with_tempers(Snapshot::new(&scene).unwrap(), Budget::default());
    send(&mut it, [Command::Select(Some(BodyId::Obstacle(0))), Command::Play(true)]);
    tick_until(&mut it, |it| it.shown(0).bodies.obstacles().is_empty());
    assert!(it.selected().is_none() && crate::output::picture::Plot::Travel.applies_to(it.shown(0)));
    assert_eq!(reset(&mut it).bodies.solid_shapes(), scene.obstacle_polygons().unwrap());
    send(&mut it, [Command::Undo]);
    assert!(it.shown(0).bodies.obstacles().is_empty() && it.shown(0).departures.len() == 1);
    send(&mut it, [Command::Seek(0.1)]);
    assert_eq!(it.selected(), Some(BodyId::Obstacle(0)));
}
