//! Remembering the theme, the sizes and the site's address between launches.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy::window::WindowMode;
use serde::{Deserialize, Serialize};
use web_time::{Duration, Instant};

use crate::base::disk;
use crate::base::input::text;
use crate::output::export;
use crate::output::picture::Theme;
use crate::window::app::base::workspace::Workspace;
use crate::window::app::platform;

/// Saving waits until a resize has rested for this long.
const QUIET_TIME: Duration = Duration::from_millis(400);

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    version: u32,
    pub theme: Theme,
    pub projector: bool,
    pub window_size: [u32; 2],
    /// The address that links point to.
    pub site: String,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { version: 1, theme: Theme::Dark, projector: false, window_size: [1280, 760], site: String::new() }
    }
}

fn path() -> Option<PathBuf> {
    Some(platform::settings_folder()?.join("preferences.toml"))
}

impl Preferences {
    /// A missing or damaged file gives the defaults.
    pub fn load() -> Self {
        let loaded: Self =
            path().and_then(|path| toml::from_str(&text::read_text(&path).ok()?).ok()).unwrap_or_default();
        Self { window_size: [loaded.window_size[0].clamp(640, 8192), loaded.window_size[1].clamp(400, 8192)], ..loaded }
    }

    /// Not being able to remember is not worth interrupting a lecture for.
    fn save(&self) -> Option<()> {
        let path = path()?;
        disk::create_folder(path.parent()?).ok()?;
        export::save(&path, toml::to_string(self).map_err(std::io::Error::other)).ok()
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(Last, remember);
}

fn remember(
    mut kept: ResMut<Preferences>,
    workspace: Res<Workspace>,
    window: Option<Single<&Window>>,
    exits: MessageReader<AppExit>,
    mut changed: Local<Option<Instant>>,
) {
    let window = window
        .filter(|window| window.mode == WindowMode::Windowed && window.width() >= 640.0 && window.height() >= 400.0);
    let window_size = window.map_or(kept.window_size, |window| [window.width() as u32, window.height() as u32]);
    let present = Preferences {
        theme: workspace.display.theme,
        projector: workspace.display.projector,
        window_size,
        site: workspace.site.clone(),
        ..*kept
    };
    if kept.set_if_neq(present) {
        *changed = Some(Instant::now());
    }
    if changed.take_if(|since| since.elapsed() > QUIET_TIME || !exits.is_empty()).is_some() {
        kept.save();
    }
}
