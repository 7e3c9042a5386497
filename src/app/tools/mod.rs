//! The pointer on the stage: moving the view, hands on the membrane, and looking closer.

mod gestures;
mod inspect;

pub use inspect::cell_card;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, PointerButton, Response};

use self::gestures::{Gesture, Pointer};
use super::Draw;
use super::screen::Screen;
use super::stage::{Canvas, Stage};
use super::transport::Transport;
use super::view::View;
use crate::geometry::Point;
use crate::lesson::Tool;

/// Each tool with its label and how to use it.
pub const TOOLS: [(Tool, &str, &str); 6] = [
    (Tool::Grab, "Grab", "Drag a membrane to pull it, and let go. Drag elsewhere to pan."),
    (Tool::Stir, "Stir", "Drag through the fluid to stir it."),
    (Tool::Draw, "Draw", "Draw a closed shape and release it. It replaces any membrane in its way."),
    (Tool::Arrange, "Arrange", "Click a membrane to select it, and drag to move it. Click free fluid to add one."),
    (Tool::Profile, "Profile", "Drag a line across the box to plot pressure and velocity along it."),
    (Tool::Cell, "Cell", "Click a cut cell to see its parts, nodes and ghost faces."),
];

#[derive(Resource, Default)]
pub struct Tools {
    pub tool: Tool,
    /// The membrane that the material controls act on; all of them if `None`.
    pub selected: Option<usize>,
    pub profile: Option<[Point; 2]>,
    /// A point in the inspected cell.
    pub cell: Option<Point>,
    /// The drag under way, and the pane that it began in.
    gesture: Option<(usize, Gesture)>,
}

impl Tools {
    pub fn put_away(&mut self) {
        (self.tool, self.selected, self.profile, self.cell) = (Tool::Grab, None, None, None);
    }

    /// How to use the tool in hand, unless it is the usual one.
    pub fn hint(&self) -> Option<&'static str> {
        TOOLS[1..].iter().find(|entry| entry.0 == self.tool).map(|entry| entry.2)
    }
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Tools>().add_systems(EguiPrimaryContextPass, follow_pointer.in_set(Draw::Tools));
}

fn move_camera(response: &Response, canvas: &Canvas, is_panning: bool, view: &mut View) {
    if is_panning || response.dragged_by(PointerButton::Secondary) || response.dragged_by(PointerButton::Middle) {
        let drag = response.drag_delta();
        view.camera = view.camera.panned(Point::new((-drag.x).into(), drag.y.into()) * canvas.world_per_point());
    }
    // Only a hovered pane zooms, so scrolling a panel leaves the view alone.
    if let Some(pointer) = response.hover_pos() {
        let factor = response.ctx.input(|input| input.zoom_delta() * (0.004 * input.smooth_scroll_delta.y).exp());
        if factor != 1.0 {
            view.camera = view.camera.zoomed(factor.into(), canvas.world_from_screen(pointer));
        }
    }
}

fn follow_pointer(
    mut screen: ResMut<Screen>,
    stage: Res<Stage>,
    mut tools: ResMut<Tools>,
    mut transport: ResMut<Transport>,
    mut view: ResMut<View>,
) {
    let mut responses: Vec<Response> = Vec::new();
    screen.lay_out("stage", |ui| {
        responses.extend(
            stage
                .panes
                .iter()
                .enumerate()
                .map(|(k, pane)| ui.interact(pane.rect, egui::Id::new(("pane", k)), egui::Sense::click_and_drag())),
        );
    });
    let membranes = transport.shown(transport.chosen()).membranes.len();
    tools.selected = tools.selected.filter(|&selected| selected < membranes);

    for (index, response) in responses.iter().enumerate() {
        let (canvas, frame) = (stage.canvas(index, &screen, &view), &stage.panes[index].frame);
        let (pressed_at, latest, seconds) =
            screen.context.input(|input| (input.pointer.press_origin(), input.pointer.latest_pos(), input.stable_dt));
        let pointer = |at: egui::Pos2| {
            Pointer::new(canvas.world_from_screen(at), canvas.world_per_point(), seconds.into(), &frame.state)
        };
        if response.clicked() || response.drag_started() {
            transport.chosen_run = index;
        }
        if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            gestures::click(&pointer(at), &mut tools, &mut transport);
        }
        if let Some(at) = pressed_at.filter(|_| response.drag_started_by(PointerButton::Primary)) {
            tools.gesture = Some((index, Gesture::begin(&pointer(at), &mut tools, &mut transport)));
        }
        if let Some((pane, mut gesture)) = tools.gesture.take_if(|(pane, _)| *pane == index) {
            latest.into_iter().for_each(|at| gesture.drag(&pointer(at), &mut tools, &transport));
            tools.gesture = Some((pane, gesture));
            screen.context.request_repaint();
        }
        move_camera(response, &canvas, matches!(tools.gesture, Some((_, Gesture::Pan))), &mut view);

        canvas.draw(&inspect::marks(&tools, frame, view.palette()));
        tools.gesture.iter().for_each(|(_, gesture)| canvas.draw(&gesture.marks(&frame.state, view.palette())));
        if let Some(at) = response.hover_pos().filter(|&at| response.rect.contains(at) && !response.dragged()) {
            let is_grabbable = tools.tool == Tool::Grab && pointer(at).nearby_vertex().is_some();
            screen.context.set_cursor_icon(if is_grabbable {
                egui::CursorIcon::Grab
            } else {
                egui::CursorIcon::Crosshair
            });
            inspect::readout(&screen.context, response.rect, frame, canvas.world_from_screen(at), &view);
        }
    }
    if let Some((_, gesture)) = tools.gesture.take_if(|(pane, _)| !responses.get(*pane).is_some_and(Response::dragged))
    {
        gesture.end(&tools, &mut transport);
    }
    if view.camera != stage.camera {
        screen.context.request_repaint();
    }
}
