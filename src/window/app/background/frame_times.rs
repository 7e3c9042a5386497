//! `--frame-times`: what a frame costs the main thread.

use bevy::prelude::*;
use web_time::{Duration, Instant};

const REPORT_INTERVAL: Duration = Duration::from_secs(10);

#[derive(Resource)]
struct FrameTimes {
    frame_start: Instant,
    last_report: (Instant, Option<Duration>),
    /// From reading input to handing the frame to the renderer, with any time spent waiting for a core.
    durations: Vec<Duration>,
}

/// All that the main thread has used, events and the hand-over included. Known on Linux only.
fn processor_time() -> Option<Duration> {
    let statistics = std::fs::read_to_string("/proc/self/schedstat").ok()?;
    statistics.split_whitespace().next()?.parse().ok().map(Duration::from_nanos)
}

pub fn plugin(app: &mut App) {
    let now = Instant::now();
    app.insert_resource(FrameTimes { frame_start: now, last_report: (now, None), durations: Vec::new() })
        .add_systems(First, |mut times: ResMut<FrameTimes>| times.frame_start = Instant::now())
        .add_systems(Last, report);
}

fn report(mut times: ResMut<FrameTimes>) {
    let duration = times.frame_start.elapsed();
    times.durations.push(duration);
    if times.last_report.0.elapsed() >= REPORT_INTERVAL {
        let mut durations = std::mem::take(&mut times.durations);
        durations.sort();
        let (count, earlier) = (durations.len(), times.last_report.1);
        times.last_report = (Instant::now(), processor_time());
        let [median, slowest] = [count / 2, count - 1].map(|rank| 1e3 * durations[rank].as_secs_f64());
        let used =
            times.last_report.1.zip(earlier).map(|(now, earlier)| 1e3 * (now - earlier).as_secs_f64() / count as f64);
        let used = used.map(|used| format!("; {used:.2} ms of processor time each")).unwrap_or_default();
        eprintln!("{count} frames: median {median:.2} ms, slowest {slowest:.2} ms by the clock{used}");
    }
}
