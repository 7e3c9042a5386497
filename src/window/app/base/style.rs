//! Fonts, one type scale, and the theme's colours applied to egui.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, FontFamily, FontId, Stroke, TextStyle};
use bevy_egui::{EguiContext, EguiPreUpdateSet, EguiPrimaryContextPass};

use super::layout::is_upright;
use super::screen::{Draw, Screen};
use super::workspace::Workspace;
use crate::output::picture::{Rgba, SYMBOL_FONT, TEXT_FONT, Theme};

pub const SMALL: FontId = FontId::proportional(11.5);
pub const BODY: FontId = FontId::proportional(13.5);
pub const HEADING: FontId = FontId::proportional(17.0);
/// The layout fits a window of this many points, so projector mode magnifies no further than that allows.
const SMALLEST_LAYOUT: egui::Vec2 = egui::vec2(900.0, 560.0);
/// On an upright screen, the layout needs this many points across.
const UPRIGHT_WIDTH: f32 = 385.0;
const PROJECTOR_ZOOM: f32 = 1.6;
/// In a smaller window everything shrinks, but no further than can be read.
const LEAST_ZOOM: f32 = 0.8;
/// Upright and italic, for formulas.
pub const FORMULA_FONTS: [(&str, &[u8]); 2] = [
    ("roman", include_bytes!("../../../../assets/fonts/DejaVuSerif-Formulas.ttf")),
    ("italic", include_bytes!("../../../../assets/fonts/DejaVuSerif-Italic-Formulas.ttf")),
];

/// A colour for egui. Bevy blends in linear light, where a translucent light colour looks stronger than its opacity
/// says, and a dark one weaker. The opacity is adjusted to make up for that.
pub fn colour([r, g, b, a]: Rgba) -> Color32 {
    let opacity = f32::from(a) / 255.0;
    let opacity = if g > 128 { opacity.powf(1.7) } else { 1.0 - (1.0 - opacity).powf(1.7) };
    let premultiplied =
        |channel: u8| egui::ecolor::gamma_u8_from_linear_f32(egui::ecolor::linear_f32_from_gamma_u8(channel) * opacity);
    Color32::from_rgba_premultiplied(
        premultiplied(r),
        premultiplied(g),
        premultiplied(b),
        (255.0 * opacity).round() as u8,
    )
}

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, set_up.after(EguiPreUpdateSet::InitContexts))
        .add_systems(EguiPrimaryContextPass, apply.in_set(Draw::Begin));
}

/// egui takes up fonts only as a pass begins, and panics at a family that it lacks. So this precedes the first pass.
fn set_up(mut contexts: Query<&mut EguiContext, Added<EguiContext>>) {
    for mut context in &mut contexts {
        context.get_mut().set_fonts(fonts());
        context.get_mut().options_mut(|options| options.zoom_with_keyboard = false);
    }
}

pub fn fonts() -> egui::FontDefinitions {
    let mut fonts = egui::FontDefinitions::default();
    for (name, data) in [("symbols", SYMBOL_FONT), ("text", TEXT_FONT)] {
        fonts.font_data.insert(name.to_owned(), Arc::new(egui::FontData::from_static(data)));
        for family in [FontFamily::Proportional, FontFamily::Monospace] {
            fonts.families.entry(family).or_default().insert(0, name.to_owned());
        }
    }
    for (name, data) in FORMULA_FONTS {
        fonts.font_data.insert(name.to_owned(), Arc::new(egui::FontData::from_static(data)));
        fonts.families.insert(FontFamily::Name(name.into()), [name, "symbols", "text"].map(str::to_owned).into());
    }
    fonts
}

pub fn style(theme: Theme) -> egui::Style {
    let palette = theme.palette();
    let [panel, control, ink, muted, accent] =
        [palette.panel, palette.control, palette.ink, palette.muted, palette.accent].map(colour);
    let mut visuals = if theme == Theme::Dark { egui::Visuals::dark() } else { egui::Visuals::light() };
    visuals.panel_fill = panel;
    visuals.window_fill = panel;
    visuals.extreme_bg_color = colour(palette.background);
    visuals.weak_text_color = Some(muted);
    visuals.warn_fg_color = colour(palette.warning);
    visuals.window_stroke = Stroke::new(1.0, control.lerp_to_gamma(muted, 0.3));
    visuals.slider_trailing_fill = true;
    visuals.selection.bg_fill = accent;
    visuals.selection.stroke = Stroke::new(1.0, colour(palette.background));
    visuals.handle_shape = egui::style::HandleShape::Circle;
    visuals.indent_has_left_vline = false;
    // Blending in linear light thins dark text, so both themes use the heavier glyph edges of egui's dark theme.
    visuals.text_options = egui::Visuals::dark().text_options;
    let widgets = &mut visuals.widgets;
    for (widget, lift) in [
        (&mut widgets.inactive, 0.0),
        (&mut widgets.open, 0.15),
        (&mut widgets.hovered, 0.2),
        (&mut widgets.active, 0.35),
    ] {
        let fill = control.lerp_to_gamma(muted, lift);
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.bg_stroke = Stroke::NONE;
        widget.fg_stroke = Stroke::new(1.3, ink);
        widget.corner_radius = 4.into();
        widget.expansion = 0.0;
    }
    widgets.noninteractive.fg_stroke.color = ink;
    widgets.noninteractive.bg_stroke.color = control;

    let mut style = egui::Style { visuals, ..default() };
    let sizes = [
        (TextStyle::Small, SMALL),
        (TextStyle::Body, BODY),
        (TextStyle::Button, BODY),
        (TextStyle::Monospace, BODY),
        (TextStyle::Heading, HEADING),
    ];
    style.text_styles = sizes.into();
    style.spacing.item_spacing = egui::vec2(6.0, 5.0);
    style.spacing.button_padding = egui::vec2(8.0, 3.0);
    style.spacing.slider_rail_height = 4.0;
    style.spacing.tooltip_width = 300.0;
    style.spacing.combo_height = 640.0;
    style.spacing.default_area_size.y = 660.0;
    style.spacing.window_margin = 12.into();
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.4;
    // A blinking cursor would keep a paused window drawing.
    style.visuals.text_cursor.blink = false;
    style
}

fn apply(
    screen: Res<Screen>,
    workspace: Res<Workspace>,
    window: Single<&Window>,
    mut clear: ResMut<ClearColor>,
    mut applied: Local<Option<Theme>>,
) {
    let (context, theme) = (&screen.context, workspace.display.theme);
    if applied.replace(theme) != Some(theme) {
        context.set_theme(if theme == Theme::Dark { egui::Theme::Dark } else { egui::Theme::Light });
        context.set_global_style(style(theme));
        let [r, g, b, _] = theme.palette().background;
        clear.0 = Color::srgb_u8(r, g, b);
    }
    let size = egui::vec2(window.width(), window.height());
    let room = (size / SMALLEST_LAYOUT).min_elem();
    // A large window is usually a large screen, so the type grows a little with it even outside projector mode.
    let wanted = if workspace.display.projector { PROJECTOR_ZOOM } else { (room / 1.6).clamp(1.0, 1.25) };
    let zoom = if is_upright(size) { (size.x / UPRIGHT_WIDTH).min(1.25) } else { wanted.min(room) }.max(LEAST_ZOOM);
    context.set_zoom_factor((zoom * 20.0).floor() / 20.0);
}
