//! The closed shapes of an SVG drawing, in the units of its `viewBox`. Nothing that it links to is opened.

mod attributes;
mod shapes;

use std::collections::HashMap;

use nalgebra::Matrix3;
use roxmltree::{Document, Node, ParsingOptions};

use self::attributes::{Element, property};
use super::trace::{Outline, TracedLoop, check_point_count, too_deep};
use crate::geometry::{Point, polygon};
use crate::input::{SceneError, limits};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
/// Copies made by `use` count too, so that copies of copies cannot multiply without end.
const MOST_ELEMENTS: usize = 1_000_000;
const MOST_EXPANDED_BYTES: usize = 4 * ((limits::FILE_MEGABYTES as usize) << 20);

/// What an element takes from those around it.
#[derive(Clone, Copy)]
struct Context {
    transform: Matrix3<f64>,
    /// The size that percentages refer to.
    viewport: Point,
    is_visible: bool,
    depth: usize,
}

#[derive(Default)]
struct SvgReader<'a> {
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    /// The offset at which each line starts.
    line_starts: Vec<usize>,
    page: Option<(Point, Point)>,
    outline: Outline,
    elements: usize,
    bytes: usize,
    points: usize,
    open_paths: usize,
    starts_with_background: bool,
    others: usize,
    is_clipped: bool,
}

fn too_many_copies() -> SceneError {
    SceneError::new(format!(
        "with its copies, the drawing is past the limit of {MOST_ELEMENTS} elements or {} MB",
        MOST_EXPANDED_BYTES >> 20
    ))
}

/// The XML parser recurses into elements and expands entities, so both are bounded before it starts.
fn check_size(text: &str) -> Result<(), SceneError> {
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

impl<'a> SvgReader<'a> {
    fn line_of(&self, node: Node) -> usize {
        self.line_starts.partition_point(|&start| start <= node.range().start)
    }

    fn children(&mut self, node: Node<'a, 'a>, context: Context) -> Result<(), SceneError> {
        node.children().try_for_each(|child| self.visit(child, context, None))
    }

    /// `user` is the `use` element that this is a copy for.
    fn visit(&mut self, node: Node<'a, 'a>, outer: Context, user: Option<Element>) -> Result<(), SceneError> {
        self.elements += usize::from(node.is_element());
        self.bytes += 1 + node.attributes().map(|attribute| 1 + attribute.value().len()).sum::<usize>();
        if self.elements > MOST_ELEMENTS || self.bytes > MOST_EXPANDED_BYTES {
            return Err(too_many_copies());
        }
        let is_foreign = node.tag_name().namespace().is_some_and(|namespace| namespace != SVG);
        if !node.is_element() || is_foreign || property(node, "display") == Some("none") {
            return Ok(());
        }
        if outer.depth > limits::NESTING {
            return Err(too_deep());
        }
        let element = Element { node, viewport: outer.viewport, line: self.line_of(node) };
        let mut context = Context {
            transform: outer.transform * element.transform()?,
            is_visible: property(node, "visibility").map_or(outer.is_visible, |value| value == "visible"),
            depth: outer.depth + 1,
            ..outer
        };
        self.is_clipped |=
            ["clip-path", "mask"].iter().any(|name| property(node, name).is_some_and(|value| value != "none"));
        match node.tag_name().name() {
            "svg" if outer.depth == 0 => self.children(node, context),
            "g" | "a" => self.children(node, context),
            "switch" => {
                let is_plain = |child: &Node| child.is_element() && !child.has_attribute("requiredExtensions");
                node.children().find(is_plain).map_or(Ok(()), |child| self.visit(child, context, None))
            }
            name @ ("svg" | "symbol") if name == "svg" || user.is_some() => {
                let (transform, viewport) = element.inner_viewport(user)?;
                self.children(node, Context { transform: context.transform * transform, viewport, ..context })
            }
            "use" => {
                let link = node.attribute((XLINK, "href")).or(node.attribute("href")).unwrap_or_default();
                let Some(&original) = link.strip_prefix('#').and_then(|id| self.by_id.get(id)) else {
                    self.others += 1;
                    return Ok(());
                };
                context.transform *= Matrix3::new_translation(&element.point("x", "y")?);
                self.visit(original, context, Some(element))
            }
            "text" | "image" | "foreignObject" => {
                self.others += 1;
                Ok(())
            }
            _ if context.is_visible => self.shape(element, context),
            _ => Ok(()),
        }
    }

    fn shape(&mut self, element: Element, context: Context) -> Result<(), SceneError> {
        for path in shapes::subpaths(element)? {
            self.points += path.points.len();
            check_point_count(self.points)?;
            let placed = |point: &Point| (context.transform * point.push(1.0)).xy();
            let points: Vec<Point> = path.points.iter().map(placed).collect();
            let (low, high) = polygon::bounds(&points);
            let covers = |(corner, size): (Point, Point)| {
                (low - corner).max().max((corner + size - high).max()) <= 1e-3 * size.max()
            };
            if !path.is_closed {
                self.open_paths += 1;
                continue;
            }
            if self.outline.loops.is_empty() {
                self.starts_with_background = element.node.has_tag_name("rect") && self.page.is_some_and(covers);
            }
            self.outline.loops.push(TracedLoop::on_line(points, element.line));
        }
        Ok(())
    }
}

pub fn read(text: &str) -> Result<Outline, SceneError> {
    check_size(text)?;
    // An XML declaration must come first, so blank lines before it are counted and dropped.
    let trimmed = text.trim_start();
    let skipped = text[..text.len() - trimmed.len()].matches('\n').count();
    let options = ParsingOptions { allow_dtd: true, nodes_limit: 4 * MOST_ELEMENTS as u32 };
    let document = Document::parse_with_options(trimmed, options).map_err(|error| {
        let advice = if trimmed.contains("=“") || trimmed.contains("=”") { "; it has curly quotes" } else { "" };
        SceneError::new(format!("this is not valid SVG: {error}{advice}"))
    })?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(SceneError::new("is XML, but not an SVG drawing"));
    }

    let mut reader =
        SvgReader { outline: Outline::in_image(), line_starts: vec![0; 1 + skipped], ..SvgReader::default() };
    reader.line_starts.extend(trimmed.match_indices('\n').map(|(at, _)| at + 1));
    reader.by_id = document.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let page = Element { node: root, viewport: Point::zeros(), line: reader.line_of(root) };
    reader.page = page.page();
    let viewport = reader.page.map_or(Point::repeat(100.0), |(_, size)| size);
    reader.visit(root, Context { transform: page.stretch(), viewport, is_visible: true, depth: 0 }, None)?;

    let mut outline = reader.outline;
    if reader.starts_with_background && outline.loops.len() > 1 {
        outline.loops.remove(0);
        outline.notes.push("Left out the rectangle that fills the page.".to_owned());
    }
    outline.note_open_paths(reader.open_paths);
    outline.note_left_out(reader.others, "a text, image or linked file", "texts, images or linked files");
    if reader.is_clipped {
        outline.notes.push("Clipping and masks were not applied: each shape is whole.".to_owned());
    }
    let mut sheets = document.descendants().filter(|node| node.has_tag_name("style")).filter_map(|node| node.text());
    if sheets.any(|sheet| ["display", "visibility", "transform"].iter().any(|word| sheet.contains(word))) {
        outline.notes.push("The style sheet was not applied, and it may hide or move shapes.".to_owned());
    }
    Ok(outline)
}
