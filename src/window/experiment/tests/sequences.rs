//! What a person would expect of particular sequences.

use super::*;
use crate::scene::{Order, Scheme};
use crate::solver::step::Touch;
use crate::solver::tests::{assert_near, assert_relative};
use crate::window::lesson::Lesson;

fn set(knob: Parameter, value: f64) -> Command {
    Command::Change(Change::set(knob, value))
}

fn stir() -> Command {
    Command::Touch(Touch::Stir { at: Point::new(0.5, 0.5), velocity: Point::new(0.1, 0.0) })
}

#[test]
fn a_drawing_outlives_a_preset_a_reset_and_a_lesson() {
    let mut it = experiment("ringing");
    send(&mut it, [Command::Add { specs: vec![circle(Point::new(0.4, 0.4), 0.3)], replacing: true }]);
    play(&mut it, 2);
    let (drawn, view) = (it.shown(0).clone(), it.view().clone());
    let lesson = Arc::new(Lesson::open("blow-up".as_ref()).unwrap());
    send(
        &mut it,
        [Command::Open(Arc::new(start("heart"))), Command::Reset, Command::StartLesson(lesson), Command::TurnPage(1)],
    );
    for action in ["turn to page 2", "turn to page 1", "reset", "open Heart"] {
        assert_eq!(it.next_undo(), Some(action));
        send(&mut it, [Command::Undo]);
        assert_eq!(it.next_redo(), Some(action));
    }
    assert!(Arc::ptr_eq(it.shown(0), &drawn) && *it.view() == view && it.bookmark().is_none());
    assert_eq!(it.kept_states(0).len(), 3);
}

#[test]
fn reset_starts_from_the_arrangement_on_the_screen() {
    let mut it = experiment("cavity");
    play(&mut it, 2);
    send(&mut it, [Command::Remove(BodyId::Membrane(1))]);
    play(&mut it, 1);
    send(&mut it, [Command::Reset]);
    assert_eq!(it.shown(0).bodies.membranes().iter().map(|membrane| membrane.id).collect::<Vec<_>>(), [0, 2, 3, 4]);
    send(&mut it, [Command::Undo, Command::Seek(0.01), Command::Reset]);
    assert_eq!(it.shown(0).polygons(), start("cavity").polygons());
}

#[test]
fn after_a_blow_up_and_a_rearrangement_the_slider_still_rules() {
    let mut it = experiment("blow-up");
    tick_until(&mut it, |it| it.moment(0).ending.is_some());
    let specs = vec![circle(Point::new(0.07, 0.07), 0.04)];
    send(&mut it, [Command::Add { specs, replacing: false }]);
    tick_until(&mut it, |it| it.moment(0).ending.is_some());
    send(&mut it, [Command::Recover, set(table::KAPPA, 70_000.0)]);
    play(&mut it, 12);
    assert_eq!((it.value(table::KAPPA), it.shown(0).bodies.membranes().len()), (Some(70_000.0), 2));
    // A circle's jump is 2πκ, whatever its radius.
    assert_relative(it.shown(0).diagnostics.pressure_jumps[1], std::f64::consts::TAU * 70_000.0, 0.1);
}

#[test]
fn undo_takes_back_the_comparison_and_then_the_stir() {
    let mut it = experiment("circle");
    send(&mut it, [stir(), stir()]);
    play(&mut it, 0);
    send(&mut it, [Command::Release, Command::Undo, stir()]);
    tick_until(&mut it, |it| it.shown(0).step >= 2);
    send(&mut it, [stir(), Command::Release]);
    let stirred = it.shown(0).clone();
    assert!(stirred.totals.supplied > 0.0);
    send(&mut it, [Command::Compare(Change::Next(table::SCHEME)), Command::Undo]);
    assert!(!it.is_comparing() && Arc::ptr_eq(it.shown(0), &stirred));
    send(&mut it, [Command::Redo]);
    assert_eq!(it.shown(1).parameters.solver.scheme, Scheme::Explicit);
    send(&mut it, [Command::Undo, Command::Undo]);
    assert_eq!((it.shown(0).step, it.next_undo()), (0, None));
}

#[test]
fn compared_runs_differ_in_one_thing_only() {
    let mut it = experiment("heart");
    let differences = |it: &Experiment| it.shown(1).settings().differences(&it.shown(0).settings()).len();
    let orders = |it: &Experiment| [0, 1].map(|run| it.shown(run).parameters.solver.order_in_use());
    send(&mut it, [Command::Compare(Change::Next(table::SCHEME))]);
    assert_eq!((differences(&it), orders(&it)), (1, [Order::First; 2]));
    send(&mut it, [Command::Change(Change::Next(table::SCHEME)), Command::Compare(Change::Next(table::ORDER))]);
    assert_eq!((differences(&it), orders(&it)), (1, [Order::First, Order::Second]));
}

