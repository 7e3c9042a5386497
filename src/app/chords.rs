//! Keeping a quick Ctrl or Cmd chord whole.
//!
//! bevy_egui gives every key of a frame the modifiers that are down at the frame's end, so a chord that begins and
//! ends within one slow frame would lose its modifier.

use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;
use bevy_egui::input::ModifierKeysState;
use bevy_egui::{EguiInputSet, EguiPreUpdateSet};

pub fn plugin(app: &mut App) {
    let in_order = keep_modifiers.after(EguiInputSet::InitReading).before(EguiInputSet::ReadBevyMessages);
    app.add_systems(PreUpdate, in_order.in_set(EguiPreUpdateSet::ProcessInput));
}

fn keep_modifiers(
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
