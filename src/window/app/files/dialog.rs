//! The dialog that asks where a file is, or goes.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::default;
use bevy_egui::egui::{self, Ui};

use crate::library::study::Report;
use crate::output::export::SIZES;
use crate::output::picture::Chart;
use crate::window::app::base::labels::Output;
use crate::window::app::base::widgets::{dialog_width, modal, note, number_box, segments};
use crate::window::app::base::workspace::Workspace;
use crate::window::app::platform::{self, IS_BROWSER};

/// The window's own dialog. It works even where the desktop has no file chooser.
#[derive(Clone, Default)]
pub struct Dialog {
    /// `None` when opening.
    pub output: Option<Output>,
    pub path: String,
    /// A scene has the shapes as they are now, and not as Reset gives them.
    pub has_present_shapes: bool,
    pub size: u32,
    pub stretch: [f64; 2],
    pub report: Option<Arc<Report>>,
    /// The one plot to save.
    pub chart: Option<Arc<Chart>>,
    pub problem: String,
    /// The path that the problem is about, if going ahead by fitting or replacing would get past it.
    pub may_insist: Option<String>,
}

pub enum DialogReply {
    Browse,
    Cancel,
    /// Whether to fit the shapes, or to replace the file.
    GoAhead {
        insists: bool,
    },
}

impl Dialog {
    pub fn saving(output: Output, title: &str) -> Self {
        let words: Vec<&str> =
            title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(5).collect();
        let name = if words.is_empty() { "membrane".to_owned() } else { words.join("-").to_lowercase() }
            + output.description().2;
        Self { output: Some(output), path: platform::starting_folder().join(name).display().to_string(), ..default() }
    }

    pub fn file(&self) -> PathBuf {
        let typed = self.path.trim().trim_matches('"');
        let path = typed
            .strip_prefix("~/")
            .and_then(|rest| Some(std::env::home_dir()?.join(rest)))
            .unwrap_or_else(|| typed.into());
        let missing = self.output.and_then(Output::extension).filter(|_| path.extension().is_none() && !path.is_dir());
        missing.map_or_else(|| path.clone(), |extension| path.with_extension(extension))
    }

    pub fn failed(self, problem: String, may_insist: bool) -> Self {
        Self { problem, may_insist: may_insist.then(|| self.path.clone()), ..self }
    }

    fn options(&mut self, ui: &mut Ui, workspace: &Workspace) {
        if self.output == Some(Output::Scene) {
            let options = [
                (false, "Shapes as they start", "What Reset gives: each body as it was opened, drawn or put down."),
                (true, "Shapes as they are now", "What is on the screen. Tethers keep their anchors."),
            ];
            self.has_present_shapes =
                segments(ui, self.has_present_shapes, &options).unwrap_or(self.has_present_shapes);
        }
        if matches!(self.output, Some(Output::Picture | Output::Animation)) {
            ui.horizontal(|ui| {
                ui.label("Height");
                ui.add(egui::DragValue::new(&mut self.size).range(SIZES).suffix(" pixels"))
                    .on_hover_text("The picture's height. Click to type.");
            });
        }
        if matches!(self.output, Some(Output::Results | Output::Animation)) {
            ui.horizontal(|ui| {
                for (label, end) in ["From t =", "to"].into_iter().zip(&mut self.stretch) {
                    ui.label(label);
                    ui.add(number_box(end, workspace.span()))
                        .on_hover_text("One end of the stretch of the timeline. Click to type.");
                }
            });
        }
    }

    fn path_field(&mut self, ui: &mut Ui) -> Option<DialogReply> {
        let field =
            egui::TextEdit::singleline(&mut self.path).desired_width(ui.available_width() - 100.0).hint_text("Path");
        let field = ui.add(field).on_hover_text("Where the file is, or goes.");
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        let is_clicking = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
        if !is_entered && !is_clicking && ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        let can_browse = !IS_BROWSER || self.output.is_none();
        (can_browse && ui.button("Browse…").on_hover_text("Use the system's file chooser.").clicked())
            .then_some(DialogReply::Browse)
            .or(is_entered.then_some(DialogReply::GoAhead { insists: false }))
    }

    fn buttons(&self, ui: &mut Ui) -> Option<DialogReply> {
        let insists = self.may_insist.as_ref() == Some(&self.path);
        let (label, tip) = match (self.output, insists) {
            (Some(_), _) if IS_BROWSER => ("Download", "Save it among your downloads."),
            (Some(_), false) => ("Save", "Write it, unless that would replace something."),
            (Some(_), true) => ("Replace", "Write over what is there."),
            (None, false) => ("Open", "Read the file."),
            (None, true) => ("Fit into the box", "Scale and centre the shapes, then open them."),
        };
        let go_ahead = ui.add(egui::Button::new(label).selected(true)).on_hover_text(tip);
        let cancel = ui.button("Cancel").on_hover_text("Do nothing (Esc).");
        go_ahead
            .clicked()
            .then_some(DialogReply::GoAhead { insists })
            .or(cancel.clicked().then_some(DialogReply::Cancel))
    }

    pub fn show(&mut self, context: &egui::Context, workspace: &Workspace) -> Option<DialogReply> {
        let about =
            "A scene, an outline, a checkpoint, a lesson or a shared link. You can also drop a file on the window.";
        let (title, about, _) = self.output.map_or(("Open", about, ""), Output::description);
        let shown = modal(context, "files", |ui| {
            ui.set_width(dialog_width(context, 480.0));
            ui.heading(title);
            note(ui, about);
            let is_of_both = workspace.is_comparing() && self.chart.is_none();
            if let Some(words) = self.output.and_then(Output::of_both_runs).filter(|_| is_of_both) {
                ui.label(words);
            }
            self.options(ui, workspace);
            let typed = ui.horizontal(|ui| self.path_field(ui)).inner;
            if !self.problem.is_empty() {
                ui.colored_label(ui.visuals().warn_fg_color, &self.problem);
            }
            ui.horizontal(|ui| self.buttons(ui)).inner.or(typed)
        });
        let is_closed = shown.should_close();
        let reply = shown.inner.or(is_closed.then_some(DialogReply::Cancel));
        reply.filter(|reply| !matches!(reply, DialogReply::GoAhead { .. }) || !self.path.trim().is_empty())
    }
}
