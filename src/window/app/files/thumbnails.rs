//! The preview's pictures: a file's loops to pick from, and the chosen shapes in the box.

use bevy_egui::egui::{self, Sense, Ui};

use crate::geometry::{Point, polygon, polyline};
use crate::output::picture::{Mark, faded};
use crate::scene::outline::Outline;
use crate::window::app::base::canvas::Canvas;
use crate::window::app::base::layout::Pane;
use crate::window::app::base::style::colour;
use crate::window::app::base::workspace::Display;

/// The picker draws about this many points, however many the file has.
const MOST_POINTS: usize = 30_000;
const FEWEST_IN_A_LOOP: usize = 6;

/// Each loop of a file, thinned out.
pub struct Thumbnails {
    loops: Vec<Vec<Point>>,
    visible: [Point; 2],
}

/// A square about the points, with a margin.
fn square_around(points: &[Point]) -> [Point; 2] {
    let (low, high) = polygon::bounds(points);
    let half = Point::repeat(0.53 * (high - low).max());
    [(low + high) / 2.0 - half, (low + high) / 2.0 + half]
}

fn backdrop(ui: &mut Ui, side: f32, sense: Sense, display: Display) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(egui::Vec2::splat(side), sense);
    ui.painter().rect_filled(rect, 4.0, colour(display.palette().background));
    response
}

impl Thumbnails {
    pub fn new(outline: &Outline) -> Self {
        let each = (MOST_POINTS / outline.loops.len().max(1)).max(FEWEST_IN_A_LOOP);
        let thinned = |points: &[Point]| points.iter().copied().step_by(points.len().div_ceil(each)).collect();
        let loops: Vec<Vec<Point>> = outline.loops.iter().map(|trace| thinned(&trace.points)).collect();
        Self { visible: square_around(&loops.concat()), loops }
    }

    /// The smallest loop around a point, or else the nearest.
    fn loop_at(&self, at: Point) -> Option<usize> {
        let rank = |points: &Vec<Point>| match polygon::contains(points, at) {
            true => -1.0 / polygon::size(points),
            false => points.iter().map(|point| (point - at).norm()).fold(f64::INFINITY, f64::min),
        };
        self.loops.iter().map(rank).enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }

    /// `chosen` is sorted. Returns the loop that was clicked.
    pub fn show(&self, ui: &mut Ui, side: f32, chosen: &[usize], is_flipped: bool, display: Display) -> Option<usize> {
        let response = backdrop(ui, side, Sense::click(), display);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, "The file's loops"));
        let mut visible = self.visible;
        if is_flipped {
            (visible[0].y, visible[1].y) = (visible[1].y, visible[0].y);
        }
        let pane = Pane { rect: response.rect, visible };
        let palette = display.palette();
        let pointed = response.hover_pos().and_then(|at| self.loop_at(pane.world_from_screen(at)));
        let mark = |(index, points): (usize, &Vec<Point>)| {
            let (width, colour) = match (chosen.binary_search(&index).is_ok(), pointed == Some(index)) {
                (true, is_pointed) => (if is_pointed { 3.0 } else { 2.0 }, palette.accent),
                (false, true) => (2.0, palette.ink),
                (false, false) => (1.0, faded(palette.ink, 0.55)),
            };
            Mark::Loop { points: points.clone(), width, colour, dashed: false }
        };
        Canvas::new(ui.painter(), pane, display).draw(&self.loops.iter().enumerate().map(mark).collect::<Vec<Mark>>());
        pointed.filter(|_| response.clicked())
    }
}

/// The unit box, and the polygons and open paths whether they are in it or not.
pub fn in_the_box(ui: &mut Ui, side: f32, polygons: &[Vec<Point>], paths: &[Vec<Point>], display: Display) {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(Point::from).to_vec();
    let visible = square_around(&[&polygons.concat()[..], &paths.concat(), &corners].concat());
    let pane = Pane { rect: backdrop(ui, side, Sense::hover(), display).rect, visible };
    let palette = display.palette();
    let mut marks = vec![Mark::Loop { points: corners, width: 1.0, colour: palette.muted, dashed: false }];
    for points in polygons {
        let points =
            points.iter().copied().step_by(points.len().div_ceil(MOST_POINTS / polygons.len().min(100))).collect();
        marks.push(Mark::Loop { points, width: 1.8, colour: palette.ink, dashed: false });
    }
    for path in paths.iter().take(MOST_POINTS) {
        let most = (MOST_POINTS / paths.len()).max(2);
        let points = if path.len() > most { polyline::resample(path, most) } else { path.clone() };
        marks.push(Mark::Line { points, width: 1.8, colour: palette.accent });
    }
    Canvas::new(ui.painter(), pane, display).draw(&marks);
}
