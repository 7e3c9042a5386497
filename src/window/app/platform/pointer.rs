//! Mending the pointer's input, as bevy_egui hands it to egui.

use bevy::prelude::*;
use bevy_egui::{EguiInput, EguiInputSet, EguiPreUpdateSet, egui};

use crate::window::app::base::screen::Screen;

pub fn plugin(app: &mut App) {
    let mending = (drop_repeats, forget_pointer, scroll_in_points).after(EguiInputSet::WriteEguiEvents);
    app.add_systems(PreUpdate, mending.in_set(EguiPreUpdateSet::ProcessInput));
}

/// bevy_egui sends the modifiers as an event in every frame, which would keep a paused window drawing.
fn drop_repeats(mut inputs: Query<&mut EguiInput>, mut last: Local<egui::Modifiers>) {
    for mut input in &mut inputs {
        input.events.retain(|event| match *event {
            egui::Event::ModifiersChanged(now) => std::mem::replace(&mut *last, now) != now,
            _ => true,
        });
    }
}

/// bevy_egui does not say when the pointer has left the window, so a readout or a tooltip would stay behind.
fn forget_pointer(
    mut inputs: Query<&mut EguiInput>,
    mut exits: MessageReader<CursorLeft>,
    buttons: Res<ButtonInput<MouseButton>>,
    window: Single<&Window>,
) {
    if exits.read().count() > 0 && window.cursor_position().is_none() && buttons.get_pressed().len() == 0 {
        for mut input in inputs.iter_mut() {
            input.events.push(egui::Event::PointerGone);
        }
    }
}

/// bevy_egui reports a trackpad's physical pixels as points, so a Retina screen would scroll twice as fast.
fn scroll_in_points(mut inputs: Query<&mut EguiInput>, screen: Res<Screen>) {
    for mut input in &mut inputs {
        for event in &mut input.events {
            if let egui::Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } = event {
                *delta /= screen.context.pixels_per_point();
            }
        }
    }
}
