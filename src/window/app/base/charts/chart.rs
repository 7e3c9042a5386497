//! Drawing a [`Chart`] with egui_plot.

use bevy_egui::egui::{self, Color32, Shape, Ui, vec2};
use egui_plot::{GridMark, Line, LineStyle, MarkerShape, Plot, PlotResponse, PlotUi, Points, VLine};

use crate::output::picture::{Chart, Series, Stroke};
use crate::window::app::base::style::{SMALL, colour};
use crate::window::app::base::workspace::Display;

const MOST_BEADS: usize = 16;
const NAME_ROOM: f32 = 12.0;
const SHORTEST_EDGE: f64 = 3.0;

pub fn colour_of(series: &Series, display: Display) -> Color32 {
    colour(display.palette().series[series.colour % display.palette().series.len()])
}

fn legend_entry(ui: &mut Ui, series: &Series, display: Display) {
    let text = ui.painter().layout_no_wrap(series.name.clone(), SMALL, ui.visuals().weak_text_color());
    let rect = ui.allocate_space(text.size() + vec2(24.0, 0.0)).1;
    let ends = [0.0, 19.0].map(|x| rect.left_center() + vec2(x, 0.0));
    let ink = colour_of(series, display);
    let middle = ends[0].lerp(ends[1], 0.5);
    let stroke = egui::Stroke::new(1.6, ink);
    ui.painter().extend(match series.stroke {
        Stroke::Solid | Stroke::Faint | Stroke::Stems => vec![Shape::line_segment(ends, stroke)],
        Stroke::Dashed => Shape::dashed_line(&ends, stroke, 5.0, 2.0),
        Stroke::Dotted => Shape::dotted_line(&ends, ink, 4.0, 1.1),
        Stroke::Beaded => vec![Shape::line_segment(ends, stroke), Shape::circle_filled(middle, 2.8, ink)],
        Stroke::Dots => vec![Shape::circle_filled(middle, 3.0, ink)],
        Stroke::Rings => vec![Shape::circle_stroke(middle, 4.5, stroke)],
        Stroke::Crosses => {
            [3.5, -3.5].map(|y| Shape::line_segment([middle - vec2(3.5, y), middle + vec2(3.5, y)], stroke)).into()
        }
    });
    ui.painter().galley(rect.min + vec2(24.0, 0.0), text, ink);
}

/// egui draws a dash edge by edge, and loses a level edge that is under a pixel long. This drops points that are nearer
/// than `SHORTEST_EDGE` to the one before, where a `pixel` is so large in the plot's units.
fn spaced_out(mut points: Vec<[f64; 2]>, pixel: [f64; 2]) -> Vec<[f64; 2]> {
    let last = points.pop();
    points
        .dedup_by(|next, kept| ((next[0] - kept[0]) / pixel[0]).hypot((next[1] - kept[1]) / pixel[1]) < SHORTEST_EDGE);
    points.extend(last);
    points
}

/// Draws the `points` of one unbroken stretch of a series.
fn add_stretch(
    plot: &mut PlotUi,
    chart: &Chart,
    series: &Series,
    points: Vec<[f64; 2]>,
    pixel: [f64; 2],
    display: Display,
) {
    let (ink, width) = (colour_of(series, display), 1.6 * display.weight());
    let points = if series.stroke == Stroke::Dashed { spaced_out(points, pixel) } else { points };
    let line = |style: LineStyle| Line::new(&series.name, points.clone()).color(ink).width(width).style(style);
    let marks = |stride: usize, radius: f32| {
        Points::new(&series.name, points.iter().copied().step_by(stride.max(1)).collect::<Vec<_>>())
            .color(ink)
            .radius(radius)
    };
    match series.stroke {
        Stroke::Solid => plot.line(line(LineStyle::Solid)),
        Stroke::Dashed => plot.line(line(LineStyle::Dashed { length: 6.0 })),
        Stroke::Dotted => plot.line(line(LineStyle::Dotted { spacing: 4.5 }).width(0.75 * width)),
        Stroke::Beaded => {
            plot.line(line(LineStyle::Solid));
            plot.points(marks(points.len().div_ceil(MOST_BEADS), 2.8));
        }
        Stroke::Faint => plot.line(line(LineStyle::Solid).color(ink.gamma_multiply(0.3)).width(0.8 * width)),
        Stroke::Stems => {
            let foot = chart.bounds()[1][0];
            for &[x, y] in points.iter().filter(|[_, y]| *y > foot) {
                plot.line(Line::new("", vec![[x, foot], [x, y]]).color(ink).width(width));
            }
        }
        Stroke::Dots => plot.points(marks(1, 3.2)),
        Stroke::Rings => plot.points(marks(1, 7.0).filled(false)),
        Stroke::Crosses => plot.points(marks(1, 5.5).shape(MarkerShape::Cross)),
    }
}

