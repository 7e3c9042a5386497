//! A slider or a switch for one row of the table of parameters.

use std::ops::RangeInclusive;

use bevy_egui::egui::{self, Rect, Shape, Ui, pos2};

use super::labels::METHODS;
use super::widgets::{Span, note, number_box, segments, slider, text_box};
use super::workspace::Workspace;
use crate::base::input::limits;
use crate::output::picture::{Plot, figure};
use crate::scene::table::{self, Allowed, Fold, Parameter, Sides, Value};
use crate::scene::{Scheme, SolverSettings};
use crate::window::experiment::{Change, Command};

/// What Auto starts with. An error of this size in a step is a tenth of a pixel on a large screen.
const AUTO_TOLERANCE: f64 = 1e-4;

/// Returns the span that its handle travels over, or `None` if there is nothing for it to set.
pub fn knob(ui: &mut Ui, workspace: &mut Workspace, parameter: Parameter) -> Option<Rect> {
    knob_beside(ui, workspace, parameter, |_| ())
}

/// Sets a parameter to what was typed into its boxes. If that is refused, the text is kept to be mended.
fn enter(workspace: &mut Workspace, parameter: Parameter, texts: Vec<String>) {
    match parameter.allowed.parse(&texts.join(", ")) {
        Ok(value) => workspace.send(Command::Change(Change::Set(parameter, value))),
        Err(problem) => workspace.notices.refuse(format!("What was typed for {} {problem}", parameter.symbol)),
    }
    workspace.draft = Some((parameter, texts));
}

/// Goes under a box that holds a refused text, which would otherwise pass for the setting once the message has gone.
fn mark_as_refused(ui: &mut Ui, workspace: &Workspace, parameter: Parameter) {
    let (Some(texts), Some(in_use)) = (draft_of(workspace, parameter), workspace.setting(parameter)) else { return };
    let words = egui::RichText::new(format!("Not taken. The run still has {in_use}.")).small();
    let mark = ui.add(egui::Label::new(words.color(ui.visuals().warn_fg_color)).wrap());
    if let Err(problem) = parameter.allowed.parse(&texts.join(", ")) {
        mark.on_hover_text(format!("This {problem}"));
    }
}

fn draft_of(workspace: &Workspace, parameter: Parameter) -> Option<Vec<String>> {
    workspace.draft.clone().filter(|(drafted, _)| *drafted == parameter).map(|(_, texts)| texts)
}

/// A parameter's usual range, in the scales that the scene began with, so that it holds still under the handle.
fn slider_range(workspace: &Workspace, parameter: Parameter) -> (f64, RangeInclusive<f64>) {
    let scale = workspace.shown(workspace.chosen()).start.parameters().slider_scale(parameter);
    (scale, scale * parameter.bounds().0..=scale * parameter.bounds().1)
}

/// The same, with a small control `beside` its label.
fn knob_beside(
    ui: &mut Ui,
    workspace: &mut Workspace,
    parameter: Parameter,
    beside: impl FnOnce(&mut Ui),
) -> Option<Rect> {
    let parameter = workspace.row_for(parameter);
    let (before, (scale, range)) = (workspace.value(parameter)?, slider_range(workspace, parameter));
    let takes_formulas = matches!(parameter.allowed, Allowed::Varying(_));
    let draft = draft_of(workspace, parameter).filter(|_| takes_formulas).map(|texts| texts.concat());
    if let Some(formula) = draft.or(workspace.setting(parameter)?.formula().map(|formula| formula.to_string())) {
        let name = egui::Sides::new().show(ui, |ui| ui.label(parameter.label).id, |ui| ui.weak(figure(before, 3))).0;
        let (field, typed) = text_box(ui, ui.id().with(parameter.key), &formula, f32::INFINITY);
        field.labelled_by(name).on_hover_text("A formula in the time t. Type a number to get the slider back.");
        mark_as_refused(ui, workspace, parameter);
        typed.into_iter().for_each(|text| enter(workspace, parameter, vec![text]));
        return None;
    }
    let allowed = workspace.shown(workspace.chosen()).parameters.range_of(parameter)?;
    let span = Span { slider: range, smallest: parameter.logarithmic_from.map(|smallest| scale * smallest), allowed };
    let or_formula = if takes_formulas { " Its box takes a formula in t too." } else { "" };
    let mut value = before;
    let (rail, typed) =
        slider(ui, (parameter.label, &format!("{}{or_formula}", parameter.help)), &mut value, span, beside);
    if value != before {
        workspace.send(Command::Drag(parameter, value));
    }
    typed.into_iter().for_each(|text| enter(workspace, parameter, vec![text]));
    Some(rail)
}

/// A box for each of a row's formulas, or numbers, after its label.
fn boxes(ui: &mut Ui, workspace: &mut Workspace, parameter: Parameter, texts: Vec<String>) {
    let mut texts = draft_of(workspace, parameter).unwrap_or(texts);
    let (labels, mut is_typed) = (if texts.len() == 1 { &[""][..] } else { &[" x", " y"] }, false);
    for (text, axis) in texts.iter_mut().zip(labels) {
        ui.horizontal(|ui| {
            let name = ui.label(format!("{}{axis}", parameter.label));
            ui.add_space((76.0 - name.rect.width()).max(0.0));
            let (field, typed) = text_box(ui, ui.id().with((parameter.key, axis)), text, f32::INFINITY);
            field.labelled_by(name.id).on_hover_text(parameter.help);
            if let Some(typed) = typed {
                let is_numeric = matches!(parameter.allowed, Allowed::Pairs(_));
                (*text, is_typed) = (if is_numeric { typed.replace(',', ".") } else { typed }, true);
            }
        });
    }
    mark_as_refused(ui, workspace, parameter);
    if is_typed {
        enter(workspace, parameter, texts);
    }
}

