//! Bounding the work that a drawing can ask for.

use crate::input::{SceneError, limits};
use crate::outline::trace::too_deep;

/// Copies made by `use` count too, so that copies of copies cannot multiply without end.
pub const MOST_ELEMENTS: usize = 1_000_000;
pub const MOST_EXPANDED_BYTES: usize = 4 * ((limits::FILE_MEGABYTES as usize) << 20);

pub fn too_many_copies() -> SceneError {
    SceneError::new(format!(
        "with its copies, the drawing is past the limit of {MOST_ELEMENTS} elements or {} MB",
        MOST_EXPANDED_BYTES >> 20
    ))
}

/// The XML parser recurses into elements and expands entities, so both are bounded before it starts.
pub fn check_size(text: &str) -> Result<(), SceneError> {
    let mut depth = 0usize;
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped =
            [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")].into_iter().find(|(open, _)| tag.starts_with(open));
        rest = skipped.map_or(tag, |(open, close)| tag[open.len()..].split_once(close).map_or("", |(_, after)| after));
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['!', '?']) && !closes_itself(tag) {
            depth += 1;
        }
        if depth > limits::NESTING {
            return Err(too_deep());
        }
    }
    let mut longest = 0;
    for declaration in text.split("<!ENTITY").skip(1) {
        let quoted = declaration.find(['"', '\'']).map(|at| declaration[at..].split_at(1));
        let value = quoted.and_then(|(quote, rest)| Some(rest.split_once(quote)?.0));
        match value {
            Some(value) if !value.contains(['&', '<']) => longest = longest.max(value.len()),
            _ => return Err(SceneError::new("has XML entities that hold markup; save it as plain SVG")),
        }
    }
    // Each reference is looked up among all the entities.
    let cost = longest + text.matches("<!ENTITY").count();
    if cost.saturating_mul(text.matches('&').count()) > MOST_EXPANDED_BYTES { Err(too_many_copies()) } else { Ok(()) }
}

/// Whether the tag that starts here ends in `/>`.
fn closes_itself(tag: &str) -> bool {
    let mut quote = None;
    for (at, c) in tag.char_indices() {
        match (quote, c) {
            (_, '<') => break,
            (None, '>') => return tag[..at].ends_with('/'),
            (None, '"' | '\'') => quote = Some(c),
            (Some(open), _) if open == c => quote = None,
            _ => {}
        }
    }
    false
}
