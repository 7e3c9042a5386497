//! `--screenshot`: saving the whole window once it shows what was asked for, and quitting.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy::prelude::*;
use bevy::render::render_resource::{
    CachedPipeline, CachedPipelineState, PipelineCache, PipelineDescriptor, TextureFormat,
};
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::render::{Render, RenderApp};
use bevy::window::RequestRedraw;
use bevy_egui::{EguiInput, EguiPreUpdateSet};

use crate::output::export;
use crate::window::app::base::screen::Tick;
use crate::window::app::base::workspace::Workspace;
use crate::window::app::platform::FAILURE;
use crate::window::experiment::Command;
use crate::window::view::SPEEDS;

/// Frames in a row that must be ready, so that layouts and fades have settled.
const STEADY_FRAMES: u32 = 12;

/// Frames are blank until the render world has compiled its pipelines.
static IS_COMPILING: AtomicBool = AtomicBool::new(true);

pub fn plugin(path: PathBuf, has_end_time: bool) -> impl Fn(&mut App) {
    move |app| {
        let path = path.clone();
        let wait = move |mut commands: Commands, mut workspace: ResMut<Workspace>, mut steady: Local<u32>| {
            if workspace.is_playing() {
                workspace.change_view(|view| view.speed = *SPEEDS.end());
            }
            if !has_end_time && workspace.pause_at().is_none() && workspace.is_playing() {
                // One step, so that there is a pressure to show.
                workspace.send(Command::Step);
            }
            workspace.notices.clear();
            let is_compiling = IS_COMPILING.load(Ordering::Relaxed);
            let is_ready =
                !workspace.is_busy() && workspace.limit.is_some() && !workspace.is_preparing && !is_compiling;
            *steady = if is_ready || *steady >= STEADY_FRAMES { steady.saturating_add(1) } else { 0 };
            if *steady == STEADY_FRAMES {
                workspace.change_view(|view| view.speed = 1.0);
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
                // Bevy also queues a compute pipeline that nothing here uses, and whose shader never comes.
                let is_awaited = |pipeline: &CachedPipeline| {
                    matches!(pipeline.descriptor, PipelineDescriptor::RenderPipelineDescriptor(_))
                        && !matches!(pipeline.state, CachedPipelineState::Ok(_))
                };
                IS_COMPILING.store(cache.pipelines().any(is_awaited), Ordering::Relaxed)
            });
        }
    }
}

/// Wherever the pointer happens to rest, it leaves no readout or tooltip in the picture.
fn ignore_input(mut inputs: Query<&mut EguiInput>) {
    for mut input in inputs.iter_mut() {
        input.events.clear();
    }
}

/// A window's surface has eight bits to a channel, in one of two orders.
fn rgba(image: &Image) -> Vec<u8> {
    let mut bytes = image.data.clone().unwrap_or_default();
    if image.texture_descriptor.format.remove_srgb_suffix() == TextureFormat::Bgra8Unorm {
        for pixel in bytes.as_chunks_mut::<4>().0.iter_mut() {
            pixel.swap(0, 2);
        }
    }
    bytes
}

fn save_and_quit(path: PathBuf) -> impl Fn(On<ScreenshotCaptured>, MessageWriter<AppExit>, Res<Workspace>) {
    move |captured, mut exit, workspace| {
        let image = &captured.image;
        let saved = export::save(&path, export::encode_png(&rgba(image), image.width(), image.height()));
        exit.write(saved.map_or_else(
            |error| {
                FAILURE.get_or_init(|| error.to_string());
                AppExit::error()
            },
            |()| AppExit::Success,
        ));
        (workspace.waker)();
    }
}
