use std::time::{Duration, Instant};

use super::*;
use crate::geometry::Point;
use crate::scene::{Scene, Scheme};
use crate::simulation::tests::{assert_near, run};
use crate::simulation::{Edit, Snapshot, Status};

fn start(preset: &str) -> Snapshot {
    let mut scene = Scene::preset(preset).unwrap();
    scene.solver.grid = 12;
    scene.solver.dt *= 4.0;
    Snapshot::start(&scene).unwrap()
}

fn playback(state: Snapshot) -> Playback {
    Playback::new(state, Arc::new(|| ()))
}

/// Runs frames until `is_done`. The deadline only turns a hang into a failure.
fn wait(playback: &mut Playback, mut is_done: impl FnMut(&Playback) -> bool) {
    let deadline = Instant::now() + Duration::from_secs(300);
    while !is_done(playback) {
        assert!(Instant::now() < deadline);
        assert_eq!(playback.advance(0.05), None);
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn play_to(playback: &mut Playback, time: f64) {
    playback.pause_at = Some(time);
    playback.set_playing(true);
    wait(playback, |playback| !playback.is_busy());
}

#[test]
fn the_thread_gives_the_same_numbers_as_a_plain_run() {
    let mut playback = playback(start("heart"));
    play_to(&mut playback, 0.4);
    assert_eq!(playback.shown(0).membranes, run(&playback.shown(0).origin, 10).state().membranes);
}

#[test]
fn a_change_takes_effect_at_the_next_step_and_is_marked() {
    let mut playback = playback(start("ellipse"));
    play_to(&mut playback, 0.2);
    let mut settings = playback.shown_settings(0);
    settings.parameters.solver.dt = 0.001;
    playback.change_settings(0, settings);
    playback.step_forward();
    wait(&mut playback, |playback| playback.shown(0).step == 6);
    assert_near(playback.time(), 0.201, 1e-12);
    assert_eq!(playback.runs[0].history.events[0].1, "Δt");
}

#[test]
fn nothing_from_before_a_reset_is_shown_after_it() {
    let mut playback = playback(start("heart"));
    for _ in 0..10 {
        wait(&mut playback, |playback| playback.shown(0).step >= 2);
        let before = playback.shown(0).origin.clone();
        playback.reset().unwrap();
        wait(&mut playback, |playback| {
            assert!(!Arc::ptr_eq(&playback.shown(0).origin, &before));
            playback.shown(0).step >= 1
        });
    }
}

#[test]
fn a_blow_up_slows_playback_and_can_be_recovered_from() {
    let mut playback = playback(start("blow-up"));
    let (usual, mut slowest) = (playback.pace(), f64::INFINITY);
    wait(&mut playback, |playback| {
        slowest = slowest.min(playback.pace());
        playback.runs[0].ending.is_some()
    });
    assert!(slowest < 0.5 * usual);
    assert!(
        matches!(&playback.runs[0].ending, Some(Ending::Stopped(stop)) if stop.status() == Status::BlewUp && !stop.wreck.is_empty())
    );
    let wrecked_at = playback.time();
    playback.recover(0);
    assert!(playback.time() < wrecked_at && !playback.shown(0).energy_is_rising());
    play_to(&mut playback, wrecked_at + 0.5);
    assert!(playback.runs[0].ending.is_none() && playback.shown(0).totals.largest_rise < 1e-5);
}

#[test]
fn two_runs_stay_level_and_one_outlives_the_other() {
    let mut playback = playback(start("ellipse"));
    play_to(&mut playback, 0.08);
    playback.split(|settings| {
        (settings.parameters.solver.scheme, settings.parameters.solver.dt) = (Scheme::Explicit, 0.06)
    });
    playback.set_playing(true);
    wait(&mut playback, |playback| {
        assert!((playback.shown(0).time - playback.shown(1).time).abs() < 0.06 || playback.runs[1].ending.is_some());
        playback.runs[1].ending.is_some()
    });
    let later = playback.time() + 0.4;
    play_to(&mut playback, later);
    assert!(playback.shown(0).time > later - 1e-9 && playback.shown(1).time < later - 0.3);
}

#[test]
fn resuming_from_the_past_forgets_the_future_only_then() {
    let mut playback = playback(start("heart"));
    play_to(&mut playback, 0.4);
    playback.seek(0.21);
    playback.step_back();
    assert_eq!((playback.shown(0).step, playback.runs[0].latest().step), (4, 10));
    playback.step_forward();
    let mut settings = playback.shown_settings(0);
    settings.materials[0].kappa = 1.0;
    playback.change_settings(0, settings);
    assert_eq!(playback.runs[0].latest().step, 5);
    play_to(&mut playback, 0.28);
    assert_eq!((playback.shown(0).step, playback.shown(0).membranes[0].material.kappa), (7, 1.0));
}

#[test]
fn undo_brings_back_the_state_before_a_move() {
    let mut playback = playback(start("circle"));
    play_to(&mut playback, 0.08);
    let before = playback.shown(0).clone();
    playback.rearrange("move", &Edit::Move { membrane: 0, by: Point::new(0.1, 0.0) });
    wait(&mut playback, |playback| playback.shown(0).membranes[0].vertices[0].x > 0.84);
    playback.undo();
    assert!(Arc::ptr_eq(playback.shown(0), &before));
}

#[test]
fn a_failed_thread_is_reported_and_a_reset_mends_it() {
    let mut broken = start("circle");
    broken.membranes[0].spans.clear();
    let mut playback = playback(broken);
    wait(&mut playback, |playback| matches!(playback.runs[0].ending, Some(Ending::Crashed)));
    playback.reset().unwrap();
    wait(&mut playback, |playback| playback.shown(0).step > 0);
}
