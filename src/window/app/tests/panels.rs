//! Sliders, the timeline, the strip, the cards and the editor.

use super::*;

#[test]
fn a_slider_drag_is_one_undo_and_the_menu_names_it() {
    let mut window = paused(experiment("ellipse"));
    let rail = window.get_by_role_and_label(Role::Slider, "Stiffness κ").rect();
    drag(&mut window, &[0.6, 0.7, 0.8].map(|share| rail.left_center() + vec2(share * rail.width(), 0.0)));
    let dragged = workspace(&window).value(table::KAPPA).unwrap();
    assert!(dragged > 1000.0 && workspace(&window).shown(0).bodies.membranes()[0].material.kappa == dragged);
    click(&mut window, "Edit");
    click(&mut window, "Undo: change κ");
    assert_eq!((workspace(&window).value(table::KAPPA), workspace(&window).next_undo()), (Some(10.0), None));
    click(&mut window, "Redo");
    assert_eq!(workspace(&window).value(table::KAPPA), Some(dragged));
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
fn a_page_that_asks_for_a_key_names_the_button_once_the_screen_is_touched() {
    let mut it = experiment("ellipse");
    send(&mut it, [Command::StartLesson(Arc::new(Lesson::open("why-cut".as_ref()).unwrap()))]);
    let mut window = paused(it);
    assert!(window.query_by_label_contains("With no keyboard").is_none());
    let (device_id, id, pos) = (egui::TouchDeviceId(0), egui::TouchId(0), egui::pos2(5.0, 500.0));
    window.input_mut().events.push(Event::Touch { device_id, id, phase: egui::TouchPhase::Start, pos, force: None });
    window.run_steps(2);
    window.get_by_label_contains("With no keyboard");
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
    window.get_by_label("Not taken. The run still has 5 + sin(t).");
    assert_eq!(retype(&mut window, Role::TextInput, "7"), "7");
    assert!(window.query_by_label_contains("Not taken").is_none());
    press(&mut window, &[(Modifiers::COMMAND, Key::Z, true)]);
    assert_eq!(workspace(&window).value(table::KAPPA), Some(5.0));
}
