//! The colour bars, to the right of the panes.

use bevy_egui::egui::{self, Align2, Painter, Rect, Stroke, Ui, pos2, vec2};

use crate::output::picture::{ColourRange, Field, Layer, Palette, Rgba, Theme, figure, ticks};
use crate::window::app::base::style::{BODY, SMALL, colour};
use crate::window::app::base::widgets::number_box;
use crate::window::app::base::workspace::Workspace;

const WIDTH: f32 = 12.0;
/// The least height of a bar, which keeps it readable beside a long, flat box.
const LEAST_HEIGHT: f32 = 130.0;

fn colour_bar(
    painter: &Painter,
    bar: Rect,
    label: &str,
    range: ColourRange,
    map: impl Fn(f64) -> Rgba,
    palette: &Palette,
) {
    const BANDS: u32 = 48;
    let (ink, muted) = (colour(palette.ink), colour(palette.muted));
    let height_at = |t: f64| bar.bottom() - bar.height() * t as f32;
    let mut mesh = egui::Mesh::default();
    for band in 0..=BANDS {
        let t = f64::from(band) / f64::from(BANDS);
        for x in [bar.left(), bar.right()] {
            mesh.colored_vertex(pos2(x, height_at(t)), colour(map(t)));
        }
        if band > 0 {
            for first in 2 * band - 2..2 * band {
                mesh.add_triangle(first, first + 1, first + 2);
            }
        }
    }
    painter.add(mesh);
    painter.rect_stroke(bar, 0.0, Stroke::new(1.0, muted.gamma_multiply(0.4)), egui::StrokeKind::Outside);
    for tick in ticks(range.low, range.high, (bar.height() as usize / 45).clamp(3, 9)) {
        painter.text(
            pos2(bar.right() + 4.0, height_at(range.fraction(tick))),
            Align2::LEFT_CENTER,
            figure(tick, 3),
            SMALL,
            muted,
        );
    }
    let text = painter.layout_no_wrap(label.to_owned(), BODY, ink);
    let corner = pos2(bar.left() - text.size().y - 2.0, bar.center().y + text.size().x / 2.0);
    painter.add(egui::epaint::TextShape::new(corner, text, ink).with_angle(-std::f32::consts::FRAC_PI_2));
}

/// A button above the bar, whose menu lets the range be typed, locked and refitted.
fn range_menu(ui: &mut Ui, bar: Rect, workspace: &mut Workspace) {
    let (field, shown) = (workspace.view().field, workspace.colour_range());
    let was_locked = workspace.view().locked_range.is_some_and(|(locked, _)| locked == field);
    let label = egui::RichText::new(if was_locked { "Locked" } else { "Range" }).small();
    let place = Rect::from_min_size(bar.left_top() - vec2(14.0, 25.0), vec2(56.0, 18.0));
    let button = ui.put(place, egui::Button::new(label).small().selected(was_locked));
    let button = button.on_hover_text("Type, lock or refit the range of the colours.");
    egui::Popup::menu(&button).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        let (mut range, mut is_locked) = (shown, was_locked);
        egui::Grid::new("range").show(ui, |ui| {
            // A menu draws its entries with no frame, and these have to look like boxes.
            ui.visuals_mut().widgets.inactive.weak_bg_fill = ui.visuals().text_edit_bg_color();
            for (label, end) in [("Highest", &mut range.high), ("Lowest", &mut range.low)] {
                let name = ui.label(label);
                let entry = number_box(end, -1e30..=1e30).speed(0.005 * (shown.high - shown.low));
                ui.add(entry).labelled_by(name.id).on_hover_text("Click to type. That locks the range.");
                ui.end_row();
            }
        });
        ui.checkbox(&mut is_locked, "Lock").on_hover_text("Keep this range while the flow changes.");
        if ui.button("Refit").on_hover_text("Fit the range to what is shown now, and let it follow again.").clicked() {
            workspace.refit_colours();
        } else if !range.is_valid() {
            workspace.notices.refuse("The highest value of the colours must be above the lowest.".to_owned());
        } else if range != shown || is_locked != was_locked {
            let locked = (is_locked || range != shown).then_some((field, range));
            workspace.change_view(move |view| view.locked_range = locked);
        }
    });
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let all = workspace.panes.iter().fold(Rect::NOTHING, |all, pane| all.union(pane.rect));
    let mut bar =
        Rect::from_center_size(all.right_center() + vec2(30.0, 0.0), vec2(WIDTH, all.height().max(LEAST_HEIGHT)));
    let (field, palette) = (workspace.view().field, workspace.palette());
    let frame = &workspace.frames[workspace.chosen()];
    if workspace.view().layers.contains(&Layer::Tension) && frame.state.has_elastic_bodies() {
        let (upper, lower) = bar.split_top_bottom_at_fraction(if field == Field::None { 0.0 } else { 0.6 });
        colour_bar(ui.painter(), lower, "Tension", frame.tension_range(), Theme::tension_colour, palette);
        bar = upper.with_max_y(upper.bottom() - 20.0);
    }
    if field != Field::None {
        let map = |t: f64| workspace.display.theme.colour(field, t);
        colour_bar(ui.painter(), bar, field.label(), workspace.colour_range(), map, palette);
        range_menu(ui, bar, workspace);
    }
}
