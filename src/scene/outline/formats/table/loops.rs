//! Telling apart the loops of a table with a point in each row.

use std::collections::HashMap;

use super::columns::PointTable;
use super::rows::TextRow;
use crate::base::input::text::{SAVE_AS_UTF_8, STRAY_BYTE};
use crate::geometry::{Point, find_crossing, is_simple, polygon, without_repeats};
use crate::scene::outline::trace::{TracedLoop, excerpt};

/// Words in the name of a column that says which loop a point belongs to.
const LOOP_WORDS: [&str; 30] = [
    "membrane",
    "loop",
    "cell",
    "object",
    "obj",
    "contour",
    "roi",
    "polygon",
    "poly",
    "shape",
    "outline",
    "label",
    "id",
    "index",
    "ring",
    "region",
    "particle",
    "track",
    "instance",
    "mask",
    "nucleus",
    "vesicle",
    "blob",
    "body",
    "boundary",
    "annotation",
    "feature",
    "frame",
    "slice",
    "image",
];
/// Only this many columns are tried as labels.
const MOST_COLUMNS: usize = 64;

/// Whether a name such as `cell`, `Cell ID`, `cellID` or `ObjectNumber` is one that numbers loops.
pub fn names_loops(name: &str) -> bool {
    let letters = name.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
    let is_suffix =
        |rest: &str| ["", "s", "id", "no", "nr", "num", "number", "index", "idx", "name", "label"].contains(&rest);
    LOOP_WORDS.iter().any(|word| letters.strip_prefix(word).is_some_and(is_suffix))
}

/// The rows at which a column changes. An empty field repeats the one above it.
fn changes(rows: &[&TextRow], column: usize) -> Vec<usize> {
    let mut current = None;
    let mut starts = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let value = row.fields.get(column).filter(|field| !field.is_empty());
        if value.is_some() && value != current {
            starts.extend((index > 0).then_some(index));
            current = value;
        }
    }
    starts
}

/// The rows at which a column that counts the points starts again.
fn restarts(rows: &[&TextRow], column: usize) -> Vec<usize> {
    let Some(first) = rows[0].number(column) else { return Vec::new() };
    let mut starts = Vec::new();
    for index in 1..rows.len() {
        match rows[index].number(column) {
            Some(value) if value == first => starts.push(index),
            value if value == rows[index - 1].number(column).map(|above| above + 1.0) => {}
            _ => return Vec::new(),
        }
    }
    starts
}

/// The rows that follow a return to a loop's first point, if every loop ends so and the next starts well away.
fn closures(points: &[Point]) -> Vec<usize> {
    let mut starts = vec![0];
    for (index, point) in points.iter().enumerate() {
        let start = starts[starts.len() - 1];
        if index >= start + 3 && *point == points[start] {
            starts.push(index + 1);
        }
    }
    // A single trace of pixels that starts on a neck also returns to its start, but then moves on by only one pixel.
    let step = |index: usize| (points[index] - points[index - 1]).norm();
    let shortest = (1..points.len()).map(step).filter(|&step| step > 0.0).fold(f64::INFINITY, f64::min);
    let is_whole = starts.pop() == Some(points.len());
    let moves_away = |&start: &usize| step(start) > 1.5 * shortest.min(1.0);
    if is_whole && starts[1..].iter().all(moves_away) { starts.split_off(1) } else { Vec::new() }
}

fn pieces<'a, T>(items: &'a [T], starts: &[usize]) -> Vec<&'a [T]> {
    let bounds = [&[0], starts, &[items.len()]].concat();
    bounds.windows(2).map(|pair| &items[pair[0]..pair[1]]).collect()
}

pub fn are_apart(traces: &[TracedLoop]) -> bool {
    let polygons: Vec<Vec<Point>> = traces.iter().map(|trace| without_repeats(&trace.points)).collect();
    polygons.iter().all(|points| points.len() >= 3) && find_crossing(&polygons).is_none()
}

/// How much like outlines some loops are. Numbers paired wrongly give slivers and zigzags, which score near 0.
pub fn plausibility(traces: &[TracedLoop]) -> f64 {
    let roundness =
        |trace: &TracedLoop| polygon::signed_area(&trace.points).abs() / polygon::perimeter(&trace.points).powi(2);
    let least = traces.iter().map(|trace| roundness(trace).max(0.0)).fold(f64::INFINITY, f64::min);
    if are_apart(traces) { 4.0 * least } else { least }
}

