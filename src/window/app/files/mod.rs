//! Opening and saving from the window, in the background, and files dropped on it.

mod dialog;
mod placing;
mod preview;
mod saving;
mod thumbnails;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui};
use web_time::{Duration, Instant};

use self::dialog::{Dialog, DialogReply};
use self::preview::Preview;
use self::saving::ExportSource;
use super::base::actions::Request;
use super::base::labels::Output;
use super::base::screen::{Draw, Screen, Tick};
use super::base::workspace::Workspace;
use super::platform::{self, IS_BROWSER};
use crate::base::disk;
use crate::base::input::SceneError;
use crate::library::source::{self, Opened};
use crate::output::export::ExportError;
use crate::scene::overrides::Overrides;
use crate::window::experiment::Command;
use crate::window::lesson::Lesson;
use crate::window::link::Link;
use crate::window::view::View;
use crate::window::worker::Job;

/// No person cancels a file chooser this quickly, so one that returns sooner is taken to be missing from the desktop.
const HUMAN_TIME: Duration = Duration::from_millis(400);

enum JobResult {
    Chosen(Option<PathBuf>, Duration),
    /// A link has its own view.
    Scene(Box<Opened>, Option<Box<View>>),
    Outline(Box<Preview>),
    Lesson(Lesson),
    Saved(Vec<PathBuf>),
    Failed(Dialog),
    Warning(String),
}

#[derive(Resource, Default)]
pub struct Files {
    dialog: Option<Dialog>,
    preview: Option<Preview>,
    jobs: Vec<Option<Job<JobResult>>>,
}

pub fn plugin(app: &mut App) {
    let receive = |mut files: ResMut<Files>, mut workspace: ResMut<Workspace>| files.receive(&mut workspace);
    let show = |mut files: ResMut<Files>, mut workspace: ResMut<Workspace>, screen: Res<Screen>| {
        files.show(&screen.context, &mut workspace)
    };
    app.init_resource::<Files>()
        .add_systems(Update, (take_drops, receive).chain().in_set(Tick::Receive))
        .add_systems(EguiPrimaryContextPass, show.in_set(Draw::Overlays));
}

fn take_drops(mut drops: MessageReader<FileDragAndDrop>, mut workspace: ResMut<Workspace>) {
    let dropped = drops.read().filter_map(|drop| match drop {
        FileDragAndDrop::DroppedFile { path_buf, .. } => Some(path_buf),
        _ => None,
    });
    let Some(path) = dropped.last() else { return };
    // A .vertex and its .spring are often dropped together.
    let vertices = path.with_extension("vertex");
    let is_springs = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("spring"));
    workspace.requests.push(Request::Open(if is_springs && vertices.exists() { vertices } else { path.clone() }));
}

fn read_link(address: &str) -> JobResult {
    let opened = Link::read(address).and_then(|link| {
        let mut opened = source::open_scene(link.scene, &Overrides::default())?;
        opened.notes.extend(link.notes);
        Ok((opened, link.view))
    });
    opened.map_or_else(
        |error| JobResult::Warning(format!("The link was not opened: {error}.")),
        |(opened, view)| JobResult::Scene(opened.into(), Some(view.into())),
    )
}

fn read(path: &Path, fit: bool) -> JobResult {
    if let Some(address) = path.to_str().filter(|text| Link::is_link(text) && !disk::exists(path)) {
        return read_link(address);
    }
    let outcome = if source::is_lesson_file(path) {
        Lesson::open(path).map(JobResult::Lesson)
    } else if source::is_outline(path) {
        Preview::of_file(path).map(|preview| JobResult::Outline(Box::new(preview)))
    } else {
        source::open(path, &Overrides { fit, ..default() }).map(|opened| JobResult::Scene(Box::new(opened), None))
    };
    outcome.unwrap_or_else(|error| {
        let dialog = Dialog { path: path.display().to_string(), ..default() };
        let needs_fit = error.needs_fit;
        JobResult::Failed(dialog.failed(SceneError { needs_fit: false, ..error }.to_string(), needs_fit))
    })
}

impl Files {
    fn start(&mut self, workspace: &Workspace, work: impl FnOnce() -> JobResult + Send + 'static) {
        self.jobs.push(Some(Job::spawn(&workspace.waker, work)));
    }

    fn open(&mut self, path: PathBuf, fit: bool, workspace: &Workspace) {
        self.dialog = None;
        self.start(workspace, move || read(&path, fit));
    }

    fn browse(&mut self, workspace: &Workspace) {
        let Some(dialog) = self.dialog.clone() else { return };
        let started = Instant::now();
        self.start(workspace, move || {
            JobResult::Chosen(
                platform::choose_file(&dialog.file(), dialog.output.map(Output::extension)),
                started.elapsed(),
            )
        });
    }

