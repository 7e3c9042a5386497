//! The transport buttons, and the timeline with its branches.

use std::ops::RangeInclusive;

use bevy::prelude::App;
use bevy_egui::egui::{self, Align, Layout, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};

use crate::output::picture::figure;
use crate::window::app::base::actions::Action;
use crate::window::app::base::icons::{Icon, IconButton};
use crate::window::app::base::screen::{Draw, add_panel};
use crate::window::app::base::style::colour;
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::{Branch, Command, MomentId};
use crate::window::view::SPEEDS;

const HEIGHT: f32 = 46.0;
/// The latest branches get a lane each, this far apart. A menu lists them all.
const LANES: usize = 3;
const LANE_GAP: f32 = 8.0;

pub fn plugin(app: &mut App) {
    add_panel(app, Draw::Timeline, show);
}

/// A branch as the timeline shows it.
struct Lane {
    end: MomentId,
    span: RangeInclusive<f64>,
    has_stopped: bool,
    label: String,
}

impl Lane {
    fn new(branch: &Branch) -> Self {
        let ending = branch.moments.last().and_then(|end| end.ending.as_ref());
        let mut words: Vec<&str> = branch.moments[1..].iter().filter_map(|moment| moment.mark.as_deref()).collect();
        words.dedup();
        words.truncate(3);
        words.extend(ending.map(|ending| ending.verdict()));
        let (from, to) = branch.span().into_inner();
        let remarks = if words.is_empty() { String::new() } else { format!(": {}", words.join(", ")) };
        let label = format!("Branch from t = {} to {}{remarks}", figure(from, 3), figure(to, 3));
        Self { end: branch.end(), span: branch.span(), has_stopped: ending.is_some(), label }
    }
}

fn speed_picker(ui: &mut Ui, workspace: &mut Workspace) {
    let name = |speed: f64| if speed < 1.0 { format!("1/{}×", (1.0 / speed).round()) } else { format!("{speed}×") };
    let present = workspace.view().speed;
    let picker = egui::ComboBox::from_id_salt("speed").width(64.0).selected_text(name(present)).show_ui(ui, |ui| {
        let doublings = std::iter::successors(Some(*SPEEDS.start()), |speed| Some(2.0 * speed));
        for speed in doublings.take_while(|speed| SPEEDS.contains(speed)) {
            if ui.selectable_label(speed == present, name(speed)).clicked() {
                workspace.change_view(move |view| view.speed = speed);
            }
        }
    });
    let tip = "Playback speed ([ and ]). It changes how fast you see the steps, not their results.";
    picker.response.on_hover_text(tip);
}

fn branch_menu(ui: &mut Ui, lanes: &[Lane], workspace: &mut Workspace) {
    ui.menu_button(format!("{} branches", lanes.len()), |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        egui::ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            for lane in lanes {
                if ui.button(&lane.label).clicked() {
                    workspace.send(Command::Return(lane.end));
                }
            }
        });
    });
}

