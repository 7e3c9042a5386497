//! Other people's desktops and browsers: their graphics adapters, screens, keyboards, trackpads and files.

mod common;
#[cfg_attr(target_arch = "wasm32", path = "browser/mod.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "desktop/mod.rs")]
mod host;
mod keyboard;
mod pointer;

use bevy::prelude::App;

pub use self::common::{FAILURE, IS_BROWSER};
pub use self::host::*;

pub fn plugin(app: &mut App) {
    app.add_plugins((host::host_plugin, keyboard::plugin, pointer::plugin));
}
