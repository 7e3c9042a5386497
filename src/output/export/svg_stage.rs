//! The stage as SVG: the box with its layers, a heading and the colour bar.

use super::svg::{circle, coordinates, document, label, paint, path, rectangle};
use crate::geometry::Point;
use crate::output::picture::{ColourRange, Field, Frame, Look, Mark, copies_in_view, figure, ticks};

/// The heights, in pixels, that a picture may have.
pub const SIZES: std::ops::RangeInclusive<u32> = 64..=4096;

/// The layout, in points: the room for the box, its distance from the left and top, and the margins round it in all.
const ROOM: [f64; 2] = [1400.0, 640.0];
const BOX_CORNER: [f64; 2] = [16.0, 44.0];
const MARGINS: [f64; 2] = [130.0, 60.0];
/// However small the box, the heading and the colour bar take this much.
const LEAST_ROOM: [f64; 2] = [640.0, 140.0];

/// A bare picture is usually shown small, so its lines are this many times as wide.
const BARE_WEIGHT: f32 = 3.5;

/// How to draw the stage for a file.
#[derive(Clone, Debug)]
pub struct Figure {
    pub look: Look,
    /// The picture's height in pixels.
    pub size: u32,
    /// The lower-left and upper-right corners of what shows.
    pub view: [Point; 2],
    pub range: ColourRange,
    pub full_speed: f64,
    /// What to call each run, where several are drawn together.
    pub headings: Vec<String>,
    /// Only the box, with bolder lines.
    pub is_bare: bool,
}

impl Figure {
    /// The whole box, with ranges that cover all of `frames`, except the pressure spike of a sudden start or change.
    pub fn covering(look: Look, size: u32, frames: impl Iterator<Item = Frame>) -> Self {
        let range = ColourRange { low: 0.0, high: 1.0 };
        let mut figure = Self {
            look,
            size,
            view: [Point::zeros(), Point::repeat(1.0)],
            range,
            full_speed: 1.0,
            headings: Vec::new(),
            is_bare: false,
        };
        let mut has_calm_frame = false;
        for frame in frames {
            let range = figure.look.field.range(&frame);
            let speed = frame.state.diagnostics.max_speed;
            figure.view[1] = frame.flow.cut.grid.size();
            if !has_calm_frame {
                figure.range = range;
                figure.full_speed = speed;
                has_calm_frame = !frame.state.is_jolted();
            } else if !frame.state.is_jolted() {
                figure.range = figure.range.union(range);
                figure.full_speed = figure.full_speed.max(speed);
            }
        }
        figure
    }

    /// The width and height of the view on the canvas.
    pub(super) fn box_size(&self) -> Point {
        let size = self.view[1] - self.view[0];
        size * Point::from(ROOM).component_div(&size).min()
    }

    fn canvas(&self) -> Point {
        if self.is_bare { self.box_size() } else { self.box_size().sup(&LEAST_ROOM.into()) + Point::from(MARGINS) }
    }

    pub(super) fn box_corner(&self) -> Point {
        if self.is_bare { Point::zeros() } else { BOX_CORNER.into() }
    }

    /// Runs in a long box are drawn above one another, and others side by side.
    pub(super) fn stacks_runs(&self) -> bool {
        self.box_size().x > 1.5 * self.box_size().y
    }

    /// The same picture with one pixel to a point, which makes a square box 700 high.
    pub fn at_natural_size(self) -> Self {
        Self { size: self.canvas().y.round() as u32, ..self }
    }

    pub(super) fn pixels_per_point(&self) -> f64 {
        f64::from(self.size) / self.canvas().y
    }

    pub(super) fn width(&self) -> u32 {
        (self.canvas().x * self.pixels_per_point()).round() as u32
    }

    fn canvas_from_world(&self, world: Point) -> [f64; 2] {
        let unit = (world - self.view[0]).component_div(&(self.view[1] - self.view[0]));
        (self.box_corner() + self.box_size().component_mul(&Point::new(unit.x, 1.0 - unit.y))).into()
    }

    fn solids(&self, frame: &Frame) -> String {
        let cut = &frame.flow.cut;
        let fill = paint("fill", self.look.theme.palette().solid);
        let solid = |vertices: Vec<Point>| {
            let points = coordinates(vertices.into_iter().map(|at| self.canvas_from_world(at)));
            format!("<polygon points=\"{points}\" {fill}/>\n")
        };
        copies_in_view(cut.grid, &cut.solids.polygons).into_iter().map(solid).collect()
    }

