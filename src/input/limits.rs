//! The limits on the size of any input. The range of each parameter is in its row of `scene::table`.

use std::ops::RangeInclusive;

use super::error::{SceneError, Table};

pub const GRID: RangeInclusive<usize> = 4..=256;
pub const CELLS: usize = 65_536;
pub const MEMBRANES: usize = 32;
pub const OBSTACLES: usize = 32;
pub const PROBES: usize = 32;
/// The highest number that a membrane, an obstacle or a probe may have.
pub const BODY_NUMBER: usize = 1_000_000;
/// Of all the membranes, and again of all the obstacles.
pub const VERTICES: usize = 20_000;
pub const FILE_MEGABYTES: u64 = 16;
/// The points of an outline file, and of the loops that one scene takes from it.
pub const FILE_POINTS: usize = 1_000_000;
pub const OUTLINE_POINTS: usize = 200_000;
pub const PIXELS: u64 = 8192 * 8192;
/// Of brackets, and of a drawing's groups.
pub const NESTING: usize = 100;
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

/// Refuses too many membranes, obstacles or probes, and blames the first that is past the limit.
pub fn check_table_count(table: Table, count: usize) -> Result<(), SceneError> {
    let most = match table {
        Table::Membrane => MEMBRANES,
        Table::Obstacle => OBSTACLES,
        Table::Probe => PROBES,
    };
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