#[test]
fn a_second_order_run_goes_on_exactly_after_undo_and_from_the_past() {
    let mut it = experiment("ringing");
    play(&mut it, 6);
    let straight = it.shown(0).clone();
    send(&mut it, [Command::StepBack, Command::StepBack, set(table::DT, 0.001)]);
    play(&mut it, 2);
    send(&mut it, [Command::Undo]);
    play(&mut it, 2);
    assert!(it.shown(0).bodies.membranes() == straight.bodies.membranes() && !Arc::ptr_eq(it.shown(0), &straight));
}

#[test]
fn going_on_from_the_past_keeps_the_old_future() {
    let mut it = experiment("heart");
    play(&mut it, 10);
    let future = it.shown(0).clone();
    send(&mut it, [Command::Seek(0.52 * future.time), Command::StepBack]);
    assert!(it.shown(0).step == 4 && it.is_reviewing() && it.branches().is_empty());
    send(&mut it, [Command::Step, set(table::KAPPA, 1.0)]);
    play(&mut it, 2);
    assert_eq!((it.shown(0).step, it.value(table::KAPPA)), (7, Some(1.0)));
    let (end, span) = (it.branches()[0].end(), it.branches()[0].span());
    assert_near(*span.start(), 0.5 * future.time, 1e-12);
    send(&mut it, [Command::Return(end)]);
    assert!(Arc::ptr_eq(it.shown(0), &future));
    assert_near(*it.branches()[0].span().end(), 0.7 * future.time, 1e-12);
}

#[test]
fn one_drag_is_one_undo_and_one_mark() {
    let mut it = experiment("ellipse");
    play(&mut it, 1);
    for dt in [0.03, 0.02, 0.001] {
        send(&mut it, [Command::Drag(table::DT, dt), Command::Tick(0.1)]);
    }
    let before = it.time();
    send(&mut it, [Command::Release, Command::Step]);
    tick_until(&mut it, |it| !it.is_busy());
    assert_near(it.time(), before + 0.001, 1e-12);
    assert_eq!((it.marks(), it.history().undos.len()), (vec![(before, "Δt".to_owned())], 1));
}

#[test]
fn the_selection_follows_its_membrane() {
    let mut it = experiment("cavity");
    send(
        &mut it,
        [Command::Select(Some(BodyId::Membrane(3))), Command::Remove(BodyId::Membrane(0)), set(table::KAPPA, 5.0)],
    );
    let stiffnesses =
        |it: &Experiment| it.shown(0).materials().iter().map(|material| material.kappa).collect::<Vec<_>>();
    assert_eq!(stiffnesses(&it), [80.0, 80.0, 5.0, 80.0]);
    send(&mut it, [Command::Reset]);
    assert_eq!((stiffnesses(&it), it.value(table::KAPPA)), (vec![80.0, 80.0, 5.0, 80.0], Some(5.0)));
}

#[test]
fn the_sliders_stay_with_their_membrane_when_another_leaves_the_channel() {
    let scene = "box = { size = [2.0, 1.0], ends = 'open' }
walls = { flow = 'poiseuille', rate = 2.0 }
solver = { grid = 8 }
membrane = [
    { shape = 'circle', center = [1.7, 0.5], radius = 0.15, kappa = 3.0 },
    { shape = 'circle', center = [0.4, 0.5], radius = 0.15, kappa = 7.0 },
]";
    let (mut it, _) = with_tempers(Snapshot::new(&Scene::from_toml(scene).unwrap()).unwrap(), Budget::default());
    let kappas = |it: &Experiment| it.shown(0).materials().iter().map(|material| material.kappa).collect::<Vec<_>>();
    let second = BodyId::Membrane(it.shown(0).bodies.membranes()[1].id);
    send(&mut it, [Command::Select(Some(second))]);
    play(&mut it, 20);
    assert_eq!((kappas(&it), it.value(table::KAPPA)), (vec![7.0], Some(7.0)));
    send(&mut it, [set(table::KAPPA, 9.0)]);
    assert_eq!(kappas(&it), [9.0]);
    send(&mut it, [Command::Undo, Command::Seek(0.0)]);
    assert_eq!((kappas(&it), it.value(table::KAPPA)), (vec![3.0, 7.0], Some(7.0)));
}

