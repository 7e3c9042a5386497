//! Splitting a table's text into rows of fields, whatever its separator.

use crate::scene::{SceneError, limits};

/// Blanks come before commas, because "0,5 0,3" has decimal commas while "0.5, 0.3" does not split at blanks.
const SEPARATORS: [u8; 5] = *b";\t| ,";
/// The separator is chosen on this many lines.
const SAMPLE_LINES: usize = 300;
const MOST_FIELDS: usize = 1000;

pub struct Row {
    pub line: usize,
    pub fields: Vec<String>,
    /// Comments are kept because some programs write the header as one.
    pub is_comment: bool,
}

impl Row {
    pub fn number(&self, column: usize) -> Option<f64> {
        self.fields.get(column).and_then(|field| number(field))
    }

    pub fn numeric_columns(&self) -> Vec<usize> {
        (0..self.fields.len()).filter(|&column| self.number(column).is_some()).collect()
    }

    pub fn error(&self, problem: impl Into<String>) -> SceneError {
        SceneError::new(problem).at_line(self.line)
    }
}

/// A finite number, with a decimal point or comma, a typographic minus, or Fortran's `D` exponent.
pub fn number(field: &str) -> Option<f64> {
    let plain =
        field.split(['#', '!']).next()?.trim().replace(',', ".").replace(['−', '–'], "-").replace(['d', 'D'], "e");
    plain.parse().ok().filter(|value: &f64| value.is_finite() && !field.ends_with(','))
}

/// A line without its comment marks, and whether all of it is a comment.
fn without_comment(line: &str) -> (&str, bool) {
    const MARKS: [&str; 4] = ["#", "!", "%", "//"];
    // A failed formula, such as #DIV/0! or #N/A, is a damaged value and must not pass for a comment.
    let first_field =
        line.trim_start().split(|c: char| c.is_ascii() && SEPARATORS.contains(&(c as u8))).next().unwrap_or_default();
    let is_shouted = !first_field.contains(char::is_lowercase) && first_field.contains(char::is_uppercase);
    let is_failed_formula =
        is_shouted && (first_field.ends_with(['!', '?']) || ["#N/A", "#NV", "#N/D"].contains(&first_field));
    if !is_failed_formula && MARKS.iter().any(|mark| line.trim_start().starts_with(mark)) {
        return (line.trim_start_matches(['#', '!', '%', '/', ' ']), true);
    }
    let follows_a_number = |&(at, _): &(usize, &str)| {
        let before = &line[..at];
        before.ends_with([' ', '\t']) && before.trim_end().ends_with(|c: char| c.is_ascii_digit() || c == '.')
    };
    let start = MARKS.iter().filter_map(|mark| line.match_indices(mark).find(follows_a_number)).map(|(at, _)| at).min();
    (&line[..start.filter(|&at| !line[..at].contains('"')).unwrap_or(line.len())], false)
}

fn fields(line: &str, separator: u8) -> Vec<String> {
    let trimmed = |field: &str| field.trim().trim_matches(['"', '\'']).trim().to_owned();
    if separator == b' ' {
        return line.split_whitespace().take(MOST_FIELDS).map(trimmed).collect();
    }
    if !line.contains('"') {
        return line.split(char::from(separator)).take(MOST_FIELDS).map(trimmed).collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .buffer_capacity(256)
        .from_reader(line.as_bytes());
    reader
        .records()
        .flatten()
        .next()
        .map_or_else(Vec::new, |record| record.iter().take(MOST_FIELDS).map(trimmed).collect())
}

/// The lines that are not blank, numbered from 1. A quoted field that runs over several lines stays in one.
fn logical_lines(text: &str) -> impl Iterator<Item = (usize, String)> + '_ {
    let mut lines = (1..).zip(text.lines());
    let is_open = |line: &str| line.matches('"').count() % 2 == 1;
    std::iter::from_fn(move || {
        let (number, first) =
            lines.find(|(_, line)| line.contains(|c: char| !c.is_whitespace() && !",;|\"".contains(c)))?;
        let mut line = first.to_owned();
        let opens_field =
            first.match_indices('"').any(|(at, _)| at == 0 || first[..at].ends_with([',', ';', '\t', '|']));
        if is_open(first) && opens_field && !without_comment(first).1 {
            let closing = lines.clone().take(20).position(|(_, next)| is_open(next));
            lines.by_ref().take(closing.map_or(0, |index| index + 1)).for_each(|(_, next)| line.extend([" ", next]));
        }
        Some((number, line))
    })
}

pub fn split(text: &str) -> Result<Vec<Row>, SceneError> {
    let row = |(line, content): &(usize, String), separator: u8| {
        let (content, is_comment) = without_comment(content);
        Row { line: *line, fields: fields(content, separator), is_comment }
    };
    let is_comment = |(_, content): &(usize, String)| without_comment(content).1;
    // Room for titles and a header; the exact count is checked once they are told from the points.
    let most_rows = 2 * limits::VERTICES + SAMPLE_LINES;
    let (mut lines, mut comments): (Vec<(usize, String)>, usize) = (Vec::new(), 0);
    for line in logical_lines(text) {
        // Of a run of comments, only the last could be a header.
        if lines.last().is_some_and(is_comment) && is_comment(&line) && lines.len() > SAMPLE_LINES {
            lines.pop();
        } else {
            comments += usize::from(is_comment(&line));
        }
        lines.push(line);
        if lines.len() - comments > most_rows {
            return Err(SceneError::new(format!("has more rows than the limit of {} vertices", limits::VERTICES)));
        }
    }
    let rows_of_numbers = |separator: &u8| {
        let sample = lines.iter().filter(|line| !is_comment(line)).take(SAMPLE_LINES);
        sample.filter(|line| row(line, *separator).numeric_columns().len() >= 2).count()
    };
    let separator = SEPARATORS.into_iter().rev().max_by_key(rows_of_numbers).unwrap_or(b',');
    Ok(lines.iter().map(|line| row(line, separator)).collect())
}
