//! The limits on the size of any input. A parameter has its range in `scene::table`, and a kind of body in `kinds.rs`.

use std::ops::RangeInclusive;

use super::{SceneError, Table};

pub const GRID: RangeInclusive<usize> = 4..=256;
pub const CELLS: usize = 65_536;
/// The highest number that a body may have.
pub const BODY_NUMBER: usize = 1_000_000;
/// Of all the membranes and fibres, and again of all the obstacles.
pub const VERTICES: usize = 20_000;
/// Of all the ink, and of the way that one stroke of it takes.
pub const SPECKS: usize = 20_000;
pub const STROKE_POINTS: usize = 1000;
pub const FILE_MEGABYTES: u64 = 16;
/// The points of an outline file, and of the loops that one scene takes from it.
pub const FILE_POINTS: usize = 1_000_000;
pub const OUTLINE_POINTS: usize = 200_000;
pub const PIXELS: u64 = 8192 * 8192;
/// Twice what so many pixels take at 64 bits each, so that it is the pixels that limit a single picture.
pub const PICTURE_MEGABYTES: u64 = 1024;
/// Of brackets, and of a drawing's groups.
pub const NESTING: usize = 100;
/// In a box that is at least 1 high. In a lower one it is this share of the height squared.
pub const SMALLEST_AREA: f64 = 1e-8;

/// A number as people write it: 0.01, but 1e-6.
pub fn short(value: f64) -> String {
    if value == 0.0 || (1e-3..1e5).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

pub fn check(key: &'static str, value: f64, range: RangeInclusive<f64>) -> Result<(), SceneError> {
    if range.contains(&value) {
        return Ok(());
    }
    let (low, high) = (short(*range.start()), short(*range.end()));
    Err(SceneError::of_key(key, format!("is {}, but must be from {low} to {high}", short(value))))
}

pub fn check_count(key: &'static str, count: usize, range: RangeInclusive<usize>) -> Result<(), SceneError> {
    check(key, count as f64, *range.start() as f64..=*range.end() as f64)
}

/// Refuses too many bodies of one kind, and blames the first that is past the limit.
pub fn check_table_count(table: Table, count: usize) -> Result<(), SceneError> {
    let most = table.most();
    if count <= most {
        return Ok(());
    }
    let problem = format!("is too many: there are {count} {}s, past the limit of {most}", table.name());
    Err(SceneError::new(problem).in_table(table, most))
}

pub fn check_outline_points(count: usize) -> Result<(), SceneError> {
    match count {
        0..=OUTLINE_POINTS => Ok(()),
        _ => Err(SceneError::new(format!("has {count} points, past the limit of {OUTLINE_POINTS} for a scene"))),
    }
}

pub fn check_vertex_count(count: usize) -> Result<(), SceneError> {
    match count {
        0..=VERTICES => Ok(()),
        _ => Err(SceneError::of_key("vertices", format!("come to {count}, past the limit of {VERTICES} in all"))),
    }
}

pub fn check_speck_count(count: usize) -> Result<(), SceneError> {
    match count {
        0..=SPECKS => Ok(()),
        _ => Err(SceneError::new(format!("that is too much ink, past the limit of {SPECKS} specks in all"))),
    }
}

/// A point of a box of this `height`, with as many `decimals` as that would have in a box about 1 high.
pub fn place([x, y]: [f64; 2], height: f64, decimals: usize) -> String {
    if (0.1..1e4).contains(&height) {
        format!("({x:.decimals$}, {y:.decimals$})")
    } else {
        format!("({x:.0$e}, {y:.0$e})", decimals - 1)
    }
}

/// The number nearest to `value` that has so many significant `figures` in decimal.
pub fn to_figures(value: f64, figures: usize) -> f64 {
    format!("{value:.*e}", figures - 1).parse().unwrap_or(value)
}

/// A number to six significant figures.
pub fn rounded(value: f64) -> String {
    short(to_figures(value, 6))
}
