//! Bounding the work that a drawing can ask for.

use roxmltree::{Document, ParsingOptions};
use xmlparser::{ElementEnd, EntityDefinition, Token, Tokenizer};

use crate::base::input::{SceneError, limits};
use crate::scene::outline::trace::too_deep;

/// Copies made by `use` count too, so that copies of copies cannot multiply without end.
pub const MOST_ELEMENTS: usize = 1_000_000;
pub const MOST_EXPANDED_BYTES: usize = 4 * ((limits::FILE_MEGABYTES as usize) << 20);

pub fn too_many_copies() -> SceneError {
    SceneError::new(format!(
        "with its copies, the drawing is past the limit of {MOST_ELEMENTS} elements or {} MB",
        MOST_EXPANDED_BYTES >> 20
    ))
}

/// The parser recurses into elements and expands entities, so a tokenizer that does neither measures the text first.
pub fn parse_within_limits(text: &str) -> Result<Document<'_>, SceneError> {
    let invalid = |cause: String| {
        let advice = if text.contains("=“") || text.contains("=”") { "; it has curly quotes" } else { "" };
        SceneError::new(format!("this is not valid SVG: {cause}{advice}"))
    };
    let (mut depth, mut longest) = (0usize, 0);
    for token in Tokenizer::from(text) {
        match token.map_err(|cause| invalid(cause.to_string()))? {
            Token::ElementEnd { end: ElementEnd::Open, .. } if depth == limits::NESTING => return Err(too_deep()),
            Token::ElementEnd { end: ElementEnd::Open, .. } => depth += 1,
            Token::ElementEnd { end: ElementEnd::Close(..), .. } => depth = depth.saturating_sub(1),
            Token::EntityDeclaration { definition: EntityDefinition::EntityValue(value), .. } => {
                if value.contains(['&', '<']) {
                    return Err(SceneError::new("has XML entities that hold markup; save it as plain SVG"));
                }
                longest = longest.max(value.len());
            }
            _ => {}
        }
    }
    // Each reference is looked up among all the entities.
    let cost = longest + text.matches("<!ENTITY").count();
    if cost.saturating_mul(text.matches('&').count()) > MOST_EXPANDED_BYTES {
        return Err(too_many_copies());
    }
    let options = ParsingOptions { allow_dtd: true, nodes_limit: 4 * MOST_ELEMENTS as u32 };
    Document::parse_with_options(text, options).map_err(|cause| invalid(cause.to_string()))
}