pub fn legend(ui: &mut Ui, chart: &Chart, display: Display) {
    let named = || chart.series.iter().filter(|series| !series.name.is_empty());
    if named().next().is_some() {
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing = vec2(10.0, 0.0);
            ui.spacing_mut().interact_size.y = 14.0;
            ui.horizontal_wrapped(|ui| named().for_each(|series| legend_entry(ui, series, display)));
        });
    }
}

/// `cursor` marks a place on the x axis, whose name goes in a row beneath the ticks. Returns where things are drawn.
pub fn show(ui: &mut Ui, chart: &Chart, height: f32, cursor: Option<f64>, display: Display) -> PlotResponse<()> {
    let height = (height - NAME_ROOM).max(10.0);
    let bounds = chart.bounds();
    let counts = [ui.available_width() / 60.0, height / 30.0].map(|count| (count as usize).clamp(3, 9));
    let ticks = [0, 1].map(|axis| chart.ticks(axis, bounds[axis], counts[axis]));
    let marks = |axis: usize| {
        ticks[axis]
            .iter()
            .map(|&(value, _)| GridMark { value, step_size: (bounds[axis][1] - bounds[axis][0]) / 2.0 })
            .collect()
    };
    let label = |axis: usize, mark: GridMark| {
        ticks[axis].iter().find(|tick| tick.0 == mark.value).map(|tick| tick.1.clone()).unwrap_or_default()
    };

    let muted = colour(display.palette().muted);
    let size = vec2(ui.available_width(), height);
    let pixel = [0, 1].map(|axis| (bounds[axis][1] - bounds[axis][0]) / f64::from(size[axis]));

    let plot = Plot::new(&chart.title)
        .height(height)
        // Room for half of the last tick's label.
        .width((ui.available_width() - 6.0).max(10.0))
        .min_size(vec2(10.0, 10.0))
        .y_axis_min_width(40.0)
        .grid_color(muted.gamma_multiply(0.25));
    let plot = plot
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_drag(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false);
    let plot =
        plot.x_grid_spacer(|_| marks(0)).y_grid_spacer(|_| marks(1)).show_crosshair(false).show_x(false).show_y(false);
    let plot = plot.x_axis_formatter(|mark, _| label(0, mark)).y_axis_formatter(|mark, _| label(1, mark));
    let plot = plot
        .default_x_bounds(bounds[0][0], bounds[0][1])
        .default_y_bounds(bounds[1][0], bounds[1][1])
        .auto_bounds(false)
        .reset();

    let scope = ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.style_mut().text_styles.insert(egui::TextStyle::Body, SMALL);
        ui.visuals_mut().override_text_color = Some(muted);
        let drawn = plot.show(ui, |plot| {
            for (at, _) in chart.events.iter() {
                plot.vline(VLine::new("", *at).color(muted).style(LineStyle::Dashed { length: 3.0 }).allow_hover(false))
            }
            if let Some(at) = cursor {
                plot.vline(VLine::new("", at).color(colour(display.palette().ink)).allow_hover(false));
            }
            for series in chart.series.iter() {
                for points in chart.stretches(series) {
                    add_stretch(plot, chart, series, points, pixel, display);
                }
            }
        });
        let frame = *drawn.transform.frame();
        let painter = ui.painter_at(*drawn.transform.frame());
        let row = ui.allocate_space(vec2(1.0, NAME_ROOM)).1;
        ui.painter().text(
            egui::pos2(frame.center().x, row.bottom()),
            egui::Align2::CENTER_BOTTOM,
            &chart.x_label,
            SMALL,
            muted,
        );
        for (row, (at, text)) in chart.events.iter().rev().take(3).enumerate() {
            let x = drawn.transform.position_from_point_x(*at);
            let (anchor, gap) =
                if x > frame.center().x { (egui::Align2::RIGHT_TOP, -3.0) } else { (egui::Align2::LEFT_TOP, 3.0) };
            painter.text(egui::pos2(x + gap, frame.top() + 2.0 + 13.0 * row as f32), anchor, text, SMALL, muted);
        }
        drawn
    });
    scope.inner
}
