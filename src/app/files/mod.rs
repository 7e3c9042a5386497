//! Opening and saving from the window, in the background, and files dropped on it.

mod dialog;
mod placing;
mod preview;
mod saving;
mod thumbnails;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui};

use self::dialog::{Dialog, Reply};
use self::preview::Preview;
use self::saving::Material;
use super::base::actions::Request;
use super::base::desk::Desk;
use super::base::labels::Output;
use super::base::screen::{Draw, Screen, Tick};
use crate::experiment::Command;
use crate::export::ExportError;
use crate::input::SceneError;
use crate::lesson::Lesson;
use crate::source::{self, Opened, Overrides};
use crate::worker::Job;

/// A system chooser that closes sooner than this was never there.
const HUMAN_TIME: Duration = Duration::from_millis(400);

enum Outcome {
    Chosen(Option<PathBuf>, Duration),
    Scene(Box<Opened>),
    Outline(Box<Preview>),
    Lesson(Lesson),
    Saved(PathBuf),
    Failed(Dialog),
    Warning(String),
}

#[derive(Resource, Default)]
pub struct Files {
    dialog: Option<Dialog>,
    preview: Option<Preview>,
    jobs: Vec<Option<Job<Outcome>>>,
}

pub fn plugin(app: &mut App) {
    let receive = |mut files: ResMut<Files>, mut desk: ResMut<Desk>| files.receive(&mut desk);
    let show =
        |mut files: ResMut<Files>, mut desk: ResMut<Desk>, screen: Res<Screen>| files.show(&screen.context, &mut desk);
    app.init_resource::<Files>()
        .add_systems(Update, (take_drops, receive).chain().in_set(Tick::Receive))
        .add_systems(EguiPrimaryContextPass, show.in_set(Draw::Overlays));
}

fn take_drops(mut drops: MessageReader<FileDragAndDrop>, mut desk: ResMut<Desk>) {
    let dropped = drops.read().filter_map(|drop| match drop {
        FileDragAndDrop::DroppedFile { path_buf, .. } => Some(path_buf),
        _ => None,
    });
    let Some(path) = dropped.last() else { return };
    // A .vertex and its .spring are often dropped together.
    let vertices = path.with_extension("vertex");
    let is_springs = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("spring"));
    desk.requests.push(Request::Open(if is_springs && vertices.exists() { vertices } else { path.clone() }));
}

fn read(path: &Path, fit: bool) -> Outcome {
    let outcome = if Lesson::is_lesson_file(path) {
        Lesson::open(path).map(Outcome::Lesson)
    } else if source::is_outline(path) {
        Preview::of_file(path).map(|preview| Outcome::Outline(Box::new(preview)))
    } else {
        source::open(path, &Overrides { fit, ..default() }).map(|opened| Outcome::Scene(Box::new(opened)))
    };
    outcome.unwrap_or_else(|error| {
        let dialog = Dialog { path: path.display().to_string(), ..default() };
        let needs_fit = error.needs_fit;
        Outcome::Failed(dialog.failed(SceneError { needs_fit: false, ..error }.to_string(), needs_fit))
    })
}

impl Files {
    fn start(&mut self, desk: &Desk, work: impl FnOnce() -> Outcome + Send + 'static) {
        self.jobs.push(Some(Job::spawn(&desk.waker, work)));
    }

    fn open(&mut self, path: PathBuf, fit: bool, desk: &Desk) {
        self.dialog = None;
        self.start(desk, move || read(&path, fit));
    }

    fn browse(&mut self, desk: &Desk) {
        let Some(dialog) = self.dialog.clone() else { return };
        let started = Instant::now();
        self.start(desk, move || Outcome::Chosen(dialog.choose(), started.elapsed()));
    }

