//! Tables with many points in a row: x in one row and y in the next, or a whole loop on each line as x, y, x, y, …

use super::columns::{self, columns_named, names_both_axes};
use super::headers::counts_up;
use super::loops::{are_apart, plausibility};
use super::rows::{NumberRow, TextRow};
use super::yolo;
use crate::base::input::SceneError;
use crate::geometry::Point;
use crate::scene::outline::findings::{Findings, Omission};
use crate::scene::outline::trace::{TracedLoop, YAxis, check_point_count, excerpt};

const OTHER_ROW: Omission = Omission("a row that is named neither x nor y", "rows that are named neither x nor y");

/// The row read as x, y, x, y, …
fn paired(numbers: &NumberRow) -> Result<TracedLoop, SceneError> {
    let NumberRow { row, fields, .. } = numbers;
    if let Some(field) = fields.iter().find(|field| field.contains(',')) {
        let field = excerpt(field);
        return Err(row.error(format!("`{field}` could be one number or two; use one separator, and decimal points")));
    }
    match numbers.values()?.as_chunks() {
        (pairs, []) => Ok(TracedLoop::on_line(pairs.iter().map(|&pair| Point::from(pair)).collect(), row.line)),
        _ => Err(row.error(format!(
            "this row has {} numbers, so it is neither a loop of x and y nor as long as a row that goes with it",
            fields.len()
        ))),
    }
}

fn zipped(x: &NumberRow, y: &NumberRow) -> Result<TracedLoop, SceneError> {
    if x.fields.len() != y.fields.len() {
        return Err(y.row.error(format!("there are {} values of x but {} of y", x.fields.len(), y.fields.len())));
    }
    let points = x.values()?.into_iter().zip(y.values()?).map(|(x, y)| Point::new(x, y));
    Ok(TracedLoop::on_line(points.collect(), x.row.line))
}

fn is_whole(traces: &[TracedLoop]) -> bool {
    traces.iter().flat_map(|trace| &trace.points).flatten().all(|value| value.fract() == 0.0 && *value >= 0.0)
}

/// The rows from the first long one, without a row that numbers the columns. `None` if they have a point each.
fn long_rows(rows: &[TextRow]) -> Option<Vec<NumberRow<'_>>> {
    let is_numbers = |series: &NumberRow| {
        series.fields.len() >= 2 && 2 * series.row.numeric_columns().len() > series.row.filled().len()
    };
    let mut all = rows.iter().filter(|row| !row.is_comment).map(NumberRow::new).peekable();
    let mut above = None;
    while let Some(title) = all.next_if(|series| !is_numbers(series)) {
        above = Some(title.row);
    }
    let width = all.peek().filter(|first| first.fields.len() >= 3)?.row.filled().len();
    let mut series: Vec<NumberRow> = all.collect();
    if series.len() == 3 && counts_up(series[0].fields) && (width > 3 || series[1].name.is_some()) {
        let has_index = series.remove(0).name.is_some();
        for row in series.iter_mut().filter(|row| has_index && row.name.is_none()) {
            row.fields = row.fields.get(1..)?;
        }
    }
    let has_header = above.is_some_and(|row| row.filled().len() >= width);
    // A header as wide as the rows means a point in each row, unless there are only one or two long rows.
    (!has_header || series.len() <= 2 && (width >= 6 || !above.is_some_and(names_both_axes))).then_some(series)
}

/// Adds the loops to the `findings` and returns true, if the rows are laid out in one of these ways.
pub fn read(rows: &[TextRow], findings: &mut Findings) -> Result<bool, SceneError> {
    let Some(mut series) = long_rows(rows) else { return Ok(false) };
    check_point_count(series.iter().map(|row| row.fields.len()).sum::<usize>() / 2)?;
    let is_named = |numbers: &NumberRow, axis: &str| numbers.name.is_some() && columns_named(numbers.row, axis) == [0];
    let x: Vec<&NumberRow> = series.iter().filter(|row| is_named(row, "x")).collect();
    let y: Vec<&NumberRow> = series.iter().filter(|row| is_named(row, "y")).collect();
    if !x.is_empty() && x.len() == y.len() {
        findings.leave_out(series.len().saturating_sub(2 * x.len()), OTHER_ROW);
        return findings.read_each(x.into_iter().zip(y), |findings, (x, y)| findings.add(zipped(x, y)?)).map(|()| true);
    }
    if let [x, _, z] = &series[..]
        && x.fields.len() == z.fields.len()
        && z.fields.len() > 3
        && z.fields.iter().all(|field| *field == z.fields[0])
    {
        series.pop();
    }

    let is_even = series.iter().all(|row| row.fields.len() == series[0].fields.len());
    let are_long = 2 * series.iter().filter(|row| row.fields.len() >= 6).count() > series.len();
    let by_line = series.iter().map(paired).collect::<Result<Vec<TracedLoop>, _>>();
    let by_row = match &series[..] {
        [x, y] if is_even => Some([zipped(x, y)?]),
        _ => None,
    };
    let rivals = [by_line.as_deref().ok(), by_row.as_ref().map(|trace| &trace[..])];
    if let Some(labels) = yolo::recognise(&series, rows, &Vec::from_iter(rivals.into_iter().flatten())) {
        return yolo::read(labels, findings).map(|()| true);
    }
    if let Some(by_row) = by_row {
        if !are_long || !by_line.as_ref().is_ok_and(|traces| plausibility(traces) > plausibility(&by_row)) {
            findings
                .note("Took the first row for x and the second for y. To say otherwise, start them with `x` and `y`.");
            return findings.read_each(by_row, Findings::add).map(|()| true);
        }
    } else if !are_long {
        return Ok(false);
    } else if is_even && series.len() > 2 {
        // Rows of equal length may also be a table with a point in each row and many further columns.
        let is_likely =
            by_line.as_ref().is_ok_and(|traces| are_apart(traces) || is_whole(traces) && series[0].fields.len() > 16);
        if !is_likely || columns::find(rows, false).is_ok() {
            return Ok(false);
        }
    }

    let traces = by_line?;
    let advice = if is_even && traces.len() == 2 {
        " If they are the x and the y of one loop, start them with `x` and `y`."
    } else {
        ""
    };
    findings.note(format!("Took each row for a loop, written as x, y, x, y and so on.{advice}"));
    // cellpose lists an image's pixels in this layout, so whole numbers are taken for pixels.
    if is_whole(&traces) && traces.iter().any(|trace| trace.points.iter().any(|point| point.max() >= 10.0)) {
        findings.outline.y_axis = Some(YAxis::Down);
    }
    findings.read_each(traces, Findings::add).map(|()| true)
}
