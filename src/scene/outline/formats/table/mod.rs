//! Outlines written as rows of numbers, in any layout.

mod airfoil;
mod columns;
mod headers;
mod loops;
mod napari;
pub mod rows;
mod tuples;
mod wide;
mod yolo;

pub use loops::names_loops;

use self::columns::PointTable;
use self::rows::TextRow;
use crate::base::input::SceneError;
use crate::scene::outline::findings::Findings;
use crate::scene::outline::trace::{TracedLoop, excerpt};

pub fn read(text: &str, findings: &mut Findings) -> Result<(), SceneError> {
    if let Some(lists) = tuples::split(text)? {
        findings.read_each(lists, |findings, rows| {
            if wide::read(&rows, findings)? {
                return Ok(());
            }
            let traces = loops::tell_apart(&columns::find(&rows, false)?, &mut findings.outline.notes);
            findings.read_each(traces, Findings::add)
        })?;
        findings.outline.notes.dedup();
        return Ok(());
    }

    let mut rows = rows::split(text)?;
    if wide::read(&rows, findings)? {
        return Ok(());
    }
    headers::drop_numeric(&mut rows, &mut findings.outline.notes);
    headers::rename_axes(&mut rows, findings)?;
    let table = columns::find(&rows, !text.ends_with('\n'))?;
    note_guesses(&table, &mut findings.outline.notes)?;
    if let Some(column) = table.column_named(&["shape-type", "shape_type"]) {
        napari::read(&table, column, findings)
    } else if let Some(trace) = airfoil::lednicer(&table, &mut findings.outline.notes)? {
        findings.add(trace)
    } else {
        let traces = loops::tell_apart(&table, &mut findings.outline.notes);
        findings.read_each(traces, Findings::add)
    }
}

/// The points in the order of their rows, as a `.vertex` file needs them. A new loop starts only where a column named
/// `membrane` or `loop` changes.
pub fn read_plainly(text: &str) -> Result<Vec<TracedLoop>, SceneError> {
    let rows = rows::split(text)?;
    let table = columns::find(&rows, !text.ends_with('\n'))?;
    let column = table.column_named(&["membrane", "loop"]);
    let is_same_loop =
        |a: &&TextRow, b: &&TextRow| column.is_none_or(|column| a.fields.get(column) == b.fields.get(column));
    Ok(table.rows.chunk_by(is_same_loop).map(|rows| table.trace(rows)).collect())
}

/// Says how the rows above the points were taken, where no header names both x and y.
fn note_guesses(table: &PointTable, notes: &mut Vec<String>) -> Result<(), SceneError> {
    let (Some(title), Some(first), true) = (table.titles.last(), table.rows.first(), table.names.is_empty()) else {
        return Ok(());
    };
    if !title.numeric_columns().is_empty() {
        notes.push(format!("Took line {}, `{}`, for a title.", title.line, excerpt(&title.filled().join(" "))));
    } else if let [Some(x), Some(y)] = table.coordinates.map(|column| title.filled().get(column))
        && title.filled().len() == first.filled().len()
    {
        let (x, y) = (excerpt(x), excerpt(y));
        let is_named = |axis: usize, name: &str| columns::columns_named(title, name).contains(&table.coordinates[axis]);
        if (is_named(0, "y") && !is_named(0, "x")) || (is_named(1, "x") && !is_named(1, "y")) {
            return Err(title.error(format!("the columns are `{x}` and `{y}`, so a coordinate seems to be missing")));
        }
        notes.push(format!("Took `{x}` for x and `{y}` for y. To say otherwise, name the columns `x` and `y`."));
    }
    Ok(())
}
