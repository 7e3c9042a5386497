//! The window on Linux, Windows or macOS.

mod files;
mod graphics;
mod startup;
mod window;

use bevy::app::{PluginGroupBuilder, TerminalCtrlCHandlerPlugin};
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;

pub use self::files::*;
pub use self::startup::run;
use crate::window::experiment::Budget;

/// Bevy's own plugins, as this system needs them.
pub fn engine(window: Window) -> PluginGroupBuilder {
    // Under Wayland, the title bar complains when there is no settings portal, and then works without it.
    let filter = "wgpu=off,wgpu_hal=off,sctk_adwaita=off".to_owned();
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), ..default() })
        .set(LogPlugin { level: Level::ERROR, filter, ..default() })
        .add_before::<RenderPlugin>(graphics::Graphics)
        .disable::<RenderPlugin>()
        .disable::<TerminalCtrlCHandlerPlugin>();
    // macOS makes a surface only on the main thread, where a render thread's single-threaded executor never runs.
    if cfg!(target_os = "macos") { plugins.disable::<PipelinedRenderingPlugin>() } else { plugins }
}

pub fn host_plugin(app: &mut App) {
    app.add_plugins((graphics::plugin, window::plugin));
}

pub fn fit_to_screen(app: &mut App) {
    app.add_systems(Update, window::fit_to_screen);
}

pub fn budget() -> Budget {
    Budget::default()
}

/// The address that links point to, unless the user has set one.
pub fn own_site() -> String {
    String::new()
}
