//! Short messages over the stage.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui};

use super::Draw;
use super::screen::Screen;

const LIFETIME: Duration = Duration::from_secs(6);
const MOST_SHOWN: usize = 3;

struct Notice {
    text: String,
    /// A warning stays for longer.
    is_warning: bool,
    since: Instant,
}

#[derive(Resource)]
pub struct Notices(Vec<Notice>);

impl Notices {
    pub fn new(notes: Vec<String>) -> Self {
        let mut notices = Self(Vec::new());
        notes.into_iter().for_each(|note| notices.tell(note));
        notices
    }

    fn push(&mut self, text: String, is_warning: bool) {
        self.0.retain(|notice| notice.text != text);
        self.0.drain(..self.0.len().saturating_sub(MOST_SHOWN - 1));
        self.0.push(Notice { text, is_warning, since: Instant::now() });
    }

    pub fn tell(&mut self, text: String) {
        self.push(text, false);
    }

    pub fn warn(&mut self, text: String) {
        self.push(text, true);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(Draw::Overlays));
}

fn show(mut screen: ResMut<Screen>, mut notices: ResMut<Notices>) {
    notices.0.retain(|notice| notice.since.elapsed() < if notice.is_warning { 2 * LIFETIME } else { LIFETIME });
    if notices.0.is_empty() {
        return;
    }
    screen.stay_awake();
    let area = egui::Area::new("notices".into())
        .pivot(egui::Align2::CENTER_TOP)
        .fixed_pos(screen.free.center_top() + egui::vec2(0.0, 44.0));
    area.order(egui::Order::Foreground).show(&screen.context, |ui| {
        ui.set_width((screen.free.width() - 60.0).clamp(120.0, 440.0));
        notices.0.retain(|notice| {
            let shown = egui::Frame::popup(ui.style()).inner_margin(10).show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.colored_label(
                    if notice.is_warning { ui.visuals().warn_fg_color } else { ui.visuals().text_color() },
                    &notice.text,
                );
            });
            !shown.response.interact(egui::Sense::click()).on_hover_text("Click to dismiss.").clicked()
        });
    });
}
