//! The paper's experiments in a window of their own. They run in the background and fill in as they go.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, RichText, Ui};

use crate::library::study::{Halt, Report, Study, Update};
use crate::scene::Method;
use crate::window::app::base::actions::Request;
use crate::window::app::base::charts::instrument::Instrument;
use crate::window::app::base::labels::{METHODS, STUDIES};
use crate::window::app::base::screen::{Draw, Screen};
use crate::window::app::base::widgets::{note, segments};
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::Command;
use crate::window::worker::{Job, Waker};

/// What the study's thread and the window share.
#[derive(Default)]
struct Board {
    report: Option<Arc<Report>>,
    progress: f64,
    is_cancelled: bool,
}

struct Running {
    study: Study,
    method: Method,
    board: Arc<Mutex<Board>>,
    job: Option<Job<Result<(), Halt>>>,
    outcome: String,
}

fn lock(board: &Mutex<Board>) -> MutexGuard<'_, Board> {
    board.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Running {
    fn start(study: Study, method: Method, waker: &Waker) -> Self {
        let (board, wake): (Arc<Mutex<Board>>, _) = (Arc::default(), waker.clone());
        let shared = board.clone();
        let job = Job::spawn(waker, move || {
            let report = study.run(study.default_grids(), method, &mut |update| {
                let mut board = lock(&shared);
                match update {
                    Update::Progress(share) if share < board.progress + 0.005 => {}
                    Update::Progress(share) => (board.progress, ()) = (share, wake()),
                    Update::Report(report) => (board.report, ()) = (Some(Arc::new(report.clone())), wake()),
                }
                if board.is_cancelled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            lock(&shared).report = Some(Arc::new(report));
            Ok(())
        });
        Self { study, method, board, job: Some(job), outcome: String::new() }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        lock(&self.board).is_cancelled = true;
    }
}

#[derive(Resource, Default)]
struct Studies {
    wanted: Option<(Study, Method)>,
    running: Option<Running>,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Studies>().add_systems(EguiPrimaryContextPass, show.in_set(Draw::Overlays));
}

fn results(ui: &mut Ui, report: &Report, workspace: &mut Workspace) {
    note(ui, report.note);
    let columns = if ui.available_width() > 640.0 && report.charts.len() > 1 { 2 } else { 1 };
    for row in report.charts.chunks(columns) {
        ui.columns(columns, |columns| {
            for (ui, one) in columns.iter_mut().zip(row) {
                Instrument { chart: one, cursor: None, closing_tip: None }.show(ui, workspace, |_| 210.0);
            }
        });
    }
    for table in &report.tables {
        ui.add_space(6.0);
        ui.label(table.title);
        egui::ScrollArea::horizontal().id_salt(table.title).show(ui, |ui| {
            egui::Grid::new(table.title)
                .striped(true)
                .min_col_width(20.0)
                .min_row_height(15.0)
                .spacing([14.0, 2.0])
                .show(ui, |ui| {
                    for (index, row) in report.cells(table).into_iter().enumerate() {
                        for cell in row.into_iter().map(|cell| RichText::new(cell).small()) {
                            drop(ui.label(if index == 0 { cell.weak() } else { cell }));
                        }
                        ui.end_row();
                    }
                });
        });
    }
}

fn show(mut screen: ResMut<Screen>, mut studies: ResMut<Studies>, mut workspace: ResMut<Workspace>) {
    for request in workspace.requests.extract_if(.., |request| matches!(request, Request::Study(_))) {
        if let Request::Study(study) = request {
            studies.wanted = Some((study, Method::Published));
        }
    }
    if let Some((study, method)) = studies.wanted.take() {
        // Pause playback: the study needs the processor, and its window hides the stage.
        workspace.send(Command::Play(false));
        studies.running = Some(Running::start(study, method, &workspace.waker));
    }
    let Some(running) = &mut studies.running else { return };
    if let Some(outcome) = Job::finish(&mut running.job) {
        running.outcome = match outcome {
            Some(Ok(())) => "Finished.".to_owned(),
            Some(Err(Halt::Cancelled)) => "Cancelled.".to_owned(),
            Some(Err(halt)) => halt.to_string(),
            None => "The study failed.".to_owned(),
        };
        screen.stay_awake();
    }
    let (report, progress) = {
        let board = lock(&running.board);
        (board.report.clone(), board.progress)
    };
    let (mut method, mut is_open) = (running.method, true);
    let title = STUDIES.iter().find(|entry| entry.0 == running.study).map_or("", |entry| entry.1);
    let size = (screen.context.content_rect().size() - egui::vec2(70.0, 120.0))
        .clamp(egui::vec2(100.0, 60.0), egui::vec2(920.0, 640.0));
    let window = egui::Window::new(title).id("study".into()).open(&mut is_open).collapsible(false).fixed_size(size);
    window.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).show(&screen.context, |ui| {
        ui.horizontal(|ui| {
            if running.study.takes_a_method() {
                let choose = |ui: &mut Ui| method = segments(ui, method, &METHODS[..2]).unwrap_or(method);
                ui.allocate_ui(egui::vec2(340.0, 24.0), choose);
            }
            if let Some(report) = &report
                && ui.button("Save…").on_hover_text("Write the table, JSON and SVG plots into a folder.").clicked()
            {
                workspace.requests.push(Request::AskToSaveReport(report.clone()));
            }
            if running.job.is_none() {
                ui.weak(&running.outcome);
                return;
            }
            if ui.button("Cancel").on_hover_text("Stop, and keep the results so far.").clicked() {
                lock(&running.board).is_cancelled = true;
            }
            ui.add(
                egui::ProgressBar::new(progress as f32)
                    .desired_height(6.0)
                    .desired_width(ui.available_width().max(10.0)),
            );
        });
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .show(ui, |ui| report.iter().for_each(|report| results(ui, report, &mut workspace)));
    });
    if method != running.method {
        studies.wanted = Some((running.study, method));
    }
    if !is_open {
        studies.running = None;
    }
}
