//! The closed shapes of an SVG drawing, in the units of its `viewBox`. Nothing that it links to is opened.

mod attributes;
mod shapes;
mod size;
mod style;

use std::collections::HashMap;

use nalgebra::Matrix3;
use roxmltree::Node;

use self::attributes::Element;
use self::size::{MOST_ELEMENTS, MOST_EXPANDED_BYTES, parse_within_limits, too_many_copies};
use self::style::Styles;
use crate::base::input::{SceneError, limits};
use crate::geometry::{Point, polygon};
use crate::scene::outline::findings::{Findings, Omission};
use crate::scene::outline::frames::is_rectangle;
use crate::scene::outline::trace::{Role, TracedLoop, YAxis, too_deep};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
/// The elements that draw something. The others hold definitions, styles or descriptions.
const DRAWN: &str =
    "svg g a switch use path rect circle ellipse line polyline polygon text image foreignObject flowRoot";
const HIDDEN: Omission = Omission("a hidden shape or layer", "hidden shapes or layers");
const NO_SHAPE: Omission = Omission("a text, image or linked file", "texts, images or linked files");
const UNSEEN: Role = Role::SetAside("a shape that cannot be seen");

/// What an element takes from those around it.
#[derive(Clone, Copy)]
struct Context {
    transform: Matrix3<f64>,
    /// The size that percentages refer to.
    viewport: Point,
    is_visible: bool,
    /// For the fill and then the stroke: whether it has a colour, and whether it has any opacity.
    paints: [[bool; 2]; 2],
    role: Role,
    depth: usize,
}

#[derive(Default)]
struct SvgReader<'a> {
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    /// The offset at which each line starts.
    line_starts: Vec<usize>,
    styles: Styles<'a>,
    elements: usize,
    bytes: usize,
    has_closed_shape: bool,
    is_clipped: bool,
}

fn drawn_children<'a>(node: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(|child| {
        let name = child.tag_name();
        let is_empty_group = name.name() == "g" && child.first_element_child().is_none();
        name.namespace().is_none_or(|space| space == SVG)
            && DRAWN.split(' ').any(|drawn| drawn == name.name())
            && !is_empty_group
    })
}

impl Context {
    fn within(mut self, element: &Element) -> Result<Self, SceneError> {
        let is_not_zero = |value: &str| value.trim_end_matches('%').parse() != Ok(0.0);
        let has_colour =
            |value: &str| value != "none" && !value.parse().is_ok_and(|colour: svgtypes::Color| colour.alpha == 0);
        for (paint, [colour, opacity]) in
            self.paints.iter_mut().zip([["fill", "fill-opacity"], ["stroke", "stroke-opacity"]])
        {
            *paint = [
                element.property(colour).map_or(paint[0], has_colour),
                element.property(opacity).map_or(paint[1], is_not_zero),
            ];
        }
        // matplotlib draws letters as shapes, in groups that it names for what they are.
        let is_lettering = |id: &str| {
            ["text_", "legend_"]
                .iter()
                .any(|stem| id.strip_prefix(stem).is_some_and(|rest| rest.parse::<u32>().is_ok()))
        };
        if element.property("display") == Some("none") || !element.property("opacity").is_none_or(is_not_zero) {
            self.role = UNSEEN;
        } else if element.node.has_tag_name("g") && element.property("id").is_some_and(is_lettering) {
            self.role = Role::SetAside("part of a text or a legend");
        }
        self.is_visible = element.property("visibility").map_or(self.is_visible, |value| value == "visible");
        Ok(Self { transform: self.transform * element.transform()?, depth: self.depth + 1, ..self })
    }
}

