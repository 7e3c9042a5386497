//! The list of keyboard shortcuts.

use bevy::prelude::{Res, ResMut};
use bevy_egui::egui;

use crate::app::actions::{COMMAND_SHORTCUTS, SHORTCUTS};
use crate::app::screen::Screen;
use crate::app::style::colour;
use crate::app::view::View;

pub fn show(screen: Res<Screen>, mut view: ResMut<View>) {
    let (accent, rows) = (colour(view.palette().accent), [SHORTCUTS, COMMAND_SHORTCUTS].concat());
    let (left, right) = rows.split_at(rows.len().div_ceil(2));
    let window = egui::Window::new("Keyboard shortcuts").open(&mut view.shows_help).collapsible(false).resizable(false);
    window.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).show(&screen.context, |ui| {
        egui::Grid::new("shortcuts").spacing([18.0, 5.0]).show(ui, |ui| {
            for (index, first) in left.iter().enumerate() {
                for (keys, effect, _) in std::iter::once(first).chain(right.get(index)) {
                    ui.colored_label(accent, *keys);
                    ui.label(*effect);
                }
                ui.end_row();
            }
        });
    });
}
