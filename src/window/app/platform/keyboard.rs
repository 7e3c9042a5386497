//! Handing keys to egui. bevy_egui gives every key of a frame the same modifiers, and reads digits by their legend.

use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::prelude::*;
use bevy::window::WindowEvent;
use bevy_egui::egui::{self, Event, Modifiers};
use bevy_egui::helpers::{bevy_to_egui_key, bevy_to_egui_physical_key};
use bevy_egui::{EguiClipboard, EguiGlobalSettings, EguiInput, EguiInputSet, EguiPreUpdateSet};

use super::common::IS_BROWSER;

pub fn plugin(app: &mut App) {
    let mut settings = app.world_mut().resource_mut::<EguiGlobalSettings>();
    settings.input_system_settings.run_write_keyboard_input_messages_system = false;
    app.add_systems(PreUpdate, pass_on.after(EguiInputSet::WriteEguiEvents).in_set(EguiPreUpdateSet::ProcessInput));
}

/// The key by its legend, or by its place if the legend is not Latin. The digit row counts by its place too,
/// since on AZERTY its digits need Shift; but not for what Shift or AltGr make of it.
fn key_of(input: &KeyboardInput, held: Modifiers) -> Option<egui::Key> {
    let legend = bevy_to_egui_key(&input.logical_key);
    let place = bevy_to_egui_physical_key(&input.key_code);
    let is_digit = matches!(input.logical_key, Key::Character(_))
        && place.is_some_and(|key| (egui::Key::Num0..=egui::Key::Num9).contains(&key));
    let is_bracket = matches!(legend, Some(egui::Key::OpenBracket | egui::Key::CloseBracket));
    if is_digit && !held.shift && !is_bracket { place } else { legend.or(place) }
}

fn translate(input: &KeyboardInput, held: &mut Modifiers, paste: impl FnOnce() -> Option<String>) -> Vec<Event> {
    let pressed = input.state.is_pressed();
    match input.logical_key {
        Key::Shift => held.shift = pressed,
        Key::Control => held.ctrl = pressed,
        Key::Alt => held.alt = pressed,
        // A browser may be on any system, so there either of Ctrl and Cmd gives a command.
        Key::Super | Key::Meta => held.mac_cmd = pressed && (cfg!(target_os = "macos") || IS_BROWSER),
        _ => {}
    }
    held.command = held.mac_cmd || (held.ctrl && !cfg!(target_os = "macos"));
    let is_chord = (held.command || held.ctrl) && !held.alt;

    let mut events = Vec::new();
    match &input.logical_key {
        _ if !pressed || is_chord => {}
        Key::Character(text) if !text.contains(char::is_control) => events.push(Event::Text(text.to_string())),
        Key::Space => events.push(Event::Text(" ".to_owned())),
        _ => {}
    }
    let Some(key) = key_of(input, *held) else { return events };
    let event = |pressed: bool| Event::Key { key, physical_key: None, pressed, repeat: input.repeat, modifiers: *held };
    // egui takes a press for a repeat unless it saw the release, which macOS does not send while Cmd is down.
    events.extend((pressed && !input.repeat).then(|| event(false)));
    events.push(event(pressed));
    match key {
        // A browser sends these three as events of its own.
        _ if IS_BROWSER || !(pressed && held.command && is_chord) => {}
        egui::Key::C => events.push(Event::Copy),
        egui::Key::X => events.push(Event::Cut),
        egui::Key::V => events.extend(paste().map(Event::Paste)),
        _ => {}
    }
    events
}

fn pass_on(
    mut messages: MessageReader<WindowEvent>,
    mut inputs: Query<&mut EguiInput>,
    mut clipboard: ResMut<EguiClipboard>,
    mut held: Local<Modifiers>,
) {
    for message in messages.read() {
        match message {
            WindowEvent::KeyboardFocusLost(_) => *held = Modifiers::NONE,
            WindowEvent::KeyboardInput(key) => {
                let events = translate(key, &mut held, || clipboard.get_text());
                for mut input in inputs.iter_mut() {
                    input.events.extend(events.clone());
                }
            }
            _ => {}
        }
    }
}

#[test]
fn the_digit_row_gives_digits_on_azerty_and_each_key_keeps_its_own_modifiers() {
    use bevy::input::ButtonState::{Pressed, Released};
    let command = if cfg!(target_os = "macos") { Key::Super } else { Key::Control };
    let text = |legend: &str| Key::Character(legend.into());
    let mut held = Modifiers::NONE;
    let mut presses = Vec::new();
    for (key_code, logical_key, state) in [
        (KeyCode::Digit1, text("&"), Pressed),
        (KeyCode::Digit4, text("'"), Pressed),
        (KeyCode::Digit6, text("-"), Pressed),
        (KeyCode::Digit5, text("["), Pressed),
        (KeyCode::ControlLeft, command.clone(), Pressed),
        (KeyCode::KeyW, text("z"), Pressed),
        (KeyCode::ControlLeft, command, Released),
        (KeyCode::KeyE, text("e"), Pressed),
    ] {
        let input =
            KeyboardInput { key_code, logical_key, state, text: None, repeat: false, window: Entity::PLACEHOLDER };
        for event in translate(&input, &mut held, || None) {
            if let Event::Key { key, pressed: true, modifiers, .. } = event {
                presses.push((key.symbol_or_name(), modifiers.command));
            }
        }
    }
    assert_eq!(presses, [("1", false), ("4", false), ("6", false), ("[", false), ("Z", true), ("E", false)]);
}
