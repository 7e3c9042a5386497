//! Painting marks in the box's coordinates, and the colour bar.

use std::cell::Cell;

use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::{self, Align2, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};

use super::Stage;
use crate::app::screen::Screen;
use crate::app::style::{BODY, SMALL, colour};
use crate::app::transport::Transport;
use crate::app::view::{Camera, View};
use crate::geometry::Point;
use crate::picture::{ColourRange, Field, Layer, Mark, Rgba, Theme, figure, ticks};
use crate::worker::Ending;

const BAR_WIDTH: f32 = 12.0;

/// A square of the screen that shows a square of the plane.
pub struct Canvas {
    painter: Painter,
    rect: Rect,
    camera: Camera,
    weight: f32,
    /// The last colour converted, since hundreds of marks in a row share one.
    last_ink: Cell<(Rgba, egui::Color32)>,
}

impl Canvas {
    pub fn new(painter: Painter, rect: Rect, camera: Camera, view: &View) -> Self {
        Self { painter, rect, camera, weight: view.weight(), last_ink: Cell::default() }
    }

    pub fn world_per_point(&self) -> f64 {
        self.camera.side / f64::from(self.rect.width())
    }

    pub fn screen_from_world(&self, world: Point) -> Pos2 {
        let offset = ((world - self.camera.corner) / self.world_per_point()).map(|value| value.clamp(-1e7, 1e7));
        self.rect.left_bottom() + vec2(offset.x as f32, -offset.y as f32)
    }

    pub fn world_from_screen(&self, screen: Pos2) -> Point {
        let offset = screen - self.rect.left_bottom();
        self.camera.corner + Point::new(offset.x.into(), (-offset.y).into()) * self.world_per_point()
    }

    fn colour(&self, ink: Rgba) -> egui::Color32 {
        if self.last_ink.get().0 != ink {
            self.last_ink.set((ink, colour(ink)));
        }
        self.last_ink.get().1
    }

    fn stroke(&self, width: f32, ink: Rgba) -> Stroke {
        Stroke::new(width * self.weight, self.colour(ink))
    }

    /// Dashes are laid along the visible edges only: far zoomed in, the whole loop would take millions.
    fn dashes(&self, points: &[Pos2], stroke: Stroke) -> Vec<Shape> {
        let reach = self.rect.expand(4.0 * self.rect.width());
        let visible = points.chunk_by(|a, b| reach.contains(*a) && reach.contains(*b)).filter(|run| run.len() > 1);
        visible.flat_map(|run| Shape::dashed_line(run, stroke, 5.0, 5.0)).collect()
    }

    fn shapes(&self, mark: &Mark, shapes: &mut Vec<Shape>) {
        let place = |points: &[Point]| {
            let mut placed: Vec<Pos2> = points.iter().map(|&point| self.screen_from_world(point)).collect();
            placed.dedup_by(|a, b| a.distance_sq(*b) < 0.1);
            placed
        };
        match *mark {
            Mark::Line { ref points, width, colour } => {
                shapes.push(Shape::line(place(points), self.stroke(width, colour)))
            }
            Mark::Loop { ref points, width, colour, dashed: true } => {
                shapes.extend(self.dashes(&place(&[points, &points[..1]].concat()), self.stroke(width, colour)));
            }
            Mark::Loop { ref points, width, colour, .. } => {
                shapes.push(Shape::closed_line(place(points), self.stroke(width, colour)))
            }
            Mark::Dot { at, radius, colour: ink } => {
                shapes.push(Shape::circle_filled(self.screen_from_world(at), radius * self.weight, self.colour(ink)))
            }
            Mark::Fill { corners, colour: ink } => {
                let mut mesh = egui::Mesh::default();
                mesh.add_colored_rect(
                    Rect::from_points(&corners.map(|corner| self.screen_from_world(corner))),
                    self.colour(ink),
                );
                shapes.push(mesh.into());
            }
        }
    }

    pub fn draw<'a>(&self, marks: impl IntoIterator<Item = &'a Mark>) {
        let mut shapes = Vec::new();
        marks.into_iter().for_each(|mark| self.shapes(mark, &mut shapes));
        self.painter.extend(shapes);
    }
}

