//! The strip under the stage. All that the program has to say goes here, so that nothing covers the picture.

use bevy::prelude::App;
use bevy_egui::egui::{self, Align, Layout, Sense, Ui, vec2};

use crate::geometry::SOLID;
use crate::output::picture::figure;
use crate::scene::table;
use crate::solver::state::{Departure, Diagnostics, Reynolds, Snapshot};
use crate::window::app::base::actions::{Action, Request};
use crate::window::app::base::labels::{TOOLS, describe_work, region_name};
use crate::window::app::base::screen::{Draw, add_panel};
use crate::window::app::base::style::{BODY, SMALL, colour};
use crate::window::app::base::widgets::fitted_text;
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::{Change, Command, Ending};
use crate::window::view::Tool;

/// The strip's height is fixed, so that the stage does not move when a message appears.
const HEIGHT: f32 = 40.0;
const UPRIGHT_HEIGHT: f32 = 62.0;
const ROW_HEIGHT: f32 = 14.0;
/// The message that a membrane has left the box stays for this many steps.
const DEPARTURE_STEPS: f64 = 150.0;

pub fn plugin(app: &mut App) {
    add_panel(app, Draw::Status, show);
}

#[derive(Clone, Copy, PartialEq)]
enum Tone {
    Hint,
    News,
    Warning,
}

enum Reply {
    Act(Action),
    Dismiss,
    Restore,
    Decline,
    /// A change to one run.
    Change(usize, Change),
}