    fn save(&mut self, dialog: Dialog, output: Output, may_replace: bool, workspace: &mut Workspace) {
        let (source, path) = (ExportSource::new(workspace, &dialog), platform::place_to_save(dialog.file()));
        if matches!(output, Output::Animation | Output::Results) && !IS_BROWSER {
            workspace.notices.tell("Saving in the background…".to_owned());
        }
        self.start(workspace, move || match source.write(output, &path, may_replace) {
            Ok(paths) => JobResult::Saved(paths),
            Err(ExportError::Exists(path)) => {
                JobResult::Failed(dialog.failed(format!("{} exists already.", path.display()), true))
            }
            Err(error) => JobResult::Failed(dialog.failed(error.to_string(), false)),
        });
    }

    fn take_requests(&mut self, workspace: &mut Workspace) {
        for request in std::mem::take(&mut workspace.requests) {
            match request {
                Request::Open(path) => self.open(path, false, workspace),
                Request::Paste(text) if Link::is_link(&text) => self.start(workspace, move || read_link(&text)),
                Request::Paste(text) => self.start(workspace, move || match Preview::of_text(&text) {
                    Ok(preview) => JobResult::Outline(Box::new(preview)),
                    Err(error) => JobResult::Warning(format!("What was pasted is not an outline: {error}.")),
                }),
                Request::AskToOpen if IS_BROWSER => _ = platform::choose_file(Path::new(""), None),
                Request::AskToOpen => {
                    self.dialog = Some(Dialog::default());
                    self.browse(workspace);
                }
                Request::AskToSave(output) => {
                    let size = if output == Output::Animation { 500 } else { 1080 };
                    let stretch = workspace.span().into_inner().into();
                    self.dialog =
                        Some(Dialog { size, stretch, ..Dialog::saving(output, &workspace.shown(0).start.title) });
                }
                Request::AskToSaveReport(report) => {
                    let dialog = Dialog::saving(Output::Study, report.study.name());
                    self.dialog = Some(Dialog { report: Some(report), ..dialog });
                }
                Request::AskToSavePlot(output, chart) => {
                    self.dialog = Some(Dialog { chart: Some(chart.clone()), ..Dialog::saving(output, &chart.title) });
                }
                other => workspace.requests.push(other),
            }
        }
    }

    pub fn receive(&mut self, workspace: &mut Workspace) {
        self.take_requests(workspace);
        let outcomes: Vec<Option<JobResult>> = self.jobs.iter_mut().filter_map(Job::finish).collect();
        self.jobs.retain(Option::is_some);
        for outcome in outcomes {
            let failure = || JobResult::Warning("Reading or writing the file failed unexpectedly.".to_owned());
            match (outcome.unwrap_or_else(failure), &mut self.dialog) {
                (JobResult::Chosen(Some(path), _), Some(Dialog { output: None, .. })) => {
                    self.open(path, false, workspace)
                }
                (JobResult::Chosen(Some(path), _), Some(dialog)) => dialog.path = path.display().to_string(),
                (JobResult::Chosen(None, took), Some(dialog)) if took < HUMAN_TIME && !IS_BROWSER => {
                    dialog.problem =
                        "This desktop has no file chooser, so type the path. Installing zenity adds one.".to_owned();
                }
                (JobResult::Chosen(..), _) => {}
                (JobResult::Scene(opened, view), _) => {
                    for note in opened.notes {
                        workspace.notices.tell(note);
                    }
                    workspace.send(Command::Open(Arc::new(opened.state)));
                    if let Some(view) = view {
                        workspace.send(Command::View(view));
                    }
                }
                (JobResult::Outline(preview), _) => self.preview = Some(*preview),
                (JobResult::Lesson(lesson), _) => {
                    for note in &lesson.notes {
                        workspace.notices.tell(note.clone());
                    }
                    workspace.send(Command::StartLesson(Arc::new(lesson)));
                }
                (JobResult::Saved(paths), _) => {
                    match paths.iter().map(|path| platform::hand_over(path)).collect::<Result<Vec<_>, _>>() {
                        Ok(names) => workspace.notices.tell(format!("Saved {}", names.join(" and "))),
                        Err(error) => workspace.notices.warn(format!("The download failed: {error}.")),
                    }
                }
                (JobResult::Failed(failed), dialog) => *dialog = Some(failed),
                (JobResult::Warning(warning), _) => workspace.notices.warn(warning),
            }
        }
    }

    pub fn show(&mut self, context: &egui::Context, workspace: &mut Workspace) {
        let Some(dialog) = &mut self.dialog else {
            self.preview.take_if(|preview| preview.show(context, workspace).is_break());
            return;
        };
        match (dialog.show(context, workspace), dialog.output) {
            (None, _) => {}
            (Some(DialogReply::Browse), _) => self.browse(workspace),
            (Some(DialogReply::Cancel), _) => self.dialog = None,
            (Some(DialogReply::GoAhead { insists }), None) => {
                let path = dialog.file();
                self.open(path, insists, workspace);
            }
            (Some(DialogReply::GoAhead { insists }), Some(output)) => {
                let dialog = std::mem::take(dialog);
                self.dialog = None;
                self.save(dialog, output, insists, workspace);
            }
        }
    }
}
