//! Bringing a scene of an earlier version up to date. It is then read and run as any other.

use std::path::Path;

use toml::de::{DeTable, DeValue};

use crate::base::input::SceneError;
use crate::base::input::spelling::bare;
use crate::scene::outline::{Outline, Reading, Role, Shapes, has_extension};

/// The method and the scheme choose these for themselves.
const RETIRED_KEYS: [&str; 4] =
    ["solver.parts", "solver.ghost_faces", "solver.bounded_penalties", "solver.contact_speed"];

/// The retired key that a name stands for, with or without its table, and however it is spelt.
pub fn retired_key(name: &str) -> Option<&'static str> {
    let name = bare(name);
    RETIRED_KEYS.into_iter().find(|key| bare(key) == name || bare(key) == format!("solver.{name}"))
}

/// Retired keys are dropped from a file of up to version 3, and from one that states no version.
pub fn may_hold_retired_keys(version: Option<u32>) -> bool {
    version.is_none_or(|version| version <= 3)
}

pub fn refuse_retired(key: &'static str) -> SceneError {
    SceneError::of_key(key, "is retired, since the solver now chooses this for itself; you can remove it")
}

/// Takes the retired keys out of a table, and out of a `solver` table within it, and adds them to those `dropped`.
pub fn drop_retired_keys(table: &mut DeTable<'_>, dropped: &mut Vec<&'static str>) {
    for (name, value) in std::mem::take(table) {
        match retired_key(name.get_ref()) {
            Some(key) => dropped.push(key),
            None => drop(table.insert(name, value)),
        }
    }
    if let Some(DeValue::Table(solver)) = table.get_mut("solver").map(|value| value.get_mut()) {
        drop_retired_keys(solver, dropped);
    }
}

pub fn note_on_dropping(keys: &[&str]) -> Option<String> {
    if keys.is_empty() {
        return None;
    }
    let names: Vec<String> =
        RETIRED_KEYS.iter().filter(|key| keys.contains(key)).map(|key| format!("`{key}`")).collect();
    Some(format!("Dropped the retired {}. The solver now chooses for itself, so results may differ.", names.join(", ")))
}

/// The number of the loop that a scene's `loop` means. Up to version 3, the labels of a TIFF that shows 0 as white were
/// numbered by their shades.
pub fn loop_meant(version: u32, outline: &Outline, number: usize) -> usize {
    match outline.loops_by_shade.get(number - 1) {
        Some(index) if version <= 3 => index + 1,
        _ => number,
    }
}

/// The bodies that a scene of version 1 or 2 means by a file, with a note, if they are not the usual choice.
///
/// To such a scene a rectangle round other shapes is a body, such as a plate with a hole, and not a frame or a plot's
/// panel. It was also written without the loops that are numbered last, which may have no room in its box.
pub fn bodies_meant(version: u32, path: &Path, outline: &Outline, reading: Reading) -> Option<Shapes> {
    let needs_version_3 =
        reading.background.is_some() || ["zip", "tif", "tiff"].iter().any(|it| has_extension(path, it));
    if version > 2 || needs_version_3 {
        return None;
    }
    let mut meant = match outline.margin {
        Some(margin) => Outline::open(path, Some(margin)).ok()?,
        None => outline.clone(),
    };
    meant.loops.retain(|trace| !trace.is_numbered_last);
    for trace in &mut meant.loops {
        trace.role = Role::Shape;
    }
    let mut shapes = reading.shapes(&meant).ok()?;
    if reading.shapes(outline).is_ok_and(|usual| usual.polygons == shapes.polygons) {
        return None;
    }
    shapes.notes.push(format!(
        "This scene of version {version} keeps the bodies that it always took from {}. With `version = 4` it would \
        take those that `membrane-lab outline` shows.",
        path.file_name().unwrap_or_default().display()
    ));
    Some(shapes)
}
