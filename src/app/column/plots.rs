//! The plots and the readings, in a column or in a row.

use bevy_egui::egui::{self, Ui, vec2};

use crate::app::base::chart;
use crate::app::base::plots::{Source, charts};
use crate::app::base::widgets::{closable_heading, note};
use crate::app::base::workspace::Workspace;
use crate::picture::{Chart, Plot, figure};
use crate::simulation::Reynolds;
use crate::view::Card;

/// A plot's heading and legend take about this much height, and the readings this much.
const HEADING_ROOM: f32 = 50.0;
const READINGS_SIZE: egui::Vec2 = vec2(170.0, 105.0);
const LEAST_WIDTH: f32 = 200.0;

pub struct Plots {
    charts: Vec<(Source, Chart)>,
    has_readings: bool,
}

fn plot(ui: &mut Ui, workspace: &mut Workspace, (source, chart): &(Source, Chart), height: impl FnOnce(&Ui) -> f32) {
    let source = *source;
    if closable_heading(ui, &chart.title, "Hide this plot.") {
        workspace.change_view(move |view| match source {
            Source::Plot(plot) => _ = view.plots.remove(&plot),
            Source::Spectrum => _ = view.cards.remove(&Card::Spectrum),
            Source::Profile => view.profile = None,
        });
    }
    let is_over_time = matches!(source, Source::Plot(plot) if plot != Plot::Traction);
    let cursor = (workspace.is_reviewing() && is_over_time).then(|| workspace.time());
    chart::legend(ui, chart, workspace.display);
    chart::show(ui, chart, height(ui), cursor, workspace.display);
}

fn readings(ui: &mut Ui, workspace: &Workspace) {
    let state = workspace.shown(workspace.chosen());
    let diagnostics = &state.diagnostics;
    let membrane = workspace.selected_membrane(workspace.chosen()).unwrap_or(0);
    let jump = diagnostics.pressure_jumps.get(membrane).copied();
    let drift = state.membranes.get(membrane).map(|membrane| membrane.area_drift());
    let reynolds = state.parameters.fluid.convection.then(|| Reynolds::of(state).number);
    for (label, value, digits, tip) in [
        ("Reynolds number", reynolds, 3, "Speed × length ÷ viscosity, of the largest obstacle or else of the box."),
        ("Pressure jump", jump, 4, "Inside minus outside, averaged along the membrane."),
        ("Top speed", Some(diagnostics.max_speed), 3, "Of the fluid, in the last step."),
        ("Area drift", drift, 2, "The area over its starting value, minus 1."),
        ("Residual", Some(diagnostics.residual), 1, "How well the last linear system was solved."),
    ] {
        let Some(value) = value else { continue };
        let name = |ui: &mut Ui| drop(note(ui, label).on_hover_text(tip));
        egui::Sides::new().height(14.0).show(ui, name, |ui| drop(ui.small(figure(value, digits))));
    }
}

impl Plots {
    pub fn new(workspace: &Workspace) -> Self {
        Self { charts: charts(workspace), has_readings: workspace.bookmark().is_none() }
    }

    pub fn is_empty(&self) -> bool {
        self.charts.is_empty()
    }

    fn width_in_row(&self, width: f32) -> f32 {
        let readings = if self.has_readings { READINGS_SIZE.x } else { 0.0 };
        (width - readings) / self.charts.len().max(1) as f32 - 14.0
    }

    pub fn fit_in_row(&self, width: f32) -> bool {
        self.width_in_row(width) >= LEAST_WIDTH
    }

    /// `room` is the height that is left without scrolling.
    pub fn in_column(&self, ui: &mut Ui, workspace: &mut Workspace, room: f32) {
        let room = room - if self.has_readings { READINGS_SIZE.y } else { 0.0 };
        let height = room / self.charts.len().max(1) as f32 - HEADING_ROOM;
        for chart in &self.charts {
            plot(ui, workspace, chart, |ui| height.min(0.8 * ui.available_width()).max(90.0));
        }
        if self.has_readings {
            ui.separator();
            readings(ui, workspace);
        }
    }

    pub fn in_row(&self, ui: &mut Ui, workspace: &mut Workspace) {
        let area = ui.available_rect_before_wrap();
        let width = self.width_in_row(ui.available_width());
        let slot = |index: usize| {
            let corner = area.min + vec2((width + 14.0) * index as f32, 0.0);
            egui::UiBuilder::new()
                .id_salt(index)
                .max_rect(egui::Rect::from_min_size(corner, vec2(width, area.height())).intersect(area))
        };
        for (index, chart) in self.charts.iter().enumerate() {
            plot(&mut ui.new_child(slot(index)), workspace, chart, |ui| ui.available_height().max(20.0));
        }
        if self.has_readings {
            let ui = &mut ui.new_child(slot(self.charts.len()));
            ui.add_space(((area.height() - READINGS_SIZE.y) / 2.0).max(0.0));
            readings(ui, workspace);
        }
    }
}
