//! Editing the scene as text: its title, its caption, and all that its file would say.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Rect, Ui, pos2, vec2};

use crate::base::input::SceneError;
use crate::scene::Scene;
use crate::solver::state::Snapshot;
use crate::window::app::base::actions::Request;
use crate::window::app::base::screen::{Draw, Screen};
use crate::window::app::base::style::SMALL;
use crate::window::app::base::widgets::{modal, note};
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::Command;
use crate::window::worker::Job;

/// The room for the numbers of the lines.
const GUTTER: i8 = 36;

#[derive(Clone, Default, PartialEq)]
struct Typed {
    title: String,
    caption: String,
    text: String,
}

/// A text, and what reading it gave.
type Verdict = (String, Result<Scene, SceneError>);

/// What is typed is kept while the editor is closed, until the scene changes.
#[derive(Default)]
pub struct Editor {
    is_open: bool,
    original: Typed,
    typed: Typed,
    verdict: Option<Verdict>,
    reading: Option<Job<Verdict>>,
    seeks_the_error: bool,
}

pub fn plugin(app: &mut App) {
    let system = |screen: Res<Screen>, mut workspace: ResMut<Workspace>, mut editor: Local<Editor>| {
        editor.show(&screen.context, &mut workspace);
    };
    app.add_systems(EguiPrimaryContextPass, system.in_set(Draw::Overlays));
}

impl Typed {
    fn of(state: &Snapshot) -> Self {
        let mut scene = state.start_scene();
        let (title, caption) = (std::mem::take(&mut scene.title), std::mem::take(&mut scene.caption));
        Self { title, caption, text: scene.to_toml().unwrap_or_default() }
    }
}

impl Editor {
    /// Reads the text in the background, since a large shape takes a while to check.
    fn check(&mut self, workspace: &Workspace) {
        if let Some(verdict) = Job::finish(&mut self.reading) {
            let failed = || (self.typed.text.clone(), Err(SceneError::new("this could not be read")));
            self.verdict = Some(verdict.unwrap_or_else(failed));
        }
        if self.reading.is_none() && self.outcome().is_none() {
            let text = self.typed.text.clone();
            self.reading = Some(Job::spawn(&workspace.waker, move || (text.clone(), Scene::from_toml(&text))));
        }
    }

    /// What the present text gives, once that is known.
    fn outcome(&self) -> Option<&Result<Scene, SceneError>> {
        self.verdict.as_ref().filter(|(text, _)| *text == self.typed.text).map(|(_, outcome)| outcome)
    }

    fn error(&self) -> Option<&SceneError> {
        self.verdict.as_ref()?.1.as_ref().err()
    }

    /// The text with the numbers of its lines. The line at fault is tinted.
    fn text_box(&mut self, ui: &mut Ui) {
        let faulty = self.error().and_then(|error| error.line);
        let margin = egui::Margin { left: GUTTER, ..egui::Margin::same(4) };
        let edit = egui::TextEdit::multiline(&mut self.typed.text).code_editor().margin(margin);
        let shown = edit.desired_width(f32::INFINITY).desired_rows(12).show(ui);
        let (mut line, mut starts_line, warning) = (1, true, ui.visuals().warn_fg_color);
        for row in &shown.galley.rows {
            let place = Rect::from_x_y_ranges(
                shown.response.rect.x_range(),
                row.rect().translate(shown.galley_pos.to_vec2()).y_range(),
            );
            if faulty == Some(line) {
                ui.painter().rect_filled(place, 0.0, warning.gamma_multiply(0.2));
                if std::mem::take(&mut self.seeks_the_error) {
                    ui.scroll_to_rect(place, Some(egui::Align::Center));
                }
            }
            if starts_line && ui.is_rect_visible(place) {
                let ink = if faulty == Some(line) { warning } else { ui.visuals().weak_text_color() };
                ui.painter().text(
                    pos2(shown.galley_pos.x - 8.0, place.center().y),
                    Align2::RIGHT_CENTER,
                    line,
                    SMALL,
                    ink,
                );
            }
            starts_line = row.ends_with_newline;
            line += usize::from(starts_line);
        }
    }

    /// New words alone leave the run as it is. A new text starts its scene from rest.
    fn command(&self) -> Option<Command> {
        let Typed { title, caption, text } = self.typed.clone();
        if text == self.original.text {
            return Some(Command::Describe(title, caption)).filter(|_| self.typed != self.original);
        }
        let mut scene = self.outcome()?.as_ref().ok()?.clone();
        // A whole file that is pasted brings its own words.
        for (words, typed) in [(&mut scene.title, title), (&mut scene.caption, caption)] {
            if words.is_empty() {
                *words = typed;
            }
        }
        Some(Command::Open(Arc::new(Snapshot::new(&scene).ok()?)))
    }

    fn buttons(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let is_new_text = self.typed.text != self.original.text;
        let is_ready =
            if is_new_text { self.outcome().is_some_and(Result::is_ok) } else { self.typed != self.original };
        let apply = egui::Button::new(if is_new_text { "Start this scene" } else { "Apply" }).selected(is_ready);
        if ui.add_enabled(is_ready, apply).on_hover_text("Undo comes back to the present run.").clicked() {
            self.command().into_iter().for_each(|command| workspace.send(command));
            (self.is_open, self.original) = Default::default();
        }
        if ui.button("Close").on_hover_text("Change nothing. What you typed is kept until the scene changes.").clicked()
        {
            self.is_open = false;
        }
        if ui
            .add_enabled(self.typed != self.original, egui::Button::new("Revert"))
            .on_hover_text("Drop what you typed.")
            .clicked()
        {
            self.typed = self.original.clone();
        }
        if let Some(error) = self.error() {
            let words = egui::Label::new(egui::RichText::new(error.to_string()).color(ui.visuals().warn_fg_color));
            self.seeks_the_error |=
                ui.add(words.wrap().sense(egui::Sense::click())).on_hover_text("Click to go to the line.").clicked();
        }
    }

    pub fn show(&mut self, context: &egui::Context, workspace: &mut Workspace) {
        if workspace.requests.extract_if(.., |request| matches!(request, Request::EditScene)).count() > 0 {
            let present = Typed::of(workspace.shown(workspace.chosen()));
            if present != self.original {
                *self = Self { original: present.clone(), typed: present, ..Self::default() };
            }
            self.is_open = true;
        }
        if !self.is_open {
            return;
        }
        let size = (context.content_rect().size() - vec2(70.0, 240.0)).clamp(vec2(220.0, 60.0), vec2(680.0, 600.0));
        let shown = modal(context, "editor", |ui| {
            ui.set_width(size.x);
            ui.heading("The scene as text");
            for (label, words) in [("Title", &mut self.typed.title), ("Caption", &mut self.typed.caption)] {
                ui.horizontal(|ui| {
                    let name = ui.add_sized([54.0, 20.0], egui::Label::new(label));
                    ui.add(egui::TextEdit::singleline(words).desired_width(f32::INFINITY)).labelled_by(name.id);
                });
            }
            note(ui, "The starting shapes with the present settings, as a scene file has them.");
            egui::ScrollArea::vertical()
                .max_height(size.y)
                .min_scrolled_height(size.y)
                .show(ui, |ui| self.text_box(ui));
            ui.horizontal_top(|ui| {
                ui.set_min_height(36.0);
                self.buttons(ui, workspace);
            });
        });
        self.is_open &= !shown.should_close();
        self.check(workspace);
    }
}
