//! A slider or a switch for one row of the table of parameters.

use bevy_egui::egui::{Rect, Ui};

use crate::app::base::widgets::{segments, slider};
use crate::app::base::workspace::Workspace;
use crate::experiment::{Change, Command};
use crate::scene::table::{self, Fold, Parameter, Value};

/// Returns the span that its handle travels over, or `None` if there is nothing for it to set.
pub fn knob(ui: &mut Ui, workspace: &mut Workspace, parameter: Parameter) -> Option<Rect> {
    knob_beside(ui, workspace, parameter, |_| ())
}

/// The same, with a small control `beside` its label.
pub fn knob_beside(
    ui: &mut Ui,
    workspace: &mut Workspace,
    parameter: Parameter,
    beside: impl FnOnce(&mut Ui),
) -> Option<Rect> {
    let before = workspace.value(parameter)?;
    let mut value = before;
    let rail = slider(
        ui,
        (parameter.label, parameter.help),
        &mut value,
        parameter.allowed.range()?,
        parameter.logarithmic_from,
        beside,
    );
    if value != before {
        workspace.send(Command::Drag(parameter, value));
    }
    Some(rail)
}

/// A row of buttons, each with its value, label and tooltip.
pub fn switch<T: PartialEq + Copy + Into<Value>>(
    ui: &mut Ui,
    workspace: &mut Workspace,
    parameter: Parameter,
    present: T,
    options: &[(T, &str, &str)],
) {
    if let Some(option) = segments(ui, present, options) {
        workspace.send(Command::Change(Change::set(parameter, option)));
    }
}

pub fn toggle(ui: &mut Ui, workspace: &mut Workspace, parameter: Parameter, mut is_on: bool) {
    if ui.checkbox(&mut is_on, parameter.label).on_hover_text(parameter.help).changed() {
        workspace.send(Command::Change(Change::set(parameter, is_on)));
    }
}

/// A control for each row that asks to be in this fold.
pub fn rows_in(fold: Fold, ui: &mut Ui, workspace: &mut Workspace) {
    for parameter in table::of_a_run().filter(|row| row.fold == Some(fold)) {
        match workspace.setting(parameter) {
            Some(Value::Switch(is_on)) => toggle(ui, workspace, parameter, is_on),
            _ => drop(knob(ui, workspace, parameter)),
        }
    }
}
