//! Drawing, arranging, pasting and painting on the stage.

use super::*;

#[test]
fn a_drawn_shape_comes_back_after_a_preset() {
    let mut window = paused(experiment("circle"));
    click(&mut window, "Draw");
    let pane = workspace(&window).panes[0];
    let corners = [[0.2, 0.2], [0.5, 0.2], [0.8, 0.2], [0.8, 0.7], [0.2, 0.7], [0.2, 0.25]];
    drag(&mut window, &corners.map(|corner| pane.screen_from_world(corner.into())));
    assert!((workspace(&window).shown(0).bodies.membranes()[0].area() - 0.3).abs() < 0.02);
    click(&mut window, "Circle at rest");
    click(&mut window, "Heart");
    run_until(&mut window, |window| workspace(window).shown(0).start.title == "Heart");
    press(&mut window, &[(Modifiers::COMMAND, Key::Z, true)]);
    assert!(
        (workspace(&window).shown(0).bodies.membranes()[0].area() - 0.3).abs() < 0.02
            && workspace(&window).view().tool == Tool::Draw
    );
}

#[test]
fn obstacles_and_probes_are_added_moved_removed_and_undone_with_the_pointer() {
    let mut window = paused(experiment("circle"));
    let place = |window: &Window, x: f64, y: f64| workspace(window).panes[0].screen_from_world(Point::new(x, y));
    let counts = |window: &Window| {
        (workspace(window).shown(0).bodies.obstacles().len(), workspace(window).shown(0).bodies.probes().len())
    };
    for (tool, from, to) in [("Obstacle", (0.15, 0.15), (0.85, 0.15)), ("Probe", (0.15, 0.85), (0.5, 0.5))] {
        click(&mut window, tool);
        let at = place(&window, from.0, from.1);
        drag(&mut window, &[at]);
        let [from, to] = [from, to].map(|(x, y)| place(&window, x, y));
        drag(&mut window, &[from, from.lerp(to, 0.5), to]);
    }
    let state = workspace(&window).shown(0).clone();
    assert!(
        state.body_at(Point::new(0.85, 0.15)) == Some(crate::solver::body::BodyId::Obstacle(0))
            && (state.bodies.probes()[0].at - Point::repeat(0.5)).norm() < 0.01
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
    assert_eq!(
        (workspace(&window).shown(0).bodies.membranes().len(), workspace(&window).next_undo()),
        (2, Some("add"))
    );

    paste(&mut window);
    click(&mut window, "Flip");
    run_until(&mut window, |window| window.query_by_label_contains("look like pixels").is_none());
    click(&mut window, "Open as a new scene");
    let membranes = &workspace(&window).shown(0).bodies.membranes();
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
    assert_eq!(workspace(&window).shown(0).bodies.membranes().len(), 2);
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
