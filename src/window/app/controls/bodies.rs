//! Choosing a body, and setting what it is made of or what moves it.

use bevy_egui::egui::{self, Ui};

use crate::scene::table::{self, Fold, Value};
use crate::solver::body::BodyId;
use crate::window::app::base::actions::Action;
use crate::window::app::base::knobs::{control, rows_in};
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::Command;
use crate::window::view::Tool;

fn picker(ui: &mut Ui, workspace: &mut Workspace) {
    let is_listed = |body: &BodyId| !matches!(body, BodyId::Probe(_));
    let listed: Vec<BodyId> = workspace.shown(workspace.chosen()).bodies.ids().into_iter().filter(is_listed).collect();
    let selected = workspace.selected().filter(is_listed);
    let name = |body: Option<BodyId>| body.map_or("All".to_owned(), |body| body.to_string());
    let picker = egui::ComboBox::from_id_salt("body").width(ui.available_width()).selected_text(name(selected));
    let picker = picker.show_ui(ui, |ui| {
        for option in std::iter::once(None).chain(listed.into_iter().map(Some)) {
            if ui.selectable_label(option == selected, name(option)).clicked() {
                workspace.send(Command::Select(option));
            }
        }
    });
    picker.response.on_hover_text("The body that κ and the controls below change.");
    ui.horizontal(|ui| {
        let tip = "Then click free fluid to add a membrane there, or drag a body to move it.";
        if ui.button("Add").on_hover_text(tip).clicked() {
            workspace.act(Action::Use(Tool::Arrange));
        }
        let remove = ui.add_enabled(selected.is_some(), egui::Button::new("Remove"));
        if remove.on_hover_text("Remove the selected body.").on_disabled_hover_text("Select one first.").clicked() {
            workspace.act(Action::Remove);
        }
    });
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    picker(ui, workspace);
    let has_membranes = !workspace.shown(workspace.chosen()).bodies.membranes().is_empty();
    if !matches!(workspace.selected(), Some(BodyId::Obstacle(_))) && (has_membranes || workspace.is_about_fibres()) {
        return rows_in(if workspace.is_about_fibres() { Fold::Fibres } else { Fold::Membranes }, ui, workspace);
    }
    control(ui, workspace, table::FREE);
    if workspace.setting(table::FREE) == Some(Value::Switch(true)) {
        rows_in(Fold::FreeObstacles, ui, workspace);
    } else {
        [table::SHIFT, table::TURN].into_iter().for_each(|parameter| control(ui, workspace, parameter));
    }
}
