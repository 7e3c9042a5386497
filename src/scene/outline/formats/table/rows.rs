//! Splitting a table's text into rows of fields, whatever its separator.

use crate::base::input::SceneError;
use crate::scene::outline::trace::{check_point_count, excerpt};

/// Blanks come before commas, because "0,5 0,3" has decimal commas while "0.5, 0.3" does not split at blanks.
const SEPARATORS: [u8; 5] = *b";\t| ,";
/// The separator is chosen on this many lines.
const SAMPLE_LINES: usize = 300;
/// Of a line, only this many bytes count in the choice.
const SAMPLE_BYTES: usize = 10_000;
const MOST_FIELDS_PER_POINT: usize = 4;

#[derive(Clone)]
pub struct TextRow {
    pub line: usize,
    pub fields: Vec<String>,
    /// Comments are kept because some programs write the header as one.
    pub is_comment: bool,
}

impl TextRow {
    pub fn number(&self, column: usize) -> Option<f64> {
        self.fields.get(column).and_then(|field| number(field))
    }

    pub fn numeric_columns(&self) -> Vec<usize> {
        (0..self.fields.len()).filter(|&column| self.number(column).is_some()).collect()
    }

    pub fn could_be_point(&self) -> bool {
        !self.is_comment && self.numeric_columns().len() >= 2
    }

    /// The fields without the empty ones that a spreadsheet adds at the end.
    pub fn filled(&self) -> &[String] {
        &self.fields[..self.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)]
    }

    pub fn error(&self, problem: impl Into<String>) -> SceneError {
        SceneError::new(problem).at_line(self.line)
    }
}

/// A row of numbers, perhaps after a name.
pub struct NumberRow<'a> {
    pub row: &'a TextRow,
    pub name: Option<&'a str>,
    pub fields: &'a [String],
}

impl<'a> NumberRow<'a> {
    pub fn new(row: &'a TextRow) -> Self {
        match row.filled() {
            [name, fields @ ..]
                if number(name).is_none() && !name.starts_with(|c: char| c.is_numeric() || c == '#') =>
            {
                Self { row, name: Some(name), fields }
            }
            fields => Self { row, name: None, fields },
        }
    }

    pub fn values(&self) -> Result<Vec<f64>, SceneError> {
        let value = |field: &String| {
            number(field).ok_or_else(|| self.row.error(format!("`{}` is not a number", excerpt(field))))
        };
        self.fields.iter().map(value).collect()
    }
}

/// A finite number, with a decimal point or comma, a typographic minus, or Fortran's `D` exponent.
pub fn number(field: &str) -> Option<f64> {
    if let Ok(value) = field.parse::<f64>() {
        return value.is_finite().then_some(value);
    }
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
    // Blanks of any kind look the same to the user, so names that differ only in their blanks are made the same.
    let trimmed = |field: &str| {
        let bare = field.trim().trim_matches(['"', '\'', '“', '”', '„', '‘', '’']);
        bare.split(|c: char| c.is_whitespace() || c == '\u{200b}')
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    };
    if separator == b' ' {
        return line.split_whitespace().map(trimmed).collect();
    }
    if !line.contains('"') {
        return line.split(char::from(separator)).map(trimmed).collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .buffer_capacity(256)
        .from_reader(line.as_bytes());
    reader.records().flatten().next().map_or_else(Vec::new, |record| record.iter().map(trimmed).collect())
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
            for (_, next) in lines.by_ref().take(closing.map_or(0, |index| index + 1)) {
                line.extend([" ", next]);
            }
        }
        Some((number, line))
    })
}

pub fn split(text: &str) -> Result<Vec<TextRow>, SceneError> {
    let row = |line: usize, content: &str, separator: u8| {
        let (content, is_comment) = without_comment(content);
        TextRow { line, fields: fields(content, separator), is_comment }
    };
    let is_comment = |(_, content): &(usize, String)| without_comment(content).1;
    // A field takes far more memory than its text, so the fields are counted against the limit before any is stored.
    let separators = text.bytes().filter(|byte| b";\t|,".contains(byte)).count();
    check_point_count(separators.max(text.split_whitespace().count()) / MOST_FIELDS_PER_POINT)?;
    let mut lines: Vec<(usize, String)> = Vec::new();
    for line in logical_lines(text) {
        // Only the last of a run of comments could be a header, so the others are dropped to save memory.
        if lines.last().is_some_and(is_comment) && is_comment(&line) && lines.len() > SAMPLE_LINES {
            lines.pop();
        }
        lines.push(line);
        // Some lines may be titles, so a few more than the limit pass here. The points are counted exactly later.
        check_point_count(lines.len().saturating_sub(SAMPLE_LINES))?;
    }
    let rows_of_numbers = |separator: &u8| {
        let sample = lines.iter().filter(|line| !is_comment(line)).take(SAMPLE_LINES);
        let start = |(line, content): &(usize, String)| {
            row(*line, &content[..content.floor_char_boundary(SAMPLE_BYTES)], *separator)
        };
        sample.filter(|line| start(line).could_be_point()).count()
    };
    let separator = SEPARATORS.into_iter().rev().max_by_key(rows_of_numbers).unwrap_or(b',');
    Ok(lines.into_iter().map(|(line, content)| row(line, &content, separator)).collect())
}
