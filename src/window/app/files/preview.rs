//! The preview of an outline: what was read, the choices about it, and where it is to go.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use bevy_egui::egui::{self, Ui, vec2};

use super::placing::{self, Use};
use super::thumbnails::{self, Thumbnails};
use crate::base::input::SceneError;
use crate::geometry::{Point, polygon};
use crate::scene::outline::{Background, Choices, FITTED_SPAN, OpenPaths, Outline, Shapes, YAxis};
use crate::window::app::base::labels::short_title;
use crate::window::app::base::widgets::{Span, dialog_width, modal, note, slider};
use crate::window::app::base::workspace::Workspace;
use crate::window::worker::Job;

const PICTURE_SIDE: f32 = 250.0;
const COLUMN_WIDTH: f32 = 270.0;

type ShapesOrError = Result<Shapes, SceneError>;

pub struct Preview {
    title: String,
    outline: Arc<Outline>,
    /// The file may have these, or loops, or both.
    open_paths: OpenPaths,
    thumbnails: Thumbnails,
    choices: Choices,
    /// The result of the choices, as last worked out.
    shown: (Choices, ShapesOrError),
    job: Option<Job<(Choices, ShapesOrError)>>,
    /// The background that the user has asked for, and the job that reads the mask again with it.
    background: Option<Background>,
    rereading: Option<Job<Result<Preview, SceneError>>>,
    /// Why the last button did nothing.
    problem: Option<String>,
}

/// The notes name the command line's flags, for which the preview has controls.
fn without_flags(note: &str) -> String {
    let clauses: Vec<&str> = note.split_inclusive([';', '.']).collect();
    let end = clauses.iter().position(|clause| clause.contains("--")).unwrap_or(clauses.len());
    format!("{}.", clauses[..end.max(1).min(clauses.len())].concat().trim_end_matches([';', '.']))
}

impl Preview {
    pub fn of_file(path: &Path) -> Result<Self, SceneError> {
        Self::new(
            path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            Outline::open(path, None),
            || OpenPaths::open(path),
        )
    }

    pub fn of_text(text: &str) -> Result<Self, SceneError> {
        Self::new("Pasted outline".to_owned(), Outline::from_bytes(text.as_bytes()), || {
            OpenPaths::from_bytes(text.as_bytes())
        })
    }

    fn new(
        title: String,
        outline: Result<Outline, SceneError>,
        read_paths: impl FnOnce() -> Result<OpenPaths, SceneError>,
    ) -> Result<Self, SceneError> {
        // A mask has no open paths, and is slow to read.
        let is_mask = outline.as_ref().is_ok_and(|outline| !outline.backgrounds.is_empty());
        let open_paths = if is_mask { OpenPaths::default() } else { read_paths().unwrap_or_default() };
        let has_paths = !open_paths.paths.is_empty();
        let outline = outline.or_else(|error| {
            has_paths.then(|| Outline { y_axis: open_paths.y_axis, ..Outline::default() }).ok_or(error)
        })?;
        let count = outline.loops.len();
        let is_in_box = |point: &Point| point.min() > 0.0 && point.max() < 1.0;
        let fits = outline.loops.iter().flat_map(|trace| &trace.points).all(is_in_box)
            && open_paths.paths.iter().flatten().all(|point| point.min() >= 0.0 && point.max() <= 1.0);
        let fit = (!fits).then(|| Point::repeat(1.0));
        let mut choices = Choices { loops: Some(outline.usual_loops()), fit, ..Choices::default() };
        let mut outcome = outline.shapes(&choices);
        if count <= 1 {
            if let (Err(error), false) = (&outcome, has_paths) {
                return Err(error.clone());
            }
        } else if !outcome.as_ref().is_ok_and(|shapes| shapes.conflict.is_none()) {
            // They cannot all be taken, so the user picks, starting from the largest.
            let area = |index: &usize| polygon::signed_area(&outline.loops[*index].points).abs();
            choices.loops = Some(
                outline.usual_loops().into_iter().max_by(|a, b| area(a).total_cmp(&area(b))).into_iter().collect(),
            );
            outcome = outline.shapes(&choices);
        }
        let thumbnails = Thumbnails::new(&outline);
        let outline = Arc::new(outline);
        Ok(Self {
            title,
            outline,
            open_paths,
            thumbnails,
            shown: (choices.clone(), outcome),
            choices,
            job: None,
            background: None,
            rereading: None,
            problem: None,
        })
    }

