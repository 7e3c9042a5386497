//! Painting marks that are given in the box's coordinates.

use std::cell::Cell;

use bevy_egui::egui::{self, Painter, Pos2, Rect, Shape, Stroke};

use super::layout::Pane;
use super::style::colour;
use super::workspace::Display;
use crate::geometry::Point;
use crate::output::picture::{Mark, Rgba};

pub struct Canvas {
    painter: Painter,
    pane: Pane,
    weight: f32,
    /// The last colour converted, since hundreds of marks in a row share one.
    last_ink: Cell<(Rgba, egui::Color32)>,
}

impl Canvas {
    pub fn new(painter: &Painter, pane: Pane, display: Display) -> Self {
        Self { painter: painter.with_clip_rect(pane.rect), pane, weight: display.weight(), last_ink: Cell::default() }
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
        let reach = self.pane.rect.expand(4.0 * self.pane.rect.width());
        let visible = points.chunk_by(|a, b| reach.contains(*a) && reach.contains(*b)).filter(|run| run.len() > 1);
        visible.flat_map(|run| Shape::dashed_line(run, stroke, 5.0, 5.0)).collect()
    }

    fn shapes(&self, mark: &Mark, shapes: &mut Vec<Shape>) {
        let place = |points: &[Point]| {
            let mut placed: Vec<Pos2> = points.iter().map(|&point| self.pane.screen_from_world(point)).collect();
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
            Mark::Dot { at, radius, colour: ink } => shapes.push(Shape::circle_filled(
                self.pane.screen_from_world(at),
                radius * self.weight,
                self.colour(ink),
            )),
            Mark::Fill { corners, colour: ink } => {
                let mut mesh = egui::Mesh::default();
                mesh.add_colored_rect(
                    Rect::from_points(&corners.map(|corner| self.pane.screen_from_world(corner))),
                    self.colour(ink),
                );
                shapes.push(mesh.into());
            }
        }
    }

    pub fn draw<'a>(&self, marks: impl IntoIterator<Item = &'a Mark>) {
        let mut shapes = Vec::new();
        for mark in marks {
            self.shapes(mark, &mut shapes);
        }
        self.painter.extend(shapes);
    }
}
