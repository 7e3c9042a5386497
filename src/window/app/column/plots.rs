//! The plots and the readings, in a column or in a row.

use bevy_egui::egui::{self, Ui, vec2};

use super::readings;
use crate::output::picture::{Chart, Plot};
use crate::window::app::base::charts::instrument::Instrument;
use crate::window::app::base::charts::plots::{Source, charts};
use crate::window::app::base::workspace::Workspace;
use crate::window::plots::Gauge;
use crate::window::view::Card;

/// A plot's heading and legend take about this much height.
const HEADING_ROOM: f32 = 50.0;
const LEAST_SIZE: egui::Vec2 = vec2(200.0, 110.0);

#[derive(Default)]
pub struct Plots {
    charts: Vec<(Source, Chart)>,
    /// The room that the readings take. A lesson has its own, and then this is zero.
    readings: egui::Vec2,
}

fn plot(ui: &mut Ui, workspace: &mut Workspace, (source, chart): &(Source, Chart), height: impl FnOnce(&Ui) -> f32) {
    let source = *source;
    let is_over_time = matches!(source, Source::Plot(plot) if plot != Plot::Traction);
    let cursor = (workspace.is_reviewing() && is_over_time).then(|| workspace.time());
    if (Instrument { chart, cursor, closing_tip: Some("Hide this plot.") }).show(ui, workspace, height) {
        workspace.change_view(move |view| match source {
            Source::Plot(plot) => _ = view.plots.remove(&plot),
            Source::Spectrum => _ = view.cards.remove(&Card::Spectrum),
            Source::Profile => view.profile = None,
        });
    }
}

impl Plots {
    pub fn new(workspace: &Workspace) -> Self {
        let width = readings::LABEL_WIDTH + readings::VALUE_WIDTH * workspace.runs().len() as f32;
        let is_read = |gauge: &&Gauge| workspace.runs().any(|run| workspace.read(run, **gauge).is_some());
        let height = (readings::ROW_HEIGHT + 1.0)
            * (Gauge::USUAL.iter().filter(is_read).count() + workspace.runs().len()) as f32;
        Self {
            charts: charts(workspace),
            readings: if workspace.bookmark().is_none() { vec2(width, height) } else { egui::Vec2::ZERO },
        }
    }

    pub fn is_empty(&self) -> bool {
        self.charts.is_empty()
    }

    fn width_in_row(&self, width: f32) -> f32 {
        (width - self.readings.x) / self.charts.len().max(1) as f32 - 14.0
    }

    pub fn fit_in_row(&self, width: f32) -> bool {
        self.width_in_row(width) >= LEAST_SIZE.x
    }

    pub fn fit_in_column(&self, height: f32) -> bool {
        height - self.readings.y >= self.charts.len() as f32 * (HEADING_ROOM + LEAST_SIZE.y)
    }

    /// The room in which each plot has this `height`.
    pub fn room_for(&self, height: f32) -> f32 {
        self.readings.y + height * self.charts.len() as f32
    }

    /// `room` is the height that is left without scrolling.
    pub fn in_column(&self, ui: &mut Ui, workspace: &mut Workspace, room: f32) {
        let slot = (room - self.readings.y) / self.charts.len().max(1) as f32 - ui.spacing().item_spacing.y;
        for chart in &self.charts {
            let bottom = ui.cursor().top() + slot;
            plot(ui, workspace, chart, |ui| (bottom - ui.cursor().top()).min(0.8 * ui.available_width()).max(90.0));
        }
        if self.readings.x > 0.0 {
            ui.separator();
            readings::show(ui, workspace, &Gauge::USUAL);
        }
    }

    pub fn in_row(&self, ui: &mut Ui, workspace: &mut Workspace) {
        let area = ui.available_rect_before_wrap();
        let width = self.width_in_row(ui.available_width());
        let slot = |index: usize, own_width: f32| {
            let corner = area.min + vec2((width + 14.0) * index as f32, 0.0);
            egui::UiBuilder::new()
                .id_salt(index)
                .max_rect(egui::Rect::from_min_size(corner, vec2(own_width, area.height())).intersect(area))
        };
        for (index, chart) in self.charts.iter().enumerate() {
            plot(&mut ui.new_child(slot(index, width)), workspace, chart, |ui| ui.available_height().max(20.0));
        }
        if self.readings.x > 0.0 {
            let ui = &mut ui.new_child(slot(self.charts.len(), self.readings.x));
            ui.add_space(((area.height() - self.readings.y) / 2.0).max(0.0));
            readings::show(ui, workspace, &Gauge::USUAL);
        }
    }
}
