//! The equations in force, with their present numbers.

use bevy_egui::egui::{self, Rect, Sense, Stroke, Ui, vec2};

use super::typeset::{Typeset, notation};
use crate::base::formula::Formula;
use crate::output::picture::figure;
use crate::scene::table::{self, Parameter, Value};
use crate::scene::{Method, Order, Scheme};
use crate::window::app::base::style::colour;
use crate::window::app::base::widgets::{closable_heading, note};
use crate::window::app::base::workspace::Workspace;
use crate::window::view::Card;

const SIZE: f32 = 15.0;
/// After the scheme is switched, its term flares for this long.
const FLARE_SECONDS: f32 = 1.2;

/// Sets the `parts` on one centred line, shrinking it to fit. Returns where each part is.
fn line(ui: &mut Ui, parts: &[(&str, egui::Color32)]) -> Vec<Rect> {
    let set =
        |size: f32| -> Vec<Typeset> { parts.iter().map(|(text, _)| Typeset::new(ui.painter(), text, size)).collect() };
    let width = |formulas: &[Typeset]| formulas.iter().map(|formula| formula.width).sum::<f32>();
    let mut formulas = set(SIZE);
    if width(&formulas) > ui.available_width() {
        formulas = set((2.0 * SIZE * ui.available_width() / width(&formulas)).floor().max(12.0) / 2.0);
    }
    let reach = formulas.iter().map(|formula| formula.reach).fold(0.0, f32::max);
    let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), 2.0 * reach), Sense::hover());
    let source = || parts.iter().map(|(text, _)| *text).collect::<String>();
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, source()));
    let mut origin = row.center() - vec2(width(&formulas) / 2.0, 0.0);
    let mut places = Vec::new();
    for (formula, (_, ink)) in formulas.iter().zip(parts) {
        formula.paint(ui.painter(), origin, *ink);
        places.push(Rect::from_min_size(origin - vec2(0.0, formula.reach), vec2(formula.width, 2.0 * formula.reach)));
        origin.x += formula.width;
    }
    places
}

fn plain(ui: &mut Ui, text: &str) {
    line(ui, &[(text, ui.visuals().text_color())]);
}

/// What a group of equations is about, with the values of its symbols.
fn caption(ui: &mut Ui, subject: &str, knobs: &[Parameter], workspace: &Workspace) {
    let value = |&knob: &Parameter| Some(format!("{} = {}", knob.symbol, figure(workspace.value(knob)?, 4)));
    let values: Vec<String> = knobs.iter().filter_map(value).collect();
    note(ui, format!("{subject}, with {}", values.join(",  ")));
}

/// Sets each of these parameters that follows a formula.
fn formulas(ui: &mut Ui, parameters: &[Parameter], workspace: &Workspace) {
    for parameter in parameters {
        let name = if parameter.symbol.len() > 3 && parameter.symbol.is_ascii() {
            format!("\"{}\"", parameter.symbol)
        } else {
            parameter.symbol.replace('₀', "_0")
        };
        let listed = match workspace.setting(parameter) {
            Some(Value::Formula(formula)) => vec![(name, formula)],
            Some(Value::Formulas([x, y])) => vec![(format!("{name}_x"), x), (format!("{name}_y"), y)],
            _ => Vec::new(),
        };
        for (name, formula) in listed.into_iter().filter(|(_, formula)| formula.varies()) {
            plain(ui, &format!("{name} = {}", notation(formula.root(), 0)));
        }
    }
}

fn obstacle(ui: &mut Ui, workspace: &Workspace) {
    if workspace.setting(table::FREE) == Some(Value::Switch(true)) {
        caption(
            ui,
            "The obstacle, of mass m and moment of inertia I, moves at U and turns at ω",
            &[table::SOLID_DENSITY_RATIO],
            workspace,
        );
        let spring = if workspace.value(table::SPRING) == Some(0.0) { "" } else { " − k (X − X^0)" };
        plain(ui, &format!("m {{\"d\"U|\"d\"t}} = ∫ σn + \"weight\"{spring},    I {{\"d\"ω|\"d\"t}} = ∫ r × σn"));
    }
    formulas(ui, &[table::SHIFT, table::TURN], workspace);
}

