//! The program's start in a browser, where the page's address takes the place of the command line.

use std::path::Path;

use wasm_bindgen::prelude::*;

use super::app::{self, Launch};
use super::lesson::Lesson;
use crate::base::input::SceneError;
use crate::scene::OPENING_PRESET;
use crate::scene::overrides::Overrides;

fn launch(scene: Option<&str>, lesson: Option<&str>) -> Result<Launch, SceneError> {
    let launch = Launch::of(scene.unwrap_or(OPENING_PRESET).as_ref(), &Overrides::default())?;
    let lesson = lesson.map(|name| Lesson::open(Path::new(name))).transpose()?;
    Ok(Launch { is_chosen: scene.is_some(), lesson, ..launch })
}

/// `scene` is a preset's name or a link. If it or the lesson cannot be opened, the window says why over the usual scene.
#[wasm_bindgen]
pub fn open_window(scene: Option<String>, lesson: Option<String>) -> Result<(), JsError> {
    let launch = launch(scene.as_deref(), lesson.as_deref()).or_else(|error| {
        let problem = error.to_string().replace(" `membrane-lab presets` lists", " The gallery shows");
        Ok::<_, SceneError>(Launch {
            warning: Some(format!("The address was not opened: {problem}.")),
            ..launch(None, None)?
        })
    })?;
    app::run(launch).map_err(|problem| JsError::new(&problem))
}
