//! Finding x and y among a table's rows. Whatever could be read in two ways is refused.

use super::rows::{self, TextRow};
use crate::base::input::SceneError;
use crate::base::input::text::STRAY_BYTE;
use crate::geometry::Point;
use crate::scene::outline::trace::{TracedLoop, excerpt};

/// The first row with the commonest pattern of numbers among this many is taken as typical.
const SAMPLE_ROWS: usize = 100;

/// What programs write for a value that they lack. A row with one of these is a damaged point, not a title.
const MISSING: [&str; 8] = ["nan", "na", "n/a", "null", "none", "inf", "-inf", "missing"];

/// The rows that hold points.
#[derive(Default)]
pub struct PointTable<'a> {
    /// The names of the columns, if a header names x and y.
    pub names: Vec<String>,
    /// The other rows above the points.
    pub titles: Vec<&'a TextRow>,
    pub rows: Vec<&'a TextRow>,
    /// The columns of x and y.
    pub coordinates: [usize; 2],
}

impl PointTable<'_> {
    pub fn point(&self, row: &TextRow) -> Point {
        Point::from(self.coordinates.map(|column| row.number(column).unwrap_or_default()))
    }

    pub fn trace(&self, rows: &[&TextRow]) -> TracedLoop {
        let points = rows.iter().map(|row| self.point(row)).collect();
        TracedLoop { points, lines: rows.iter().map(|row| row.line).collect(), ..TracedLoop::default() }
    }

    pub fn column_named(&self, names: &[&str]) -> Option<usize> {
        self.names.iter().position(|name| names.contains(&name.to_lowercase().as_str()))
    }
}

/// The columns called `name`, or failing that, those with it as a word, as in "x (mm)", "pos_x" or "posX".
pub fn columns_named(row: &TextRow, name: &str) -> Vec<usize> {
    let matching =
        |test: &dyn Fn(&str) -> bool| (0..row.fields.len()).filter(|&k| test(&row.fields[k])).collect::<Vec<_>>();
    let exact = matching(&|field| field.eq_ignore_ascii_case(name));
    let has_word = |field: &str| {
        let mut words = field.split(|c: char| !c.is_alphabetic());
        words.any(|word| {
            let rest = word.to_lowercase().strip_prefix(name).map(str::to_owned);
            let is_camel =
                word.strip_suffix(&name.to_uppercase()).is_some_and(|stem| stem.ends_with(char::is_lowercase));
            is_camel
                || rest.is_some_and(|rest| {
                    ["", "s", "pos", "coord", "coordinate", "val", "value"].contains(&rest.as_str())
                })
        })
    };
    if exact.is_empty() { matching(&has_word) } else { exact }
}

pub fn names_both_axes(row: &TextRow) -> bool {
    ["x", "y"].iter().all(|axis| !columns_named(row, axis).is_empty())
}

/// An empty table with the columns that `row` names, if it is a header for rows like `data`.
fn read_header<'a>(row: &TextRow, data: &TextRow) -> Option<Result<PointTable<'a>, SceneError>> {
    // With blanks as the separator, "x (mm)" has become two fields.
    let is_unit = |field: &&String| field.starts_with(['(', '[']) && row.fields.len() > data.fields.len();
    let row = &TextRow { fields: row.fields.iter().filter(|field| !is_unit(field)).cloned().collect(), ..*row };
    let width = |row: &TextRow| row.fields.iter().rposition(|field| !field.is_empty());
    let (x, y) = (columns_named(row, "x"), columns_named(row, "y"));
    if x.is_empty() || y.is_empty() || x == y || (row.is_comment && width(row) != width(data)) {
        return None;
    }
    let lines_up = width(data) <= Some(row.fields.len() - 1) && x.iter().chain(&y).all(|&k| k < data.fields.len());
    Some(match (&x[..], &y[..]) {
        (&[x], &[y]) if lines_up => {
            Ok(PointTable { coordinates: [x, y], names: row.fields.clone(), ..PointTable::default() })
        }
        // These words do not line up with the columns, so they are a title that happens to mention x and y.
        (&[x], &[y]) if x < y && data.fields.len() == 2 => return None,
        ([_], [_]) => Err(row.error(format!(
            "the header has {} columns, but line {} has {}; with decimal commas, separate columns by semicolons",
            row.fields.len(),
            data.line,
            data.fields.len()
        ))),
        _ => Err(row.error("several columns could be x or y; name exactly one `x` and one `y`")),
    })
}

