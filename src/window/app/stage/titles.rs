//! The words above each pane: what sets its run apart, and its time.

use bevy_egui::egui::{Ui, vec2};

use crate::output::picture::figure;
use crate::scene::table::TIME;
use crate::solver::state::Snapshot;
use crate::window::app::base::style::{BODY, SMALL, colour};
use crate::window::app::base::widgets::fitted_text;
use crate::window::app::base::workspace::Workspace;

/// The scheme and the method matter only to membranes and fibres.
fn settings_of(state: &Snapshot, is_narrow: bool) -> String {
    let solver = state.parameters.solver;
    let order = solver.order_in_use().name();
    let step = solver.tolerance.map_or(format!("Δt = {}", figure(solver.dt, 4)), |_| "Auto Δt".to_owned());
    if !state.has_elastic_bodies() || is_narrow {
        return format!("{order} · {step}");
    }
    format!("{} · {} · {order} · {step}", solver.scheme.name(), solver.method.name())
}

pub fn show(ui: &Ui, run: usize, workspace: &Workspace) {
    let state = workspace.shown(run);
    let rect = workspace.panes[run].rect;
    let palette = workspace.palette();
    let verdict = workspace.moment(run).ending.as_ref().map(|ending| format!("{} at ", ending.verdict()));
    let is_narrow = rect.width() < 300.0;
    let font = if is_narrow { SMALL } else { BODY };
    let shade = colour(if verdict.is_some() { palette.warning } else { palette.muted });
    let step = state
        .parameters
        .solver
        .tolerance
        .map_or(state.parameters.solver.dt, |_| 1e-4 * state.parameters.scales().of(TIME));
    let time = match -step.log10().floor() {
        decimals @ -3.0..=6.0 => format!("{:.*}", decimals.max(2.0) as usize, state.time),
        _ => format!("{:.3e}", state.time).replace('-', "−"),
    };
    let clock = format!("{}t = {time}", verdict.unwrap_or_default());
    let clock = fitted_text(ui, clock, (font.clone(), shade), rect.width(), 1);
    let title = if workspace.is_comparing() { workspace.heading_of(run) } else { settings_of(state, is_narrow) };
    let title = fitted_text(ui, title, (font, colour(palette.ink)), rect.width() - clock.size().x - 8.0, 1);
    let above = vec2(0.0, 5.0 + clock.size().y);
    ui.painter().galley(rect.right_top() - above - vec2(clock.size().x, 0.0), clock, shade);
    ui.painter().galley(rect.left_top() - above, title, shade);
}

#[test]
fn the_scheme_is_named_wherever_something_is_elastic() {
    let names_the_scheme = |preset: &str| {
        let state = Snapshot::new(&crate::scene::Scene::preset(preset).unwrap()).unwrap();
        settings_of(&state, false).starts_with("semi-implicit · conservative")
    };
    assert_eq!(["ringing", "pennant", "airfoil"].map(names_the_scheme), [true, true, false]);
}
