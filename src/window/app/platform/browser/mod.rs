//! The window as a page. `web/site/main.js` offers the functions that are imported here.

mod events;
mod files;

use bevy::app::PluginGroupBuilder;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use wasm_bindgen::prelude::wasm_bindgen;

pub use self::files::*;
use crate::window::app::base::screen::Tick;
use crate::window::experiment::Budget;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// The first call also takes the loading screen away.
    #[wasm_bindgen(js_name = showTitle)]
    fn show_title(title: &str);
    #[wasm_bindgen(js_name = showFailure)]
    fn show_failure(cause: &str);
    #[wasm_bindgen(js_name = ownSite)]
    pub fn own_site() -> String;
}

pub fn engine(window: Window) -> PluginGroupBuilder {
    // The page itself says which of the browser's keys to hold back, so that pasting and reloading still work.
    let canvas = Some("#window".to_owned());
    let window = Window { canvas, fit_canvas_to_parent: true, prevent_default_event_handling: false, ..window };
    // The page has its own field for typing, and bevy_egui would complain at each touch that its own is missing.
    let filter = "bevy_egui::text_agent=off".to_owned();
    DefaultPlugins.set(WindowPlugin { primary_window: Some(window), ..default() }).set(LogPlugin {
        level: Level::ERROR,
        filter,
        ..default()
    })
}

pub fn host_plugin(app: &mut App) {
    let name_page = |window: Single<&Window>, mut shown: Local<String>| {
        if *shown != window.title {
            shown.clone_from(&window.title);
            show_title(&shown);
        }
    };
    // Bevy sets a hook of its own as it starts, which writes only to the console.
    std::panic::set_hook(Box::new(|info| show_failure(&info.to_string())));
    app.add_plugins(events::plugin).add_systems(Update, name_page.in_set(Tick::Prepare));
}

/// The page's own layout does this.
pub fn fit_to_screen(_: &mut App) {}

/// A phone closes a tab that takes much memory.
pub fn budget() -> Budget {
    Budget { timeline_bytes: 80 << 20, anchor_bytes: 200 << 20, ..Budget::default() }
}

/// Hands the window to the browser's own loop, and returns at once.
pub fn run(_is_attended: bool, window: impl FnOnce() -> AppExit) -> Result<(), String> {
    window();
    Ok(())
}