fn scrubber(ui: &mut Ui, lanes: &[Lane], workspace: &mut Workspace) {
    let area = ui.allocate_space(vec2(ui.available_width().max(20.0), HEIGHT - 6.0)).1;
    let (start, tip) = workspace.span().into_inner();
    let length = (lanes.iter().map(|lane| *lane.span.end()).fold(tip, f64::max) - start).max(1e-12);
    let rail = area.x_range().shrink(8.0);
    let x_of = |time: f64| rail.min + rail.span() * ((time - start) / length).clamp(0.0, 1.0) as f32;
    let y = area.center().y - lanes.len() as f32 * LANE_GAP / 2.0;
    let palette = workspace.palette();
    let [ink, muted, accent, control] = [palette.ink, palette.muted, palette.accent, palette.control].map(colour);

    let main_lane = ui.interact(
        area.with_max_y(if lanes.is_empty() { area.bottom() } else { y + 6.0 }),
        ui.id().with("rail"),
        Sense::click_and_drag(),
    );
    main_lane.widget_info(|| egui::WidgetInfo::slider(true, workspace.time(), "Timeline"));
    if let Some(pointer) = main_lane.interact_pointer_pos() {
        let time = start + length * f64::from((pointer.x - rail.min) / rail.span().max(1.0));
        // Sent on a change only, so that a held pointer does not keep the window drawing.
        if ui.input(|input| {
            input.pointer.any_pressed() || input.pointer.delta().x != 0.0 || input.pointer.any_released()
        }) {
            workspace.send(Command::Seek(time));
        }
    }
    main_lane.on_hover_text("The run so far. Drag to look back. Going on from there keeps the old future as a branch.");

    for (index, lane) in lanes.iter().enumerate() {
        let (from, to) = (x_of(*lane.span.start()), x_of(*lane.span.end()));
        let bend = (from + 8.0).min(to);
        let level = y + 2.0 + LANE_GAP * (index + 1) as f32;
        let reach = Rect::from_x_y_ranges(from - 5.0..=to + 5.0, level - LANE_GAP / 2.0..=level + LANE_GAP / 2.0);
        let response = ui.interact(reach, ui.id().with(("branch", index)), Sense::click());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, &lane.label));
        let shade = if response.hovered() { ink } else { muted.gamma_multiply(0.8) };
        ui.painter().add(Shape::line(vec![pos2(from, y), pos2(bend, level), pos2(to, level)], Stroke::new(1.8, shade)));
        ui.painter().circle_filled(
            pos2(to, level),
            3.2,
            if lane.has_stopped { colour(palette.warning) } else { shade },
        );
        let response = response.on_hover_cursor(egui::CursorIcon::PointingHand);
        if response.on_hover_text(format!("{}. Click to return to it.", lane.label)).clicked() {
            workspace.send(Command::Return(lane.end));
        }
    }

    let painter = ui.painter();
    let now = x_of(workspace.time());
    painter.hline(rail, y, Stroke::new(4.0, control));
    painter.hline(rail.min..=x_of(tip), y, Stroke::new(4.0, control.lerp_to_gamma(accent, 0.45)));
    painter.hline(rail.min..=now, y, Stroke::new(4.0, accent));
    for (time, _) in workspace.marks() {
        painter.vline(x_of(time), y - 9.0..=y - 4.0, Stroke::new(1.5, muted));
    }
    painter.circle(pos2(now, y), 6.0, control, Stroke::new(1.5, ink));
}

fn transport(ui: &mut Ui, workspace: &mut Workspace) {
    let (icon, name) = if workspace.is_playing() { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    for (icon, name, key, action) in [
        (Icon::StepBack, "One step back", ",", Action::StepBack),
        (icon, name, "Space", Action::PlayOrPause),
        (Icon::Step, "One step forward", ".", Action::Step),
    ] {
        if ui.add(IconButton::new(icon, name)).on_hover_text(format!("{name} ({key}).")).clicked() {
            workspace.act(action);
        }
    }
    let reset = ui.add_sized([56.0, 26.0], egui::Button::new("Reset"));
    if reset.on_hover_text("Start again from rest, with the present settings (R).").clicked() {
        workspace.act(Action::Reset);
    }
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    if workspace.display.hides_panels {
        return;
    }
    let lanes: Vec<Lane> = workspace.branches().iter().map(Lane::new).collect();
    let bar = |ui: &mut Ui| {
        transport(ui, workspace);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            speed_picker(ui, workspace);
            let step = egui::RichText::new(format!("step {}", workspace.shown(workspace.chosen()).step)).small().weak();
            if workspace.sheet(ui).is_none() {
                ui.add_sized([70.0, 26.0], egui::Label::new(step));
            }
            if lanes.len() > LANES {
                branch_menu(ui, &lanes, workspace);
            }
            let shown = &lanes[..lanes.len().min(LANES)];
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| scrubber(ui, shown, workspace));
        });
    };
    egui::Panel::bottom("timeline").resizable(false).exact_size(HEIGHT).show(ui, |ui| ui.horizontal_centered(bar));
}
