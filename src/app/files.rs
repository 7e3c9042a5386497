//! Opening and saving from the window: the dialogs, and files dropped on it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Ui};

use super::lessons::Lessons;
use super::notices::Notices;
use super::saving::{Material, Output};
use super::screen::Screen;
use super::stage::Stage;
use super::tools::Tools;
use super::transport::Transport;
use super::view::{Camera, View};
use super::widgets::{note, number_box};
use super::{Draw, Tick, Wake, panels};
use crate::export::{ExportError, Figure, SIZES};
use crate::lesson::Lesson;
use crate::scene::SceneError;
use crate::source::{self, Opened, Overrides};
use crate::study::Report;
use crate::worker::Job;

/// A system chooser that closes sooner than this was never there.
const HUMAN_TIME: Duration = Duration::from_millis(400);

/// The window's own dialog. It works even where the desktop has no file chooser.
#[derive(Clone, Default)]
struct Dialog {
    /// `None` when opening.
    output: Option<Output>,
    path: String,
    size: u32,
    stretch: [f64; 2],
    report: Option<Arc<Report>>,
    problem: String,
    /// The path that the problem is about, if going ahead by fitting or replacing would get past it.
    may_insist: Option<String>,
}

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

impl Dialog {
    fn saving(output: Output, title: &str) -> Self {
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

    fn failed(self, problem: String, may_insist: bool) -> Outcome {
        Outcome::Failed(Self { problem, may_insist: may_insist.then(|| self.path.clone()), ..self })
    }

    fn choose(&self) -> Outcome {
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

/// What is on the screen.
#[derive(SystemParam)]
struct Showing<'w> {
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

pub fn plugin(app: &mut App) {
    app.init_resource::<Files>()
        .add_systems(Update, (start_jobs, finish_jobs).chain().after(Tick::Act).before(Tick::Receive))
        .add_systems(EguiPrimaryContextPass, show_dialog.in_set(Draw::Overlays));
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

fn show_dialog(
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
