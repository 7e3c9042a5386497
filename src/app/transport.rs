//! Driving the playback from the frame loop.

use bevy::prelude::*;
use bevy::window::RequestRedraw;

use super::Tick;
use super::notices::Notices;
use crate::simulation::Status;
use crate::worker::{Ending, Playback, Run, Settings};

#[derive(Resource, Deref, DerefMut)]
pub struct Transport {
    #[deref]
    playback: Playback,
    /// The run that the controls act on.
    pub chosen_run: usize,
}

impl Transport {
    pub fn new(playback: Playback) -> Self {
        Self { playback, chosen_run: 0 }
    }

    pub fn chosen(&self) -> usize {
        self.chosen_run.min(self.runs.len() - 1)
    }

    /// Lets `change` work on the chosen run's settings, and sends them on if it altered any.
    pub fn adjust(&mut self, change: impl FnOnce(&mut Settings)) {
        let (run, before) = (self.chosen(), self.shown_settings(self.chosen()));
        let mut settings = before.clone();
        change(&mut settings);
        if settings != before {
            self.change_settings(run, settings);
        }
    }

    /// Empty while there is only one run.
    pub fn name_of(&self, run: usize) -> &'static str {
        if self.runs.len() > 1 { ["A", "B"][run] } else { "" }
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (advance, name_window).chain().in_set(Tick::Receive));
}

fn advance(
    mut transport: ResMut<Transport>,
    mut notices: ResMut<Notices>,
    time: Res<Time<Real>>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    if let Some(refusal) = transport.advance(time.delta_secs_f64()) {
        notices.warn(format!("That cannot be done: {refusal}."));
    }
    if transport.is_playing() {
        redraw.write(RequestRedraw);
    }
}

/// A word or two on how a run has ended.
pub fn verdict(run: &Run) -> Option<&'static str> {
    Some(match run.ending.as_ref()? {
        Ending::Stopped(stop) if stop.status() == Status::BlewUp => "blew up",
        Ending::Stopped(_) => "stopped",
        Ending::Crashed => "solver failed",
    })
}

fn name_window(transport: Res<Transport>, mut window: Single<&mut Window>) {
    let (run, state) = (&transport.runs[transport.chosen()], transport.shown(transport.chosen()));
    let activity = verdict(run).unwrap_or(if transport.is_playing() && state.step > 0 { "running" } else { "paused" });
    let scene: String = state.origin.title.chars().filter(|c| !c.is_control()).take(60).collect();
    let title = format!("{scene} ({}, {activity}) - membrane-lab", state.parameters.solver.scheme.name());
    if window.title != title {
        window.title = title;
    }
}
