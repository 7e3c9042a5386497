//! An element's properties: from its attributes, the drawing's style sheets and its own `style`, in rising priority.

use std::cell::Cell;
use std::collections::HashMap;

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, PseudoClass, StyleSheet};

use crate::base::input::SceneError;

/// Matching a selector backtracks, so the elements that it looks at are counted, and bounded by this.
const MOST_STEPS: usize = 20_000_000;
/// The parser's work grows with the rules times the length of a sheet, so their product is bounded by this.
const MOST_PARSING: usize = 1 << 30;

pub type Properties<'a> = HashMap<&'a str, &'a str>;

#[derive(Default)]
pub struct Styles<'a> {
    sheet: StyleSheet<'a>,
    steps: Cell<usize>,
}

/// An element as a selector sees it, with the count of steps.
struct Selected<'a>(Node<'a, 'a>, &'a Cell<usize>);

impl<'a> Selected<'a> {
    fn step_to(&self, node: Option<Node<'a, 'a>>) -> Option<Self> {
        node.filter(|_| self.1.replace(self.1.get() + 1) < MOST_STEPS).map(|node| Self(node, self.1))
    }
}

impl simplecss::Element for Selected<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.step_to(self.0.parent_element())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.step_to(self.0.prev_sibling_element())
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}

fn too_intricate() -> SceneError {
    SceneError::new("its style sheet takes too long to apply; save the drawing with inline styles")
}

/// The declarations of an element's `style` attribute.
pub fn inline<'a>(node: Node<'a, '_>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let declarations = node.attribute("style").unwrap_or_default().split(';').filter_map(|item| item.split_once(':'));
    declarations.map(|(name, value)| (name.trim(), value.trim()))
}

impl<'a> Styles<'a> {
    pub fn new(document: &'a Document) -> Result<Self, SceneError> {
        let (mut styles, mut length, mut pieces) = (Self::default(), 0, 0usize);
        for text in document.descendants().filter(|node| node.has_tag_name("style")).filter_map(|node| node.text()) {
            (length, pieces) = (length + text.len(), pieces + 1 + text.matches(['{', ',']).count());
            if pieces.saturating_mul(length) > MOST_PARSING {
                return Err(too_intricate());
            }
            styles.sheet.parse_more(text);
        }
        // Matching recurses into each part of a selector, so a very long one would overflow the stack.
        match styles.sheet.rules.iter().any(|rule| rule.selector.to_string().len() > 1000) {
            true => Err(too_intricate()),
            false => Ok(styles),
        }
    }

    pub fn of(&self, node: Node<'a, 'a>) -> Result<Properties<'a>, SceneError> {
        let attributes = node.attributes().filter(|attribute| attribute.namespace().is_none());
        let mut all: Vec<(bool, &str, &str)> =
            attributes.map(|attribute| (false, attribute.name(), attribute.value())).collect();
        for rule in self.sheet.rules.iter().filter(|rule| rule.selector.matches(&Selected(node, &self.steps))) {
            all.extend(rule.declarations.iter().map(|item| (item.important, item.name, item.value)));
        }
        all.extend(
            inline(node)
                .map(|(name, value)| (value.ends_with("important"), name, value.split('!').next().unwrap_or(value))),
        );
        if self.steps.replace(self.steps.get() + self.sheet.rules.len() + all.len()) > MOST_STEPS {
            return Err(too_intricate());
        }
        // A later value replaces an earlier one, so those marked `!important` are moved to the end.
        all.sort_by_key(|&(is_important, ..)| is_important);
        let mut properties: Properties = all.into_iter().map(|(_, name, value)| (name, value.trim())).collect();
        properties.retain(|_, value| *value != "inherit");
        Ok(properties)
    }
}
