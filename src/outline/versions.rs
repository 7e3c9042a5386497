//! What scenes of earlier versions take from an outline file. A saved scene must keep its points.

use std::path::Path;

use super::read::has_extension;
use super::table;
use super::trace::{Outline, Role};
use crate::geometry::{Point, is_simple};
use crate::input::{limits, text};

/// The points that a scene of version 1 takes from a file, if they are usable as they are.
pub fn as_version_1(path: &Path) -> Option<Vec<Vec<Point>>> {
    let loops = if has_extension(path, "vertex") {
        Outline::open(path, None).ok()?.loops
    } else {
        table::read_plainly(&text::read_text(path).ok()?).ok()?
    };
    let loops: Vec<Vec<Point>> = loops.into_iter().map(|trace| trace.points).collect();
    let is_usable = loops.len() <= limits::MEMBRANES
        && loops.concat().len() <= limits::VERTICES
        && loops.iter().all(|points| is_simple(points));
    (is_usable && !loops.is_empty()).then_some(loops)
}

impl Outline {
    /// The loops that a scene of version 2 gets, if it could read the file. None is taken for a frame or set aside,
    /// and the late ones are left out, since they would move the line that y is flipped about.
    pub fn as_version_2(&self) -> Option<Self> {
        let path =
            self.file.as_ref().filter(|path| !["zip", "tif", "tiff"].iter().any(|new| has_extension(path, new)))?;
        let reopened = |background| Self::open(path, Some(background)).ok();
        let mut earlier = self.earlier_background.map_or_else(|| Some(self.clone()), reopened)?;
        let late = earlier.loops.extract_if(.., |trace| trace.is_late).count();
        earlier.notes.extend((late > 0).then(|| format!("Left out {late} of the shapes, which only version 3 reads.")));
        earlier.loops.iter_mut().for_each(|trace| trace.role = Role::Shape);
        Some(earlier)
    }
}
