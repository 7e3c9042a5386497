//! Links, and the layout for an upright screen.

use super::*;
use crate::output::picture::Field;
use crate::window::link::Link;

fn copied(window: &Window) -> Option<String> {
    window.output().platform_output.commands.iter().find_map(|command| match command {
        egui::OutputCommand::CopyText(text) => Some(text.clone()),
        _ => None,
    })
}

#[test]
fn a_copied_link_opens_its_scene_and_view_in_another_window_and_undo_takes_that_back() {
    let mut lecturer = paused(experiment("heart"));
    let workspace_mut = &mut lecturer.state_mut().workspace;
    workspace_mut.site = "example.org/lab/".to_owned();
    workspace_mut.send(Command::Change(Change::set(table::KAPPA, 3.0)));
    workspace_mut.change_view(|view| view.field = Field::Speed);
    workspace_mut.requests.push(Request::CopyLink);
    lecturer.step();
    let address = copied(&lecturer).unwrap();
    assert!(address.starts_with("https://example.org/lab/#v1."));

    let mut student = paused(experiment("circle"));
    student.input_mut().events.push(Event::Paste(address[..address.len() - 9].to_owned()));
    run_until(&mut student, |window| window.query_by_label_contains("this link is damaged").is_some());
    student.input_mut().events.push(Event::Paste(address));
    run_until(&mut student, |window| workspace(window).shown(0).start.title == "Heart");
    let link = |window: &Window| Link::new(workspace(window).shown(0), workspace(window).view()).unwrap();
    assert!(link(&student) == link(&lecturer) && workspace(&student).value(table::KAPPA) == Some(3.0));
    student.state_mut().workspace.send(Command::Undo);
    student.run_steps(2);
    assert_eq!((workspace(&student).view().field, workspace(&student).next_undo()), (Field::Pressure, None));
}

#[test]
fn the_qr_code_waits_for_a_site() {
    let mut window = paused(experiment("heart"));
    click(&mut window, "Share");
    click(&mut window, "Show a QR code");
    assert!(window.query_by_label_contains("A phone needs a site").is_some());
    window.state_mut().workspace.site = "example.org".to_owned();
    window.run_steps(3);
    assert!(window.get_by_label("The link's QR code").rect().width() > 300.0);
}

#[test]
fn an_upright_screen_has_each_sheet_under_a_stage_of_its_full_width() {
    let mut window = paused(experiment("circle"));
    window.set_size(vec2(390.0, 760.0));
    window.state_mut().workspace.send(Command::StartLesson(Arc::new(Lesson::open("pressure-jump".as_ref()).unwrap())));
    window.run_steps(3);
    for (tab, content) in [("Controls", "Semi-implicit"), ("Plots", "Log"), ("Lesson", "Again")] {
        window.get_all_by_label(tab).next().unwrap().click();
        window.run_steps(4);
        let (stage, place) =
            (workspace(&window).panes[0].rect, window.get_all_by_label(content).next().unwrap().rect());
        assert!(
            stage.width() > 250.0 && stage.bottom() < place.top() && place.right() <= 390.0,
            "{tab}: {stage} {place}"
        );
    }
}
