//! What stands beside the stage: a lesson on its left, and the cards and the plots on its right.
//! The plots go beneath it if that leaves it larger.

mod cell;
mod equations;
mod lesson;
mod matrix;
mod plots;
mod readings;
mod typeset;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Ui, vec2};

use self::matrix::MatrixCard;
use self::plots::Plots;
use super::base::layout::Arrangement;
use super::base::screen::{Draw, Screen};
use super::base::widgets::column;
use super::base::workspace::{Sheet, Workspace};
use crate::window::view::Card;

const LESSON_WIDTH: f32 = 316.0;

#[derive(Resource, Default)]
pub struct Column {
    matrix: MatrixCard,
    /// Whether the cards, and the plots, have found room under the lesson in this frame.
    has_placed_cards: bool,
    has_placed_plots: bool,
}

pub fn plugin(app: &mut App) {
    for (place, show) in
        [(Draw::Lesson, Column::show_lesson as fn(&mut Column, &mut Ui, &mut Workspace)), (Draw::Column, Column::show)]
    {
        let id = format!("{place:?}");
        let system = move |mut screen: ResMut<Screen>, mut workspace: ResMut<Workspace>, mut column: ResMut<Column>| {
            screen.lay_out(&id, |ui| show(&mut column, ui, &mut workspace));
        };
        app.init_resource::<Column>().add_systems(EguiPrimaryContextPass, system.in_set(place));
    }
}

/// About how much height the cards that are on would take under a lesson.
fn cards_height(workspace: &Workspace) -> f32 {
    let method = |run: usize| workspace.shown(run).parameters.solver.method;
    let height = |card: &Card| match card {
        Card::Equations if workspace.runs().any(|run| method(run) != method(0)) => 320.0,
        Card::Equations => 170.0,
        Card::Matrix => 380.0,
        Card::Spectrum => 0.0,
    };
    workspace.view().cards.iter().map(height).sum::<f32>() + workspace.view().cell.map_or(0.0, |_| 220.0)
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
    let least = (0.26 * room.y).max(155.0).round();
    let with_row = scale(vec2(width, room.y - least));
    // It grows into any height that the stage has no use for.
    let heights = [0.45, 0.38, 0.32].map(|share: f32| (share * room.y).round().max(least));
    let height = heights.into_iter().find(|height| scale(vec2(width, room.y - height)) >= with_row).unwrap_or(least);
    (with_row >= with_column && !plots.is_empty() && plots.fit_in_row(width - 24.0)).then_some(height)
}

impl Column {
    /// `bottom` is as far down as can be seen without scrolling.
    fn cards(&mut self, ui: &mut Ui, workspace: &mut Workspace, bottom: f32) {
        if workspace.view().cards.contains(&Card::Equations) {
            equations::show(ui, workspace);
        }
        if workspace.view().cards.contains(&Card::Matrix) {
            self.matrix.show(ui, workspace, bottom - ui.cursor().top());
        }
        cell::show(ui, workspace);
    }

    /// On an upright screen, the cards and the plots follow the lesson's page, or have the sheet to themselves.
    fn show_sheet(&mut self, ui: &mut Ui, workspace: &mut Workspace, sheet: Sheet) {
        if matches!(sheet, Sheet::Lesson | Sheet::Plots) && !workspace.display.hides_panels {
            let page = workspace.bookmark().map(|open| open.index);
            column(ui, (&format!("{sheet:?} {page:?}"), egui::Panel::left), 0.0, |ui| {
                let height = ui.clip_rect().height() - 20.0;
                if sheet == Sheet::Lesson {
                    lesson::show(ui, workspace);
                }
                self.cards(ui, workspace, ui.cursor().top() + 2.0 * height);
                let plots = Plots::new(workspace);
                plots.in_column(ui, workspace, plots.room_for(height));
            });
        }
    }

    /// The lesson has the window's full height. The cards and the plots go under it if they fit there, even with the answer shown.
    pub fn show_lesson(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        (workspace.is_preparing, self.has_placed_cards, self.has_placed_plots) = Default::default();
        if let Some(sheet) = workspace.sheet(ui) {
            return self.show_sheet(ui, workspace, sheet);
        } else if workspace.bookmark().is_none() {
            return;
        }
        let height = ui.available_height();
        column(ui, ("lesson", egui::Panel::left), LESSON_WIDTH, |ui| {
            let bottom = ui.cursor().top() + height - 20.0;
            let answer_room = lesson::show(ui, workspace);
            self.has_placed_cards = cards_height(workspace) <= bottom - ui.cursor().top() - answer_room;
            if self.has_placed_cards {
                self.cards(ui, workspace, bottom);
            }
            let (plots, left) = (Plots::new(workspace), bottom - ui.cursor().top() - answer_room);
            self.has_placed_plots = plots.fit_in_column(left);
            if self.has_placed_plots {
                plots.in_column(ui, workspace, left);
            }
        });
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        if (workspace.display.hides_panels && workspace.bookmark().is_none()) || workspace.sheet(ui).is_some() {
            return;
        }
        let plots = if self.has_placed_plots { Plots::default() } else { Plots::new(workspace) };
        let (room, has_cards) = (ui.available_size(), cards_height(workspace) > 0.0 && !self.has_placed_cards);
        let width = (0.3 * room.x).clamp(280.0, 400.0).round();
        let row = row_height(room, width, has_cards, &plots, workspace);
        if has_cards || (row.is_none() && !plots.is_empty()) {
            column(ui, ("column", egui::Panel::right), width, |ui| {
                let bottom = ui.cursor().top() + room.y;
                if has_cards {
                    self.cards(ui, workspace, bottom);
                }
                if row.is_none() {
                    plots.in_column(ui, workspace, bottom - ui.cursor().top() - 20.0);
                }
            });
        }
        if let Some(height) = row {
            let frame = egui::Frame::new().fill(ui.visuals().panel_fill).inner_margin(egui::Margin::symmetric(12, 6));
            let panel = egui::Panel::bottom("plots").resizable(false).exact_size(height).frame(frame);
            panel.show(ui, |ui| plots.in_row(ui, workspace));
        }
    }
}