    /// Reads the mask again when the user picks another background. The loops change, but the other choices stay.
    fn keep_up_with_background(&mut self, workspace: &Workspace) {
        match Job::finish(&mut self.rereading).flatten() {
            Some(Ok(read)) => {
                let choices = Choices { loops: read.choices.loops.clone(), ..self.choices.clone() };
                *self = Self { choices, background: self.background, ..read };
            }
            Some(Err(error)) => self.problem = Some(SceneError { file: None, ..error }.to_string()),
            None => {}
        }
        if let (Some(background), Some(path)) = (self.background.take(), self.outline.file.clone()) {
            let title = self.title.clone();
            self.rereading = Some(Job::spawn(&workspace.waker, move || {
                Self::new(title, Outline::open(&path, Some(background)), || OpenPaths::open(&path))
            }));
        }
    }

    fn keep_up(&mut self, workspace: &Workspace) {
        self.keep_up_with_background(workspace);
        if let Some(Some(done)) = Job::finish(&mut self.job) {
            self.shown = done;
            self.problem = None;
        }
        if self.job.is_none() && self.shown.0 != self.choices {
            let (outline, choices) = (self.outline.clone(), self.choices.clone());
            self.job = Some(Job::spawn(&workspace.waker, move || {
                let outcome = outline.shapes(&choices);
                (choices, outcome)
            }));
        }
    }

    fn is_flipped(&self) -> bool {
        self.choices.y_axis.or(self.outline.y_axis) == Some(YAxis::Down)
    }

    /// The open paths, upright and fitted as chosen.
    fn paths(&self) -> Vec<Vec<Point>> {
        let mut paths = self.open_paths.upright(self.choices.y_axis);
        let (low, high) = polygon::bounds(&paths.concat());
        for point in paths.iter_mut().flatten().filter(|_| self.choices.fit.is_some()) {
            *point = ((*point - (low + high) / 2.0) * FITTED_SPAN / (high - low).max()).add_scalar(0.5);
        }
        paths
    }

    fn picker(&mut self, ui: &mut Ui, workspace: &Workspace) {
        let is_flipped = self.is_flipped();
        let chosen = self.choices.loops.get_or_insert_default();
        if let Some(index) = self.thumbnails.show(ui, PICTURE_SIDE, chosen, is_flipped, workspace.display) {
            match chosen.binary_search(&index) {
                Ok(place) => drop(chosen.remove(place)),
                Err(place) => chosen.insert(place, index),
            }
        }
        note(ui, format!("{} of {} loops. Click one to take it or leave it.", chosen.len(), self.outline.loops.len()));
    }

    fn options(&mut self, ui: &mut Ui) {
        let mut is_fitted = self.choices.fit.is_some();
        ui.checkbox(&mut is_fitted, "Fit into the box")
            .on_hover_text("Scale and centre it, or use its own coordinates.");
        self.choices.fit = is_fitted.then(|| Point::repeat(1.0));
        let mut is_flipped = self.is_flipped();
        if ui.checkbox(&mut is_flipped, "Flip: y runs down").on_hover_text("As it does in an image.").changed() {
            self.choices.y_axis = Some(if is_flipped { YAxis::Down } else { YAxis::Up });
        }
        if let [taken, _, ..] = self.outline.backgrounds[..] {
            egui::ComboBox::from_label("Background")
                .selected_text(taken.to_string())
                .show_ui(ui, |ui| {
                    for &background in &self.outline.backgrounds {
                        if ui.selectable_label(background == taken, background.to_string()).clicked() {
                            self.background = Some(background);
                        }
                    }
                })
                .response
                .on_hover_text("The colour of the mask that is not an object.");
        }
        slider(
            ui,
            ("Smoothing", "Rounds off corners and noise."),
            &mut self.choices.smoothing,
            Span { slider: 0.0..=1.0, smallest: None, allowed: 0.0..=1.0 },
            |_| (),
        );
        ui.separator();

        let (notes, error) = match &self.shown.1 {
            Ok(shapes) => (&shapes.notes, shapes.conflict.as_ref()),
            Err(_) if self.outline.loops.len() <= 1 && !self.open_paths.paths.is_empty() => {
                (&self.open_paths.notes, None)
            }
            Err(error) => (&self.outline.notes, Some(error)),
        };
        let problem =
            error.map(|error| SceneError { file: None, ..error.clone() }.to_string()).or(self.problem.clone());
        egui::ScrollArea::vertical().max_height(PICTURE_SIDE - 110.0).show(ui, |ui| {
            if let Some(problem) = problem {
                ui.colored_label(ui.visuals().warn_fg_color, format!("Not possible: {}", without_flags(&problem)));
            }
            for text in notes {
                note(ui, without_flags(text));
            }
        });
    }