    fn mark(&self, mark: &Mark) -> String {
        let place = |world: &Point| self.canvas_from_world(*world);
        let weight = if self.is_bare { BARE_WEIGHT } else { 1.0 };
        match *mark {
            Mark::Line { ref points, width, colour } => {
                path(points.iter().map(place), false, weight * width, colour, "")
            }
            Mark::Loop { ref points, width, colour, dashed } => {
                path(points.iter().map(place), true, weight * width, colour, if dashed { "5 5" } else { "" })
            }
            Mark::Dot { at, radius, colour } => circle(place(&at), weight * radius, &paint("fill", colour)),
            Mark::Fill { corners, colour } => {
                let [low, high] = corners.each_ref().map(place);
                rectangle([low[0], high[1]], [high[0] - low[0], low[1] - high[1]], &paint("fill", colour))
            }
        }
    }

    fn colour_bar(&self) -> String {
        let palette = self.look.theme.palette();
        let left = BOX_CORNER[0] + self.box_size().x + 14.0;
        let height = self.canvas().y - MARGINS[1];
        let stop = |t: f64| {
            let [r, g, b, _] = self.look.theme.colour(self.look.field, t);
            format!("<stop offset=\"{t}\" stop-color=\"#{r:02x}{g:02x}{b:02x}\"/>")
        };
        let stops: String = (0..=32).map(|k| stop(f64::from(k) / 32.0)).collect();
        let mut bar =
            format!("<linearGradient id=\"bar\" x1=\"0\" y1=\"1\" x2=\"0\" y2=\"0\">{stops}</linearGradient>\n");
        bar += &rectangle([left, BOX_CORNER[1]], [16.0, height], "fill=\"url(#bar)\"");
        for tick in ticks(self.range.low, self.range.high, (height as usize / 50).min(8)) {
            let y = BOX_CORNER[1] + height * (1.0 - self.range.fraction(tick));
            bar += &label([left + 22.0, y + 5.0], 15, "start", palette.ink, &figure(tick, 3));
        }
        bar + &label([self.canvas().x - 16.0, 30.0], 16, "end", palette.ink, self.look.field.label())
    }

    /// Everything but the field itself, on no background.
    fn overlay(&self, run: usize, frame: &Frame) -> String {
        let (palette, state) = (self.look.theme.palette(), &frame.state);
        let rim = |style: &str| rectangle(BOX_CORNER, self.box_size().into(), style);
        let marks = frame.marks(&self.look, self.view, self.full_speed);
        let marks = self.solids(frame) + &marks.iter().map(|mark| self.mark(mark)).collect::<String>();
        if self.is_bare {
            return marks;
        }
        let title: String = self.headings.get(run).unwrap_or(&state.start.title).chars().take(36).collect();
        [
            format!(
                "<clipPath id=\"box{run}\">{}</clipPath>\n<g clip-path=\"url(#box{run})\">\n{marks}</g>\n",
                rim("")
            ),
            rim(&format!("fill=\"none\" {}", paint("stroke", palette.muted))),
            label([BOX_CORNER[0], 30.0], 18, "start", palette.ink, &title),
            label([400.0, 30.0], 16, "start", palette.muted, &format!("t = {}", figure(state.time, 4))),
            if self.look.field == Field::None { String::new() } else { self.colour_bar() },
        ]
        .concat()
    }

    /// The layers of each run as one vector drawing. The field is left to the PNG.
    pub fn svg(&self, frames: &[Frame]) -> String {
        let lines = Self { look: Look { field: Field::None, ..self.look.clone() }, ..self.clone() };
        let unused = if self.is_bare { 0.0 } else { MARGINS[0] - 2.0 * BOX_CORNER[0] };
        let (one, axis) = (self.canvas() - unused * Point::x(), usize::from(self.stacks_runs()));
        let corner = |run: usize| Point::ith(axis, run as f64 * one[axis]);
        let size = (one + corner(frames.len().saturating_sub(1))).into();
        let mut body = rectangle([0.0; 2], size, &paint("fill", self.look.theme.palette().background));
        for (run, frame) in frames.iter().enumerate() {
            let [x, y]: [f64; 2] = corner(run).into();
            body += &format!("<g transform=\"translate({x} {y})\">\n{}</g>\n", lines.overlay(run, frame));
        }
        document(size, &body)
    }

    pub(super) fn overlay_document(&self, run: usize, frame: &Frame) -> String {
        document(self.canvas().into(), &self.overlay(run, frame))
    }
}
