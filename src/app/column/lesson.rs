//! A lesson's page.

use bevy_egui::egui::{self, RichText, Ui};

use crate::app::base::style::colour;
use crate::app::base::widgets::closable_heading;
use crate::app::base::workspace::Workspace;
use crate::experiment::Command;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let Some(open) = workspace.bookmark().cloned() else { return };
    let (page, count) = (open.page(), open.lesson.pages.len());
    if closable_heading(ui, RichText::new(&open.lesson.title).small().weak(), "Leave the lesson and keep the scene.") {
        workspace.send(Command::CloseLesson);
    }
    // Above the text, so that the buttons stay under the pointer from page to page.
    ui.horizontal(|ui| {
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
    });
    ui.heading(&page.title);
    ui.label(page.text.trim());
    if !page.ask.is_empty() {
        ui.colored_label(colour(workspace.palette().accent), format!("▸ {}", page.ask.trim()));
    }
    ui.separator();
}
