//! Other people's desktops and browsers: their graphics adapters, screens, keyboards, trackpads and files.

#[cfg_attr(target_arch = "wasm32", path = "browser/mod.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "desktop/mod.rs")]
mod host;
mod keyboard;
mod pointer;

use std::sync::OnceLock;

use bevy::prelude::App;

pub use self::host::*;

/// Why the window ended, if it did not end well.
pub static FAILURE: OnceLock<String> = OnceLock::new();

pub fn plugin(app: &mut App) {
    app.add_plugins((host::host_plugin, keyboard::plugin, pointer::plugin));
}
