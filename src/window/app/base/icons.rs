//! Icons, drawn as strokes so that they are sharp at any scale.

use std::f32::consts::TAU;

use bevy_egui::egui::{self, Color32, Pos2, Rect, Response, Shape, Stroke, Ui, Vec2, vec2};

use super::style::BODY;
use crate::window::view::Tool;

#[derive(Clone, Copy)]
pub enum Icon {
    Play,
    Pause,
    Step,
    StepBack,
    Undo,
    Redo,
    Tool(Tool),
}

/// Each fits a square of 16 points about `centre`.
fn shapes(icon: Icon, centre: Pos2, ink: Color32) -> Vec<Shape> {
    let stroke = Stroke::new(1.4, ink);
    let at = |x: f32, y: f32| centre + vec2(x, y);
    let line = |points: &[[f32; 2]]| Shape::line(points.iter().map(|&[x, y]| at(x, y)).collect(), stroke);
    let curve =
        |place: &dyn Fn(f32) -> Vec2| Shape::line((0..=28).map(|k| centre + place(k as f32 / 28.0)).collect(), stroke);
    let ring = |x: f32, y: f32, radius: f32| Shape::circle_stroke(at(x, y), radius, stroke);
    let disc = |x: f32, y: f32, radius: f32| Shape::circle_filled(at(x, y), radius, ink);
    let bar = |x: f32, width: f32| Shape::rect_filled(Rect::from_center_size(at(x, 0.0), vec2(width, 12.0)), 0.5, ink);
    let triangle = |base: f32, tip: f32| {
        let side = 6.0 * (tip - base).signum();
        Shape::convex_polygon(vec![at(base, -side), at(tip, 0.0), at(base, side)], ink, Stroke::NONE)
    };
    let turning_back = |side: f32| {
        let bend = |t: f32| vec2(side, 1.0) * (vec2(2.0, 1.5) + 4.0 * Vec2::angled((t - 0.5) * TAU / 2.0));
        vec![
            line(&[[-2.5 * side, -6.0], [-6.0 * side, -2.5], [-2.5 * side, 1.0]]),
            line(&[[-6.0 * side, -2.5], [2.0 * side, -2.5]]),
            curve(&bend),
            line(&[[2.0 * side, 5.5], [-2.0 * side, 5.5]]),
        ]
    };
    match icon {
        Icon::Play => vec![triangle(-4.0, 7.0)],
        Icon::Pause => vec![bar(-3.0, 3.5), bar(3.0, 3.5)],
        Icon::Step => vec![triangle(-5.0, 3.0), bar(4.5, 2.0)],
        Icon::StepBack => vec![triangle(5.0, -3.0), bar(-4.5, 2.0)],
        Icon::Undo => turning_back(1.0),
        Icon::Redo => turning_back(-1.0),
        Icon::Tool(Tool::Grab) => vec![
            ring(-2.5, 2.5, 4.8),
            disc(1.0, -1.0, 2.0),
            line(&[[1.0, -1.0], [7.0, -7.0]]),
            line(&[[2.8, -7.0], [7.0, -7.0], [7.0, -2.8]]),
        ],
        Icon::Tool(Tool::Stir) => vec![curve(&|t| (1.0 + 6.8 * t) * Vec2::angled(1.7 * TAU * t))],
        Icon::Tool(Tool::Draw) => vec![
            line(&[[-6.5, 6.5], [-5.5, 2.0], [3.5, -7.0], [7.0, -3.5], [-2.0, 5.5], [-6.5, 6.5]]),
            line(&[[1.2, -4.7], [4.7, -1.2]]),
        ],
        Icon::Tool(Tool::Arrange) => vec![ring(-3.5, 3.5, 3.8), ring(4.0, -3.8, 3.0), ring(4.8, 4.8, 1.9)],
        Icon::Tool(Tool::Profile) => {
            vec![line(&[[-7.5, 5.0], [-3.5, 5.0], [-3.5, -5.0], [3.5, -5.0], [3.5, 5.0], [7.5, 5.0]])]
        }
        Icon::Tool(Tool::Cell) => vec![
            Shape::rect_stroke(
                Rect::from_center_size(centre, Vec2::splat(13.0)),
                0.0,
                stroke,
                egui::StrokeKind::Middle,
            ),
            Shape::convex_polygon(vec![at(-6.5, -3.0), at(4.0, 6.5), at(-6.5, 6.5)], ink, Stroke::NONE),
        ],
        Icon::Tool(Tool::Obstacle) => {
            let passing = |side: f32| curve(&|t| vec2(16.0 * t - 8.0, side * (6.8 - 12.0 * (t - 0.5).powi(2))));
            vec![disc(0.0, 0.0, 3.6), passing(1.0), passing(-1.0)]
        }
        Icon::Tool(Tool::Ink) => vec![
            disc(0.0, 2.5, 4.6),
            Shape::convex_polygon(vec![at(0.0, -7.5), at(4.1, 0.4), at(-4.1, 0.4)], ink, Stroke::NONE),
        ],
        Icon::Tool(Tool::Probe) => vec![ring(0.0, 0.0, 5.8), disc(0.0, 0.0, 2.0)],
    }
}

pub struct IconButton<'a> {
    pub icon: Icon,
    /// For screen readers, and beside the icon if `shows_name`.
    pub name: &'a str,
    pub shows_name: bool,
    pub is_on: bool,
}

impl<'a> IconButton<'a> {
    pub fn new(icon: Icon, name: &'a str) -> Self {
        Self { icon, name, shows_name: false, is_on: false }
    }
}

impl egui::Widget for IconButton<'_> {
    fn ui(self, ui: &mut Ui) -> Response {
        let words = if self.shows_name { self.name } else { "" };
        let text = ui.painter().layout_no_wrap(words.to_owned(), BODY, Color32::PLACEHOLDER);
        let size = vec2(32.0 + text.size().x + if self.shows_name { 4.0 } else { 0.0 }, 26.0);
        let response = ui.add_sized(size, egui::Button::new("").selected(self.is_on));
        response.widget_info(|| {
            egui::WidgetInfo::selected(egui::WidgetType::Button, ui.is_enabled(), self.is_on, self.name)
        });
        let ink = if self.is_on { ui.visuals().selection.stroke.color } else { ui.visuals().text_color() };
        let left = response.rect.left_center();
        ui.painter().extend(shapes(self.icon, left + vec2(16.0, 0.0), ink));
        ui.painter().galley(left + vec2(28.0, -text.size().y / 2.0), text, ink);
        response
    }
}
