//! Drawing fibres, holding their ends, and taking them from a file.

use super::*;
use crate::scene::Hold;

fn stroke(window: &mut Window, path: &[[f64; 2]]) {
    let pane = workspace(window).panes[0];
    drag(window, &path.iter().map(|&at| pane.screen_from_world(at.into())).collect::<Vec<_>>());
}

#[test]
fn an_open_stroke_makes_a_fibre_and_a_click_holds_or_frees_its_end() {
    let mut window = paused(experiment("circle"));
    click(&mut window, "Draw");
    stroke(&mut window, &[[0.1, 0.01], [0.1, 0.1], [0.11, 0.3], [0.1, 0.5]]);
    let fibre = |window: &Window| workspace(window).shown(0).bodies.fibres()[0].clone();
    assert!(fibre(&window).material.holds() == [Hold::Clamped, Hold::Free] && fibre(&window).vertices[0].y == 0.0);
    for expected in [Hold::Pinned, Hold::Clamped, Hold::Free] {
        let end = *fibre(&window).vertices.last().unwrap();
        stroke(&mut window, &[end.into()]);
        assert_eq!(fibre(&window).material.end, expected);
    }
    press(&mut window, &[(Modifiers::COMMAND, Key::Z, true)]);
    assert!(fibre(&window).material.end == Hold::Clamped && workspace(&window).shown(0).bodies.membranes().len() == 1);
}

#[test]
fn with_no_membrane_the_stiffness_is_the_fibres() {
    let mut window = paused(experiment("plucked-string"));
    let rail = window.get_by_role_and_label(Role::Slider, "Fibre's stiffness κ").rect();
    drag(&mut window, &[0.6, 0.7, 0.8].map(|share| rail.left_center() + vec2(share * rail.width(), 0.0)));
    assert!(workspace(&window).shown(0).bodies.fibres()[0].material.kappa > 1000.0);
}

#[test]
fn a_pasted_open_path_is_added_as_a_fibre() {
    let mut window = paused(experiment("circle"));
    let drawing = r#"<svg xmlns="http://www.w3.org/2000/svg"><polyline points="0,0 40,30 90,35" fill="none" stroke="red"/></svg>"#;
    window.input_mut().events.push(Event::Paste(drawing.to_owned()));
    run_until(&mut window, |window| window.query_by_label("Pasted outline").is_some());
    click(&mut window, "Add as fibres");
    assert_eq!(
        (workspace(&window).shown(0).bodies.fibres().len(), workspace(&window).next_undo()),
        (1, Some("add a fibre"))
    );
}