struct Message {
    words: String,
    tone: Tone,
    /// Each with its label and tooltip, the main one first.
    replies: Vec<(Reply, String, &'static str)>,
}

fn plain(words: impl Into<String>, tone: Tone) -> Message {
    Message { words: words.into(), tone, replies: Vec::new() }
}

/// Words about one run, after its name if there are two.
fn about(run: usize, words: &str, workspace: &Workspace) -> String {
    if workspace.is_comparing() { format!("Run {}: {words}", workspace.name_of(run)) } else { words.to_owned() }
}

/// What `say` has to say of each run.
fn of_each_run(workspace: &Workspace, say: impl Fn(&Snapshot) -> Option<String>) -> Option<String> {
    let said = workspace.runs().filter_map(|run| Some(about(run, &say(workspace.shown(run))?, workspace)));
    said.reduce(|first, second| format!("{first}   {second}"))
}

/// What happened to a run that has stopped, with the one button that lets the user carry on.
fn ending(workspace: &Workspace) -> Option<Message> {
    let mut runs = std::iter::once(workspace.chosen()).chain(workspace.runs());
    let (run, ending) = runs.find_map(|run| Some((run, workspace.moment(run).ending.as_ref()?)))?;
    let words = match ending {
        Ending::Stopped(stop) => stop.to_string(),
        Ending::Crashed => "The solver failed unexpectedly. The timeline is intact.".to_owned(),
    };
    let words = about(run, &words, workspace);
    let recover = Reply::Act(Action::Recover);
    let tip = "Return to the last calm step, and switch (Enter).";
    let reply = match workspace.remedy(run) {
        Some(change) if change.parameter() == Some(table::SCHEME) => {
            (recover, "Go back and continue semi-implicitly".to_owned(), tip)
        }
        Some(_) => (recover, "Go back and continue conservatively".to_owned(), tip),
        None => (Reply::Act(Action::Reset), "Reset".to_owned(), "Start the scene again with these settings (R)."),
    };
    Some(Message { words, tone: Tone::Warning, replies: vec![reply] })
}

fn offer(workspace: &Workspace) -> Option<Message> {
    let replies = vec![
        (Reply::Restore, "Restore".to_owned(), "Carry on from there, with its undo history."),
        (Reply::Decline, "Not now".to_owned(), "It stays under File, Earlier work."),
    ];
    Some(Message {
        words: format!("Carry on with {}?", describe_work(workspace.offer.as_ref()?)),
        tone: Tone::News,
        replies,
    })
}

/// The first reason to doubt a run, with the button that cures it. The stage has a ring at its place.
fn doubt(workspace: &Workspace) -> Option<Message> {
    let mut runs = std::iter::once(workspace.chosen()).chain(workspace.runs());
    let (run, state) =
        runs.find_map(|run| Some((run, workspace.shown(run))).filter(|(_, state)| !state.warnings.is_empty()))?;
    let warning = &state.warnings[0];

    let others = if state.warnings.len() > 1 {
        format!(" There are {} warnings in all.", state.warnings.len())
    } else {
        String::new()
    };
    let finer = warning.grid(&state.parameters).map(|grid| {
        (
            Reply::Change(run, Change::set(table::GRID, grid)),
            format!("Use N = {grid}"),
            "Go on with this grid. It is slower.",
        )
    });
    let shorter = warning.dt().map(|dt| {
        (Reply::Change(run, Change::set(table::DT, dt)), format!("Use Δt = {}", figure(dt, 2)), "Go on with this step.")
    });
    Some(Message {
        words: about(run, &format!("{}{others}", warning.text), workspace),
        tone: Tone::Warning,
        replies: finer.into_iter().chain(shorter).collect(),
    })
}

fn recent_departure(state: &Snapshot) -> Option<&Departure> {
    state.departures.last().filter(|left| state.time - left.time < DEPARTURE_STEPS * state.next_dt())
}

fn convection_remark(state: &Snapshot) -> Option<String> {
    let number = figure(Reynolds::of(state).number, 3);
    state.parameters.fluid.convection.then(|| match state.diagnostics.convective_parts {
        0 | 1 => format!("Reynolds number {number}."),
        parts => {
            format!("Reynolds number {number}. Each step is taken in {parts} parts, so that convection stays right.")
        }
    })
}

fn redoing_remark(state: &Snapshot) -> Option<String> {
    let Diagnostics { was_redone, substeps, .. } = state.diagnostics;
    was_redone.then(|| format!("That step was too long to be safe, so it was redone in {substeps} smaller ones."))
}

fn subdivision_remark(state: &Snapshot) -> Option<String> {
    let count = state.totals.subdivided_steps;
    (count > 0).then(|| format!("Steps taken in smaller ones so far: {count}."))
}

fn remark(workspace: &Workspace) -> Message {
    let states = || workspace.runs().map(|run| workspace.shown(run));
    let tool = TOOLS.into_iter().find(|&(tool, ..)| tool == workspace.view().tool && tool != Tool::Grab);
    if workspace.is_reviewing() && !workspace.is_playing() {
        plain("Looking back. Going on from here keeps the old future as a branch.", Tone::Hint)
    } else if let Some(run) = workspace.run_making_energy() {
        let words = "The explicit scheme is making energy. Switch it back (E) in time, and the membrane heals.";
        plain(about(run, words, workspace), Tone::Warning)
    } else if let Some(words) = of_each_run(workspace, redoing_remark) {
        plain(words, Tone::Warning)
    } else if let Some(message) = doubt(workspace) {
        message
    } else if let Some((_, _, hint)) = tool {
        plain(hint, Tone::Hint)
    } else if let Some(words) = of_each_run(workspace, |state| recent_departure(state).map(Departure::note)) {
        plain(words, Tone::News)
    } else if let Some(words) = of_each_run(workspace, |state| convection_remark(state).or(subdivision_remark(state))) {
        plain(words, Tone::Hint)
    } else if workspace.display.hides_panels {
        plain("H shows the panels.", Tone::Hint)
    } else if states().all(|state| !state.has_elastic_bodies()) {
        plain(
            "Draw a membrane or a fibre with the tools above, or drag an obstacle. Scroll to zoom. ? lists the keys.",
            Tone::Hint,
        )
    } else if states().any(|state| !state.bodies.fibres().is_empty()) {
        plain(
            "Drag a fibre to pull it, and click an end to hold or free it. Scroll to zoom. ? lists the keys.",
            Tone::Hint,
        )
    } else {
        plain("Drag the membrane to pull it. Scroll to zoom. ? lists the keys.", Tone::Hint)
    }
}

/// The most pressing thing to say.
fn message(workspace: &mut Workspace) -> Message {
    let may_digress = workspace.offer.is_none() && ending(workspace).is_none();
    let notice = workspace.notices.current().filter(|notice| may_digress || !notice.is_aside()).map(|notice| Message {
        words: notice.text.clone(),
        tone: if notice.is_warning() { Tone::Warning } else { Tone::News },
        replies: vec![(Reply::Dismiss, "×".to_owned(), "Dismiss this.")],
    });
    notice.or_else(|| ending(workspace)).or_else(|| offer(workspace)).unwrap_or_else(|| remark(workspace))
}

/// The values at the place under the pointer, in each run. The run that it is over comes first.
fn readouts(workspace: &Workspace) -> Vec<String> {
    let Some((pointed, at)) = workspace.pointing else { return Vec::new() };
    let readout = |run: usize| {
        let frame = workspace.frames.get(run)?;
        let sample = frame.flow.sample(at);
        let values = [sample.velocity.x, sample.velocity.y, sample.pressure, sample.vorticity];
        let [u, v, p, vorticity] = values.map(|value| figure(value, 3));
        let place = format!("({}, {}), {}", figure(at.x, 3), figure(at.y, 3), region_name(sample.region, &frame.state));
        let pressure = if sample.region == SOLID { String::new() } else { format!("pressure {p}   ") };
        Some(about(run, &format!("{place}:   {pressure}velocity ({u}, {v})   vorticity {vorticity}"), workspace))
    };
    [pointed, 1 - pointed].into_iter().filter_map(readout).collect()
}

fn buttons(ui: &mut Ui, message: &Message, workspace: &mut Workspace) {
    for (reply, label, tip) in message.replies.iter().rev() {
        // A narrow strip needs its room for the words.
        let label = label.split(" and ").next().filter(|_| workspace.sheet(ui).is_some()).unwrap_or(label);
        let is_main = matches!(reply, Reply::Act(_) | Reply::Restore | Reply::Change(..));
        if ui.add(egui::Button::new(label).selected(is_main)).on_hover_text(*tip).clicked() {
            match reply {
                Reply::Act(action) => workspace.act(*action),
                Reply::Change(run, change) => {
                    workspace.send(Command::ChooseRun(*run));
                    workspace.send(Command::Change(*change));
                }
                Reply::Dismiss => workspace.notices.dismiss(),
                Reply::Restore => workspace.requests.extend(workspace.offer.clone().map(Request::Restore)),
                Reply::Decline => workspace.requests.push(Request::DeclineOffer),
            }
        }
    }
}

fn words(ui: &mut Ui, message: Message, workspace: &Workspace) {
    let palette = workspace.palette();
    let ink = colour(match message.tone {
        Tone::Hint => palette.muted,
        Tone::News => palette.ink,
        Tone::Warning => palette.warning,
    });
    let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &message.words));
    let rows = (rect.height() / ROW_HEIGHT) as usize;
    let mut text = fitted_text(ui, message.words.clone(), (BODY, ink), rect.width(), 1);
    if text.elided || message.tone == Tone::Hint {
        text = fitted_text(ui, message.words.clone(), (SMALL, ink), rect.width(), rows);
    }
    if text.elided {
        response.on_hover_text(message.words);
    }
    let set = |values: String| fitted_text(ui, values, (SMALL, colour(palette.ink)), rect.width(), 1);
    let mut lines: Vec<_> = readouts(workspace).into_iter().map(set).collect();
    // A hint gives its own rows up to the values.
    if message.tone != Tone::Hint || text.rows.len() + lines.len() <= rows {
        lines.truncate(rows.saturating_sub(text.rows.len()));
        lines.insert(0, text);
    }
    let mut corner = rect.left_center() - vec2(0.0, lines.iter().map(|line| line.size().y).sum::<f32>() / 2.0);
    for line in lines {
        ui.painter().galley(corner, line.clone(), ink);
        corner.y += line.size().y;
    }
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let mut message = message(workspace);
    if ui.input(|input| input.has_touch_screen()) || workspace.sheet(ui).is_some() {
        message.words = message.words.replace("Scroll to zoom. ? lists the keys.", "Pinch or scroll to zoom.");
    }
    let height = if workspace.sheet(ui).is_some() { UPRIGHT_HEIGHT } else { HEIGHT };
    let fill = if workspace.display.hides_panels { egui::Color32::TRANSPARENT } else { ui.visuals().panel_fill };
    let frame = egui::Frame::new().fill(fill).inner_margin(egui::Margin::symmetric(12, 2));
    let strip = egui::Panel::bottom("status").resizable(false).exact_size(height).frame(frame);
    strip.show_separator_line(!workspace.display.hides_panels).show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            buttons(ui, &message, workspace);
            words(ui, message, workspace);
        });
    });
}
