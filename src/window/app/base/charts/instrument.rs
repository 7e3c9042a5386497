//! A chart to measure with: values under the pointer, zoom, a logarithmic axis, and saving.

use std::sync::Arc;

use bevy_egui::egui::{self, Rect, RichText, Stroke, Ui};
use egui_plot::{PlotPoint, PlotResponse};

use super::chart;
use crate::output::picture::{Chart, figure};
use crate::window::app::base::actions::Request;
use crate::window::app::base::labels::Output;
use crate::window::app::base::workspace::{Display, Workspace};

/// A dragged box that is smaller than this, in points, is taken for a click.
const SMALLEST_BOX: f32 = 6.0;
/// An axis spans at least this share of the size of its values, so that its ticks differ.
const NARROWEST: f64 = 1e-9;
const MOST_VALUES: usize = 10;

/// How the user has set one chart.
#[derive(Clone, Copy, Default)]
struct Adjustment {
    is_logarithmic: Option<bool>,
    /// The plotted range of each axis.
    zoom: Option<[[f64; 2]; 2]>,
    drag_start: Option<egui::Pos2>,
}

pub struct Instrument<'a> {
    pub chart: &'a Chart,
    /// A place on the x axis to mark.
    pub cursor: Option<f64>,
    /// If it can be closed, the tooltip of that button. One that cannot is part of a long page, which keeps the wheel.
    pub closing_tip: Option<&'a str>,
}

fn small_button(ui: &mut Ui, label: &str, is_on: bool, tip: &str) -> egui::Response {
    ui.add(egui::Button::new(RichText::new(label).small()).small().selected(is_on)).on_hover_text(tip)
}

/// Marks the points nearest to the pointer, and lists their values beside it.
fn show_values(ui: &Ui, chart: &Chart, drawn: &PlotResponse<()>, display: Display) {
    let Some(pointer) = drawn.response.hover_pos().filter(|_| !drawn.response.dragged()) else { return };
    let mut near: Vec<_> = chart.points_near(drawn.transform.value_from_position(pointer).x).collect();
    let place = |point: [f64; 2]| drawn.transform.position_from_point(&PlotPoint::from(chart.scaled(point)));
    let Some(nearest) = near
        .iter()
        .map(|(_, point)| *point)
        .min_by(|a, b| place(*a).distance(pointer).total_cmp(&place(*b).distance(pointer)))
    else {
        return;
    };
    // A series that has no point about here, such as that of a run which has stopped, has no value to give.
    near.retain(|(_, point)| (place(*point).x - place(nearest).x).abs() < SMALLEST_BOX);
    near.truncate(MOST_VALUES);
    let painter = ui.painter_at(*drawn.transform.frame());
    for (series, point) in near.iter().filter(|(_, point)| place(*point).is_finite()) {
        painter.circle_filled(place(*point), 3.5, chart::colour_of(series, display));
    }
    egui::Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), drawn.response.id, egui::PopupAnchor::Pointer)
        .gap(14.0)
        .show(|ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            ui.small(format!("{} = {}", chart.x_label, figure(nearest[0], 5)));
            for (series, [_, value]) in near {
                let words = format!("{}   {}", series.name, figure(value, 5));
                ui.label(RichText::new(words.trim()).small().color(chart::colour_of(series, display)));
            }
        });
}

impl Adjustment {
    fn applied_to(self, chart: &Chart) -> Chart {
        let mut chart = chart.clone();
        chart.set_logarithmic(self.is_logarithmic.unwrap_or(chart.logarithmic[1]));
        chart.ranges = self.zoom.map_or(chart.ranges, |ranges| ranges.map(Some));
        chart
    }

    fn zoom_to(&mut self, corners: [egui::Pos2; 2], drawn: &PlotResponse<()>) {
        let [a, b] = corners.map(|corner| drawn.transform.value_from_position(corner));
        let ranges = [[a.x.min(b.x), a.x.max(b.x)], [a.y.min(b.y), a.y.max(b.y)]];
        let is_usable =
            |[low, high]: &[f64; 2]| (NARROWEST * low.abs().max(high.abs()).max(1e-20)..1e20).contains(&(high - low));
        self.zoom = Some(ranges).filter(|ranges| ranges.iter().all(is_usable)).or(self.zoom);
    }

