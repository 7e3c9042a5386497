//! The panels, worked with no display.

mod comparing;
mod fibres;
mod keyboard;
mod panels;
mod sharing;
mod stage;

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy_egui::egui::accesskit::Role;
use bevy_egui::egui::{self, Event, Key, Modifiers, Ui, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

use super::background::keys;
use super::bars::{status, timeline, toolbar};
use super::base::actions::Request;
use super::base::layout::Arrangement;
use super::base::style;
use super::base::workspace::{Display, Workspace};
use super::column::Column;
use super::controls;
use super::dialogs::editor::Editor;
use super::dialogs::gallery::Gallery;
use super::dialogs::share::Share;
use super::files::Files;
use super::tools::Hand;
use crate::geometry::Point;
use crate::output::picture::{Plot, Theme};
use crate::scene::{Method, Order, Scene, Scheme, table};
use crate::window::experiment::tests::{experiment, play, send};
use crate::window::experiment::{Change, Command, Experiment};
use crate::window::lesson::Lesson;
use crate::window::view::{Card, Tool, View};

struct Panels {
    workspace: Workspace,
    files: Files,
    hand: Hand,
    column: Column,
    gallery: Gallery,
    editor: Editor,
    share: Share,
    has_fonts: bool,
}

type Window = Harness<'static, Panels>;

/// The window's frame, but for the painting of the stage.
fn frame(ui: &mut Ui, Panels { workspace, files, hand, column, gallery, editor, share, has_fonts }: &mut Panels) {
    if !std::mem::replace(has_fonts, true) {
        ui.set_fonts(style::fonts());
        return ui.set_global_style(style::style(Theme::Dark));
    }
    files.receive(workspace);
    workspace.begin_frame(0.1);
    workspace.check().unwrap();
    [keys::read, toolbar::show, controls::show].into_iter().for_each(|panel| panel(ui, workspace));
    column.show_lesson(ui, workspace);
    [timeline::show, status::show].into_iter().for_each(|panel| panel(ui, workspace));
    column.show(ui, workspace);
    let (room, size) = (ui.available_rect_before_wrap(), workspace.box_size());
    workspace.panes =
        Arrangement::best(room.size(), size, workspace.runs().len()).panes(room, size, workspace.view().camera, 1.0);
    hand.follow(ui, workspace);
    super::stage::show_colour_bar(ui, workspace);
    files.show(ui, workspace);
    gallery.show(ui, workspace);
    editor.show(ui, workspace);
    share.show(ui, workspace);
    workspace.end_frame(ui);
}

fn paused(mut experiment: Experiment) -> Window {
    send(&mut experiment, [Command::Play(false)]);
    let workspace = Workspace::new(experiment, Display::default(), Arc::new(|| ()));
    let parts = Panels {
        workspace,
        files: Files::default(),
        hand: Hand::default(),
        column: Column::default(),
        gallery: Gallery::default(),
        editor: Editor::default(),
        share: Share::default(),
        has_fonts: false,
    };
    let mut window = Harness::builder().with_size(vec2(1024.0, 600.0)).with_step_dt(0.02).build_ui_state(frame, parts);
    window.run_steps(3);
    window
}

fn workspace(window: &Window) -> &Workspace {
    &window.state().workspace
}

#[track_caller]
fn click(window: &mut Window, label: &str) {
    window.get_by_label_contains(label).click();
    window.run_steps(4);
}

/// All within one frame.
fn press(window: &mut Window, keys: &[(Modifiers, Key, bool)]) {
    for &(modifiers, key, pressed) in keys {
        window.input_mut().events.push(Event::Key { key, physical_key: None, pressed, repeat: false, modifiers });
    }
    window.run_steps(3);
}

fn tap(window: &mut Window, key: Key) {
    press(window, &[(Modifiers::NONE, key, true), (Modifiers::NONE, key, false)]);
}

fn drag(window: &mut Window, path: &[egui::Pos2]) {
    window.hover_at(path[0]);
    window.drag_at(path[0]);
    path.iter().for_each(|&at| window.hover_at(at));
    window.drop_at(path[path.len() - 1]);
    window.run_steps(4);
}

/// The deadline only turns a hang into a failure.
#[track_caller]
fn run_until(window: &mut Window, is_done: impl Fn(&Window) -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !is_done(window) {
        assert!(Instant::now() < deadline);
        window.step();
    }
    window.run_steps(3);
}
