//! Outline files: tables of x and y, and the `.vertex` and `.spring` files of IB2d and IBAMR.

mod columns;
mod rows;
mod springs;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::{SceneError, limits, text};
use crate::geometry::Point;

pub struct Outline {
    pub loops: Vec<Vec<Point>>,
    pub notes: Vec<String>,
}

/// Reads the `text` of the file at `path`, and the `.spring` file beside a `.vertex` file if there is one.
pub fn read(path: &Path, text: &str) -> Result<Outline, SceneError> {
    let has_extension = |wanted: &str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted));
    if has_extension("spring") {
        return Err(SceneError::new("holds links, not points; open the .vertex file beside it"));
    }
    let mut outline = Outline { loops: columns::read_loops(text)?, notes: Vec::new() };
    if has_extension("vertex") {
        let springs =
            ["spring", "SPRING"].map(|extension| path.with_extension(extension)).into_iter().find(|path| path.exists());
        if let Some(springs) = springs {
            let links = text::read_text(&springs)?;
            outline.loops =
                springs::trace_loops(&links, &outline.loops.concat()).map_err(|error| error.in_file(&springs))?;
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        outline
            .notes
            .push(format!("Only the geometry is taken from {name}: stiffnesses, rest lengths and the box are not."));
    }
    limits::check_membrane_count(outline.loops.len())?;
    Ok(outline)
}