fn membrane(ui: &mut Ui, workspace: &Workspace) {
    let is_set = |knob: Parameter| workspace.value(knob).is_some_and(|value| value != 0.0);
    let mut knobs = vec![table::KAPPA];
    knobs.extend(
        [table::REST_LENGTH, table::BENDING, table::TETHER, table::TENSION].into_iter().filter(|&knob| is_set(knob)),
    );
    caption(ui, "The membrane", &knobs, workspace);
    if knobs.len() == 1 {
        return plain(ui, "{∂X|∂t} = u,     ⟦σ⟧ n ¦X_s¦ = −κ X_{ss}");
    }
    plain(ui, "{∂X|∂t} = u,     ⟦σ⟧ n ¦X_s¦ = {δE|δX}");
    let stretching = if is_set(table::REST_LENGTH) { "(¦X_s¦ − L_0)^2" } else { "¦X_s¦^2" };
    let bending = if is_set(table::BENDING) { " + β ¦X_{ss}¦^2" } else { "" };
    let surface = if is_set(table::TENSION) { " + \"tension\" × \"length\"" } else { "" };
    let tether = if is_set(table::TETHER) { " + k ¦X − X^0¦^2" } else { "" };
    plain(ui, &format!("E = {{1|2}} ∫ κ {stretching}{bending}{tether} \"d\"s{surface}"));
}

fn fibre(ui: &mut Ui, workspace: &Workspace) {
    let is_set = |knob: Parameter| workspace.value(knob).is_some_and(|value| value != 0.0);
    let mut knobs = vec![table::KAPPA];
    knobs.extend([table::REST_LENGTH, table::BENDING, table::MASS].into_iter().filter(|&knob| is_set(knob)));
    caption(ui, "The fibre", &knobs, workspace);
    let inertia = if is_set(table::MASS) { " + m ({∂^2X|∂t^2} − g)" } else { "" };
    plain(ui, &format!("{{∂X|∂t}} = u,     ⟦σ⟧ n ¦X_s¦ = {{δE|δX}}{inertia}"));
    let curvature = workspace.setting(table::CURVATURE).and_then(Value::formula).filter(|it| *it != Formula::ZERO);
    let preferred = if curvature.is_some() { " − L_0^2 c n" } else { "" };
    let bending = if is_set(table::BENDING) { format!(" + β ¦X_{{ss}}{preferred}¦^2") } else { String::new() };
    plain(ui, &format!("E = {{1|2}} ∫ κ (¦X_s¦ − L_0)^2{bending} \"d\"s"));
    curvature.into_iter().for_each(|formula| plain(ui, &format!("c = {}", notation(formula.root(), 0))));
}

fn step(ui: &mut Ui, workspace: &Workspace) {
    let solver = workspace.shown(workspace.chosen()).parameters.solver;
    let is_implicit = solver.scheme == Scheme::SemiImplicit;
    let palette = workspace.palette();
    let ink = colour(palette.ink);
    let lit = colour(if is_implicit { palette.accent } else { palette.warning });
    // Use the order that was asked for, not the one in use, so that switching the scheme changes only one term.
    let has_hats = solver.order == Order::Second && solver.method != Method::Published;
    let [tau, old_flow, old_shape] = if has_hats { ["τ", "~u", "~X"] } else { ["Δt", "u^n", "X^n"] };

    caption(ui, "One step", &[table::DT], workspace);
    let backdrop = ui.painter().add(egui::Shape::Noop);
    let [fluid, term] = ["(F ".to_owned(), format!("+ {tau} J^\"T\"KJ")];
    let state = workspace.shown(workspace.chosen());
    let has_more = state.parameters.walls.are_moving()
        || state.parameters.fluid.convection
        || state.parameters.fluid.gravity != [0.0; 2]
        || state.has_moving_obstacles()
        || !state.bodies.fibres().is_empty()
        || state
            .bodies
            .membranes()
            .iter()
            .any(|membrane| membrane.material.rest_length + membrane.material.tether > 0.0);
    let rest = if has_more { " + b" } else { "" };
    let is_predicted = !is_implicit && solver.order_in_use() == Order::Second;
    let pulled = if is_predicted { "(~X + τJu^n)" } else { old_shape };
    let load = format!(") u^{{n+1}} = {{M|{tau}}} {old_flow} − J^\"T\"K{pulled}{rest}");
    let place = line(ui, &[(&fluid, ink), (&term, lit), (&load, ink)])[1].expand2(vec2(1.5, 2.0));
    let progress = ui.ctx().animate_bool_with_time(egui::Id::new("scheme"), is_implicit, FLARE_SECONDS);
    let flare = if is_implicit { 1.0 - progress } else { progress };
    ui.painter().set(backdrop, egui::Shape::rect_filled(place, 4.0, lit.gamma_multiply(0.16 + 0.4 * flare)));
    if !is_implicit {
        ui.painter().line_segment([place.left_bottom(), place.right_top()], Stroke::new(1.4, lit));
    }
    plain(ui, &format!("X^{{n+1}} = {old_shape} + {tau} J u^{{n+1}}"));
    match solver.order_in_use() {
        Order::Second => plain(ui, "τ = {2Δt|3},    ~u = {4u^n − u^{n−1}|3},    ~X = {4X^n − X^{n−1}|3}"),
        Order::First if has_hats => plain(ui, "τ = Δt,    ~u = u^n,    ~X = X^n"),
        Order::First => {}
    }
    let meaning = match is_implicit {
        true => "The lit term takes the force where the membrane is going to be.",
        false => "The explicit scheme leaves the lit term out.",
    };
    ui.label(egui::RichText::new(meaning).small().color(lit));
    let others = if has_more { " b holds the other loads." } else { "" };
    note(
        ui,
        format!(
            "M is the fluid's mass, and F is M/{tau} with its viscosity and pressure. K is the membrane's stiffness, and J gives its velocity.{others}"
        ),
    );
}

