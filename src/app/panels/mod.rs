//! The panels around the stage.

mod controls;
mod folds;
mod help;
mod menus;
mod plots;
mod timeline;

pub use controls::METHODS;
pub use plots::charts;

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui};

use super::Draw;
use super::view::View;

pub fn plugin(app: &mut App) {
    let bars = (menus::show, controls::show, timeline::show).chain().run_if(|view: Res<View>| view.shows_panels);
    app.add_systems(
        EguiPrimaryContextPass,
        ((bars, plots::show).chain().in_set(Draw::Panels), help::show.in_set(Draw::Overlays)),
    );
}

/// A column of fixed width that scrolls.
fn column(ui: &mut egui::Ui, panel: egui::Panel, width: f32, add: impl FnOnce(&mut egui::Ui)) {
    let frame = egui::Frame::new().fill(ui.visuals().panel_fill);
    panel.resizable(false).exact_size(width).frame(frame).show(ui, |ui| {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            egui::Frame::new().inner_margin(egui::Margin::symmetric(12, 10)).show(ui, |ui| {
                ui.set_width(width - 25.0);
                add(ui);
            });
        });
    });
}
