//! What the window is to show first.

use std::path::{Path, PathBuf};

use crate::base::disk;
use crate::base::input::SceneError;
use crate::library::source::{self, Opened};
use crate::output::picture::{Field, Layer, Theme};
use crate::scene::overrides::Overrides;
use crate::window::lesson::Lesson;
use crate::window::link::Link;
use crate::window::view::View;

/// What the command line, or the page's address, asked of the window.
pub struct Launch {
    pub opened: Opened,
    /// Whether the user named the scene.
    pub is_chosen: bool,
    /// That of a shared link.
    pub view: Option<View>,
    pub warning: Option<String>,
    pub lesson: Option<Lesson>,
    pub theme: Option<Theme>,
    pub field: Option<Field>,
    pub layers: Option<Vec<Layer>>,
    pub window_size: Option<[u32; 2]>,
    pub screenshot: Option<PathBuf>,
    pub until: Option<f64>,
    pub frame_times: bool,
}

impl Launch {
    /// For a preset, a file or a shared link, and nothing else.
    pub fn of(name: &Path, overrides: &Overrides) -> Result<Self, SceneError> {
        let link =
            name.to_str().filter(|text| Link::is_link(text) && !disk::exists(name)).map(Link::read).transpose()?;
        let (opened, view) = match link {
            Some(Link { scene, view, notes }) => {
                let mut opened = source::open_scene(scene, overrides)?;
                opened.notes.extend(notes);
                (opened, Some(view))
            }
            None => (source::open(name, overrides)?, None),
        };
        Ok(Self {
            opened,
            view,
            is_chosen: false,
            warning: None,
            lesson: None,
            theme: None,
            field: None,
            layers: None,
            window_size: None,
            screenshot: None,
            until: None,
            frame_times: false,
        })
    }
}
