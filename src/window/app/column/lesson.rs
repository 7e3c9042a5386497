//! A lesson's page: its text, its question and answer, and the numbers and controls that it talks about.

use bevy_egui::egui::{self, Align, Layout, RichText, Ui};

use super::readings;
use crate::window::app::base::actions::Action;
use crate::window::app::base::knobs::{control, run_picker};
use crate::window::app::base::style::{BODY, colour};
use crate::window::app::base::widgets::{closable_heading, fitted_text, note};
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::{Bookmark, Command};
use crate::window::lesson::Answer;

/// They stand above the text, so that they stay under the pointer from page to page.
fn buttons(ui: &mut Ui, open: &Bookmark, workspace: &mut Workspace) {
    let count = open.lesson.pages.len();
    for (label, by, is_enabled, tip) in [
        ("←", -1, open.index > 0, "The page before (←)."),
        ("→", 1, open.index + 1 < count, "The next page (→)."),
        ("Again", 0, true, "Set this page up again."),
    ] {
        if ui.add_enabled(is_enabled, egui::Button::new(label)).on_hover_text(tip).clicked() {
            workspace.send(Command::TurnPage(by));
        }
    }
    ui.weak(format!("{} of {count}", open.index + 1));
    if workspace.sheet(ui).is_some() {
        return;
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let controls = egui::Button::new("Controls").selected(!workspace.view().folds_controls);
        if ui.add(controls).on_hover_text("Show or fold away the panel of controls.").clicked() {
            workspace.change_view(|view| view.folds_controls ^= true);
        }
    });
}

/// Returns the height that the answer would add if it were shown.
fn answer(ui: &mut Ui, answer: &Answer, workspace: &mut Workspace) -> f32 {
    let is_shown = workspace.view().shows_answer;
    let button = egui::Button::new("Answer").selected(is_shown);
    if ui.add(button).on_hover_text("Show or hide the answer, with the numbers of the run on the screen (A).").clicked()
    {
        workspace.act(Action::Answer);
    }
    // The room is measured with numbers of one width, so that the layout holds still while the run plays.
    let widest = answer.text(|_, _| Some(-88.88));
    let room = fitted_text(ui, widest, (BODY, ui.visuals().text_color()), ui.available_width(), usize::MAX).size().y;
    if !is_shown {
        return room + ui.spacing().item_spacing.y;
    }
    ui.scope(|ui| {
        ui.set_min_height(room);
        ui.label(answer.text(|run, gauge| workspace.read(run, gauge)));
    });
    0.0
}

/// Returns the height that the page will grow by when its answer is shown.
pub fn show(ui: &mut Ui, workspace: &mut Workspace) -> f32 {
    let Some(open) = workspace.bookmark().cloned() else { return 0.0 };
    let page = open.page();
    if closable_heading(ui, RichText::new(&open.lesson.title).small().weak(), "Leave the lesson and keep the scene.") {
        workspace.send(Command::CloseLesson);
    }
    ui.horizontal(|ui| buttons(ui, &open, workspace));
    ui.heading(&page.title);
    ui.label(page.text.trim());
    if !page.ask.is_empty() {
        ui.colored_label(colour(workspace.palette().accent), format!("▸ {}", page.ask.trim()));
    }
    let answer_room = page.answer.as_ref().map_or(0.0, |text| answer(ui, text, workspace));
    if page.ask.contains("Space") && ui.input(egui::InputState::has_touch_screen) {
        note(ui, "With no keyboard, use the Play button under the stage.");
    }
    ui.separator();
    readings::show(ui, workspace, &page.readings);
    if let Some(controls) = page.controls.as_ref().filter(|rows| !rows.is_empty() && workspace.view().folds_controls) {
        if workspace.is_comparing() {
            run_picker(ui, workspace);
        }
        controls.iter().for_each(|parameter| control(ui, workspace, parameter));
    }
    answer_room
}
