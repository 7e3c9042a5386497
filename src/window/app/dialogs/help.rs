//! The list of keyboard shortcuts.

use bevy::prelude::App;
use bevy_egui::egui::{self, Ui};

use crate::window::app::base::actions::{COMMAND_SHORTCUTS, SHORTCUTS};
use crate::window::app::base::labels::chord;
use crate::window::app::base::screen::{Draw, add_panel};
use crate::window::app::base::style::colour;
use crate::window::app::base::workspace::Workspace;

pub fn plugin(app: &mut App) {
    add_panel(app, Draw::Overlays, show);
}

fn show(ui: &mut Ui, workspace: &mut Workspace) {
    if !workspace.display.shows_help {
        return;
    }
    let accent = colour(workspace.palette().accent);
    let plain = SHORTCUTS.iter().map(|&(keys, effect, _)| (keys.to_owned(), effect));
    let rows: Vec<(String, &str)> =
        plain.chain(COMMAND_SHORTCUTS.iter().map(|&(keys, effect, _)| (chord(keys), effect))).collect();
    let (left, right) = rows.split_at(rows.len().div_ceil(2));
    let window = egui::Window::new("Keyboard shortcuts").open(&mut workspace.display.shows_help);
    window.collapsible(false).resizable(false).anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).show(ui, |ui| {
        egui::Grid::new("shortcuts").spacing([18.0, 5.0]).show(ui, |ui| {
            for (index, first) in left.iter().enumerate() {
                for (keys, effect) in std::iter::once(first).chain(right.get(index)) {
                    ui.colored_label(accent, keys);
                    ui.label(*effect);
                }
                ui.end_row();
            }
        });
    });
}
