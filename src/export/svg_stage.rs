//! The stage as SVG: the box with its layers, a heading and the colour bar.

use super::escape_xml;
use crate::geometry::Point;
use crate::picture::{ColourRange, Field, Frame, Look, Mark, Rgba, figure, ticks};

/// The heights, in pixels, that a picture may have.
pub const SIZES: std::ops::RangeInclusive<u32> = 64..=4096;

/// The layout, in points: the box's side, and its distance from the left and top.
pub(super) const BOX_SIDE: f64 = 640.0;
pub(super) const BOX_CORNER: [f64; 2] = [16.0, 44.0];
const CANVAS: [f64; 2] = [770.0, 700.0];

/// How to draw the stage for a file.
#[derive(Clone, Debug)]
pub struct Figure {
    pub look: Look,
    /// The picture's height in pixels.
    pub size: u32,
    /// The visible square: its lower-left corner and its side.
    pub view: (Point, f64),
    pub range: ColourRange,
    pub full_speed: f64,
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

pub(super) fn path(
    points: impl Iterator<Item = [f64; 2]>,
    closed: bool,
    width: f32,
    colour: Rgba,
    dashes: &str,
) -> String {
    let points: Vec<String> = points.map(|[x, y]| format!("{x:.2},{y:.2}")).collect();
    let (tag, stroke) = (if closed { "polygon" } else { "polyline" }, paint("stroke", colour));
    let dashes = if dashes.is_empty() { String::new() } else { format!(" stroke-dasharray=\"{dashes}\"") };
    format!("<{tag} points=\"{}\" fill=\"none\" {stroke} stroke-width=\"{width}\"{dashes}/>\n", points.join(" "))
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

impl Figure {
    /// The whole box, with ranges that hold for all of `frames`.
    pub fn covering(look: Look, size: u32, frames: impl Iterator<Item = Frame>) -> Self {
        let needs = frames.map(|frame| (look.field.range(&frame), frame.state.diagnostics.max_speed));
        let (range, full_speed) =
            needs.reduce(|a, b| (a.0.union(b.0), a.1.max(b.1))).unwrap_or((ColourRange { low: 0.0, high: 1.0 }, 1.0));
        Self { look, size, view: (Point::zeros(), 1.0), range, full_speed }
    }

    pub(super) fn pixels_per_point(&self) -> f64 {
        f64::from(self.size) / CANVAS[1]
    }

    pub(super) fn width(&self) -> u32 {
        (CANVAS[0] * self.pixels_per_point()).round() as u32
    }

    fn canvas_from_world(&self, world: Point) -> [f64; 2] {
        let unit = (world - self.view.0) / self.view.1;
        [BOX_CORNER[0] + BOX_SIDE * unit.x, BOX_CORNER[1] + BOX_SIDE * (1.0 - unit.y)]
    }

    fn mark(&self, mark: &Mark) -> String {
        let place = |world: &Point| self.canvas_from_world(*world);
        match *mark {
            Mark::Line { ref points, width, colour } => path(points.iter().map(place), false, width, colour, ""),
            Mark::Loop { ref points, width, colour, dashed } => {
                path(points.iter().map(place), true, width, colour, if dashed { "5 5" } else { "" })
            }
            Mark::Dot { at, radius, colour } => circle(place(&at), radius, &paint("fill", colour)),
            Mark::Fill { corners, colour } => {
                let [low, high] = corners.each_ref().map(place);
                rectangle([low[0], high[1]], [high[0] - low[0], low[1] - high[1]], &paint("fill", colour))
            }
        }
    }

    fn colour_bar(&self) -> String {
        let (palette, left) = (self.look.theme.palette(), BOX_CORNER[0] + BOX_SIDE + 14.0);
        let stop = |t: f64| {
            let [r, g, b, _] = self.look.theme.colour(self.look.field, t);
            format!("<stop offset=\"{t}\" stop-color=\"#{r:02x}{g:02x}{b:02x}\"/>")
        };
        let stops: String = (0..=32).map(|k| stop(f64::from(k) / 32.0)).collect();
        let mut bar =
            format!("<linearGradient id=\"bar\" x1=\"0\" y1=\"1\" x2=\"0\" y2=\"0\">{stops}</linearGradient>\n");
        bar += &rectangle([left, BOX_CORNER[1]], [16.0, BOX_SIDE], "fill=\"url(#bar)\"");
        for tick in ticks(self.range.low, self.range.high, 8) {
            let y = BOX_CORNER[1] + BOX_SIDE * (1.0 - self.range.fraction(tick));
            bar += &label([left + 22.0, y + 5.0], 15, "start", palette.ink, &figure(tick, 3));
        }
        bar + &label([CANVAS[0] - 16.0, 30.0], 16, "end", palette.ink, self.look.field.label())
    }

    /// Everything but the field itself, on no background.
    pub(super) fn overlay(&self, frame: &Frame) -> String {
        let (palette, state) = (self.look.theme.palette(), &frame.state);
        let rim = |style: &str| rectangle(BOX_CORNER, [BOX_SIDE; 2], style);
        let marks = frame.marks(&self.look, [self.view.0, self.view.0.add_scalar(self.view.1)], self.full_speed);
        let marks: String = marks.iter().map(|mark| self.mark(mark)).collect();
        let title: String = state.origin.title.chars().take(36).collect();
        [
            format!("<clipPath id=\"box\">{}</clipPath>\n<g clip-path=\"url(#box)\">\n{marks}</g>\n", rim("")),
            rim(&format!("fill=\"none\" {}", paint("stroke", palette.muted))),
            label([BOX_CORNER[0], 30.0], 18, "start", palette.ink, &title),
            label([400.0, 30.0], 16, "start", palette.muted, &format!("t = {}", figure(state.time, 4))),
            if self.look.field == Field::None { String::new() } else { self.colour_bar() },
        ]
        .concat()
    }

    /// The layers as a vector drawing. The field is left to the PNG.
    pub fn svg(&self, frame: &Frame) -> String {
        let lines = Self { look: Look { field: Field::None, ..self.look.clone() }, ..self.clone() };
        let size = [2.0 * BOX_CORNER[0] + BOX_SIDE, CANVAS[1]];
        let background = rectangle([0.0; 2], size, &paint("fill", self.look.theme.palette().background));
        document(size, &(background + &lines.overlay(frame)))
    }

    pub(super) fn overlay_document(&self, frame: &Frame) -> String {
        document(CANVAS, &self.overlay(frame))
    }
}
