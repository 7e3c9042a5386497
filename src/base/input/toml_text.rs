//! Parsing TOML with errors that name the line and key.

use std::path::Path;

use serde::de::DeserializeOwned;
use toml::de::{DeTable, Deserializer};

use super::SceneError;
pub use super::as_typed::has_table;
use super::as_typed::straighten;
use super::spelling::did_you_mean;
use super::text::{self, SAVE_AS_UTF_8, STRAY_BYTE, line_at};

/// Each word in the wrong letter case costs a parse, so only this many are put right.
const MOST_RETYPED_WORDS: usize = 100;

/// The text of a scene or a lesson. Only its comments may hold stray bytes, since a title or a file's name would be
/// garbled by one.
pub fn read(path: &Path) -> Result<String, SceneError> {
    let decoded = text::read(path)?;
    if decoded.has_stray_bytes {
        let without_comments = straighten(&decoded.text);
        if let Some(offset) = without_comments.find(STRAY_BYTE) {
            let problem = format!("this line has a character in another encoding; {SAVE_AS_UTF_8}");
            return Err(SceneError::new(problem).at_line(line_at(&without_comments, offset)).in_file(path));
        }
    }
    Ok(decoded.text)
}

fn explain(text: &str, error: &toml::de::Error) -> SceneError {
    let line = error.span().map(|span| line_at(text, span.start));
    let before = error.span().and_then(|span| text.get(..span.start)).and_then(|before| before.rsplit('\n').next());
    let key = before.and_then(|before| before.rsplit_once('=')).and_then(|(left, _)| left.rsplit(['{', ',']).next());
    let named = key.map_or(String::new(), |key| format!("`{}`: ", key.trim()));

    // Serde quotes the offending word, and then the known ones, in backticks.
    let message = error.message();
    let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    let problem = match quoted.split_first() {
        Some((word, known)) if message.starts_with("unknown field") => {
            let guess = did_you_mean(word, known.iter().copied());
            if guess.is_empty() {
                format!("unknown key `{word}`; the keys here are {}", known.join(", "))
            } else {
                format!("unknown key `{word}`{guess}")
            }
        }
        Some((word, known)) if message.starts_with("unknown variant") => {
            format!("{named}`{word}` is not one of {}{}", known.join(", "), did_you_mean(word, known.iter().copied()))
        }
        _ => {
            let plain = [
                ("missing field", "missing key"),
                ("f64", "a number"),
                ("usize", "a whole number"),
                ("u32", "a whole number"),
            ];
            plain.iter().fold(format!("{named}{message}"), |problem, (jargon, word)| problem.replace(jargon, word))
        }
    };
    let typed = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default();
    SceneError { line, ..SceneError::new(problem + slip_in(typed)) }
}

/// Advice on a line that failed to parse, if it shows a common slip.
fn slip_in(line: &str) -> &'static str {
    let code = line.split(['#', '"', '\'']).next().unwrap_or_default().trim();
    let has_decimal_comma = code
        .as_bytes()
        .windows(3)
        .any(|three| three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit());
    match () {
        () if has_decimal_comma => "; write decimals with a point, not a comma",
        () if code.contains(';') => "; separate a list's items by commas, and end a line with nothing",
        () if !line.contains(['=', '[', ']', '"']) && code.starts_with(char::is_alphabetic) => {
            "; a line is `key = value`, and a title or a remark starts with #"
        }
        () => "",
    }
}

/// Parses, with the words that name a choice, such as "Circle", taken in any letter case.
fn parse_any_case<T: DeserializeOwned, Changes>(
    mut text: String,
    migrate: impl Fn(&mut DeTable<'_>) -> Changes,
) -> Result<(T, Changes), SceneError> {
    let mut retyped = 0;
    loop {
        let mut table = DeTable::parse(&text).map_err(|error| explain(&text, &error))?;
        let changes = migrate(table.get_mut());
        let error = match T::deserialize(Deserializer::from(table)) {
            Ok(parsed) => return Ok((parsed, changes)),
            Err(error) => error,
        };
        let word =
            error.span().filter(|_| error.message().starts_with("unknown variant") && retyped < MOST_RETYPED_WORDS);
        match word.and_then(|span| text.get_mut(span)).filter(|word| word.contains(|c: char| c.is_ascii_uppercase())) {
            Some(word) => word.make_ascii_lowercase(),
            None => return Err(explain(&text, &error)),
        }
        retyped += 1;
    }
}

/// Parses a file whose `version` key, if it has one, must not be above `newest`. `migrate` is given that version, may
/// change the file's tables before they are read, and says what it has changed.
pub fn parse<T: DeserializeOwned, Changes>(
    text: &str,
    newest: u32,
    migrate: impl Fn(Option<u32>, &mut DeTable<'_>) -> Changes,
) -> Result<(T, Changes), SceneError> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        version: Option<u32>,
    }
    let (Versioned { version }, ()) = parse_any_case(straighten(text), |_| ())?;
    if let Some(version) = version.filter(|version| !(1..=newest).contains(version)) {
        let problem =
            format!("is {version}, but this program reads versions 1 to {newest}; a newer membrane-lab may open it");
        return Err(locate(text, SceneError::of_key("version", problem)));
    }
    parse_any_case(straighten(text), |table| migrate(version, table))
}

/// Gives an error in a scene the line of its key, or else of its membrane, obstacle or probe.
pub fn locate(text: &str, error: SceneError) -> SceneError {
    let text = &straighten(text);
    let Ok(root) = DeTable::parse(text) else { return error };
    let entry = error.entry.and_then(|(table, index)| root.get_ref().get(table.name())?.get_ref().get(index));
    let mut path = error.key.into_iter().flat_map(|key| key.split('.'));
    let first = path.next().and_then(|key| match entry {
        Some(entry) => entry.get_ref().get(key),
        None => root.get_ref().get(key),
    });
    let value = path.fold(first, |table, key| table?.get_ref().get(key));
    SceneError { line: error.line.or(value.or(entry).map(|value| line_at(text, value.span().start))), ..error }
}
