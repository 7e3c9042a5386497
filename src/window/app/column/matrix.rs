//! The sparsity pattern of the next step's system, coloured by term.

use std::sync::Arc;

use bevy_egui::egui::{self, Color32, ColorImage, Rect, Sense, TextureHandle, TextureOptions, Ui, vec2};
use web_time::{Duration, Instant};

use crate::output::picture::{Palette, Theme};
use crate::solver::fem::Term;
use crate::solver::state::Snapshot;
use crate::window::app::base::style::{SMALL, colour};
use crate::window::app::base::widgets::{closable_heading, note};
use crate::window::app::base::workspace::Workspace;
use crate::window::plots::Sparsity;
use crate::window::view::Card;
use crate::window::worker::{Job, on_one_thread};

/// While playing, the wait before the matrix is assembled again is this many times as long as assembling it took.
const REST_FACTOR: u32 = 8;
/// The heading, the legend and the note take about this much height.
const TEXT_ROOM: f32 = 125.0;

#[derive(Default)]
pub struct MatrixCard {
    job: Option<Job<(Option<Sparsity>, Duration)>>,
    /// The state and the picture's size in pixels that were last asked for, and when to ask again while playing.
    basis: Option<(Arc<Snapshot>, usize)>,
    next_look: Option<Instant>,
    pattern: Option<Sparsity>,
    /// The picture, with the highlighted cell and the theme that it was drawn for.
    texture: Option<(TextureHandle, Option<usize>, Theme)>,
}

fn colour_of(term: Term, palette: &Palette) -> Color32 {
    colour(palette.series[term as usize % palette.series.len()])
}

fn image(pattern: &Sparsity, cell: Option<usize>, palette: &Palette) -> ColorImage {
    let background = colour(palette.background);
    let strength = if cell.is_some() { 0.3 } else { 1.0 };
    let shade = |term: Term| background.lerp_to_gamma(colour_of(term, palette), strength);
    let mut pixels: Vec<Color32> = pattern.pixels.iter().map(|term| term.map_or(background, shade)).collect();
    for (pixel, term) in cell.into_iter().flat_map(|cell| pattern.pixels_of(cell)) {
        pixels[pixel] = colour_of(term, palette);
    }
    ColorImage::new([pattern.side; 2], pixels)
}

impl MatrixCard {
    fn refresh(&mut self, workspace: &mut Workspace, side: usize) {
        if let Some(Some((pattern, took))) = Job::finish(&mut self.job) {
            self.pattern = pattern;
            self.texture = None;
            self.next_look = Some(Instant::now() + REST_FACTOR * took);
        }
        let state = workspace.shown(workspace.chosen()).clone();
        let is_stale = self.basis.as_ref().is_none_or(|basis| !Arc::ptr_eq(&basis.0, &state) || basis.1 != side);
        let may_look = !workspace.is_playing() || self.next_look.is_none_or(|time| Instant::now() > time);
        if is_stale && may_look && self.job.is_none() {
            self.basis = Some((state.clone(), side));
            self.job = Some(Job::spawn(&workspace.waker, move || {
                let started = Instant::now();
                (on_one_thread(|| Sparsity::of(&state, side)).flatten(), started.elapsed())
            }));
        }
        workspace.is_preparing = self.job.is_some();
    }

    /// `room` is the height that is left without scrolling.
    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, room: f32) {
        let run = workspace.naming_the_run(", run");
        if closable_heading(ui, format!("The next step's matrix{run}"), "Hide the matrix.") {
            workspace.change_view(|view| _ = view.cards.remove(&Card::Matrix));
        }
        let side = (room - TEXT_ROOM).max(160.0).min(ui.available_width()).floor();
        self.refresh(workspace, (side * ui.pixels_per_point()) as usize);
        let Some(pattern) = &self.pattern else { return drop(note(ui, "Assembling…")) };

        let place = workspace.pointing.map(|(_, at)| at).or(workspace.view().cell);
        let cell = place.map(|at| pattern.grid.locate(at).0);
        let (theme, palette) = (workspace.display.theme, workspace.palette());
        self.texture.take_if(|(_, lit, drawn_in)| (*lit, *drawn_in) != (cell, theme));
        let (texture, ..) = self.texture.get_or_insert_with(|| {
            (ui.ctx().load_texture("matrix", image(pattern, cell, palette), TextureOptions::NEAREST), cell, theme)
        });
        let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), side), Sense::hover());
        let square = Rect::from_center_size(row.center(), vec2(side, side));
        ui.painter().image(texture.id(), square, Rect::from_min_size(egui::Pos2::ZERO, vec2(1.0, 1.0)), Color32::WHITE);
        ui.painter().rect_stroke(square, 0.0, ui.visuals().window_stroke, egui::StrokeKind::Outside);
        // One cell's entries are a few pixels in a large matrix, so each cluster of them gets a ring.
        let mut rings: Vec<egui::Pos2> = Vec::new();
        for (pixel, _) in cell.into_iter().flat_map(|cell| pattern.pixels_of(cell)) {
            let at = square.min
                + vec2((pixel % pattern.side) as f32, (pixel / pattern.side) as f32) * side / pattern.side as f32;
            if rings.iter().all(|ring| ring.distance(at) > 0.12 * side) {
                rings.push(at);
            }
        }
        for ring in rings {
            ui.painter_at(square).circle_stroke(ring, 9.0, egui::Stroke::new(1.0, colour(palette.ink)));
        }

        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(10.0, 0.0);
            ui.spacing_mut().interact_size.y = 14.0;
            for &term in &pattern.terms {
                let key = egui::RichText::new(format!("■ {}", term.name())).font(SMALL).color(colour_of(term, palette));
                ui.add(egui::Label::new(key).extend());
            }
        });
        let hint = if cell.is_some() {
            "The pointed cell's entries are lit."
        } else {
            "Point at a cell to light its entries."
        };
        note(ui, format!("{} unknowns, {} entries. {hint}", pattern.unknowns, pattern.entries));
        ui.separator();
    }
}
