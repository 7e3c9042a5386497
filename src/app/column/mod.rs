//! What stands beside the stage: the lesson, the cards and the plots. The plots go beneath it if that leaves it larger.

mod cell;
mod equations;
mod formula;
mod lesson;
mod matrix;
mod plots;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Ui, vec2};

pub use self::matrix::MatrixCard;
use self::plots::Plots;
use super::base::layout::Arrangement;
use super::base::screen::{Draw, Screen};
use super::base::widgets::column;
use super::base::workspace::Workspace;
use crate::view::Card;

pub fn plugin(app: &mut App) {
    let system = |mut screen: ResMut<Screen>, mut workspace: ResMut<Workspace>, mut matrix: Local<MatrixCard>| {
        screen.lay_out("column", |ui| show(ui, &mut workspace, &mut matrix));
    };
    app.add_systems(EguiPrimaryContextPass, system.in_set(Draw::Column));
}

/// The height of a row of plots, if the stage is at least as large with them there as with them in the column.
fn row_height(
    room: egui::Vec2,
    column_width: f32,
    has_cards: bool,
    plots: &Plots,
    workspace: &Workspace,
) -> Option<f32> {
    let scale = |room: egui::Vec2| Arrangement::best(room, workspace.box_size(), workspace.runs().len()).scale;
    let with_column = scale(room - vec2(column_width, 0.0));
    let width = room.x - if has_cards { column_width } else { 0.0 };
    let least = (0.26 * room.y).max(150.0).round();
    let with_row = scale(vec2(width, room.y - least));
    // It grows into any height that the stage has no use for.
    let heights = [0.45, 0.38, 0.32].map(|share: f32| (share * room.y).round().max(least));
    let height = heights.into_iter().find(|height| scale(vec2(width, room.y - height)) >= with_row).unwrap_or(least);
    (with_row >= with_column && !plots.is_empty() && plots.fit_in_row(width - 24.0)).then_some(height)
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace, matrix: &mut MatrixCard) {
    workspace.is_preparing = false;
    if workspace.display.hides_panels && workspace.bookmark().is_none() {
        return;
    }
    let plots = Plots::new(workspace);
    let cards = workspace.view().cards.clone();
    let has_cards = workspace.bookmark().is_some()
        || workspace.view().cell.is_some()
        || cards.iter().any(|&card| card != Card::Spectrum);
    let room = ui.available_size();
    let width = (0.3 * room.x).clamp(if has_cards { 300.0 } else { 240.0 }, 400.0).round();
    let row = row_height(room, width, has_cards, &plots, workspace);
    if has_cards || (row.is_none() && !plots.is_empty()) {
        column(ui, egui::Panel::right("column"), width, |ui| {
            let top = ui.cursor().top();
            lesson::show(ui, workspace);
            if cards.contains(&Card::Equations) {
                equations::show(ui, workspace);
            }
            if cards.contains(&Card::Matrix) {
                let left = room.y - (ui.cursor().top() - top);
                matrix.show(ui, workspace, left);
            }
            cell::show(ui, workspace);
            if row.is_none() {
                let left = room.y - (ui.cursor().top() - top) - 20.0;
                plots.in_column(ui, workspace, left);
            }
        });
    }
    if let Some(height) = row {
        let frame = egui::Frame::new().fill(ui.visuals().panel_fill).inner_margin(egui::Margin::symmetric(12, 6));
        egui::Panel::bottom("plots")
            .resizable(false)
            .exact_size(height)
            .frame(frame)
            .show(ui, |ui| plots.in_row(ui, workspace));
    }
}