impl Stage {
    pub fn canvas(&self, pane: usize, screen: &Screen, view: &View) -> Canvas {
        let rect = self.panes[pane].rect;
        Canvas::new(
            screen.context.layer_painter(egui::LayerId::background()).with_clip_rect(rect.intersect(screen.free)),
            rect,
            self.camera,
            view,
        )
    }
}

fn colour_bar(painter: &Painter, bar: Rect, label: &str, range: ColourRange, map: impl Fn(f64) -> Rgba, view: &View) {
    const BANDS: u32 = 48;
    let (ink, muted) = (colour(view.palette().ink), colour(view.palette().muted));
    let height_at = |t: f64| bar.bottom() - bar.height() * t as f32;
    let mut mesh = egui::Mesh::default();
    for band in 0..=BANDS {
        let t = f64::from(band) / f64::from(BANDS);
        [bar.left(), bar.right()].into_iter().for_each(|x| mesh.colored_vertex(pos2(x, height_at(t)), colour(map(t))));
        if band > 0 {
            (2 * band - 2..2 * band).for_each(|first| mesh.add_triangle(first, first + 1, first + 2));
        }
    }
    painter.add(mesh);
    painter.rect_stroke(bar, 0.0, Stroke::new(1.0, muted.gamma_multiply(0.4)), egui::StrokeKind::Outside);
    for tick in ticks(range.low, range.high, (bar.height() as usize / 45).clamp(3, 9)) {
        painter.text(
            pos2(bar.right() + 4.0, height_at(range.fraction(tick))),
            Align2::LEFT_CENTER,
            figure(tick, 3),
            SMALL,
            muted,
        );
    }
    let text = painter.layout_no_wrap(label.to_owned(), BODY, ink);
    let corner = pos2(bar.left() - text.size().y - 2.0, bar.center().y + text.size().x / 2.0);
    painter.add(egui::epaint::TextShape::new(corner, text, ink).with_angle(-std::f32::consts::FRAC_PI_2));
}

pub fn paint(screen: ResMut<Screen>, stage: Res<Stage>, view: Res<View>, transport: Res<Transport>) {
    let (palette, painter) =
        (view.palette(), screen.context.layer_painter(egui::LayerId::background()).with_clip_rect(screen.free));
    for (index, (pane, run)) in stage.panes.iter().zip(&transport.runs).enumerate() {
        let canvas = stage.canvas(index, &screen, &view);
        canvas.draw(&pane.marks);
        if let Some(Ending::Stopped(stop)) = run.ending.as_ref().filter(|_| pane.frame.state.step == run.latest().step)
        {
            // Edge by edge, as the joins of such sharp folds would draw long spikes of their own.
            let edges = stop.wreck.iter().flat_map(|vertices| crate::geometry::polygon::edges(vertices));
            canvas.draw(
                &edges
                    .map(|(a, b)| Mark::Line { points: vec![a, b], width: 1.6, colour: palette.warning })
                    .collect::<Vec<_>>(),
            );
        }
        painter.rect_stroke(
            pane.rect,
            0.0,
            Stroke::new(1.0, colour(palette.muted).gamma_multiply(0.6)),
            egui::StrokeKind::Outside,
        );
    }

    let all = stage.panes.iter().fold(Rect::NOTHING, |all, pane| all.union(pane.rect));
    let mut bar = Rect::from_min_size(all.right_top() + vec2(24.0, 0.0), vec2(BAR_WIDTH, all.height()));
    let field = view.look.field;
    if let Some(pane) = stage.panes.get(transport.chosen()).filter(|_| view.look.layers.contains(&Layer::Tension)) {
        let (upper, lower) = bar.split_top_bottom_at_fraction(if field == Field::None { 0.0 } else { 0.6 });
        colour_bar(&painter, lower, "Tension", pane.frame.tension_range(), Theme::tension_colour, &view);
        bar = upper.with_max_y(upper.bottom() - 20.0);
    }
    if field != Field::None && all.is_positive() {
        colour_bar(
            &painter,
            bar,
            field.label(),
            stage.ranges.colours.range,
            |t| view.look.theme.colour(field, t),
            &view,
        );
    }
}
