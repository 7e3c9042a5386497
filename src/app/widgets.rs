//! The few controls that the panels are made of. Each takes its tooltip.

use std::ops::RangeInclusive;

use bevy_egui::egui::{self, Align, Layout, Rect, Response, Shape, Ui, vec2};

use crate::picture::figure;

/// A box to type a number into. It accepts a decimal comma.
pub fn number_box(value: &mut f64, range: RangeInclusive<f64>) -> egui::DragValue<'_> {
    let speed = 0.01 * value.abs().max(range.start().abs()).max(1e-6);
    let parse = |text: &str| {
        text.trim().replace(',', ".").replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
    };
    let entry = egui::DragValue::new(value).range(range).clamp_existing_to_range(false).update_while_editing(false);
    entry.speed(speed).max_decimals(12).custom_formatter(|value, _| figure(value, 4)).custom_parser(parse)
}

/// A label with typed entry, above a slider. It is logarithmic from `smallest` up, if that is given.
/// Returns the span that the slider's handle travels over.
pub fn slider(
    ui: &mut Ui,
    (label, tip): (&str, &str),
    value: &mut f64,
    range: RangeInclusive<f64>,
    smallest: Option<f64>,
) -> Rect {
    ui.horizontal(|ui| {
        ui.label(label).on_hover_text(tip);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().interact_size.x = 64.0;
            ui.add(number_box(value, range.clone())).on_hover_text(format!("{tip} Click to type a value."));
        });
    });
    ui.add_space(-4.0);
    ui.spacing_mut().slider_width = ui.available_width().max(20.0);
    let slider = egui::Slider::new(value, range).show_value(false).clamping(egui::SliderClamping::Edits);
    let rect = ui
        .add(slider.logarithmic(smallest.is_some()).smallest_positive(smallest.unwrap_or(1.0)))
        .on_hover_text(tip)
        .rect;
    rect.shrink2(vec2(rect.height() / 2.5, 0.0))
}

/// A row of equal buttons, one of them on. Each option is a value, a label and a tooltip.
pub fn segments<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, options: &[(T, &str, &str)]) {
    ui.horizontal(|ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (2.0, 2.0);
        let count = options.len() as f32;
        let size = vec2(((ui.available_width() - 2.0 * (count - 1.0)) / count).floor().max(1.0), 24.0);
        for &(option, label, tip) in options {
            if ui.add_sized(size, egui::Button::new(label).selected(*value == option)).on_hover_text(tip).clicked() {
                *value = option;
            }
        }
    });
}

pub fn note(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.add(egui::Label::new(egui::RichText::new(text).small().weak()).wrap())
}

/// A section that is folded away until it is wanted.
pub fn fold(ui: &mut Ui, (title, tip): (&str, &str), add: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(title).show_unindented(ui, add).header_response.on_hover_text(tip);
}

/// A heading with a button to close what it heads. Returns whether that was clicked.
pub fn closable_heading(ui: &mut Ui, title: impl Into<egui::WidgetText>, tip: &str) -> bool {
    let close = |ui: &mut Ui| ui.small_button("×").on_hover_text(tip).clicked();
    egui::Sides::new().shrink_left().truncate().show(ui, |ui| drop(ui.label(title)), close).1
}

#[derive(Clone, Copy)]
pub enum Icon {
    Play,
    Pause,
    Step,
    StepBack,
}

pub fn icon_button(ui: &mut Ui, icon: Icon, tip: &str) -> Response {
    let response = ui.add_sized(vec2(34.0, 26.0), egui::Button::new("")).on_hover_text(tip);
    let (centre, ink) = (response.rect.center(), ui.visuals().text_color());
    let bar = |x: f32, width: f32| {
        Shape::rect_filled(Rect::from_center_size(centre + vec2(x, 0.0), vec2(width, 12.0)), 0.5, ink)
    };
    let triangle = |base: f32, tip: f32| {
        let side = 6.0 * (tip - base).signum();
        Shape::convex_polygon(
            vec![centre + vec2(base, -side), centre + vec2(tip, 0.0), centre + vec2(base, side)],
            ink,
            egui::Stroke::NONE,
        )
    };
    ui.painter().extend(match icon {
        Icon::Play => vec![triangle(-4.0, 7.0)],
        Icon::Pause => vec![bar(-3.0, 3.5), bar(3.0, 3.5)],
        Icon::Step => vec![triangle(-5.0, 3.0), bar(4.5, 2.0)],
        Icon::StepBack => vec![triangle(5.0, -3.0), bar(-4.5, 2.0)],
    });
    response
}