/// J, which is all that the methods differ in on the membrane's side. Its transpose spreads the force.
fn coupling(ui: &mut Ui, run: usize, workspace: &Workspace) {
    let method = workspace.shown(run).parameters.solver.method;
    let (formula, meaning) = match method {
        Method::Conservative => (
            "(Ju)_j·ν_j = ∫ (u·n) ψ_j \"d\"Γ",
            "Vertex j moves with the flux through its edges, weighted by its hat function ψ. ν is ∫ n ψ.",
        ),
        Method::Published => (
            "(Ju)_j = {1|2}(u_{\"in\"} + u_{\"out\"})(X_j)",
            "Vertex j moves with the mean of the two sides' velocities.",
        ),
        Method::Uncut => ("(Ju)_j = u(X_j)", "Vertex j moves with the one velocity at its place."),
        Method::Peskin => (
            "(Ju)_j = Σ_n w_n δ_h(x_n − X_j) u_n",
            "Vertex j moves with a mean over the nodes n. The kernel δ is four cells wide, and w is a node's area.",
        ),
    };
    note(ui, format!("{} {}: {meaning}", workspace.name_of(run), method.name()).trim());
    plain(ui, formula);
}

fn fluid(ui: &mut Ui, workspace: &Workspace) {
    let (state, parameters) = (workspace.shown(workspace.chosen()), workspace.shown(workspace.chosen()).parameters);
    let has_one_density = state.bodies.membranes().iter().all(|membrane| membrane.material.density_ratio == 1.0);
    let has_density = parameters.fluid.density != 1.0 || !has_one_density;
    caption(ui, "The fluid", &[table::MU, table::DENSITY][..1 + usize::from(has_density)], workspace);
    let convection = if parameters.fluid.convection { " + u·∇u" } else { "" };
    let force = if parameters.body_force() != 0.0 { " + f" } else { "" };
    let weight = if has_one_density || parameters.fluid.gravity == [0.0; 2] { "" } else { " + Δρ g" };
    let (open, close) = if has_density { ("ρ (", ")") } else { ("", "") };
    plain(ui, &format!("{open}{{∂u|∂t}}{convection}{close} = ∇·σ{force}{weight},    ∇·u = 0,    σ = μ ε(u) − pI"));
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let run = workspace.naming_the_run(" of run");
    if closable_heading(ui, format!("Equations{run}"), "Hide the equations.") {
        workspace.change_view(|view| _ = view.cards.remove(&Card::Equations));
    }
    let method = |run: usize| workspace.shown(run).parameters.solver.method;
    let do_methods_differ = workspace.runs().any(|run| method(run) != method(0));
    let has_membranes = workspace.value(table::KAPPA).is_some();
    // A lesson has little room, and its card is about the step.
    let is_whole = workspace.bookmark().is_none() || !has_membranes;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        if is_whole {
            fluid(ui, workspace);
        }
        if is_whole && workspace.is_about_fibres() {
            fibre(ui, workspace);
        } else if is_whole && has_membranes {
            membrane(ui, workspace);
        }
        formulas(ui, &[table::RATE, table::KAPPA, table::REST_LENGTH], workspace);
        obstacle(ui, workspace);
        if has_membranes {
            step(ui, workspace);
            let is_shown = |&run: &usize| do_methods_differ || (is_whole && run == workspace.chosen());
            workspace.runs().filter(is_shown).for_each(|run| coupling(ui, run, workspace));
        }
    });
    ui.separator();
}
