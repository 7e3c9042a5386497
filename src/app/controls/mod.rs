//! What a lecturer touches, in order: scene, scheme, κ, μ, Δt. Each control reads the state that the next step uses.

mod channel;
mod folds;
mod knobs;

use std::sync::LazyLock;

use bevy::prelude::App;
use bevy_egui::egui::{self, Rect, Shape, Ui, pos2};

use self::knobs::{knob, knob_beside, switch};
use super::base::actions::Request;
use super::base::labels::{METHODS, short_title};
use super::base::screen::{Draw, add_panel};
use super::base::widgets::{column, note, segments};
use super::base::workspace::Workspace;
use crate::experiment::{Change, Command};
use crate::scene::table;

use crate::picture::{Field, Plot, figure};
use crate::scene::{Order, Scene, Scheme, SolverSettings, preset_names};

const WIDTH: f32 = 236.0;
/// What Auto starts with. An error of this size in a step is a tenth of a pixel on a large screen.
const AUTO_TOLERANCE: f64 = 1e-4;

const SCHEMES: [(Scheme, &str, &str); 2] = [
    (
        Scheme::SemiImplicit,
        "Semi-implicit",
        "Takes the force where the membrane is going to be. Stable at any time step.",
    ),
    (Scheme::Explicit, "Explicit", "Takes the force where the membrane is now. Blows up if the time step is too long."),
];

const ORDERS: [(Order, &str, &str); 2] = [
    (Order::Second, "2nd order", "BDF2. Halving Δt cuts the error by four, and the step adds little friction."),
    (Order::First, "1st order", "The paper's step. Halving Δt halves the error, which acts like extra friction."),
];

static PRESETS: LazyLock<Vec<(&str, Scene)>> =
    LazyLock::new(|| preset_names().filter_map(|name| Some((name, Scene::preset(name).ok()?))).collect());

pub fn plugin(app: &mut App) {
    add_panel(app, Draw::Controls, show);
}

fn scene_picker(ui: &mut Ui, workspace: &mut Workspace) {
    let present = workspace.shown(0).start.clone();
    let picker = egui::ComboBox::from_id_salt("scene").width(ui.available_width()).truncate();
    let picker = picker.selected_text(short_title(&present.title)).show_ui(ui, |ui| {
        for (name, scene) in PRESETS.iter() {
            if ui.selectable_label(scene.title == present.title, &scene.title).on_hover_text(&scene.caption).clicked() {
                workspace.requests.push(Request::Open(name.into()));
            }
        }
    });
    picker.response.on_hover_text("The scene: a starting shape with its settings.");
    if !present.caption.is_empty() {
        note(ui, present.caption.chars().take(300).collect::<String>());
    }
}

/// Marks the stretch of the Δt slider where the explicit scheme is unstable.
fn show_limit(ui: &mut Ui, rail: Rect, limit: Option<Option<f64>>, solver: SolverSettings) {
    let Some(Some(limit)) = limit else {
        note(ui, if limit.is_some() { "No explicit limit in this range" } else { "Estimating the explicit limit…" });
        return;
    };
    let (low, high) = table::DT.bounds();
    let x = rail.left() + rail.width() * ((limit / low).ln() / (high / low).ln()).clamp(0.0, 1.0) as f32;
    let y = rail.bottom() + 1.0;
    let warning = ui.visuals().warn_fg_color;
    ui.painter().add(Shape::convex_polygon(
        vec![pos2(x, y - 5.0), pos2(x + 4.0, y + 1.0), pos2(x - 4.0, y + 1.0)],
        warning,
        egui::Stroke::NONE,
    ));
    ui.painter().hline(x..=rail.right().max(x), y, egui::Stroke::new(1.5, warning));
    let ink =
        if solver.scheme == Scheme::Explicit && solver.dt > limit { warning } else { ui.visuals().weak_text_color() };
    ui.label(egui::RichText::new(format!("Explicit is unstable above {}", figure(limit, 2))).small().color(ink))
        .on_hover_text("Predicted from the membrane's stiffest mode, for the present κ, μ, grid and shape.");
}

/// The slider for Δt, or with Auto on for the tolerance that takes its place.
fn time_step(ui: &mut Ui, workspace: &mut Workspace, solver: SolverSettings) {
    let (was_auto, mut is_clicked) = (solver.tolerance.is_some(), false);
    let rail = knob_beside(ui, workspace, if was_auto { table::TOLERANCE } else { table::DT }, |ui| {
        let auto = egui::Button::new(egui::RichText::new("Auto").small()).small().selected(was_auto);
        is_clicked =
            ui.add(auto).on_hover_text("The solver chooses each step from an estimate of its error.").clicked();
    });
    if is_clicked {
        workspace.send(Command::Change(Change::set(table::TOLERANCE, (!was_auto).then_some(AUTO_TOLERANCE))));
        workspace.change_view(|view| _ = view.plots.insert(Plot::Steps));
    }
    if was_auto {
        note(ui, format!("The next step is Δt = {}", figure(workspace.shown(workspace.chosen()).next_dt(), 2)));
    } else if let Some(rail) = rail.filter(|_| workspace.value(table::KAPPA).is_some()) {
        show_limit(ui, rail, workspace.limit, solver);
    }
}

fn basics(ui: &mut Ui, workspace: &mut Workspace) {
    let solver = workspace.shown(workspace.chosen()).parameters.solver;
    switch(ui, workspace, table::SCHEME, solver.scheme, &SCHEMES);
    ui.add_space(4.0);
    knob(ui, workspace, table::KAPPA);
    knob(ui, workspace, table::MU);
    time_step(ui, workspace, solver);
    ui.add_space(4.0);
    switch(ui, workspace, table::METHOD, solver.method, &METHODS);
    let order = ui.add_enabled_ui(solver.is_robust_variant(), |ui| {
        switch(ui, workspace, table::ORDER, solver.order_in_use(), &ORDERS)
    });
    order.response.on_disabled_hover_text("The explicit scheme and the published method are always first order.");
}

fn field_picker(ui: &mut Ui, workspace: &mut Workspace) {
    let present = workspace.view().field;
    let picker = egui::ComboBox::from_id_salt("field").width(ui.available_width()).truncate();
    let picker = picker.selected_text(present.label()).show_ui(ui, |ui| {
        for option in Field::ALL {
            let tip = match option {
                Field::Pressure => "It jumps at the membrane.",
                Field::RelativePressure => "Takes the jump away, to show the small variation on each side.",
                Field::Speed => "How fast the fluid moves.",
                Field::Vorticity => "How fast the fluid spins; counter-clockwise is positive.",
                Field::VelocityX => "Rightward is positive.",
                Field::VelocityY => "Upward is positive.",
                Field::None => "Only the layers.",
            };
            if ui.selectable_label(option == present, option.label()).on_hover_text(tip).clicked() {
                workspace.change_view(move |view| view.field = option);
            }
        }
    });
    picker.response.on_hover_text("What the colours show (F).");
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    if workspace.display.hides_panels {
        return;
    }
    column(ui, egui::Panel::left("controls"), WIDTH, |ui| {
        scene_picker(ui, workspace);
        ui.add_space(4.0);
        if workspace.is_comparing() {
            let runs =
                [(0, "Run A", "The controls below change run A."), (1, "Run B", "The controls below change run B.")];
            if let Some(run) = segments(ui, workspace.chosen(), &runs) {
                workspace.send(Command::ChooseRun(run));
            }
            ui.separator();
        }
        basics(ui, workspace);
        ui.add_space(4.0);
        field_picker(ui, workspace);
        ui.separator();
        folds::show(ui, workspace);
    });
}
