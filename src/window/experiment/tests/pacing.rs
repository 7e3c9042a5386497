//! How fast simulated time passes when the solver chooses its steps.

use super::*;
use crate::solver::tests::{assert_relative, scene};

/// The time on the screen after each tenth of a second of playback.
fn times_shown(text: &str, seconds: usize) -> Vec<f64> {
    let mut it = with_tempers(Snapshot::new(&scene(text)).unwrap(), Budget::default()).0;
    send(&mut it, [Command::Play(true)]);
    let mut times = Vec::new();
    for _ in 0..10 * seconds {
        send(&mut it, [Command::Tick(0.1)]);
        times.push(it.shown(0).time);
    }
    times
}

#[test]
fn at_rest_auto_neither_races_ahead_nor_stands_still() {
    let resting_circle = "solver = { grid = 6, dt = 0.01, AUTO }\n[[membrane]]\nshape = 'circle'";
    let still_box = "solver = { grid = 4, dt = 0.01, AUTO }";
    let in_si =
        "box.size = [1e-4, 1e-4]\nfluid = { density = 1000, viscosity = 1e-3 }\nsolver = { grid = 4, dt = 1e-6, AUTO }";
    for (text, pace) in [(resting_circle, 0.2), (still_box, 0.2), (in_si, 60.0 * 1e-6)] {
        let times = times_shown(&text.replace("AUTO", "tolerance = 1e-4"), 15);
        // That is the pace which the scene has with fixed steps.
        assert_relative((times[149] - times[49]) / 10.0, pace, 0.05);
        for half_a_second in times[20..].windows(6) {
            assert!(half_a_second[5] > half_a_second[0], "{text}");
        }
    }
}

#[test]
fn auto_at_rest_still_pauses_on_the_time_asked_for() {
    let start = Snapshot::new(&scene("solver = { grid = 4, dt = 0.01, tolerance = 1e-4 }")).unwrap();
    let mut it = with_tempers(start, Budget::default()).0;
    send(&mut it, [Command::PlayUntil(1.234)]);
    tick_until(&mut it, |it| !it.is_busy());
    assert_eq!(it.shown(0).time, 1.234);
}
