//! The stage: a pane for each run, with the field beneath and the layers over it.

mod colour_bar;
mod field;
mod numbers;
mod texels;
mod titles;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Stroke, Ui};

#[cfg(test)]
pub use self::colour_bar::show as show_colour_bar;
use self::texels::Texels;
use super::base::canvas::Canvas;
use super::base::layout::Arrangement;
use super::base::screen::{Draw, Screen};
use super::base::style::colour;
use super::base::workspace::Workspace;
use crate::geometry::{Point, polygon};
use crate::output::picture::{Frame, Layer, Look, Mark, Tracers, copies_in_view};
use crate::window::experiment::Ending;

/// What is drawn of one run, kept until something that it is made of changes.
#[derive(Default)]
struct Drawing {
    made_of: Option<(Arc<Frame>, Look, [Point; 2])>,
    texels: Arc<Texels>,
    marks: Vec<Mark>,
    tracers: Tracers,
}

impl Drawing {
    /// Returns whether anything changed.
    fn update(&mut self, frame: &Arc<Frame>, look: Look, visible: [Point; 2], full_speed: f64) -> bool {
        let same_frame = self.made_of.as_ref().filter(|(old, ..)| Arc::ptr_eq(old, frame));
        if same_frame.is_some_and(|(_, old_look, old_visible)| *old_look == look && *old_visible == visible) {
            return false;
        }
        if !same_frame.is_some_and(|(_, old, _)| (old.field, old.theme) == (look.field, look.theme)) {
            self.texels = Arc::new(Texels::new(frame, &look));
        }
        self.marks.clear();
        if look.layers.contains(&Layer::Tracers) {
            self.tracers.follow(&frame.state);
            self.marks.extend(self.tracers.marks(look.theme.palette().ink));
        } else {
            self.tracers = Tracers::default();
        }
        self.marks.extend(frame.marks(&look, visible, full_speed));
        self.made_of = Some((frame.clone(), look, visible));
        true
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(Draw::Stage));
}

/// Edge by edge, as the joins of such sharp folds would draw long spikes of their own.
fn failed_outlines(workspace: &Workspace, run: usize) -> Vec<Mark> {
    let Some(Ending::Stopped(stop)) = &workspace.moment(run).ending else { return Vec::new() };
    let state = workspace.shown(run);
    let mut moved = stop.failed_positions.clone();
    moved.retain(|shape| state.bodies.iter().all(|body| body.outline() != shape));
    let copies = copies_in_view(state.parameters.grid(), &moved);
    let edges = copies.iter().flat_map(|vertices| polygon::edges(vertices));
    edges.map(|(a, b)| Mark::Line { points: vec![a, b], width: 1.6, colour: workspace.palette().warning }).collect()
}

/// A ring round the place of each warning, of one size on the screen at any zoom.
fn ring_warnings(ui: &Ui, run: usize, workspace: &Workspace) {
    let (pane, palette) = (workspace.panes[run], workspace.palette());
    let painter = ui.painter().with_clip_rect(pane.rect);
    for at in workspace.shown(run).warnings.iter().filter_map(|warning| warning.at) {
        for (width, ink) in [(4.5, palette.background), (2.2, palette.warning)] {
            painter.circle_stroke(pane.screen_from_world(at), 18.0 - 0.5 * width, Stroke::new(width, colour(ink)));
        }
    }
}

fn paint(ui: &Ui, run: usize, drawing: &Drawing, workspace: &Workspace) {
    let pane = workspace.panes[run];
    ui.painter().add(field::shape(run, pane, drawing.texels.clone(), workspace.colour_range()));
    Canvas::new(ui.painter(), pane, workspace.display)
        .draw(drawing.marks.iter().chain(&failed_outlines(workspace, run)));
    ring_warnings(ui, run, workspace);
    numbers::show(ui, run, workspace);
    let edge = Stroke::new(1.0, colour(workspace.palette().muted).gamma_multiply(0.6));
    ui.painter().rect_stroke(pane.rect, 0.0, edge, egui::StrokeKind::Outside);
    titles::show(ui, run, workspace);
}

fn show(mut screen: ResMut<Screen>, mut workspace: ResMut<Workspace>, mut drawings: Local<Vec<Drawing>>) {
    let room = screen.free;
    let size = workspace.box_size();
    let count = workspace.runs().len();
    let arrangement = Arrangement::best(room.size(), size, count);
    workspace.panes = arrangement.panes(room, size, workspace.view().camera, screen.context.pixels_per_point());
    drawings.resize_with(count, Drawing::default);
    for (run, drawing) in drawings.iter_mut().enumerate() {
        if drawing.update(
            &workspace.frames[run],
            workspace.look(),
            workspace.panes[run].visible,
            workspace.ranges.speed.range.high,
        ) {
            screen.stay_awake();
        }
    }
    screen.lay_out("stage", |ui| {
        for (run, drawing) in drawings.iter().enumerate() {
            paint(ui, run, drawing, &workspace);
        }
        colour_bar::show(ui, &mut workspace);
    });
}