    fn save(&mut self, dialog: Dialog, output: Output, may_replace: bool, desk: &mut Desk) {
        let (material, path) = (Material::new(desk, &dialog), dialog.file());
        if matches!(output, Output::Animation | Output::Results) {
            desk.notices.tell("Saving in the background…".to_owned());
        }
        self.start(desk, move || match material.write(output, &path, may_replace) {
            Ok(()) => Outcome::Saved(path),
            Err(ExportError::Exists(path)) => {
                Outcome::Failed(dialog.failed(format!("{} exists already.", path.display()), true))
            }
            Err(error) => Outcome::Failed(dialog.failed(error.to_string(), false)),
        });
    }

    fn take_requests(&mut self, desk: &mut Desk) {
        for request in std::mem::take(&mut desk.requests) {
            match request {
                Request::Open(path) => self.open(path, false, desk),
                Request::Paste(text) => self.start(desk, move || match Preview::of_text(&text) {
                    Ok(preview) => Outcome::Outline(Box::new(preview)),
                    Err(error) => Outcome::Warning(format!("What was pasted is not an outline: {error}.")),
                }),
                Request::AskToOpen => {
                    self.dialog = Some(Dialog::default());
                    self.browse(desk);
                }
                Request::AskToSave(output) => {
                    let size = if output == Output::Animation { 500 } else { 1080 };
                    let stretch = desk.span().into_inner().into();
                    self.dialog = Some(Dialog { size, stretch, ..Dialog::saving(output, &desk.shown(0).origin.title) });
                }
                Request::AskToSaveReport(report) => {
                    let dialog = Dialog::saving(Output::Study, report.study.name());
                    self.dialog = Some(Dialog { report: Some(report), ..dialog });
                }
                other => desk.requests.push(other),
            }
        }
    }

    pub fn receive(&mut self, desk: &mut Desk) {
        self.take_requests(desk);
        let outcomes: Vec<Option<Outcome>> = self.jobs.iter_mut().filter_map(Job::finish).collect();
        self.jobs.retain(Option::is_some);
        for outcome in outcomes {
            let failure = || Outcome::Warning("Reading or writing the file failed unexpectedly.".to_owned());
            match (outcome.unwrap_or_else(failure), &mut self.dialog) {
                (Outcome::Chosen(Some(path), _), Some(Dialog { output: None, .. })) => self.open(path, false, desk),
                (Outcome::Chosen(Some(path), _), Some(dialog)) => dialog.path = path.display().to_string(),
                (Outcome::Chosen(None, took), Some(dialog)) if took < HUMAN_TIME => {
                    dialog.problem =
                        "This desktop has no file chooser, so type the path. Installing zenity adds one.".to_owned();
                }
                (Outcome::Chosen(..), _) => {}
                (Outcome::Scene(opened), _) => {
                    for note in opened.notes {
                        desk.notices.tell(note);
                    }
                    desk.send(Command::Open(Arc::new(opened.state)));
                }
                (Outcome::Outline(preview), _) => self.preview = Some(*preview),
                (Outcome::Lesson(lesson), _) => desk.send(Command::StartLesson(Arc::new(lesson))),
                (Outcome::Saved(path), _) => desk.notices.tell(format!("Saved {}", path.display())),
                (Outcome::Failed(failed), dialog) => *dialog = Some(failed),
                (Outcome::Warning(warning), _) => desk.notices.warn(warning),
            }
        }
    }

    pub fn show(&mut self, context: &egui::Context, desk: &mut Desk) {
        let Some(dialog) = &mut self.dialog else {
            self.preview.take_if(|preview| preview.show(context, desk).is_break());
            return;
        };
        match (dialog.show(context, desk), dialog.output) {
            (None, _) => {}
            (Some(Reply::Browse), _) => self.browse(desk),
            (Some(Reply::Cancel), _) => self.dialog = None,
            (Some(Reply::GoAhead { insists }), None) => {
                let path = dialog.file();
                self.open(path, insists, desk);
            }
            (Some(Reply::GoAhead { insists }), Some(output)) => {
                let dialog = std::mem::take(dialog);
                self.dialog = None;
                self.save(dialog, output, insists, desk);
            }
        }
    }
}
