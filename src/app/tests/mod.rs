//! The panels, worked with no display.

mod fibres;
mod sharing;

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy_egui::egui::accesskit::Role;
use bevy_egui::egui::{self, Event, Key, Modifiers, Ui, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

use super::base::actions::Request;
use super::base::layout::Arrangement;
use super::base::style;
use super::base::workspace::{Display, Workspace};
use super::column::Column;
use super::editor::Editor;
use super::files::Files;
use super::gallery::Gallery;
use super::share::Share;
use super::tools::Hand;
use super::{controls, keys, status, timeline, toolbar};
use crate::experiment::tests::{experiment, play, send};
use crate::experiment::{Change, Command, Experiment};
use crate::geometry::Point;
use crate::lesson::Lesson;
use crate::picture::{Plot, Theme};
use crate::scene::{Method, Order, Scene, Scheme, table};
use crate::view::{Card, Tool, View};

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

#[test]
fn a_slider_drag_is_one_undo_and_the_menu_names_it() {
    let mut window = paused(experiment("ellipse"));
    let rail = window.get_by_role_and_label(Role::Slider, "Stiffness κ").rect();
    drag(&mut window, &[0.6, 0.7, 0.8].map(|share| rail.left_center() + vec2(share * rail.width(), 0.0)));
    let dragged = workspace(&window).value(table::KAPPA).unwrap();
    assert!(dragged > 1000.0 && workspace(&window).shown(0).membranes[0].material.kappa == dragged);
    click(&mut window, "Edit");
    click(&mut window, "Undo: change κ");
    assert_eq!((workspace(&window).value(table::KAPPA), workspace(&window).next_undo()), (Some(10.0), None));
    click(&mut window, "Redo");
    assert_eq!(workspace(&window).value(table::KAPPA), Some(dragged));
}

#[test]
fn a_drawn_shape_comes_back_after_a_preset() {
    let mut window = paused(experiment("circle"));
    click(&mut window, "Draw");
    let pane = workspace(&window).panes[0];
    let corners = [[0.2, 0.2], [0.5, 0.2], [0.8, 0.2], [0.8, 0.7], [0.2, 0.7], [0.2, 0.25]];
    drag(&mut window, &corners.map(|corner| pane.screen_from_world(corner.into())));
    assert!((workspace(&window).shown(0).membranes[0].area() - 0.3).abs() < 0.02);
    click(&mut window, "Circle at rest");
    click(&mut window, "Heart");
    run_until(&mut window, |window| workspace(window).shown(0).start.title == "Heart");
    press(&mut window, &[(Modifiers::COMMAND, Key::Z, true)]);
    assert!(
        (workspace(&window).shown(0).membranes[0].area() - 0.3).abs() < 0.02
            && workspace(&window).view().tool == Tool::Draw
    );
}

#[test]
fn keys_in_one_frame_keep_their_order_and_their_modifiers() {
    let mut window = paused(experiment("ellipse"));
    let (plain, redo) = (Modifiers::NONE, Modifiers::COMMAND | Modifiers::SHIFT);
    let undo = [(Modifiers::COMMAND, Key::Z, true), (Modifiers::COMMAND, Key::Z, false)];
    press(
        &mut window,
        &[(plain, Key::M, true), undo[0], undo[1], (plain, Key::E, true), undo[0], undo[1], (redo, Key::Z, true)],
    );
    assert_eq!(
        (workspace(&window).history().undos.len(), workspace(&window).next_undo()),
        (1, Some("switch to explicit"))
    );
}

#[test]
fn a_held_toggle_acts_once_and_a_held_zoom_repeats() {
    let mut window = paused(experiment("ellipse"));
    for _ in 0..4 {
        press(&mut window, &[(Modifiers::NONE, Key::E, true), (Modifiers::NONE, Key::Plus, true)]);
    }
    assert_eq!((workspace(&window).history().undos.len(), workspace(&window).view().camera.zoom), (1, 1.5f64.powi(4)));
}

#[test]
fn a_clicker_turns_pages_and_plays_without_leaving_full_screen() {
    let mut it = experiment("circle");
    send(&mut it, [Command::StartLesson(Arc::new(Lesson::open("blow-up".as_ref()).unwrap()))]);
    let mut window = paused(it);
    for (key, page, is_playing) in [
        (Key::F11, 0, false),
        (Key::PageDown, 1, false),
        (Key::F5, 1, true),
        (Key::Escape, 1, false),
        (Key::PageUp, 0, false),
        (Key::B, 0, true),
    ] {
        tap(&mut window, key);
        let workspace = workspace(&window);
        assert_eq!(
            (workspace.bookmark().unwrap().index, workspace.is_playing(), workspace.display.is_full_screen),
            (page, is_playing, true)
        );
    }
    tap(&mut window, Key::Escape);
    assert!(!workspace(&window).display.is_full_screen);
}

#[test]
fn a_click_on_a_branch_returns_to_it() {
    let mut it = experiment("heart");
    play(&mut it, 8);
    let future = it.shown(0).clone();
    let mut window = paused(it);
    let rail = window.get_by_label("Timeline").rect();
    drag(&mut window, &[rail.center() + vec2(10.0, 0.0)]);
    assert_eq!(workspace(&window).shown(0).step, 4);
    click(&mut window, "1st order");
    assert_eq!(workspace(&window).shown(0).parameters.solver.order, Order::First);
    click(&mut window, "Branch from t = 0.16 to 0.32");
    assert!(Arc::ptr_eq(workspace(&window).shown(0), &future));
}

#[test]
fn the_strip_offers_recovery_and_the_stage_holds_still() {
    let mut window = paused(experiment("blow-up"));
    let pane = workspace(&window).panes[0];
    click(&mut window, "Play");
    run_until(&mut window, |window| workspace(window).moment(0).ending.is_some());
    assert!(
        !window.get_by_label_contains("blew up").rect().intersects(pane.rect) && workspace(&window).panes[0] == pane
    );
    click(&mut window, "continue semi-implicitly");
    assert!(
        workspace(&window).is_playing() && workspace(&window).shown(0).parameters.solver.scheme == Scheme::SemiImplicit
    );
}

#[test]
fn the_cards_open_from_their_fold_and_follow_the_run() {
    let mut window = paused(experiment("ellipse"));
    click(&mut window, "Mathematics");
    click(&mut window, "Equations");
    window.get_by_label("The fluid, with μ = 1");
    window.get_by_label_contains("The lit term takes");
    tap(&mut window, Key::E);
    window.get_by_label_contains("leaves the lit term out");
    window.state_mut().workspace.change_view(|view| view.cards = [Card::Matrix].into());
    run_until(&mut window, |window| window.query_by_label_contains("unknowns").is_some());
    assert!(window.query_by_label_contains("semi-implicit term").is_none());
    tap(&mut window, Key::E);
    run_until(&mut window, |window| window.query_by_label_contains("semi-implicit term").is_some());
    let at = workspace(&window).panes[0].screen_from_world(Point::new(0.8, 0.5));
    window.hover_at(at);
    window.run_steps(3);
    window.get_by_label_contains("entries are lit");
}

#[test]
fn compared_runs_get_the_room_of_the_plots() {
    let mut it = experiment("ellipse");
    send(&mut it, [Command::Compare(Change::Next(table::SCHEME))]);
    let window = paused(it);
    let (panes, plot) = (&workspace(&window).panes, window.get_by_label("Energy").rect());
    assert!(panes.iter().all(|pane| pane.rect.width() > 270.0 && pane.rect.bottom() < plot.top()), "{panes:?}");
}

#[test]
fn obstacles_and_probes_are_added_moved_removed_and_undone_with_the_pointer() {
    let mut window = paused(experiment("circle"));
    let place = |window: &Window, x: f64, y: f64| workspace(window).panes[0].screen_from_world(Point::new(x, y));
    let counts =
        |window: &Window| (workspace(window).shown(0).obstacles.len(), workspace(window).shown(0).probes.len());
    for (tool, from, to) in [("Obstacle", (0.15, 0.15), (0.85, 0.15)), ("Probe", (0.15, 0.85), (0.5, 0.5))] {
        click(&mut window, tool);
        let at = place(&window, from.0, from.1);
        drag(&mut window, &[at]);
        let [from, to] = [from, to].map(|(x, y)| place(&window, x, y));
        drag(&mut window, &[from, from.lerp(to, 0.5), to]);
    }
    let state = workspace(&window).shown(0).clone();
    assert!(
        state.body_at(Point::new(0.85, 0.15)) == Some(crate::body::BodyId::Obstacle(0))
            && (state.probes[0].at - Point::repeat(0.5)).norm() < 0.01
    );
    tap(&mut window, Key::Delete);
    assert_eq!(counts(&window), (1, 0));
    for expected in [(1, 1), (1, 1), (1, 0), (1, 0), (0, 0)] {
        press(&mut window, &[(Modifiers::COMMAND, Key::Z, true)]);
        assert_eq!(counts(&window), expected);
    }
}

#[test]
fn a_pasted_outline_is_previewed_flipped_and_added_or_opened() {
    let mut window = paused(experiment("circle"));
    let paste = |window: &mut Window| {
        window.input_mut().events.push(Event::Paste("0,0\n80,0\n0,40\n".to_owned()));
        run_until(window, |window| window.query_by_label("Pasted outline").is_some());
    };
    paste(&mut window);
    window.get_by_label_contains("look like pixels");
    click(&mut window, "Add to the scene");
    assert_eq!((workspace(&window).shown(0).membranes.len(), workspace(&window).next_undo()), (2, Some("add")));

    paste(&mut window);
    click(&mut window, "Flip");
    run_until(&mut window, |window| window.query_by_label_contains("look like pixels").is_none());
    click(&mut window, "Open as a new scene");
    let membranes = &workspace(&window).shown(0).membranes;
    assert!(membranes.len() == 1 && (membranes[0].vertices[0] - Point::new(0.15, 0.675)).norm() < 1e-9);
}

#[test]
fn of_too_many_loops_the_user_picks() {
    let mut window = paused(experiment("circle"));
    let square = |k: i32| {
        format!("{0},{1}\n{2},{1}\n{2},{3}\n{0},{3}\n\n", k % 7 * 10, k / 7 * 10, k % 7 * 10 + 8, k / 7 * 10 + 8)
    };
    window.input_mut().events.push(Event::Paste((0..49).map(square).collect()));
    run_until(&mut window, |window| window.query_by_label_contains("1 of 49 loops").is_some());
    click(&mut window, "The file's loops");
    window.get_by_label_contains("2 of 49 loops");
    run_until(&mut window, |window| !window.get_by_label("Open as a new scene").accesskit_node().is_disabled());
    click(&mut window, "Open as a new scene");
    assert_eq!(workspace(&window).shown(0).membranes.len(), 2);
}

#[test]
fn the_key_that_the_strip_offers_heals_the_run_that_is_blowing_up() {
    let mut it = experiment("blow-up");
    send(&mut it, [Command::Change(Change::Next(table::SCHEME)), Command::Compare(Change::Next(table::SCHEME))]);
    let mut window = paused(it);
    while workspace(&window).run_making_energy().is_none() {
        tap(&mut window, Key::Period);
        run_until(&mut window, |window| !workspace(window).is_busy());
    }
    window.get_by_label_contains("Run B: The explicit scheme is making energy");
    tap(&mut window, Key::E);
    assert_eq!([0, 1].map(|run| workspace(&window).shown(run).parameters.solver.scheme), [Scheme::SemiImplicit; 2]);
}

/// Types a path into the open dialog, and waits until the strip says that it is saved.
fn save_as(window: &mut Window, path: &std::path::Path) {
    press(window, &[(Modifiers::COMMAND, Key::A, true)]);
    window.input_mut().events.push(Event::Text(path.display().to_string()));
    window.run_steps(2);
    tap(window, Key::Enter);
    let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
    run_until(window, |window| {
        window
            .query_all_by_label_contains("Saved")
            .any(|it| it.accesskit_node().value().is_some_and(|text| text.contains(&stem)))
    });
}

#[test]
fn both_compared_runs_are_saved_and_a_plot_saves_its_own_numbers() {
    let (folder, mut it) = (tempfile::tempdir().unwrap(), experiment("ellipse"));
    send(&mut it, [Command::Compare(Change::set(table::METHOD, Method::Peskin))]);
    play(&mut it, 2);
    let mut window = paused(it);
    window.state_mut().workspace.change_view(|view| view.plots = [Plot::Area].into());
    press(&mut window, &[(Modifiers::COMMAND, Key::S, true)]);
    window.get_by_label_contains("Each run gets a file");
    save_as(&mut window, &folder.path().join("pair.toml"));
    let method = |name: &str| Scene::open(folder.path().join(name)).unwrap().solver.method;
    assert_eq!(["pair-A.toml", "pair-B.toml"].map(method), [Method::Conservative, Method::Peskin]);

    window.get_by_label("Save").click();
    window.run_steps(3);
    click(&mut window, "As CSV");
    save_as(&mut window, &folder.path().join("leak.csv"));
    let (table, last) = (std::fs::read_to_string(folder.path().join("leak.csv")).unwrap(), workspace(&window).shown(1));
    assert!(table.starts_with("series,time,\"Area drift, % (A: conservative; B: peskin)\"\nA,0.0,0.0\n"), "{table}");
    assert!(table.ends_with(&format!("B,{:?},{:?}\n", last.time, 100.0 * last.worst_area_drift())), "{table}");
}

#[test]
fn an_answer_has_the_runs_number_and_the_lessons_view_ends_with_it() {
    let mut it = experiment("ellipse");
    send(
        &mut it,
        [Command::StartLesson(Arc::new(Lesson::open("pressure-jump".as_ref()).unwrap())), Command::TurnPage(1)],
    );
    let mut window = paused(it);
    assert!(window.query_by_label_contains("125.").is_none());
    tap(&mut window, Key::A);
    run_until(&mut window, |window| !workspace(window).is_busy());
    // 2πκ with κ = 20, less what a polygon lacks of a circle.
    assert!(window.query_all_by_label_contains("125.").count() >= 2);
    tap(&mut window, Key::Period);
    assert!(workspace(&window).is_playing());
    window.state_mut().workspace.send(Command::CloseLesson);
    window.run_steps(2);
    assert_eq!(*workspace(&window).view(), View::suited_to(workspace(&window).shown(0)));
}

#[test]
fn the_editor_names_the_line_at_fault_and_a_new_title_keeps_the_run() {
    let mut it = experiment("ellipse");
    play(&mut it, 2);
    let mut window = paused(it);
    let retype = |window: &mut Window, role: Role, text: &str| {
        window.state_mut().workspace.requests.push(Request::EditScene);
        window.run_steps(3);
        window.get_all_by_role(role).next().unwrap().focus();
        window.run_steps(2);
        press(window, &[(Modifiers::COMMAND, Key::A, true)]);
        window.input_mut().events.push(Event::Text(text.to_owned()));
        window.run_steps(2);
    };
    retype(&mut window, Role::TextInput, "Mine");
    click(&mut window, "Apply");
    assert_eq!((&workspace(&window).shown(0).start.title[..], workspace(&window).shown(0).step), ("Mine", 2));

    retype(&mut window, Role::MultilineTextInput, "[fluid]\nmu = -2");
    run_until(&mut window, |window| window.query_by_label_contains("line 2: `fluid.mu`").is_some());
    retype(&mut window, Role::MultilineTextInput, "[fluid]\nmu = 2");
    run_until(&mut window, |window| !window.get_by_label("Start this scene").accesskit_node().is_disabled());
    click(&mut window, "Start this scene");
    assert_eq!(
        (&workspace(&window).shown(0).start.title[..], workspace(&window).value(table::MU)),
        ("Mine", Some(2.0))
    );
}

#[test]
fn a_locked_range_holds_until_it_is_refitted_and_a_refusal_ends_with_the_next_action() {
    let mut it = experiment("ellipse");
    play(&mut it, 1);
    let mut window = paused(it);
    click(&mut window, "Range");
    window.get_by_label("Lock").click();
    window.run_steps(3);
    let locked = workspace(&window).colour_range();
    for command in [Command::Change(Change::Scale(table::KAPPA, 10.0)), Command::Step] {
        window.state_mut().workspace.send(command);
    }
    run_until(&mut window, |window| workspace(window).shown(0).step == 2);
    assert_eq!(workspace(&window).colour_range(), locked);
    click(&mut window, "Refit");
    assert!(workspace(&window).colour_range().high > 5.0 * locked.high);

    for (command, is_refused) in [(Command::Change(Change::set(table::MU, -1.0)), true), (Command::Reset, false)] {
        window.state_mut().workspace.send(command);
        window.run_steps(2);
        assert_eq!(window.query_by_label_contains("cannot be done").is_some(), is_refused);
    }
}

#[test]
fn a_formula_is_typed_into_a_sliders_box_and_a_bad_one_is_pointed_at() {
    let mut window = paused(experiment("ellipse"));
    let retype = |window: &mut Window, role: Role, text: &str| {
        window.get_all_by_role(role).next().unwrap().focus();
        window.run_steps(2);
        press(window, &[(Modifiers::COMMAND, Key::A, true)]);
        window.input_mut().events.push(Event::Text(text.to_owned()));
        window.run_steps(2);
        tap(window, Key::Enter);
        workspace(window).setting(table::KAPPA).unwrap().to_string()
    };
    assert_eq!(retype(&mut window, Role::SpinButton, "5 + sin(t)"), "5 + sin(t)");
    assert_eq!(retype(&mut window, Role::TextInput, "5 + sn(t)"), "5 + sin(t)");
    window.get_by_label_contains("5 + ▸sn(t)");
    assert_eq!(window.get_by_role(Role::TextInput).value().unwrap(), "5 + sn(t)");
    assert_eq!(retype(&mut window, Role::TextInput, "7"), "7");
    press(&mut window, &[(Modifiers::COMMAND, Key::Z, true)]);
    assert_eq!(workspace(&window).value(table::KAPPA), Some(5.0));
}

#[test]
fn painted_ink_is_in_both_runs_and_undone_in_one_step() {
    let mut it = experiment("circle");
    send(&mut it, [Command::Compare(Change::Next(table::SCHEME))]);
    let mut window = paused(it);
    tap(&mut window, Key::Num9);
    let pane = workspace(&window).panes[0];
    drag(&mut window, &[[0.1, 0.1], [0.4, 0.1], [0.8, 0.15]].map(|at| pane.screen_from_world(at.into())));
    let counts = |window: &Window| [0, 1].map(|run| workspace(window).shown(run).ink.len());
    assert_eq!(counts(&window), [1, 1]);
    press(&mut window, &[(Modifiers::COMMAND, Key::Z, true)]);
    assert_eq!(counts(&window), [0, 0]);
}