    /// A dragged box or the wheel zooms, and a double click shows everything again.
    fn follow_pointer(&mut self, ui: &Ui, drawn: &PlotResponse<()>, takes_wheel: bool) {
        let (response, frame) = (&drawn.response, *drawn.transform.frame());
        if response.drag_started() {
            self.drag_start = ui.input(|input| input.pointer.press_origin());
        }
        if let Some((from, to)) = self.drag_start.zip(ui.input(|input| input.pointer.latest_pos())) {
            let area = Rect::from_two_pos(from, to).intersect(frame);
            ui.painter().rect_stroke(area, 0.0, Stroke::new(1.0, ui.visuals().text_color()), egui::StrokeKind::Middle);
            if !response.dragged() && area.size().min_elem() > SMALLEST_BOX {
                self.zoom_to([area.min, area.max], drawn);
            }
        }
        self.drag_start.take_if(|_| !response.dragged());
        if let Some(at) = response.hover_pos() {
            let wheel =
                if takes_wheel { ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta.y)) } else { 0.0 };
            let factor = ui.input(|input| input.zoom_delta()) * (0.004 * wheel).exp();
            if factor > 1.0 || (factor < 1.0 && self.zoom.is_some()) {
                self.zoom_to([frame.min, frame.max].map(|corner| at + (corner - at) / factor), drawn);
            }
        }
        self.zoom.take_if(|_| response.double_clicked());
    }
}

impl Instrument<'_> {
    /// From the right. Returns whether the chart is to be closed.
    fn buttons(&self, ui: &mut Ui, adjustment: &mut Adjustment, workspace: &mut Workspace) -> bool {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (3.0, 4.0);
        let is_closed = self.closing_tip.is_some_and(|tip| small_button(ui, "×", false, tip).clicked());
        egui::Popup::menu(&small_button(ui, "Save", false, "Save this plot as CSV or SVG.")).show(|ui| {
            for (label, output) in [("As SVG…", Output::PlotDrawing), ("As CSV…", Output::PlotTable)] {
                if ui.button(label).on_hover_text(output.description().1).clicked() {
                    workspace
                        .requests
                        .push(Request::AskToSavePlot(output, Arc::new(adjustment.applied_to(self.chart))));
                }
            }
        });
        let is_logarithmic = adjustment.is_logarithmic.unwrap_or(self.chart.logarithmic[1]);
        if small_button(ui, "Log", is_logarithmic, "Plot the size of each value on a logarithmic axis.").clicked() {
            *adjustment = Adjustment { is_logarithmic: Some(!is_logarithmic), ..Adjustment::default() };
        }
        adjustment.zoom.take_if(|_| small_button(ui, "Fit", true, "Show the whole plot again.").clicked());
        is_closed
    }

    /// `height` is asked once the heading and the legend have their room. Returns whether the user closed it.
    pub fn show(&self, ui: &mut Ui, workspace: &mut Workspace, height: impl FnOnce(&Ui) -> f32) -> bool {
        // What was set for one start, such as a zoom, means nothing in another scene or on another page.
        let page = workspace.bookmark().map(|open| open.index);
        let id = egui::Id::new(("instrument", &self.chart.title, &workspace.shown(0).start.title, page));
        let mut adjustment: Adjustment = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let tip = "Point at the plot for values. Drag a box or scroll to zoom, and double-click to see it all.";
        let title = |ui: &mut Ui| drop(ui.label(&self.chart.title).on_hover_text(tip));
        let sides = egui::Sides::new().shrink_left().truncate().spacing(4.0);
        let is_closed = sides.show(ui, title, |ui| self.buttons(ui, &mut adjustment, workspace)).1;

        let shown = adjustment.applied_to(self.chart);
        chart::legend(ui, &shown, workspace.display);
        let drawn = chart::show(ui, &shown, height(ui), self.cursor, workspace.display);
        show_values(ui, &shown, &drawn, workspace.display);
        adjustment.follow_pointer(ui, &drawn, self.closing_tip.is_some());
        ui.data_mut(|data| data.insert_temp(id, adjustment));
        is_closed
    }
}
