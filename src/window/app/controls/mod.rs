//! What a lecturer touches, in order: scene, scheme, κ, μ, Δt. Each control reads the state that the next step uses.

mod bodies;
mod channel;
mod folds;

use bevy::prelude::App;
use bevy_egui::egui::{self, Ui};

use super::base::actions::Request;
use super::base::knobs::{knob, method_picker, run_picker, switch, time_step};
use super::base::labels::short_title;
use super::base::screen::{Draw, add_panel};
use super::base::widgets::{column, note};
use super::base::workspace::{Sheet, Workspace};
use crate::output::picture::Field;
use crate::scene::{Order, Scheme, table};

const WIDTH: f32 = 236.0;

const SCHEMES: [(Scheme, &str, &str); 2] = [
    (
        Scheme::SemiImplicit,
        "Semi-implicit",
        "Takes the force where the membrane is going to be. Stable at any time step.",
    ),
    (Scheme::Explicit, "Explicit", "Takes the force where the membrane is now. Blows up if the time step is too long."),
];

const ORDERS: [(Order, &str, &str); 2] = [
    (Order::Second, "2nd order", "BDF2. Halving Δt cuts the error by four, and the step adds little friction."),
    (Order::First, "1st order", "The paper's step. Halving Δt halves the error, which acts like extra friction."),
];

pub fn plugin(app: &mut App) {
    add_panel(app, Draw::Controls, show);
}

fn scene_picker(ui: &mut Ui, workspace: &mut Workspace) {
    let present = workspace.shown(0).start.clone();
    let button = egui::Button::new(short_title(&present.title)).right_text("Gallery").truncate();
    let tip = "The scene: a starting shape with its settings. Click to choose another from the gallery.";
    if ui.add_sized([ui.available_width(), 24.0], button).on_hover_text(tip).clicked() {
        workspace.requests.push(Request::ShowGallery);
    }
    if !present.caption.is_empty() {
        note(ui, present.caption.chars().take(300).collect::<String>());
    }
}

fn basics(ui: &mut Ui, workspace: &mut Workspace) {
    let solver = workspace.shown(workspace.chosen()).parameters.solver;
    switch(ui, workspace, table::SCHEME, solver.scheme, &SCHEMES);
    ui.add_space(4.0);
    knob(ui, workspace, table::KAPPA);
    knob(ui, workspace, table::MU);
    time_step(ui, workspace);
    ui.add_space(4.0);
    method_picker(ui, workspace);
    let order = ui.add_enabled_ui(solver.has_second_order(), |ui| {
        switch(ui, workspace, table::ORDER, solver.order_in_use(), &ORDERS)
    });
    order
        .response
        .on_disabled_hover_text("With cut cells, only the conservative, semi-implicit variant has a second order.");
}

fn field_picker(ui: &mut Ui, workspace: &mut Workspace) {
    let present = workspace.view().field;
    let picker = egui::ComboBox::from_id_salt("field").width(ui.available_width()).truncate();
    let picker = picker.selected_text(present.label()).show_ui(ui, |ui| {
        for option in Field::ALL {
            let tip = match option {
                Field::Pressure => "It jumps at the membrane.",
                Field::RelativePressure => "Takes the jump away, to show the small variation on each side.",
                Field::Speed => "How fast the fluid moves.",
                Field::Vorticity => "How fast the fluid spins; counter-clockwise is positive.",
                Field::VelocityX => "Rightward is positive.",
                Field::VelocityY => "Upward is positive.",
                Field::None => "Only the layers.",
            };
            if ui.selectable_label(option == present, option.label()).on_hover_text(tip).clicked() {
                workspace.change_view(move |view| view.field = option);
            }
        }
    });
    picker.response.on_hover_text("What the colours show (F).");
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let is_folded = workspace.view().folds_controls && workspace.bookmark().is_some();
    if workspace.display.hides_panels || workspace.sheet(ui).map_or(is_folded, |sheet| sheet != Sheet::Controls) {
        return;
    }
    column(ui, ("controls", egui::Panel::left), WIDTH, |ui| {
        scene_picker(ui, workspace);
        ui.add_space(4.0);
        if workspace.is_comparing() {
            run_picker(ui, workspace);
            ui.separator();
        }
        basics(ui, workspace);
        ui.add_space(4.0);
        field_picker(ui, workspace);
        ui.separator();
        folds::show(ui, workspace);
    });
}