/// Whether the points are several loops that begin at `starts`, rather than one loop in several stretches.
fn are_loops(points: &[Point], starts: &[usize]) -> bool {
    let mut blocks = pieces(points, starts);
    blocks.retain(|block| block.len() >= 3);
    if blocks.len() < 2 || 5 * blocks.len() < 4 * (starts.len() + 1) {
        return false;
    }
    // Either each block's end leads back to its own start, or on to the next block's. The shorter way is likelier.
    let (mut back, mut on) = (0.0, 0.0);
    for (block, next) in blocks.iter().zip(blocks.iter().cycle().skip(1)) {
        back += (block[block.len() - 1] - block[0]).norm();
        on += (block[block.len() - 1] - next[0]).norm();
    }
    let traces: Vec<TracedLoop> = blocks.iter().map(|block| block.to_vec().into()).collect();
    back < on || are_apart(&traces) && !is_simple(points)
}

/// The rows gathered by their value in a column, if that gives loops. A table sorted by point has them interleaved.
fn gathered(table: &PointTable, column: usize) -> Option<Vec<TracedLoop>> {
    let mut groups: Vec<Vec<&TextRow>> = Vec::new();
    let mut group_of = HashMap::new();
    for &row in &table.rows {
        let group = *group_of.entry(row.fields.get(column)?).or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(row);
    }
    let gives_loops = groups.len() > 1 && groups.iter().all(|group| group.len() >= 3);
    gives_loops.then(|| groups.iter().map(|rows| table.trace(rows)).collect())
}

pub fn tell_apart(table: &PointTable, notes: &mut Vec<String>) -> Vec<TracedLoop> {
    let rows = &table.rows[..];
    let Some(first) = rows.first() else { return Vec::new() };
    if rows.iter().flat_map(|row| &row.fields).any(|field| field.contains(STRAY_BYTE)) {
        notes.push(format!(
            "Some letters beside the points are in another encoding. If they tell loops apart, {SAVE_AS_UTF_8}."
        ));
    }
    let split = |starts: &[usize]| pieces(rows, starts).into_iter().map(|rows| table.trace(rows)).collect::<Vec<_>>();
    if let Some(column) = table.column_named(&["membrane", "loop"]) {
        return gathered(table, column).unwrap_or_else(|| split(&changes(rows, column)));
    }
    let name = |column: usize| match table.names.get(column).filter(|name| !name.is_empty()) {
        Some(name) => format!("the column `{}`", excerpt(name)),
        None => format!("column {}", column + 1),
    };
    let is_label = |column: usize| table.names.get(column).is_some_and(|name| names_loops(name));
    let others = || (0..first.fields.len().min(MOST_COLUMNS)).filter(|column| !table.coordinates.contains(column));
    let is_seldom = |starts: &Vec<usize>| !starts.is_empty() && 3 * (starts.len() + 1) <= rows.len();

    // Several columns may label a loop together, as a frame and a cell do.
    let labels: Vec<usize> = others().filter(|&column| is_label(column) && is_seldom(&changes(rows, column))).collect();
    if !labels.is_empty() {
        let mut starts: Vec<usize> = labels.iter().flat_map(|&column| changes(rows, column)).collect();
        starts.sort_unstable();
        starts.dedup();
        let names: Vec<String> = labels.into_iter().map(name).collect();
        notes.push(format!("Told {} loops apart by {}.", starts.len() + 1, names.join(" and ")));
        return split(&starts);
    }

    // Any other sign of a new loop may be chance, so it counts only if the pieces look like separate loops.
    let whole = table.trace(rows);
    let after_gaps = (1..rows.len()).filter(|&index| rows[index].line > rows[index - 1].line + 1).collect();
    let mut signs: Vec<(String, Vec<usize>)> = others().map(|column| (name(column), changes(rows, column))).collect();
    signs.push(("the blank lines or comments between them".to_owned(), after_gaps));
    signs.extend(others().map(|column| (name(column), restarts(rows, column))));
    signs.push(("their return to their first point".to_owned(), closures(&whole.points)));
    signs.retain(|(_, starts)| is_seldom(starts));
    if let Some((sign, starts)) = signs.iter().find(|(_, starts)| are_loops(&whole.points, starts)) {
        notes.push(format!(
            "Told {} loops apart by {sign}. To say otherwise, number them in a column named `loop`.",
            starts.len() + 1
        ));
        return split(starts);
    }
    for column in others().filter(|&column| is_label(column)) {
        if let Some(groups) = gathered(table, column)
            && !is_simple(&whole.points)
        {
            notes.push(format!("Told {} loops apart by {}.", groups.len(), name(column)));
            return groups;
        }
    }
    if let Some((_, starts)) = signs.first() {
        notes.push(format!(
            "Took all the rows for one loop, though another might start on line {}. To say so, number the loops in a \
            column named `loop`.",
            rows[starts[0]].line
        ));
    }
    vec![whole]
}
