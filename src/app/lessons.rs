//! Teaching from a lesson: setting each page's scene and view, and showing its text.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};

use super::Tick;
use super::notices::Notices;
use super::style::colour;
use super::tools::Tools;
use super::transport::Transport;
use super::view::{Camera, View};
use super::widgets::closable_heading;
use crate::geometry::Point;
use crate::lesson::Lesson;
use crate::picture::Look;

#[derive(Resource)]
pub struct Lessons {
    pub built_in: Vec<Lesson>,
    /// The lesson and its page.
    open: Option<(Lesson, usize)>,
    needs_setting_up: bool,
    /// From the command line, for the first page only.
    until: Option<f64>,
}

impl Lessons {
    pub fn new(lesson: Option<Lesson>, until: Option<f64>) -> Self {
        let until = until.filter(|_| lesson.is_some());
        Self {
            built_in: Lesson::built_in().collect(),
            needs_setting_up: lesson.is_some(),
            open: lesson.map(|lesson| (lesson, 0)),
            until,
        }
    }

    pub fn start(&mut self, lesson: Lesson) {
        (self.open, self.needs_setting_up) = (Some((lesson, 0)), true);
    }

    pub fn close(&mut self) {
        self.open = None;
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Turning by 0 sets the page up again. Past either end, nothing happens.
    pub fn turn(&mut self, by: isize) {
        if let Some((lesson, page)) = &mut self.open
            && let Some(next) = page.checked_add_signed(by).filter(|&next| next < lesson.pages.len())
        {
            (*page, self.needs_setting_up) = (next, true);
        }
    }

    pub fn card(&mut self, ui: &mut Ui, view: &View) {
        let Some((lesson, index)) = &self.open else { return };
        let (page, index, count) = (&lesson.pages[*index], *index, lesson.pages.len());
        let is_closed =
            closable_heading(ui, RichText::new(&lesson.title).small().weak(), "Leave the lesson and keep the scene.");
        let mut turn = None;
        // Above the text, so that the buttons stay under the pointer from page to page.
        ui.horizontal(|ui| {
            let buttons = [
                ("←", -1, index > 0, "The page before (←)."),
                ("→", 1, index + 1 < count, "The next page (→)."),
                ("Again", 0, true, "Set this page up again."),
            ];
            for (label, by, is_enabled, tip) in buttons {
                turn = turn.or(ui
                    .add_enabled(is_enabled, egui::Button::new(label))
                    .on_hover_text(tip)
                    .clicked()
                    .then_some(by));
            }
            ui.weak(format!("{} of {count}", index + 1));
        });
        ui.heading(&page.title);
        ui.label(page.text.trim());
        if !page.ask.is_empty() {
            ui.colored_label(colour(view.palette().accent), format!("▸ {}", page.ask.trim()));
        }
        ui.separator();
        turn.into_iter().for_each(|by| self.turn(by));
        if is_closed {
            self.close();
        }
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, set_up_page.after(Tick::Act).before(Tick::Receive));
}

fn set_up_page(
    mut lessons: ResMut<Lessons>,
    mut transport: ResMut<Transport>,
    mut view: ResMut<View>,
    mut tools: ResMut<Tools>,
    mut notices: ResMut<Notices>,
) {
    if !std::mem::take(&mut lessons.needs_setting_up) {
        return;
    }
    let until = lessons.until.take();
    let Some(page) = lessons.open.as_ref().map(|(lesson, page)| &lesson.pages[*page]) else { return };
    match page.states() {
        Ok(states) => transport.load(states),
        Err(error) => return notices.warn(error.to_string()),
    }
    transport.set_playing(!page.paused || until.is_some());
    (transport.pause_at, transport.speed, transport.chosen_run) = (until.or(page.until), page.speed.unwrap_or(1.0), 0);
    view.look.field = page.field.unwrap_or(Look::default().field);
    view.look.layers = page.layers.as_ref().map_or(Look::default().layers, |layers| layers.iter().copied().collect());
    view.plots = page.plots.as_deref().unwrap_or(&View::USUAL_PLOTS).iter().copied().collect();
    view.camera = Camera::centred_on(page.center.unwrap_or([0.5; 2]).into(), page.zoom.unwrap_or(1.0));
    tools.put_away();
    (tools.tool, tools.profile, tools.cell) =
        (page.tool, page.profile.map(|ends| ends.map(Point::from)), page.cell.map(Point::from));
}