#[test]
fn undo_is_over_a_hundred_deep_however_thin_the_timeline() {
    let budget = Budget { timeline_bytes: 1 << 19, moments: 30, ..Budget::default() };
    let (mut it, _) = with_tempers(start("circle"), budget);
    let mut before = Vec::new();
    for k in 1..=120 {
        before.push(it.shown(0).clone());
        send(&mut it, [set(table::KAPPA, f64::from(100 + k))]);
        play(&mut it, 1);
    }
    for state in before.iter().rev() {
        send(&mut it, [Command::Undo]);
        assert!(Arc::ptr_eq(it.shown(0), state));
    }
}

#[test]
fn a_long_run_keeps_its_start_and_its_recent_past() {
    let mut scene = Scene::preset("circle").unwrap();
    // It must not touch a grid line, or round-off would decide how many cells it cuts, and so the size of a state.
    (scene.solver.grid, scene.membranes[0].radius) = (4, Some(0.2));
    let state = Snapshot::new(&scene).unwrap();
    let budget = Budget { timeline_bytes: 60 * state.bytes(), moments: 100, ..Budget::default() };
    let (mut it, _) = with_tempers(state, budget);
    play(&mut it, 600);
    let steps: Vec<u64> = it.kept_states(0).iter().map(|state| state.step).collect();
    let gaps: Vec<u64> = steps.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(steps.len() <= 62 && it.line(0).len() == 102, "{steps:?}");
    assert!(steps[0] == 0 && gaps[0] > 10 && gaps.iter().rev().take(5).all(|&gap| gap == 1), "{steps:?}");
}

#[test]
fn a_blow_up_slows_playback_and_can_be_recovered_from() {
    let mut it = experiment("blow-up");
    let (usual, mut slowest) = (it.pace(), f64::INFINITY);
    tick_until(&mut it, |it| {
        slowest = slowest.min(it.pace());
        it.moment(0).ending.is_some()
    });
    assert!(slowest < 0.5 * usual);
    assert!(
        matches!(&it.moment(0).ending, Some(ending @ Ending::Stopped(stop)) if ending.verdict() == "blew up" && !stop.failed_positions.is_empty())
    );
    let stopped_at = it.time();
    send(&mut it, [Command::Recover]);
    assert!(it.time() < stopped_at && !it.shown(0).energy_is_rising());
    play(&mut it, 20);
    assert!(it.moment(0).ending.is_none() && it.shown(0).totals.largest_rise < 1e-5);
    assert!(it.branches()[0].moments.last().unwrap().ending.is_some());
}

#[test]
fn two_runs_stay_level_and_one_outlives_the_other() {
    let (mut it, tempers) = with_tempers(start("ellipse"), Budget::default());
    play(&mut it, 2);
    send(
        &mut it,
        [
            Command::Compare(Change::Next(table::SCHEME)),
            Command::ChooseRun(1),
            set(table::DT, 0.06),
            Command::Play(true),
        ],
    );
    let mut frames = 0;
    tick_until(&mut it, |it| {
        frames += 1;
        *tempers[1].lock().unwrap() = if frames % 9 == 0 { Temper::Prompt } else { Temper::Hoarding };
        let has_ended = it.moment(1).ending.is_some();
        assert!((it.shown(0).time - it.shown(1).time).abs() < 0.06 + 1e-9 || has_ended);
        has_ended
    });
    play(&mut it, 10);
    assert!(it.moment(0).ending.is_none() && it.shown(1).time < it.shown(0).time - 0.3);
}

#[test]
fn runs_that_choose_their_steps_are_compared_paused_and_reviewed_by_time() {
    let mut it = experiment("heart");
    send(&mut it, [set(table::TOLERANCE, 1e-3), Command::Compare(Change::set(table::TOLERANCE, 1e-5))]);
    send(&mut it, [Command::PlayUntil(0.137)]);
    tick_until(&mut it, |it| !it.is_busy());
    assert_eq!([it.shown(0).time, it.shown(1).time], [0.137; 2]);
    assert!(it.shown(1).step > 2 * it.shown(0).step);
    let end = it.shown(0).clone();
    send(&mut it, [Command::Seek(0.05)]);
    assert!(
        (0..2).all(|run| (it.shown(run).time - 0.05).abs() <= end.diagnostics.dt * 2.0) && it.shown(0).time < 0.137
    );
    send(&mut it, [Command::Reset, Command::PlayUntil(0.137)]);
    tick_until(&mut it, |it| !it.is_busy());
    assert_eq!(it.shown(0).bodies.membranes(), end.bodies.membranes());
}