/// With no header, x and y are the two numeric columns left once row counters and constants are set aside.
fn guess_columns(typical: &TextRow, rows: &[&TextRow]) -> Result<[usize; 2], SceneError> {
    let rows: Vec<&TextRow> = rows.iter().copied().filter(|row| row.fields.len() == typical.fields.len()).collect();
    let steps = |column: usize| {
        let values: Vec<f64> = rows.iter().filter_map(|row| row.number(column)).collect();
        values.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<f64>>()
    };
    // "0,25,0,75" may be two numbers with decimal commas, so a constant column is set aside only where that cannot be.
    let constants_count = typical.filled().len() == 3 || typical.fields.iter().any(|field| field.contains(['.', ',']));
    let mut numeric = typical.numeric_columns();
    if numeric.len() > 2 {
        numeric.retain(|&column| {
            let steps = steps(column);
            let steps_by = |step: f64| steps.iter().all(|&other| other == step);
            !(steps_by(1.0) || steps_by(0.0) && constants_count)
        });
    }
    // A column that numbers the loops only ever rises, while a coordinate of a closed loop must fall again.
    if numeric.len() == 3 && constants_count {
        numeric.retain(|&column| {
            let steps = steps(column);
            let rises = steps.iter().filter(|&&step| step > 0.0).count();
            !(steps.iter().all(|&step| step >= 0.0 && step.fract() == 0.0) && 3 * (rises + 1) <= steps.len() + 1)
        });
    }
    numeric
        .try_into()
        .map_err(|_| typical.error("it is not clear which columns are x and y; add a header that names them"))
}

