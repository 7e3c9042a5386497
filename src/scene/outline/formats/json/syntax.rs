//! Parsing JSON, with errors that name the cause.

use serde_json::Value;

use crate::base::input::{SceneError, limits};
use crate::scene::outline::trace::too_deep;

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(list) => 1 + list.iter().map(depth).max().unwrap_or(0),
        Value::Object(object) => 1 + object.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

fn explain(text: &str, error: &serde_json::Error) -> SceneError {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    // The parser may stop a letter or two into a word, so the search goes back to the word's start.
    let before = &line[..line.floor_char_boundary(error.column().saturating_sub(1))];
    let rest = line[before.trim_end_matches(char::is_alphabetic).len()..].to_lowercase();
    let message = error.to_string();
    let problem = match message.split(" at line ").next().unwrap_or_default() {
        "recursion limit exceeded" => return too_deep(),
        _ if error.is_eof() => "the JSON is cut off".to_owned(),
        _ if rest.starts_with("nan") => {
            "`NaN` is not a number, and JSON does not allow it; remove that point or value".to_owned()
        }
        _ if rest.starts_with("inf") => {
            "`Infinity` is not a number, and JSON does not allow it; remove that point or value".to_owned()
        }
        _ if rest.starts_with(['/', '#']) => "JSON does not allow a comment; remove it".to_owned(),
        cause => format!("this is not valid JSON: {cause}"),
    };
    SceneError::new(problem).at_line(error.line())
}

/// The list of the text's values. There is one, or one on each line.
pub fn parse(text: &str) -> Result<Value, SceneError> {
    let values = |text: &str| {
        let values: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(text).into_iter().collect();
        values.map_err(|error| explain(text, &error))
    };
    let retyped = |_| values(&text.replace(['“', '”', '„'], "\"").replace(['−', '–'], "-").replace('\u{a0}', " "));
    let values = values(text).or_else(retyped)?;
    if values.iter().any(|value| depth(value) > limits::NESTING) { Err(too_deep()) } else { Ok(Value::Array(values)) }
}
