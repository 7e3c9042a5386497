//! The few SVG elements that the drawings are made of.

use crate::output::picture::Rgba;

/// Text as XML character data or an attribute's value. Control characters, which XML forbids, are dropped.
pub(super) fn escape_xml(text: &str) -> String {
    let allowed: String = text.chars().filter(|&c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}')).collect();
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Attributes that paint the `stroke` or `fill`.
pub(super) fn paint(what: &str, [r, g, b, a]: Rgba) -> String {
    let opacity = if a < 255 { format!(" {what}-opacity=\"{:.2}\"", f32::from(a) / 255.0) } else { String::new() };
    format!("{what}=\"#{r:02x}{g:02x}{b:02x}\"{opacity}")
}

pub(super) fn label([x, y]: [f64; 2], size: u32, anchor: &str, colour: Rgba, text: &str) -> String {
    let (fill, text) = (paint("fill", colour), escape_xml(text));
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" text-anchor=\"{anchor}\" {fill}>{text}</text>\n")
}

pub(super) fn coordinates(points: impl Iterator<Item = [f64; 2]>) -> String {
    points.map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
}

pub(super) fn path(
    points: impl Iterator<Item = [f64; 2]>,
    closed: bool,
    width: f32,
    colour: Rgba,
    dashes: &str,
) -> String {
    let tag = if closed { "polygon" } else { "polyline" };
    let stroke = paint("stroke", colour);
    let dashes = if dashes.is_empty() { String::new() } else { format!(" stroke-dasharray=\"{dashes}\"") };
    format!("<{tag} points=\"{}\" fill=\"none\" {stroke} stroke-width=\"{width}\"{dashes}/>\n", coordinates(points))
}

pub(super) fn rectangle([x, y]: [f64; 2], [width, height]: [f64; 2], style: &str) -> String {
    format!("<rect x=\"{x:.2}\" y=\"{y:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" {style}/>\n")
}

pub(super) fn circle([x, y]: [f64; 2], radius: f32, style: &str) -> String {
    format!("<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius}\" {style}/>\n")
}

pub(super) fn document([width, height]: [f64; 2], body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
        font-family=\"Inter, sans-serif\" stroke-linejoin=\"round\">\n{body}</svg>\n"
    )
}