/// Refuses numbers whose comma or point could mark either decimals or thousands.
fn check_decimal_marks(data: &[&TextRow], columns: [usize; 2]) -> Result<(), SceneError> {
    let with = |mark: char| {
        let fields = data.iter().flat_map(move |row| columns.map(|k| (*row, row.fields[k].as_str())));
        fields.filter(move |(_, field)| field.contains(mark))
    };
    let Some((row, field)) = with(',').next() else { return Ok(()) };
    let could_be_thousands = |(_, field): (&TextRow, &str)| {
        let groups = field.trim_start_matches(['-', '+']).split_once(',');
        groups.is_some_and(|(high, low)| (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3)
    };
    if let Some((other, point)) = with('.').next() {
        return Err(row.error(format!(
            "`{field}` has a decimal comma, but `{point}` on line {} has a point; use one of them",
            other.line
        )));
    }
    if with(',').all(could_be_thousands) {
        return Err(
            row.error(format!("the comma in `{field}` could mark decimals or thousands; write numbers with a point"))
        );
    }
    Ok(())
}

/// A file of equally long numbers that ends, with no line end, in a shorter one was cut off.
fn check_ending(data: &[&TextRow]) -> Result<(), SceneError> {
    let length = |row: &TextRow| row.fields.last().map_or(0, |field| field.trim_start_matches('-').len());
    let [first, others @ .., last] = data else { return Ok(()) };
    let is_shorter = length(first) > length(last).max(6) && others.iter().all(|row| length(row) == length(first));
    if is_shorter && last.number(last.fields.len() - 1).is_some() {
        return Err(last.error("the last number is shorter than all the others; the file seems to be cut off"));
    }
    Ok(())
}

/// Whether a row above the points is words and not a damaged point: "NACA 0012", but not "O.2 0.3" or "NaN 0.3".
fn is_title(row: &TextRow, typical: &TextRow) -> bool {
    let letters = |field: &str| field.chars().filter(|&c| c.is_alphabetic() || c == STRAY_BYTE).count();
    let is_word = |field: &String| {
        let is_damage = field.starts_with('#') || MISSING.contains(&field.to_lowercase().as_str());
        !is_damage && (letters(field) >= 2 || letters(field) == 1 && !field.contains(char::is_numeric))
    };
    typical.numeric_columns().iter().any(|&column| row.fields.get(column).is_some_and(is_word))
}

/// Whether a row is numbers with stray bytes among them, which may have been a minus sign or a hard space.
fn is_garbled_point(row: &TextRow) -> bool {
    let text = row.fields.join(" ");
    let words: Vec<&str> = text.split([' ', STRAY_BYTE]).filter(|word| !word.is_empty()).collect();
    text.contains(STRAY_BYTE) && words.len() >= 2 && words.iter().all(|word| rows::number(word).is_some())
}

/// `ends_abruptly` says that the text has no line end after its last row.
pub fn find(all: &[TextRow], ends_abruptly: bool) -> Result<PointTable<'_>, SceneError> {
    let rows: Vec<&TextRow> = all.iter().filter(|row| !row.is_comment).collect();
    let of_numbers: Vec<&TextRow> = rows.iter().copied().filter(|row| row.could_be_point()).collect();
    let patterns: Vec<Vec<usize>> = of_numbers.iter().take(SAMPLE_ROWS).map(|row| row.numeric_columns()).collect();
    let commonest =
        (0..patterns.len()).rev().max_by_key(|&k| patterns.iter().filter(|&other| *other == patterns[k]).count());
    let Some(typical) = commonest.map(|k| of_numbers[k]) else {
        return Err(SceneError::new("holds no rows of x and y, and is not a scene or a checkpoint"));
    };

    let mut above: Vec<&TextRow> = all.iter().take_while(|row| row.line < typical.line).collect();
    above.sort_by_key(|row| !row.is_comment);
    let header = above.iter().rev().find_map(|row| Some((*row, read_header(row, typical)?)));
    let (header, columns) = match header {
        Some((row, columns)) => (Some(row), columns?),
        None => (None, PointTable { coordinates: guess_columns(typical, &rows)?, ..PointTable::default() }),
    };

    let looks_numeric = |field: &String| {
        field.trim_start_matches(['+', '-', '−', '.']).starts_with(|c: char| c.is_numeric() || c == '#')
            || field.parse::<f64>().is_ok()
    };
    let is_below_header =
        |row: &&TextRow| header.is_none_or(|header| row.line > header.line && row.fields != header.fields);
    let (mut data, mut announced): (Vec<&TextRow>, Option<(&TextRow, f64)>) = (Vec::new(), None);
    let mut titles = Vec::new();
    for row in rows.into_iter().filter(is_below_header) {
        let is_words = |row: &TextRow| {
            let is_other_width = row.fields.len() != typical.fields.len() && row.number(0).is_none();
            !row.fields.iter().any(looks_numeric) || header.is_none() && (is_other_width || is_title(row, typical))
        };
        let is_lone = row.fields.iter().skip(1).all(String::is_empty);
        let count = row.number(0).filter(|count| is_lone && count.fract() == 0.0);
        let overruns = |header: &TextRow| row.filled().len() > header.fields.len();
        match columns.coordinates.into_iter().find(|&column| row.number(column).is_none()) {
            _ if data.is_empty() && row.line < typical.line && is_words(row) && !is_garbled_point(row) => {
                titles.push(row)
            }
            None if header.is_none() && row.numeric_columns().len() > typical.fields.len() => {
                return Err(row.error(format!(
                    "this row has {} columns, but the others have {}",
                    row.fields.len(),
                    typical.fields.len()
                )));
            }
            None if header.is_some_and(overruns) => {
                return Err(row.error("this row has more columns than the header"));
            }
            None => data.push(row),
            Some(_) if data.is_empty() && announced.is_none() && count.is_some() => announced = Some(row).zip(count),
            Some(column) => {
                return Err(row.error(match row.fields.get(column).filter(|field| !field.is_empty()) {
                    Some(field) => format!("`{}` is not a number", excerpt(field)),
                    None if ends_abruptly && all.last().is_some_and(|last| last.line == row.line) => {
                        "the last row lacks a coordinate; the file may be cut off".to_owned()
                    }
                    None => "this row lacks a coordinate".to_owned(),
                }));
            }
        }
    }
    if let Some((row, count)) = announced.filter(|(_, count)| *count != data.len() as f64) {
        return Err(row.error(format!("the file announces {count} points but holds {}", data.len())));
    }
    check_decimal_marks(&data, columns.coordinates)?;
    if ends_abruptly {
        check_ending(&data)?;
    }
    Ok(PointTable { titles, rows: data, ..columns })
}
