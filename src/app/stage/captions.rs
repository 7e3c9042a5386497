//! The words on the stage: each pane's title, the status line, and what happened to a run that has stopped.

use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Pos2, Rect, vec2};

use super::Stage;
use crate::app::actions::{Action, Actions};
use crate::app::screen::Screen;
use crate::app::style::{BODY, SMALL, colour};
use crate::app::tools::Tools;
use crate::app::transport::{Transport, verdict};
use crate::app::view::View;
use crate::picture::figure;
use crate::scene::{Method, Scheme};
use crate::worker::{Ending, Run};

/// Text that wraps at `width`, and is cut short after `rows`.
fn text(
    painter: &Painter,
    (at, anchor): (Pos2, Align2),
    words: String,
    (font, ink): (FontId, Color32),
    (width, rows): (f32, usize),
) -> Rect {
    let mut job = egui::text::LayoutJob::simple(words, font, ink, width.max(10.0));
    job.wrap.max_rows = rows;
    let galley = painter.layout_job(job);
    let rect = anchor.anchor_size(at, galley.size());
    painter.galley(rect.min, galley, ink);
    rect
}

fn title(transport: &Transport, run: usize) -> String {
    let settings = transport.shown_settings(run);
    if transport.runs.len() == 1 {
        let solver = settings.parameters.solver;
        return format!("{} · {} · Δt = {}", solver.scheme.name(), solver.method.name(), figure(solver.dt, 4));
    }
    let differences: Vec<String> =
        settings.differences(&transport.shown_settings(1 - run)).into_iter().map(|(_, value)| value).collect();
    format!("{}   {}", transport.name_of(run), differences.join(" · "))
}

/// The most pressing thing to say, and whether it is a warning.
fn status(transport: &Transport, tools: &Tools, view: &View) -> (String, bool) {
    let states = || (0..transport.runs.len()).map(|run| transport.shown(run));
    if transport.is_reviewing() {
        ("Looking back. Play, or change a setting, to go on from here.".to_owned(), false)
    } else if transport.runs.iter().any(|run| run.growth().is_some()) {
        ("The explicit scheme is making energy. Switch back (E) in time, and the membrane heals.".to_owned(), true)
    } else if let Some(state) = states().find(|state| state.diagnostics.substeps > 1) {
        (
            format!(
                "That step was too long to be safe, so it was redone in {} smaller ones.",
                state.diagnostics.substeps
            ),
            true,
        )
    } else if let Some(hint) = tools.hint() {
        (hint.to_owned(), false)
    } else if states().any(|state| state.grid_is_too_coarse()) {
        ("A membrane is thinner than two cells here. A finer grid would follow it better.".to_owned(), false)
    } else if let Some(count) = states().map(|state| state.totals.subdivided_steps).find(|&count| count > 0) {
        (format!("Steps redone in smaller ones so far: {count}."), false)
    } else {
        (
            if view.shows_panels {
                "Drag the membrane to pull it. Scroll to zoom. ? lists the keys."
            } else {
                "H shows the panels."
            }
            .to_owned(),
            false,
        )
    }
}

/// What happened, with the one button that goes on from there. Returns what a click on it asks for.
fn ending(context: &egui::Context, index: usize, pane: Rect, has_room_below: bool, run: &Run) -> Option<Action> {
    let solver = run.settings().parameters.solver;
    let reset = ("Reset", "Start the scene again with these settings.", Action::Reset);
    let (message, (label, tip, action)) = match (run.ending.as_ref()?, solver.scheme, solver.method) {
        (Ending::Crashed, ..) => ("The solver failed unexpectedly. The timeline is intact.".to_owned(), reset),
        (Ending::Stopped(stop), Scheme::Explicit, _) => (
            stop.to_string(),
            (
                "Go back and continue semi-implicitly",
                "Return to the last calm step and switch the scheme (Enter).",
                Action::Recover,
            ),
        ),
        (Ending::Stopped(stop), _, Method::Published) => (
            stop.to_string(),
            (
                "Go back and continue conservatively",
                "Return to the last calm step and switch the method (Enter).",
                Action::Recover,
            ),
        ),
        (Ending::Stopped(stop), ..) => (stop.to_string(), reset),
    };
    let (pivot, place) = match has_room_below {
        true => (Align2::CENTER_TOP, pane.center_bottom() + vec2(0.0, 26.0)),
        false => (Align2::CENTER_BOTTOM, pane.center_bottom() - vec2(0.0, 6.0)),
    };
    let area = egui::Area::new(egui::Id::new(("ending", index))).pivot(pivot).fixed_pos(place);
    let card = |ui: &mut egui::Ui| {
        ui.set_width((pane.width() - 32.0).clamp(150.0, 520.0));
        if pane.width() < 380.0 {
            ui.style_mut().override_font_id = Some(SMALL);
        }
        ui.vertical_centered(|ui| {
            // A small pane would be all card, so there the sentence becomes the button's tooltip.
            if has_room_below || pane.width() >= 380.0 {
                ui.label(&message);
            }
            ui.add(egui::Button::new(label).selected(true)).on_hover_text(format!("{message} {tip}")).clicked()
        })
        .inner
    };
    area.order(egui::Order::Background)
        .show(context, |ui| egui::Frame::popup(ui.style()).inner_margin(8).show(ui, card).inner)
        .inner
        .then_some(action)
}

pub fn show(
    screen: Res<Screen>,
    stage: Res<Stage>,
    transport: Res<Transport>,
    view: Res<View>,
    tools: Res<Tools>,
    mut actions: ResMut<Actions>,
) {
    let painter = screen.context.layer_painter(egui::LayerId::background()).with_clip_rect(screen.free);
    let [ink, muted, warning] = [view.palette().ink, view.palette().muted, view.palette().warning].map(colour);
    let has_room_below = stage.panes.iter().all(|pane| screen.free.bottom() - pane.rect.bottom() > 120.0);
    for (index, (pane, run)) in stage.panes.iter().zip(&transport.runs).enumerate() {
        let (state, rect) = (&pane.frame.state, pane.rect);
        let ended = verdict(run).filter(|_| state.step == run.latest().step);
        let decimals = (-state.parameters.solver.dt.log10().floor()).clamp(2.0, 6.0) as usize;
        let clock =
            format!("{} t = {:.decimals$}", ended.map(|word| format!("{word} at")).unwrap_or_default(), state.time);
        let style = (if rect.width() < 300.0 { SMALL } else { BODY }, if ended.is_some() { warning } else { muted });
        let clock = text(
            &painter,
            (rect.right_top() - vec2(0.0, 5.0), Align2::RIGHT_BOTTOM),
            clock,
            style.clone(),
            (rect.width(), 1),
        );
        let room = rect.width() - clock.width() - 6.0;
        text(
            &painter,
            (rect.left_top() - vec2(0.0, 5.0), Align2::LEFT_BOTTOM),
            title(&transport, index),
            (style.0, ink),
            (room, 1),
        );
        actions.extend(ended.and_then(|_| ending(&screen.context, index, rect, has_room_below, run)));
    }
    if let Some(last) = stage.panes.last() {
        let (words, is_warning) = status(&transport, &tools, &view);
        let middle = last.rect.union(stage.panes[0].rect).center().x;
        let place = (egui::pos2(middle, last.rect.bottom() + 6.0), Align2::CENTER_TOP);
        text(
            &painter,
            place,
            words,
            (SMALL, if is_warning { warning } else { muted }),
            (2.0 * (middle - screen.free.left()) - 8.0, 2),
        );
    }
}