fn sides(ui: &mut Ui, workspace: &mut Workspace, parameter: Parameter, present: Sides) {
    ui.horizontal(|ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (2.0, 5.0);
        ui.label(parameter.label);
        for (side, name) in Sides::NAMED {
            let is_on = present.contains(side);
            if ui.add(egui::Button::new(name).selected(is_on)).on_hover_text(parameter.help).clicked() {
                workspace.send(Command::Change(Change::set(parameter, present.with(side, !is_on))));
            }
        }
    });
}

/// A row of buttons, each with its value, label and tooltip.
pub fn switch<T: PartialEq + Copy + Into<Value>>(
    ui: &mut Ui,
    workspace: &mut Workspace,
    parameter: Parameter,
    present: T,
    options: &[(T, &str, &str)],
) {
    if let Some(option) = segments(ui, present, options) {
        workspace.send(Command::Change(Change::set(parameter, option)));
    }
}

pub fn toggle(ui: &mut Ui, workspace: &mut Workspace, parameter: Parameter, mut is_on: bool) {
    if ui.checkbox(&mut is_on, parameter.label).on_hover_text(parameter.help).changed() {
        workspace.send(Command::Change(Change::set(parameter, is_on)));
    }
}

/// A control for each row that asks to be in this fold.
pub fn rows_in(fold: Fold, ui: &mut Ui, workspace: &mut Workspace) {
    for parameter in table::of_a_run().filter(|row| row.fold == Some(fold)) {
        control(ui, workspace, parameter);
    }
}

/// Marks the stretch of the Δt slider where the explicit scheme is unstable.
fn show_limit(ui: &mut Ui, rail: Rect, workspace: &Workspace, solver: SolverSettings) {
    let limit = workspace.limit;
    let Some(Some(limit)) = limit else {
        note(ui, if limit.is_some() { "No explicit limit in this range" } else { "Estimating the explicit limit…" });
        return;
    };
    let (low, high) = slider_range(workspace, table::DT).1.into_inner();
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
pub fn time_step(ui: &mut Ui, workspace: &mut Workspace) {
    let solver = workspace.shown(workspace.chosen()).parameters.solver;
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
        show_limit(ui, rail, workspace, solver);
    }
}

pub fn method_picker(ui: &mut Ui, workspace: &mut Workspace) {
    let present = workspace.shown(workspace.chosen()).parameters.solver.method;
    let picker = egui::ComboBox::from_id_salt("method").width(ui.available_width()).truncate();
    let picker = picker.selected_text(METHODS[present as usize].1).show_ui(ui, |ui| {
        for (method, label, tip) in METHODS {
            if ui.selectable_label(method == present, label).on_hover_text(tip).clicked() {
                workspace.send(Command::Change(Change::set(table::METHOD, method)));
            }
        }
    });
    picker.response.on_hover_text("The method: how the membrane meets the fluid.");
}

pub fn run_picker(ui: &mut Ui, workspace: &mut Workspace) {
    let runs = [(0, "Run A", "The controls below change run A."), (1, "Run B", "The controls below change run B.")];
    if let Some(run) = segments(ui, workspace.chosen(), &runs) {
        workspace.send(Command::ChooseRun(run));
    }
}

/// Whatever suits a row: a slider, a checkbox or a row of buttons.
pub fn control(ui: &mut Ui, workspace: &mut Workspace, parameter: Parameter) {
    match (workspace.setting(parameter), &parameter.allowed) {
        _ if parameter == table::DT || parameter == table::TOLERANCE => time_step(ui, workspace),
        _ if parameter == table::METHOD => method_picker(ui, workspace),
        (Some(Value::Switch(is_on)), _) => toggle(ui, workspace, parameter, is_on),
        (Some(Value::Formula(formula)), Allowed::AnyFormula | Allowed::AlongAFibre) => {
            boxes(ui, workspace, parameter, vec![formula.to_string()])
        }
        (Some(Value::Formulas(pair)), _) => boxes(ui, workspace, parameter, pair.map(|it| it.to_string()).into()),
        (Some(Value::Pair(pair)), _) => boxes(ui, workspace, parameter, pair.map(limits::short).into()),
        (Some(Value::Sides(present)), _) => sides(ui, workspace, parameter, present),
        (Some(present), Allowed::Words(words)) => {
            let options: Vec<_> = words.iter().map(|&word| (Value::Word(word), word, parameter.help)).collect();
            if parameter.body().is_some() {
                ui.label(parameter.label);
            }
            switch(ui, workspace, parameter, present, &options);
        }
        (Some(Value::Number(present)), Allowed::WholeNumbers(range)) => {
            // It can be typed but not dragged, since a drag would carry the flow onto every grid on the way.
            let mut typed = present;
            ui.horizontal(|ui| {
                ui.label(if parameter.label.is_empty() { parameter.name() } else { parameter.label });
                ui.add(number_box(&mut typed, range.clone()).speed(0.0))
                    .on_hover_text(format!("{} Click to type.", parameter.help));
            });
            if typed != present {
                workspace.send(Command::Change(Change::set(parameter, typed.round())));
            }
        }
        _ => drop(knob(ui, workspace, parameter)),
    }
}
