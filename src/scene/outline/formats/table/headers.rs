//! Headers that do not say `x` and `y`: those made of numbers, and other names for the axes.

use super::columns::{self, columns_named, names_both_axes};
use super::rows::TextRow;
use crate::base::input::SceneError;
use crate::geometry::Point;
use crate::scene::outline::findings::Findings;
use crate::scene::outline::trace::{YAxis, excerpt};

const ROW: [&str; 5] = ["row", "rows", "r", "rr", "i"];
const COLUMN: [&str; 7] = ["col", "cols", "column", "columns", "c", "cc", "j"];
/// napari and scikit-image number an image's axes. The last two are the row and the column.
const NUMBERED_AXES: [&str; 6] = ["axis", "dim", "centroid", "coord", "coords", "coordinate"];
/// Titles and a header are looked for among this many rows.
const TOP_ROWS: usize = 300;

/// Whether the fields count up from 0 or 1, as pandas, R and MATLAB name columns that have no names.
pub fn counts_up(fields: &[String]) -> bool {
    let from = |first: usize| (first..).zip(fields).all(|(number, field)| *field == number.to_string());
    fields.len() >= 2 && (from(0) || from(1))
}

/// Whether `first` could be a point of the loop that `others` make. If it is not clear, `is_written_alike` decides.
fn belongs(first: Point, others: &[Point], is_written_alike: bool) -> bool {
    let [next, .., last] = others else { return true };
    let longest = others.windows(2).map(|pair| (pair[1] - pair[0]).norm()).fold(0.0, f64::max);
    let reach = (next - first).norm().max((last - first).norm());
    let fills_a_gap = (next - last).norm() > 1.2 * longest && reach < (next - last).norm();
    let is_nearby = others.iter().any(|point| (point - first).amax() <= 2.0);
    others.len() < 3 || *last == first || fills_a_gap || is_written_alike && is_nearby
}

/// Removes a first row of numbers that names the columns, or gives the table's size.
pub fn drop_numeric(rows: &mut Vec<TextRow>, notes: &mut Vec<String>) {
    let Some(at) = rows.iter().position(TextRow::could_be_point) else { return };
    let first = rows[at].clone();
    let has_index = first.number(0).is_none();
    let is_count = counts_up(&first.filled()[usize::from(has_index)..]);
    let below = rows[at + 1..].iter().filter(|row| !row.is_comment).count();
    let is_size = first.filled() == [below.to_string(), "2".to_owned()];
    if !(is_count || is_size) || rows[..at].iter().rev().take(TOP_ROWS).any(names_both_axes) {
        return;
    }
    let Ok(table) = columns::find(&rows[at + 1..], false) else { return };
    let points: Vec<Point> = table.rows.iter().map(|row| table.point(row)).collect();
    let is_plain =
        |row: &&TextRow| table.coordinates.iter().any(|&column| !row.fields[column].contains(['.', ',', 'e']));
    let is_written_alike = table.rows.iter().any(is_plain);
    let heads_an_index = has_index && table.rows.iter().all(|row| row.number(0).is_some());
    let has_width = table.coordinates.iter().all(|&column| first.number(column).is_some());
    let could_be_data = has_width && !heads_an_index && columns::find(rows, false).is_ok();

    let (line, text) = (first.line, excerpt(&first.filled().join(",")));
    if could_be_data && belongs(table.point(&first), &points, is_written_alike) {
        notes.push(format!("Took line {line}, `{text}`, for a point. If it is a header, change it to `x,y`."));
    } else {
        let advice = if could_be_data { " If it is a point, put `x,y` above it." } else { "" };
        notes.push(format!("Took line {line}, `{text}`, for a header.{advice}"));
        rows.drain(..=at);
    }
}

fn words(field: &str) -> Vec<String> {
    field.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// The last column with one of the `names`: as its whole name, or failing that as a word, as in "centroid_row".
fn column_among(row: &TextRow, names: &[&str]) -> Option<usize> {
    let has = |field: &String, only: bool| {
        let words = words(field.split(['(', '[']).next().unwrap_or_default());
        words.iter().any(|word| names.contains(&word.as_str()) && (words.len() == 1 || !only && word.len() > 1))
    };
    let find = |only: bool| row.fields.iter().rposition(|field| has(field, only));
    find(true).or_else(|| find(false))
}

/// The columns of x and y if the header names them as an image's column and row.
fn image_axes(row: &TextRow) -> Option<[usize; 2]> {
    let axis_number = |field: &String| {
        let name = field.to_lowercase();
        let number = NUMBERED_AXES.iter().filter_map(|stem| name.strip_prefix(stem));
        number.filter_map(|rest| rest.trim_start_matches(['-', '_', ' ', '.']).parse::<u8>().ok()).next()
    };
    let mut numbered: Vec<(u8, usize)> =
        row.fields.iter().enumerate().filter_map(|(column, field)| Some((axis_number(field)?, column))).collect();
    numbered.sort_unstable();
    match numbered[..] {
        [(0, _), ..] if numbered.len() >= 2 => Some([1, 2].map(|back| numbered[numbered.len() - back].1)),
        _ => Some([column_among(row, &COLUMN)?, column_among(row, &ROW)?]),
    }
}

/// Refuses headers whose rows are not points in the plane.
fn check_kind(row: &TextRow, data: &[TextRow]) -> Result<(), SceneError> {
    let has = |names: &[&str]| column_among(row, names);
    let has_x = !columns_named(row, "x").is_empty();
    if !has_x && has(&["r", "radius", "rho"]).is_some() && has(&["theta", "phi", "angle", "θ", "φ"]).is_some() {
        return Err(row.error("these are polar coordinates; give x = r cos θ and y = r sin θ"));
    }
    let is_size = |names: &[&str]| {
        let Some(column) = has(names) else { return false };
        data.windows(2).any(|pair| pair[0].fields.get(column) != pair[1].fields.get(column))
    };
    if is_size(&["width", "w"]) && is_size(&["height", "h"])
        || has(&["xmin", "left"]).and(has(&["ymin", "top"])).is_some()
    {
        return Err(row.error("each row is an object's bounding box, not a point of its outline"));
    }
    Ok(())
}

/// Renames the columns of a header that calls the axes row and column, or longitude and latitude.
pub fn rename_axes(rows: &mut [TextRow], findings: &mut Findings) -> Result<(), SceneError> {
    let Some(first_point) = rows.iter().position(TextRow::could_be_point) else {
        return Ok(());
    };
    let (above, data) = rows.split_at_mut(first_point);
    for row in above.iter_mut().rev().take(TOP_ROWS) {
        let names = row.filled().iter().filter(|field| !field.starts_with(['(', '['])).count();
        let is_header = names == data[0].filled().len();
        if is_header {
            check_kind(row, data)?;
        }
        if names_both_axes(row) {
            return Ok(());
        }
        let on_a_map = || {
            Some([column_among(row, &["lon", "lng", "long", "longitude"])?, column_among(row, &["lat", "latitude"])?])
        };
        let found = image_axes(row).map(|axes| (axes, YAxis::Down)).or_else(|| Some((on_a_map()?, YAxis::Up)));
        if let Some(([x, y], y_axis)) = found.filter(|([x, y], _)| is_header && x != y) {
            let name_of_x = excerpt(&std::mem::replace(&mut row.fields[x], "x".to_owned()));
            let name_of_y = excerpt(&std::mem::replace(&mut row.fields[y], "y".to_owned()));
            findings.note(format!("Took `{name_of_x}` for x and `{name_of_y}` for y."));
            findings.outline.y_axis = Some(y_axis);
            return Ok(());
        }
    }
    Ok(())
}
