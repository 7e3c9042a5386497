//! A few numbers, with a column for each run.

use bevy_egui::egui::{self, Align, Layout, RichText, Ui, vec2};

use crate::window::app::base::workspace::Workspace;
use crate::window::plots::Gauge;

pub const ROW_HEIGHT: f32 = 15.0;
pub const LABEL_WIDTH: f32 = 90.0;
pub const VALUE_WIDTH: f32 = 56.0;

fn row(ui: &mut Ui, (label, tip): (&str, &str), values: Vec<RichText>, is_large: bool) {
    let name = |ui: &mut Ui| drop(ui.label(RichText::new(label).small().weak()).on_hover_text(tip));
    egui::Sides::new().height(ROW_HEIGHT).spacing(0.0).show(ui, name, |ui| {
        for value in values.into_iter().rev() {
            let width = if is_large { 1.25 * VALUE_WIDTH } else { VALUE_WIDTH };
            ui.allocate_ui_with_layout(vec2(width, ROW_HEIGHT), Layout::right_to_left(Align::Center), |ui| {
                ui.set_min_width(width);
                ui.add(egui::Label::new(value).extend());
            });
        }
    });
}

/// A lesson's readings are what it talks about, so they are larger.
pub fn show(ui: &mut Ui, workspace: &Workspace, gauges: &[Gauge]) {
    let is_large = workspace.bookmark().is_some();
    let sized = |text: String| if is_large { RichText::new(text) } else { RichText::new(text).small() };
    ui.scope(|ui| {
        (ui.spacing_mut().item_spacing, ui.spacing_mut().interact_size.y) = (vec2(0.0, 1.0), ROW_HEIGHT);
        if workspace.is_comparing() && !gauges.is_empty() {
            let name = |run: usize| RichText::new(format!("Run {}", workspace.name_of(run))).small().weak();
            row(ui, ("", ""), workspace.runs().map(name).collect(), is_large);
        }
        for &gauge in gauges {
            let (values, (label, _, tip)): (Vec<_>, _) =
                (workspace.runs().map(|run| workspace.read(run, gauge)).collect(), gauge.description());
            if values.iter().any(Option::is_some) {
                row(ui, (label, tip), values.into_iter().map(|value| sized(gauge.text(value))).collect(), is_large);
            }
        }
    });
}
