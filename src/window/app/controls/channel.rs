//! The box, its ends, and what drives the fluid through it.

use bevy_egui::egui::Ui;

use crate::geometry::Ends;
use crate::scene::{WallFlow, table};
use crate::window::app::base::knobs::{control, knob, rows_in, switch, toggle};
use crate::window::app::base::labels::Choice;
use crate::window::app::base::widgets::number_box;
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::{Change, Command};

const ENDS: [Choice<Ends>; 3] = [
    (Ends::Walls, "Closed", "Walls on all four sides."),
    (Ends::Periodic, "Periodic", "What leaves at one end comes back at the other."),
    (Ends::Open, "Open", "Fluid enters at the left and leaves at the right."),
];

const FLOWS: [Choice<WallFlow>; 6] = [
    (WallFlow::Still, "Still", "Nothing drives the fluid."),
    (WallFlow::Shear, "Shear", "The top moves right and the bottom left."),
    (WallFlow::Extension, "Extend", "Fluid enters at the top and bottom, and leaves at the sides."),
    (WallFlow::Lid, "Lid", "Only the top slides."),
    (WallFlow::Poiseuille, "Stream", "Poiseuille flow along the channel. The rate is its speed in the middle."),
    (WallFlow::Uniform, "Plug", "The fluid comes in at one speed across the whole inlet."),
];

fn size(ui: &mut Ui, workspace: &mut Workspace, present: [f64; 2]) {
    let (mut typed, Some(range)) = (present, workspace.shown(0).parameters.range_of(table::BOX_SIZE)) else { return };
    for (label, side) in ["Width", "Height"].into_iter().zip(&mut typed) {
        ui.label(label);
        // The size can be typed but not dragged, since each new size restarts the fluid from rest.
        ui.add(number_box(side, range.clone()).speed(0.0))
            .on_hover_text("Click to type. The fluid starts again from rest.")
            .on_disabled_hover_text("Compared runs share the size of their box.");
    }
    if typed != present {
        workspace.send(Command::Change(Change::set(table::BOX_SIZE, typed)));
    }
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let parameters = workspace.shown(workspace.chosen()).parameters;
    ui.add_enabled_ui(!workspace.is_comparing(), |ui| ui.horizontal(|ui| size(ui, workspace, parameters.domain.size)));
    switch(ui, workspace, table::ENDS, parameters.domain.ends, &ENDS);
    let flows: Vec<Choice<WallFlow>> =
        FLOWS.into_iter().filter(|(flow, ..)| flow.suits(parameters.domain.ends)).collect();
    switch(ui, workspace, table::FLOW, parameters.walls.flow, &flows);
    knob(ui, workspace, table::RATE);
    toggle(ui, workspace, table::CONVECTION, parameters.fluid.convection);
    control(ui, workspace, table::SLIP);
    rows_in(table::Fold::Fluid, ui, workspace);
}
