//! Two runs side by side.

use super::*;

#[test]
fn compared_runs_get_the_room_of_the_plots() {
    let mut it = experiment("ellipse");
    send(&mut it, [Command::Compare(Change::Next(table::SCHEME))]);
    let window = paused(it);
    let (panes, plot) = (&workspace(&window).panes, window.get_by_label("Energy").rect());
    assert!(panes.iter().all(|pane| pane.rect.width() > 270.0 && pane.rect.bottom() < plot.top()), "{panes:?}");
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
