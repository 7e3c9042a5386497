//! `--screenshot`: saving the whole window once it shows what was asked for, and quitting.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy::prelude::*;
use bevy::render::render_resource::PipelineCache;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::render::{Render, RenderApp};
use bevy::window::RequestRedraw;
use bevy_egui::{EguiInput, EguiPreUpdateSet};

use super::limit::Limit;
use super::startup::FAILURE;
use super::transport::Transport;
use super::{Tick, Wake};
use crate::export;
use crate::worker::SPEEDS;

/// Frames in a row that must be ready, so that layouts and fades have settled.
const STEADY_FRAMES: u32 = 12;

/// Frames are blank until the render world has compiled its pipelines.
static IS_COMPILING: AtomicBool = AtomicBool::new(true);

pub fn plugin(path: PathBuf, has_end_time: bool) -> impl Fn(&mut App) {
    move |app| {
        let path = path.clone();
        let wait = move |mut commands: Commands,
                         mut transport: ResMut<Transport>,
                         limit: Res<Limit>,
                         mut steady: Local<u32>| {
            if transport.is_playing() {
                transport.speed = *SPEEDS.end();
            }
            if !has_end_time && transport.pause_at.is_none() && transport.is_playing() {
                // One step, so that there is a pressure to show.
                transport.step_forward();
            }
            let is_ready = !transport.is_busy() && limit.dt.is_some() && !IS_COMPILING.load(Ordering::Relaxed);
            *steady = if is_ready || *steady >= STEADY_FRAMES { steady.saturating_add(1) } else { 0 };
            if *steady == STEADY_FRAMES {
                transport.speed = 1.0;
            } else if *steady == STEADY_FRAMES + 2 {
                commands.spawn(Screenshot::primary_window()).observe(save_and_quit(path.clone()));
            }
            commands.write_message(RequestRedraw);
        };
        app.add_systems(Update, wait.in_set(Tick::Prepare));
        app.add_systems(
            PreUpdate,
            ignore_input.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass),
        );
        if let Some(render) = app.get_sub_app_mut(RenderApp) {
            render.add_systems(Render, |cache: Res<PipelineCache>| {
                IS_COMPILING.store(cache.waiting_pipelines().next().is_some(), Ordering::Relaxed)
            });
        }
    }
}

/// Wherever the pointer happens to rest, it leaves no readout or tooltip in the picture.
fn ignore_input(mut inputs: Query<&mut EguiInput>) {
    inputs.iter_mut().for_each(|mut input| input.events.clear());
}

fn save_and_quit(path: PathBuf) -> impl Fn(On<ScreenshotCaptured>, MessageWriter<AppExit>, Res<Wake>) {
    move |captured, mut exit, wake| {
        let pixels =
            captured.image.clone().try_into_dynamic().map(|image| image.to_rgba8()).map_err(std::io::Error::other);
        let saved =
            export::save(&path, pixels.and_then(|pixels| export::encode_png(&pixels, pixels.width(), pixels.height())));
        exit.write(saved.map_or_else(
            |error| {
                FAILURE.get_or_init(|| error.to_string());
                AppExit::error()
            },
            |()| AppExit::Success,
        ));
        wake();
    }
}
