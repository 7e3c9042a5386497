//! What a lecturer touches, in order: scene, scheme, κ, μ, Δt.

use std::sync::LazyLock;

use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::{self, Rect, Shape, Ui, pos2};
use clap::ValueEnum;

use super::folds;
use crate::app::actions::Actions;
use crate::app::files::Files;
use crate::app::limit::Limit;
use crate::app::screen::Screen;
use crate::app::tools::Tools;
use crate::app::transport::Transport;
use crate::app::view::View;
use crate::app::widgets::{note, segments, slider};
use crate::picture::{Field, figure};
use crate::scene::{Method, Scene, Scheme, limits, preset_names};
use crate::worker::Settings;

const WIDTH: f32 = 236.0;

const SCHEMES: [(Scheme, &str, &str); 2] = [
    (
        Scheme::SemiImplicit,
        "Semi-implicit",
        "Takes the force where the membrane is going to be. Stable at any time step.",
    ),
    (Scheme::Explicit, "Explicit", "Takes the force where the membrane is now. Blows up if the time step is too long."),
];
pub const METHODS: [(Method, &str, &str); 2] = [
    (Method::Conservative, "Conservative", "Keeps the area, rests when it should, and redoes a step that goes wrong."),
    (Method::Published, "Published", "The paper's method exactly, flaws included."),
];

static PRESETS: LazyLock<Vec<(&str, Scene)>> =
    LazyLock::new(|| preset_names().filter_map(|name| Some((name, Scene::preset(name).ok()?))).collect());

fn scene_picker(ui: &mut Ui, present: &Scene, files: &mut Files) {
    let title = if present.title.is_empty() { "Untitled scene" } else { &present.title };
    let picker = egui::ComboBox::from_id_salt("scene")
        .width(ui.available_width())
        .truncate()
        .selected_text(title)
        .show_ui(ui, |ui| {
            for (name, scene) in PRESETS.iter() {
                if ui.selectable_label(scene.title == title, &scene.title).on_hover_text(&scene.caption).clicked() {
                    files.open(*name);
                }
            }
        });
    picker.response.on_hover_text("The scene: a starting shape with its settings.");
    if !present.caption.is_empty() {
        note(ui, present.caption.chars().take(300).collect::<String>());
    }
}

/// Marks the stretch of the Δt slider where the explicit scheme is unstable.
fn show_limit(ui: &mut Ui, rail: Rect, limit: Option<Option<f64>>, settings: &Settings) {
    let Some(Some(limit)) = limit else {
        note(ui, if limit.is_some() { "No explicit limit in this range" } else { "Estimating the explicit limit…" });
        return;
    };
    let (low, high) = limits::DT.into_inner();
    let (x, y) = (
        rail.left() + rail.width() * ((limit / low).ln() / (high / low).ln()).clamp(0.0, 1.0) as f32,
        rail.bottom() + 1.0,
    );
    let warning = ui.visuals().warn_fg_color;
    ui.painter().add(Shape::convex_polygon(
        vec![pos2(x, y - 5.0), pos2(x + 4.0, y + 1.0), pos2(x - 4.0, y + 1.0)],
        warning,
        egui::Stroke::NONE,
    ));
    ui.painter().hline(x..=rail.right().max(x), y, egui::Stroke::new(1.5, warning));
    let solver = settings.parameters.solver;
    let ink =
        if solver.scheme == Scheme::Explicit && solver.dt > limit { warning } else { ui.visuals().weak_text_color() };
    ui.label(egui::RichText::new(format!("Explicit is unstable above {}", figure(limit, 2))).small().color(ink))
        .on_hover_text("Predicted from the membrane's stiffest mode, for the present κ, μ, grid and shape.");
}

fn basics(ui: &mut Ui, settings: &mut Settings, selected: Option<usize>, limit: &Limit) {
    segments(ui, &mut settings.parameters.solver.scheme, &SCHEMES);
    ui.add_space(4.0);
    let about =
        ("Stiffness κ", "How hard the membrane pulls. Stiffer rings faster, and needs a shorter explicit step.");
    folds::material_slider(
        ui,
        about,
        (settings, selected),
        |material| &mut material.kappa,
        (limits::KAPPA, Some(0.01)),
    );
    let about = ("Viscosity μ", "How thick the fluid is. In a thin one the membrane rings; in a thick one it creeps.");
    slider(ui, about, &mut settings.parameters.fluid.mu, limits::MU, Some(1e-4));
    let about = ("Time step Δt", "How far each step reaches. Longer is quicker and less accurate.");
    let rail = slider(ui, about, &mut settings.parameters.solver.dt, limits::DT, Some(1e-6));
    show_limit(ui, rail, limit.dt, settings);
    ui.add_space(4.0);
    segments(ui, &mut settings.parameters.solver.method, &METHODS);
}

fn field_picker(ui: &mut Ui, field: &mut Field) {
    let picker = egui::ComboBox::from_id_salt("field")
        .width(ui.available_width())
        .truncate()
        .selected_text(field.label())
        .show_ui(ui, |ui| {
            for &option in Field::value_variants() {
                let tip = match option {
                    Field::Pressure => "It jumps at the membrane.",
                    Field::RelativePressure => "Takes the jump away, to show the small variation on each side.",
                    Field::Speed => "How fast the fluid moves.",
                    Field::Vorticity => "How fast the fluid spins; counter-clockwise is positive.",
                    Field::VelocityX => "Rightward is positive.",
                    Field::VelocityY => "Upward is positive.",
                    Field::None => "Only the layers.",
                };
                ui.selectable_value(field, option, option.label()).on_hover_text(tip);
            }
        });
    picker.response.on_hover_text("What the colours show (F).");
}

pub fn show(
    mut screen: ResMut<Screen>,
    mut transport: ResMut<Transport>,
    mut view: ResMut<View>,
    mut tools: ResMut<Tools>,
    mut files: ResMut<Files>,
    mut actions: ResMut<Actions>,
    limit: Res<Limit>,
) {
    let contents = |ui: &mut Ui| {
        scene_picker(ui, &transport.shown(0).origin, &mut files);
        ui.add_space(4.0);
        if transport.runs.len() > 1 {
            let runs =
                [(0, "Run A", "The controls below change run A."), (1, "Run B", "The controls below change run B.")];
            segments(ui, &mut transport.chosen_run, &runs);
            ui.separator();
        }
        transport.adjust(|settings| {
            basics(ui, settings, tools.selected, &limit);
            ui.add_space(4.0);
            field_picker(ui, &mut view.look.field);
            ui.separator();
            folds::looks(ui, &mut view);
            folds::settings(ui, settings, &mut tools, &mut actions);
        });
    };
    screen.lay_out("controls", |ui| super::column(ui, egui::Panel::left("controls"), WIDTH, contents));
}
