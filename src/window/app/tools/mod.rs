//! The pointer on the stage: moving the view, using the tools, and inspecting the flow.

mod gestures;
mod pointer;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, CursorIcon, PointerButton, Response, Ui};

use self::gestures::PointerGesture;
use self::pointer::Pointer;
use super::base::canvas::Canvas;
use super::base::layout::Pane;
use super::base::screen::{Draw, Screen};
use super::base::workspace::Workspace;
use crate::geometry::Point;
use crate::output::picture::Mark;
use crate::solver::body::BodyId;
use crate::window::experiment::Command;
use crate::window::view::Tool;

/// The drag under way, and the run in whose pane it began.
#[derive(Default)]
pub struct Hand(Option<(usize, PointerGesture)>);

pub fn plugin(app: &mut App) {
    let system = |mut screen: ResMut<Screen>, mut workspace: ResMut<Workspace>, mut hand: Local<Hand>| {
        screen.lay_out("tools", |ui| hand.follow(ui, &mut workspace));
    };
    app.add_systems(EguiPrimaryContextPass, system.in_set(Draw::Tools));
}

fn move_camera(response: &Response, pane: Pane, is_panning: bool, workspace: &mut Workspace) {
    let is_panning =
        is_panning || response.dragged_by(PointerButton::Secondary) || response.dragged_by(PointerButton::Middle);
    let drag = if is_panning { response.drag_delta() } else { egui::Vec2::ZERO };
    // Only a hovered pane zooms, so scrolling a panel leaves the view alone.
    let factor = response.ctx.input(|input| input.zoom_delta() * (0.004 * input.smooth_scroll_delta.y).exp());
    let fixed = response.hover_pos().filter(|_| factor != 1.0).map(|at| pane.world_from_screen(at));
    if drag != egui::Vec2::ZERO || fixed.is_some() {
        let centre = pane.world_from_screen(pane.rect.center() - drag);
        workspace.change_view(move |view| {
            view.camera.centre = centre;
            view.camera = fixed.map_or(view.camera, |fixed| view.camera.zoomed(factor.into(), fixed));
        });
    }
}

/// The selection, the profile's line and the inspected cell.
fn standing_marks(workspace: &Workspace, run: usize) -> Vec<Mark> {
    let (state, colour) = (workspace.shown(run), workspace.palette().accent);
    let mut marks =
        workspace.selected().map_or(Vec::new(), |item| gestures::outline(item, state, Point::zeros(), colour));
    if let Some(at) = workspace.view().cell {
        let grid = state.parameters.grid();
        // It is drawn just within the cell, so that it leaves the cell's ghost faces in sight.
        let corners = [[0.06, 0.06], [0.94, 0.06], [0.94, 0.94], [0.06, 0.94]].map(Point::from);
        let points = corners.map(|corner| grid.world_from_local(grid.locate(at).0, corner)).into();
        marks.push(Mark::Loop { points, width: 2.0, colour, dashed: false });
    }
    if let Some(ends) = workspace.view().profile {
        marks.push(Mark::Line { points: ends.into(), width: 2.0, colour });
        marks.push(Mark::Dot { at: ends[0], radius: 4.5, colour });
    }
    marks
}

impl Hand {
    pub fn follow(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let pointing_before = workspace.pointing.take();
        self.0.take_if(|(run, _)| *run >= workspace.panes.len());
        for run in 0..workspace.panes.len() {
            self.follow_in_pane(ui, run, workspace);
        }
        // The strip and the cards come before the stage, so they show this in the next frame.
        if workspace.pointing != pointing_before {
            ui.request_repaint();
        }
    }

    fn follow_in_pane(&mut self, ui: &mut Ui, run: usize, workspace: &mut Workspace) {
        let (pane, state) = (workspace.panes[run], workspace.shown(run).clone());
        let response = ui.interact(pane.rect, egui::Id::new(("pane", run)), egui::Sense::click_and_drag());
        let pointer = |at: egui::Pos2| Pointer::new(pane.world_from_screen(at), pane.world_per_point().x, &state);
        let (pressed_at, latest) = ui.input(|input| (input.pointer.press_origin(), input.pointer.latest_pos()));

        if (response.clicked() || response.drag_started()) && run != workspace.chosen() {
            workspace.send(Command::ChooseRun(run));
        }
        if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            gestures::click(&pointer(at), workspace);
        }
        if let Some(at) = pressed_at.filter(|_| response.drag_started_by(PointerButton::Primary)) {
            self.0 = Some((run, PointerGesture::begin(&pointer(at), workspace)));
        }
        if let Some((_, gesture)) = self.0.as_mut().filter(|(began_in, _)| *began_in == run) {
            // A slow frame may hold many moves, and a drawing needs them all.
            let moves = ui.input(|input| {
                let position =
                    |event: &egui::Event| if let egui::Event::PointerMoved(at) = event { Some(*at) } else { None };
                input.events.iter().filter_map(position).collect::<Vec<egui::Pos2>>()
            });
            for at in moves {
                gesture.pass(&pointer(at));
            }
            if let Some(at) = latest {
                gesture.drag(&pointer(at), ui.input(|input| input.stable_dt).into(), workspace);
            }
            ui.request_repaint();
        }
        move_camera(&response, pane, matches!(self.0, Some((_, PointerGesture::Pan))), workspace);
        if let Some((_, gesture)) = self.0.take_if(|(began_in, _)| *began_in == run && !response.dragged()) {
            gesture.end(&state, workspace);
        }

        let mut marks = standing_marks(workspace, run);
        marks.extend(self.0.iter().flat_map(|(_, gesture)| gesture.marks(&state, workspace.palette())));
        Canvas::new(ui.painter(), pane, workspace.display).draw(&marks);
        if let Some(at) = response.hover_pos().filter(|&at| pane.rect.contains(at) && !response.dragged()) {
            let is_grabbable = workspace.view().tool == Tool::Grab
                && (pointer(at).nearby_vertex().is_some() || matches!(pointer(at).item(), Some(BodyId::Obstacle(_))));
            let is_at_an_end = matches!(workspace.view().tool, Tool::Grab | Tool::Draw | Tool::Arrange)
                && pointer(at).nearby_end().is_some();
            ui.set_cursor_icon(match (is_at_an_end, is_grabbable) {
                (true, _) => CursorIcon::PointingHand,
                (_, true) => CursorIcon::Grab,
                _ => CursorIcon::Crosshair,
            });
            workspace.pointing = Some((run, pane.world_from_screen(at)));
        }
    }
}
