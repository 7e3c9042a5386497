//! Mending the input that bevy_egui hands to egui.

use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;
use bevy_egui::input::ModifierKeysState;
use bevy_egui::{EguiInput, EguiInputSet, EguiPreUpdateSet, egui};

pub fn plugin(app: &mut App) {
    let in_order = keep_chords.after(EguiInputSet::InitReading).before(EguiInputSet::ReadBevyMessages);
    app.add_systems(
        PreUpdate,
        (in_order, (drop_repeats, forget_pointer).after(EguiInputSet::WriteEguiEvents))
            .in_set(EguiPreUpdateSet::ProcessInput),
    );
}

/// It sends the modifiers as an event in every frame, which would keep a paused window drawing.
fn drop_repeats(mut inputs: Query<&mut EguiInput>, mut last: Local<egui::Modifiers>) {
    for mut input in &mut inputs {
        input.events.retain(|event| match *event {
            egui::Event::ModifiersChanged(now) => std::mem::replace(&mut *last, now) != now,
            _ => true,
        });
    }
}

/// It does not say when the pointer has left the window, so a readout or a tooltip would stay behind.
fn forget_pointer(
    mut inputs: Query<&mut EguiInput>,
    mut exits: MessageReader<CursorLeft>,
    buttons: Res<ButtonInput<MouseButton>>,
    window: Single<&Window>,
) {
    if exits.read().count() > 0 && window.cursor_position().is_none() && buttons.get_pressed().len() == 0 {
        inputs.iter_mut().for_each(|mut input| input.events.push(egui::Event::PointerGone));
    }
}

/// It gives every key of a frame the modifiers that are down at the frame's end, so a quick chord would lose its Ctrl.
fn keep_chords(
    mut keys: MessageReader<KeyboardInput>,
    mut focus_losses: MessageReader<KeyboardFocusLost>,
    mut modifiers: ResMut<ModifierKeysState>,
    mut held: Local<[bool; 2]>,
) {
    if focus_losses.read().count() > 0 {
        *held = [false; 2];
    }
    let mut chord = None;
    for key in keys.read() {
        match key.logical_key {
            Key::Control => held[0] = key.state.is_pressed(),
            Key::Super | Key::Meta => held[1] = key.state.is_pressed(),
            _ if key.state.is_pressed() && held.contains(&true) => chord = Some(*held),
            _ => {}
        }
    }
    [modifiers.ctrl, modifiers.win] = chord.unwrap_or(*held);
}
