//! The column beside the stage: the lesson, the inspected cell, and the plots.

use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::{self, Ui};

use crate::app::chart;
use crate::app::lessons::Lessons;
use crate::app::screen::Screen;
use crate::app::stage::Stage;
use crate::app::tools::{Tools, cell_card};
use crate::app::transport::Transport;
use crate::app::view::View;
use crate::app::widgets::{closable_heading, note};
use crate::picture::{Chart, Plot, figure, profile_charts};
use crate::simulation::Snapshot;

/// Each chart that is on, with the plot that it is; `None` for the profile's.
pub fn charts(transport: &Transport, view: &View, stage: &Stage, tools: &Tools) -> Vec<(Option<Plot>, Chart)> {
    let frames: Vec<_> = stage
        .panes
        .iter()
        .take(transport.runs.len())
        .enumerate()
        .map(|(run, pane)| (transport.name_of(run), &*pane.frame))
        .collect();
    let profiles = tools.profile.into_iter().flat_map(|ends| profile_charts(&frames, ends)).map(|chart| (None, chart));
    let runs: Vec<_> = transport
        .runs
        .iter()
        .enumerate()
        .map(|(k, run)| (transport.name_of(k), &run.history.records[..], &**transport.shown(k)))
        .collect();
    let plots = view.plots.iter().map(|&plot| {
        let mut chart = plot.chart(&runs, tools.selected.unwrap_or(0));
        if plot != Plot::Traction {
            chart.events = transport.runs.iter().flat_map(|run| run.history.events.clone()).collect();
        }
        (Some(plot), chart)
    });
    profiles.chain(plots).collect()
}

fn readings(ui: &mut Ui, state: &Snapshot, membrane: usize) {
    let (diagnostics, membrane) = (&state.diagnostics, membrane.min(state.membranes.len() - 1));
    let rows = [
        (
            "Pressure jump",
            diagnostics.pressure_jumps[membrane],
            4,
            "Inside minus outside, averaged along the membrane.",
        ),
        ("Top speed", diagnostics.max_speed, 3, "Of the fluid, in the last step."),
        ("Area drift", state.membranes[membrane].area_drift(), 2, "The area over its starting value, minus 1."),
        ("Residual", diagnostics.residual, 1, "How well the last linear system was solved."),
    ];
    for (label, value, digits, tip) in rows {
        egui::Sides::new().height(14.0).show(
            ui,
            |ui| drop(note(ui, label).on_hover_text(tip)),
            |ui| drop(ui.small(figure(value, digits))),
        );
    }
}

pub fn show(
    mut screen: ResMut<Screen>,
    mut view: ResMut<View>,
    mut tools: ResMut<Tools>,
    mut lessons: ResMut<Lessons>,
    transport: Res<Transport>,
    stage: Res<Stage>,
) {
    let charts =
        if view.shows_panels || lessons.is_open() { charts(&transport, &view, &stage, &tools) } else { Vec::new() };
    let shows_cell = tools.cell.is_some() && (view.shows_panels || lessons.is_open());
    if charts.is_empty() && !lessons.is_open() && !shows_cell {
        return;
    }
    let (shows_readings, bottom) = (!lessons.is_open(), screen.free.bottom());
    let width = (0.3 * screen.free.width()).clamp(if lessons.is_open() { 290.0 } else { 240.0 }, 400.0).round();
    let contents = |ui: &mut Ui| {
        let top = bottom - ui.clip_rect().height();
        let start = ui.cursor().top();
        lessons.card(ui, &view);
        stage.panes.get(transport.chosen()).into_iter().for_each(|pane| cell_card(ui, &mut tools, &pane.frame, &view));
        let room = bottom - top - (ui.cursor().top() - start) - if shows_readings { 105.0 } else { 20.0 };
        let height = (room / charts.len().max(1) as f32 - 50.0).clamp(90.0, 0.8 * width);
        for (plot, one) in &charts {
            if closable_heading(ui, &one.title, "Hide this plot.") {
                match plot {
                    Some(plot) => drop(view.plots.remove(plot)),
                    None => tools.profile = None,
                }
            }
            let cursor =
                (transport.is_reviewing() && plot.is_some_and(|plot| plot != Plot::Traction)).then(|| transport.time());
            chart::show(ui, one, height, cursor, &view);
        }
        if shows_readings {
            ui.separator();
            readings(ui, transport.shown(transport.chosen()), tools.selected.unwrap_or(0));
        }
    };
    screen.lay_out("plots", |ui| super::column(ui, egui::Panel::right("plots"), width, contents));
}