impl<'a> SvgReader<'a> {
    fn element(&self, node: Node<'a, 'a>, viewport: Point) -> Result<Element<'a>, SceneError> {
        let line = self.line_starts.partition_point(|&start| start <= node.range().start);
        Ok(Element { node, viewport, line, properties: self.styles.of(node)? })
    }

    fn children(&mut self, findings: &mut Findings, node: Node<'a, 'a>, context: Context) -> Result<(), SceneError> {
        self.bytes += node.children().count();
        findings.read_each(drawn_children(node), |findings, child| self.visit(findings, child, context, None))
    }

    /// `user` is the `use` element that this is a copy for.
    fn visit(
        &mut self,
        findings: &mut Findings,
        node: Node<'a, 'a>,
        outer: Context,
        user: Option<&Element>,
    ) -> Result<(), SceneError> {
        self.elements += 1;
        self.bytes += node.attributes().map(|attribute| 1 + attribute.value().len()).sum::<usize>();
        if self.elements > MOST_ELEMENTS || self.bytes > MOST_EXPANDED_BYTES {
            return Err(too_many_copies());
        }
        if outer.depth > limits::NESTING {
            return Err(too_deep());
        }
        let (name, element) = (node.tag_name().name(), self.element(node, outer.viewport)?);
        // An element with `display: none` of its own is left out. One hidden in another way can still be picked.
        let display = style::inline(node).filter(|item| item.0 == "display").last().map(|item| item.1);
        let is_switched_off = display.or(node.attribute("display")) == Some("none");
        if is_switched_off || ["text", "flowRoot", "image", "foreignObject"].contains(&name) {
            findings.leave_out(1, if is_switched_off { HIDDEN } else { NO_SHAPE });
            return Ok(());
        }
        let mut context = outer.within(&element)?;
        self.is_clipped |=
            ["clip-path", "mask"].iter().any(|name| element.property(name).is_some_and(|value| value != "none"));
        match name {
            "svg" if outer.depth == 0 => self.children(findings, node, context)?,
            "g" | "a" => self.children(findings, node, context)?,
            "switch" => {
                self.bytes += node.children().count();
                let shown = drawn_children(node).find(|child| !child.has_attribute("requiredExtensions"));
                findings.read_each(shown, |findings, child| self.visit(findings, child, context, None))?;
            }
            "svg" | "symbol" => {
                let (transform, viewport) = element.inner_viewport(user)?;
                context.transform *= transform;
                self.children(findings, node, Context { viewport, ..context })?;
            }
            "use" => {
                let link = node.attribute((XLINK, "href")).or(node.attribute("href")).unwrap_or_default();
                context.transform *= Matrix3::new_translation(&element.point("x", "y")?);
                match link.strip_prefix('#').and_then(|id| self.by_id.get(id)) {
                    Some(&original) => self.visit(findings, original, context, Some(&element))?,
                    None => findings.leave_out(1, NO_SHAPE),
                }
            }
            _ if context.is_visible => self.shape(findings, &element, context)?,
            _ => findings.leave_out(1, HIDDEN),
        }
        Ok(())
    }

    fn shape(&mut self, findings: &mut Findings, element: &Element, context: Context) -> Result<(), SceneError> {
        let paths = shapes::subpaths(element)?;
        let role = match context.role {
            _ if !context.paints.contains(&[true; 2]) => UNSEEN,
            Role::Shape if paths.len() > 1 && !paths.iter().all(|path| is_rectangle(&path.points)) => Role::Part,
            role => role,
        };
        findings.read_each(paths, |findings, path| {
            let points = path.points.iter().map(|point| (context.transform * point.push(1.0)).xy()).collect();
            let trace = TracedLoop { role, ..TracedLoop::on_line(points, element.line) };
            if !path.is_closed {
                return findings.add_open(trace);
            }
            let (low, high) = polygon::bounds(&trace.points);
            let covers = |(corner, far): (Point, Point)| {
                (low - corner).max().max((far - high).max()) <= 1e-3 * (far - corner).max()
            };
            let is_first = !std::mem::replace(&mut self.has_closed_shape, true);
            let is_paper = is_first && element.node.has_tag_name("rect") && findings.outline.page.is_some_and(covers);
            findings.add(TracedLoop { role: if is_paper { Role::Paper } else { role }, ..trace })
        })
    }
}

pub fn read(text: &str, findings: &mut Findings) -> Result<(), SceneError> {
    // An XML declaration must come first, so blank lines before it are counted and dropped.
    let trimmed = text.trim_start();
    let skipped = text[..text.len() - trimmed.len()].matches('\n').count();
    let document = parse_within_limits(trimmed)?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(SceneError::new("is XML, but not an SVG drawing"));
    }

    let mut reader =
        SvgReader { styles: Styles::new(&document)?, line_starts: vec![0; 1 + skipped], ..SvgReader::default() };
    reader.line_starts.extend(trimmed.match_indices('\n').map(|(at, _)| at + 1));
    reader.by_id = document.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let page = reader.element(root, Point::zeros())?;
    let viewport = page.page().map_or(Point::repeat(100.0), |(_, size)| size);
    let paints = [[true, true], [false, true]];
    let context =
        Context { transform: page.stretch(), viewport, is_visible: true, paints, role: Role::Shape, depth: 0 };
    findings.outline.y_axis = Some(YAxis::Down);
    findings.outline.page = page.page().map(|(corner, size)| (corner, corner + size));
    reader.visit(findings, root, context, None)?;
    if reader.is_clipped {
        findings.note("Clipping and masks were not applied: each shape is whole.");
    }
    Ok(())
}
