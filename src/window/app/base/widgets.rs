//! The few controls that the panels are made of. Each takes its tooltip.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::sync::Arc;

use bevy_egui::egui::{self, Align, Color32, FontId, Galley, Layout, Rect, Response, Ui, vec2};

use super::layout::is_upright;
use crate::output::picture::figure;

/// Of the height of an upright screen.
const SHEET_SHARE: f32 = 0.3;

/// A box to type a number into. It accepts a decimal comma.
pub fn number_box(value: &mut f64, range: RangeInclusive<f64>) -> egui::DragValue<'_> {
    let speed = 0.01 * if *value == 0.0 { 1e-6 * range.end().abs().min(1.0) } else { value.abs() };
    let entry = egui::DragValue::new(value).range(range).clamp_existing_to_range(false).update_while_editing(false);
    entry.speed(speed).max_decimals(15).custom_formatter(|value, _| figure(value, 4)).custom_parser(typed_number)
}

fn typed_number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

/// A box that shows the `present` text until it is typed in. Returns the new text once that is entered.
pub fn text_box(ui: &mut Ui, id: egui::Id, present: &str, width: f32) -> (Response, Option<String>) {
    let mut text = ui
        .data(|data| data.get_temp(id))
        .filter(|_| ui.memory(|it| it.has_focus(id) || it.had_focus_last_frame(id)))
        .unwrap_or_else(|| present.to_owned());
    let response = ui.add(egui::TextEdit::singleline(&mut text).id(id).desired_width(width));
    let is_entered = response.lost_focus() && !ui.input(|input| input.key_pressed(egui::Key::Escape));
    let entered = Some(text.clone()).filter(|text| is_entered && text != present);
    ui.data_mut(|data| data.insert_temp(id, text));
    (response, entered)
}

/// What a slider spans, and what its box takes.
pub struct Span {
    pub slider: RangeInclusive<f64>,
    /// The slider is logarithmic from this up.
    pub smallest: Option<f64>,
    pub allowed: RangeInclusive<f64>,
}

/// A label with typed entry, above a slider. `beside` may add a small control to the label's row. Returns the span that
/// the slider's handle travels over, and any text that was typed and is no number.
pub fn slider(
    ui: &mut Ui,
    (label, tip): (&str, &str),
    value: &mut f64,
    Span { slider: range, smallest, allowed }: Span,
    beside: impl FnOnce(&mut Ui),
) -> (Rect, Option<String>) {
    let words = Cell::new(None);
    let parse = |text: &str| {
        typed_number(text).or_else(|| {
            words.set(Some(text.to_owned()));
            None
        })
    };
    let name = ui.horizontal(|ui| {
        let name = ui.label(label).on_hover_text(tip);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().interact_size.x = 64.0;
            ui.add(number_box(value, allowed).custom_parser(parse))
                .on_hover_text(format!("{tip} Click to type a value."));
            beside(ui);
        });
        name.id
    });
    ui.add_space(-4.0);
    ui.spacing_mut().slider_width = ui.available_width().max(20.0);
    let slider = egui::Slider::new(value, range).show_value(false).clamping(egui::SliderClamping::Edits);
    let slider = slider.logarithmic(smallest.is_some()).smallest_positive(smallest.unwrap_or(1.0));
    let rect = ui.add(slider).on_hover_text(tip).labelled_by(name.inner).rect;
    (rect.shrink2(vec2(rect.height() / 2.5, 0.0)), words.take())
}

/// A row of equal buttons, one of them on. Each option is a value, a label and a tooltip. Returns the one clicked.
pub fn segments<T: PartialEq + Copy>(ui: &mut Ui, value: T, options: &[(T, &str, &str)]) -> Option<T> {
    let (mut clicked, is_enabled) = (None, ui.is_enabled());
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 2.0;
        let count = options.len() as f32;
        let size = vec2(((ui.available_width() - 2.0 * (count - 1.0)) / count).floor().max(1.0), 24.0);
        for &(option, label, tip) in options {
            if ui
                .add_sized(size, egui::Button::new(label).selected(value == option && is_enabled))
                .on_hover_text(tip)
                .clicked()
            {
                clicked = Some(option);
            }
        }
    });
    clicked.filter(|&option| option != value)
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

/// A column of fixed width that scrolls. On an upright screen it is a sheet along the bottom instead.
pub fn column(ui: &mut Ui, (id, side): (&str, fn(egui::Id) -> egui::Panel), width: f32, add: impl FnOnce(&mut Ui)) {
    let (frame, screen) = (egui::Frame::new().fill(ui.visuals().panel_fill), ui.content_rect().size());
    let (panel, width) = match is_upright(screen) {
        true => (egui::Panel::bottom("sheet").exact_size((SHEET_SHARE * screen.y).round()), screen.x),
        false => (side(egui::Id::new(id)).exact_size(width), width),
    };
    panel.resizable(false).frame(frame).show(ui, |ui| {
        egui::ScrollArea::vertical().id_salt(id).auto_shrink(false).show(ui, |ui| {
            egui::Frame::new().inner_margin(egui::Margin::symmetric(12, 10)).show(ui, |ui| {
                ui.set_width(width - 25.0);
                add(ui);
            });
        });
    });
}

/// Text that wraps at `width`, and is cut short after `rows`.
pub fn fitted_text(ui: &Ui, words: String, (font, ink): (FontId, Color32), width: f32, rows: usize) -> Arc<Galley> {
    let mut job = egui::text::LayoutJob::simple(words, font, ink, width.max(10.0));
    job.wrap.max_rows = rows;
    ui.painter().layout_job(job)
}

/// The `wanted` width, or what a small screen has room for.
pub fn dialog_width(context: &egui::Context, wanted: f32) -> f32 {
    wanted.min(context.content_rect().width() - 50.0).max(100.0)
}

/// A dialog that holds the rest of the window still.
pub fn modal<T>(context: &egui::Context, id: &str, add: impl FnOnce(&mut Ui) -> T) -> egui::ModalResponse<T> {
    egui::Modal::new(egui::Id::new(id))
        .frame(egui::Frame::popup(&context.global_style()).inner_margin(16))
        .show(context, add)
}
