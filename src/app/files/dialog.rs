//! The dialog that asks where a file is, or goes.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::saving::Material;
use super::{Files, Outcome, Output};
use crate::app::notices::Notices;
use crate::app::screen::Screen;
use crate::app::stage::Stage;
use crate::app::tools::Tools;
use crate::app::transport::Transport;
use crate::app::view::View;
use crate::app::widgets::{note, number_box};
use crate::app::{Wake, panels};
use crate::export::{ExportError, Figure, SIZES};
use crate::study::Report;
use crate::worker::Job;

/// The window's own dialog. It works even where the desktop has no file chooser.
#[derive(Clone, Default)]
pub(super) struct Dialog {
    /// `None` when opening.
    pub output: Option<Output>,
    pub path: String,
    pub size: u32,
    pub stretch: [f64; 2],
    pub report: Option<Arc<Report>>,
    pub problem: String,
    /// The path that the problem is about, if going ahead by fitting or replacing would get past it.
    pub may_insist: Option<String>,
}

impl Dialog {
    pub fn saving(output: Output, title: &str) -> Self {
        let words: Vec<&str> =
            title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(5).collect();
        let name = if words.is_empty() { "membrane".to_owned() } else { words.join("-").to_lowercase() }
            + output.description().2;
        Self {
            output: Some(output),
            path: std::env::current_dir().unwrap_or_default().join(name).display().to_string(),
            ..default()
        }
    }

    fn file(&self) -> PathBuf {
        let typed = self.path.trim().trim_matches('"');
        let path = typed
            .strip_prefix("~/")
            .and_then(|rest| Some(std::env::home_dir()?.join(rest)))
            .unwrap_or_else(|| typed.into());
        let missing = self.output.and_then(Output::extension).filter(|_| path.extension().is_none() && !path.is_dir());
        missing.map_or_else(|| path.clone(), |extension| path.with_extension(extension))
    }

    pub fn failed(self, problem: String, may_insist: bool) -> Outcome {
        Outcome::Failed(Self { problem, may_insist: may_insist.then(|| self.path.clone()), ..self })
    }

    pub fn choose(&self) -> Outcome {
        let (started, path) = (Instant::now(), self.file());
        let chooser = rfd::FileDialog::new().set_directory(path.parent().unwrap_or(Path::new(".")));
        let chosen = match self.output.map(Output::extension) {
            None => chooser.pick_file(),
            Some(None) => chooser.pick_folder(),
            Some(Some(extension)) => chooser
                .add_filter(extension, &[extension])
                .set_file_name(path.file_name().unwrap_or_default().to_string_lossy())
                .save_file(),
        };
        Outcome::Chosen(chosen, started.elapsed())
    }

    fn options(&mut self, ui: &mut Ui, transport: &Transport) {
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
                    ui.add(number_box(end, transport.span()))
                        .on_hover_text("One end of the stretch of the timeline. Click to type.");
                }
            });
        }
    }
}

/// What is on the screen.
#[derive(SystemParam)]
pub struct Showing<'w> {
    transport: Res<'w, Transport>,
    view: Res<'w, View>,
    stage: Res<'w, Stage>,
    tools: Res<'w, Tools>,
}

impl Showing<'_> {
    fn material(&self, dialog: &Dialog) -> Material {
        let Self { transport, view, stage, tools } = self;
        let (history, [from, to]) = (&transport.runs[transport.chosen()].history, dialog.stretch);
        let steps = history.at(from.min(to)).step..=history.at(from.max(to)).step;
        let (range, full_speed) = (stage.ranges.colours.range, stage.ranges.speed.range.high);
        Material {
            shown: transport.shown(transport.chosen()).clone(),
            stretch: history.states().iter().filter(|state| steps.contains(&state.step)).cloned().collect(),
            figure: Figure {
                look: view.look.clone(),
                size: dialog.size,
                view: (view.camera.corner, view.camera.side),
                range,
                full_speed,
            },
            charts: panels::charts(transport, view, stage, tools).into_iter().map(|(_, chart)| chart).collect(),
            report: dialog.report.clone(),
        }
    }
}

pub fn show(
    screen: Res<Screen>,
    mut files: ResMut<Files>,
    mut notices: ResMut<Notices>,
    showing: Showing,
    wake: Res<Wake>,
) {
    let Some(mut dialog) = files.dialog.take() else { return };
    let opening =
        ("Open", "A scene, an outline, a checkpoint or a lesson. You can also drop a file on the window.", "");
    let (title, about, _) = dialog.output.map_or(opening, Output::description);
    let (mut go_ahead, mut is_cancelled) = (None, false);
    let modal =
        egui::Modal::new("files".into()).frame(egui::Frame::popup(&screen.context.global_style()).inner_margin(16));
    let shown = modal.show(&screen.context, |ui| {
        ui.set_width(480.0);
        ui.heading(title);
        note(ui, about);
        dialog.options(ui, &showing.transport);
        ui.horizontal(|ui| {
            let field = ui
                .add(egui::TextEdit::singleline(&mut dialog.path).desired_width(380.0).hint_text("Path"))
                .on_hover_text("Where the file is, or goes.");
            if field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
                go_ahead = Some(false);
            } else if ui.memory(|memory| memory.focused().is_none())
                && !ui.input(|input| input.pointer.any_down() || input.pointer.any_released())
            {
                field.request_focus();
            }
            files.wants_chooser |= ui.button("Browse…").on_hover_text("Use the desktop's file chooser.").clicked();
        });
        if !dialog.problem.is_empty() {
            ui.colored_label(ui.visuals().warn_fg_color, &dialog.problem);
        }
        ui.horizontal(|ui| {
            let ways = match dialog.output {
                Some(_) => [
                    ("Save", "Write it, unless that would replace something."),
                    ("Replace", "Write over what is there."),
                ],
                None => {
                    [("Open", "Read the file."), ("Fit into the box", "Scale and centre the shapes, then open them.")]
                }
            };
            let insists = dialog.may_insist.as_ref() == Some(&dialog.path);
            if ui
                .add(egui::Button::new(ways[usize::from(insists)].0).selected(true))
                .on_hover_text(ways[usize::from(insists)].1)
                .clicked()
            {
                go_ahead = Some(insists);
            }
            is_cancelled = ui.button("Cancel").on_hover_text("Do nothing (Esc).").clicked();
        });
    });
    match (go_ahead.filter(|_| !dialog.path.trim().is_empty()), dialog.output) {
        (None, _) => files.dialog = Some(dialog).filter(|_| !is_cancelled && !shown.should_close()),
        (Some(fit), None) => files.wanted = Some((dialog.file(), fit)),
        (Some(may_replace), Some(output)) => {
            let (material, path) = (showing.material(&dialog), dialog.file());
            if matches!(output, Output::Animation | Output::Results) {
                notices.tell("Saving in the background…".to_owned());
            }
            files.jobs.push(Some(Job::spawn(&wake, move || match material.write(output, &path, may_replace) {
                Ok(()) => Outcome::Saved(path.display().to_string()),
                Err(ExportError::Exists(path)) => dialog.failed(format!("{} exists already.", path.display()), true),
                Err(error) => dialog.failed(error.to_string(), false),
            })));
        }
    }
    if files.wanted.is_some() || files.wants_chooser {
        screen.context.request_repaint();
    }
}
