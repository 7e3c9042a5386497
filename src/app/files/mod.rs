//! Opening and saving from the window, in the background, and files dropped on it.

mod dialog;
mod saving;

pub use saving::Output;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use self::dialog::Dialog;
use super::lessons::Lessons;
use super::notices::Notices;
use super::screen::Screen;
use super::tools::Tools;
use super::transport::Transport;
use super::view::{Camera, View};
use super::{Draw, Tick, Wake};
use crate::lesson::Lesson;
use crate::scene::SceneError;
use crate::source::{self, Opened, Overrides};
use crate::study::Report;
use crate::worker::Job;

/// A system chooser that closes sooner than this was never there.
const HUMAN_TIME: Duration = Duration::from_millis(400);

enum Outcome {
    Chosen(Option<PathBuf>, Duration),
    Scene(Box<Opened>),
    Lesson(Lesson),
    Saved(String),
    Failed(Dialog),
}

#[derive(Resource, Default)]
pub struct Files {
    dialog: Option<Dialog>,
    /// A preset or file to open, and whether to fit it.
    wanted: Option<(PathBuf, bool)>,
    wants_chooser: bool,
    jobs: Vec<Option<Job<Outcome>>>,
}

impl Files {
    pub fn is_asking(&self) -> bool {
        self.dialog.is_some()
    }

    pub fn open(&mut self, name: impl Into<PathBuf>) {
        self.wanted = Some((name.into(), false));
    }

    pub fn ask_to_open(&mut self) {
        (self.dialog, self.wants_chooser) = (Some(Dialog::default()), true);
    }

    pub fn ask_to_save(&mut self, output: Output, transport: &Transport) {
        let (size, stretch) =
            (if output == Output::Animation { 500 } else { 1080 }, transport.span().into_inner().into());
        self.dialog = Some(Dialog { size, stretch, ..Dialog::saving(output, &transport.shown(0).origin.title) });
    }

    pub fn ask_to_save_report(&mut self, report: Arc<Report>) {
        self.dialog =
            Some(Dialog { report: Some(report.clone()), ..Dialog::saving(Output::Study, report.study.name()) });
    }
}

fn read(path: &Path, fit: bool) -> Outcome {
    let outcome = match Lesson::is_lesson_file(path) {
        true => Lesson::open(path).map(Outcome::Lesson),
        false => source::open(path, &Overrides { fit, ..default() }).map(|opened| Outcome::Scene(Box::new(opened))),
    };
    outcome.unwrap_or_else(|error| {
        let (dialog, needs_fit) = (Dialog { path: path.display().to_string(), ..default() }, error.needs_fit);
        dialog.failed(SceneError { needs_fit: false, ..error }.to_string(), needs_fit)
    })
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Files>()
        .add_systems(Update, (start_jobs, finish_jobs).chain().after(Tick::Act).before(Tick::Receive))
        .add_systems(EguiPrimaryContextPass, dialog::show.in_set(Draw::Overlays));
}

fn start_jobs(mut files: ResMut<Files>, mut drops: MessageReader<FileDragAndDrop>, wake: Res<Wake>) {
    for drop in drops.read() {
        // A .vertex and its .spring are often dropped together.
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            let vertices = path_buf.with_extension("vertex");
            files.open(if path_buf.extension().is_some_and(|extension| extension == "spring") && vertices.exists() {
                &vertices
            } else {
                path_buf
            });
        }
    }
    if let Some((path, fit)) = files.wanted.take() {
        files.dialog = None;
        files.jobs.push(Some(Job::spawn(&wake, move || read(&path, fit))));
    }
    if let (true, Some(dialog)) = (std::mem::take(&mut files.wants_chooser), files.dialog.clone()) {
        files.jobs.push(Some(Job::spawn(&wake, move || dialog.choose())));
    }
}

fn finish_jobs(
    mut files: ResMut<Files>,
    mut transport: ResMut<Transport>,
    mut view: ResMut<View>,
    mut tools: ResMut<Tools>,
    mut lessons: ResMut<Lessons>,
    mut notices: ResMut<Notices>,
    mut screen: ResMut<Screen>,
) {
    let outcomes: Vec<Option<Outcome>> = files.jobs.iter_mut().filter_map(Job::finish).collect();
    files.jobs.retain(Option::is_some);
    for outcome in outcomes {
        screen.stay_awake();
        match (outcome, &mut files.dialog) {
            (Some(Outcome::Chosen(Some(path), _)), Some(Dialog { output: None, .. })) => files.open(path),
            (Some(Outcome::Chosen(Some(path), _)), Some(dialog)) => dialog.path = path.display().to_string(),
            (Some(Outcome::Chosen(None, took)), Some(dialog)) if took < HUMAN_TIME => {
                dialog.problem =
                    "This desktop has no file chooser, so type the path. Installing zenity adds one.".to_owned();
            }
            (Some(Outcome::Chosen(..)), _) => {}
            (Some(Outcome::Scene(opened)), _) => {
                opened.notes.into_iter().for_each(|note| notices.tell(note));
                transport.load(vec![opened.state]);
                transport.set_playing(true);
                view.camera = Camera::default();
                tools.put_away();
                lessons.close();
            }
            (Some(Outcome::Lesson(lesson)), _) => lessons.start(lesson),
            (Some(Outcome::Saved(path)), _) => notices.tell(format!("Saved {path}")),
            (Some(Outcome::Failed(failed)), dialog) => *dialog = Some(failed),
            (None, _) => notices.warn("Reading or writing the file failed unexpectedly.".to_owned()),
        }
    }
}
