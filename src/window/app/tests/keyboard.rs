//! Keys, held keys and a clicker.

use super::*;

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