    fn buttons(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> ControlFlow<()> {
        let is_current = self.shown.0 == self.choices && self.background.is_none() && self.rereading.is_none();
        let shapes = self.shown.1.as_ref().ok().filter(|shapes| is_current && shapes.conflict.is_none());
        let mut choice = None;
        for (purpose, label, tip) in [
            (Use::InPlace, "Open as a new scene", "In place of this one, which undo brings back (Enter)."),
            (Use::AsMembranes, "Add to the scene", "As membranes. If fitted, they go into the largest free space."),
            (
                Use::AsObstacles,
                "Add as an obstacle",
                "Rigid and fixed. If fitted, it goes into the largest free space.",
            ),
        ] {
            let is_main = purpose == Use::InPlace;
            let button = ui.add_enabled(shapes.is_some(), egui::Button::new(label).selected(is_main));
            let is_entered = is_main && ui.input(|input| input.key_pressed(egui::Key::Enter));
            let is_chosen = button.on_hover_text(tip).clicked() || (is_entered && !ui.egui_wants_keyboard_input());
            if let Some(shapes) = shapes.filter(|_| is_chosen) {
                choice = Some((purpose, shapes.polygons.clone()));
            }
        }
        let tip = "The open paths. If fitted, they go into the largest free space.";
        if !self.open_paths.paths.is_empty() && ui.button("Add as fibres").on_hover_text(tip).clicked() {
            choice = choice.or(Some((Use::AsFibres, self.paths())));
        }
        if let Some((purpose, shapes)) = choice {
            let state = workspace.shown(workspace.chosen());
            match placing::command(purpose, &self.title, &shapes, self.choices.fit.is_some(), state) {
                Ok(command) => {
                    workspace.send(command);
                    return ControlFlow::Break(());
                }
                Err(error) => self.problem = Some(error.to_string()),
            }
        }
        if ui.button("Cancel").on_hover_text("Do nothing (Esc).").clicked() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Returns `Break` when the preview should close.
    pub fn show(&mut self, context: &egui::Context, workspace: &mut Workspace) -> ControlFlow<()> {
        let shown = modal(context, "preview", |ui| {
            ui.heading(short_title(&self.title));
            let down = egui::Layout::top_down(egui::Align::Min);
            let (screen, is_upright) = (context.content_rect().size(), workspace.sheet(context).is_some());
            let parts = |ui: &mut Ui| {
                ui.spacing_mut().item_spacing.x = 14.0;
                if self.outline.loops.len() > 1 {
                    ui.allocate_ui_with_layout(vec2(PICTURE_SIDE, 0.0), down, |ui| self.picker(ui, workspace));
                }
                let polygons = self.shown.1.as_ref().map_or(&[][..], |shapes| &shapes.polygons);
                thumbnails::in_the_box(ui, PICTURE_SIDE, polygons, &self.paths(), workspace.display);
                ui.allocate_ui_with_layout(vec2(COLUMN_WIDTH, 0.0), down, |ui| {
                    ui.set_width(COLUMN_WIDTH);
                    self.options(ui);
                });
            };
            if is_upright {
                ui.set_width(dialog_width(context, 480.0));
                egui::ScrollArea::vertical()
                    .max_height(0.7 * screen.y)
                    .min_scrolled_height(0.7 * screen.y)
                    .show(ui, parts);
            } else {
                ui.horizontal_top(parts);
            }
            ui.add_space(6.0);
            let buttons = |ui: &mut Ui| self.buttons(ui, workspace);
            if is_upright { ui.horizontal_wrapped(buttons) } else { ui.horizontal(buttons) }.inner
        });
        self.keep_up(workspace);
        if shown.should_close() { ControlFlow::Break(()) } else { shown.inner }
    }
}

#[test]
fn advice_about_flags_is_left_to_the_controls() {
    assert_eq!(
        without_flags("Took y to run down, as in an image; --y-axis up says otherwise."),
        "Took y to run down, as in an image."
    );
    assert_eq!(without_flags("A spur at (0.5, 1.25). If so, give --loop."), "A spur at (0.5, 1.25).");
}
