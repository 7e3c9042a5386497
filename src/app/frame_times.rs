//! `--frame-times`: how long the main schedule takes, from reading input to handing the frame to the renderer.

use std::time::{Duration, Instant};

use bevy::prelude::*;

const REPORT_INTERVAL: Duration = Duration::from_secs(10);

#[derive(Resource)]
struct FrameTimes {
    frame_start: Instant,
    last_report: Instant,
    durations: Vec<Duration>,
}

pub fn plugin(app: &mut App) {
    app.insert_resource(FrameTimes { frame_start: Instant::now(), last_report: Instant::now(), durations: Vec::new() })
        .add_systems(First, |mut times: ResMut<FrameTimes>| times.frame_start = Instant::now())
        .add_systems(Last, report);
}

fn report(mut times: ResMut<FrameTimes>) {
    let duration = times.frame_start.elapsed();
    times.durations.push(duration);
    if times.last_report.elapsed() >= REPORT_INTERVAL {
        let mut durations = std::mem::take(&mut times.durations);
        durations.sort();
        let [median, slowest] =
            [durations.len() / 2, durations.len() - 1].map(|rank| 1e3 * durations[rank].as_secs_f64());
        eprintln!("{} frames: median {median:.2} ms, slowest {slowest:.2} ms", durations.len());
        times.last_report = Instant::now();
    }
}
