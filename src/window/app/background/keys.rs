//! Turning key presses into actions, each in its turn and with its own modifiers.

use bevy::prelude::App;
use bevy_egui::egui::{self, Event, Key, Modifiers, Ui};

use crate::window::app::base::actions::{Action, COMMAND_SHORTCUTS, Request, SHORTCUTS};
use crate::window::app::base::screen::{Draw, add_panel};
use crate::window::app::base::workspace::Workspace;

pub fn plugin(app: &mut App) {
    add_panel(app, Draw::Begin, read);
}

fn action_of(key: Key, modifiers: Modifiers) -> Option<Action> {
    // On Windows, AltGr can arrive as Ctrl and Alt.
    let is_chord = modifiers.command && !modifiers.alt;
    let table = if is_chord { COMMAND_SHORTCUTS } else { SHORTCUTS };
    let (_, action) = table.iter().flat_map(|(_, _, keys)| *keys).find(|(known, _)| *known == key)?;
    Some(if *action == Action::Undo && modifiers.shift { Action::Redo } else { *action })
}

/// Whether a held key does it again and again.
fn repeats(action: Action, workspace: &Workspace) -> bool {
    match action {
        Action::Step | Action::StepBack | Action::Zoom(_) | Action::Undo | Action::Redo => true,
        Action::Forward | Action::Backward | Action::StepOrGoOn => workspace.bookmark().is_none(),
        _ => false,
    }
}

pub fn read(ui: &mut Ui, workspace: &mut Workspace) {
    let is_asking = ui.memory(|memory| memory.top_modal_layer().is_some());
    if ui.egui_wants_keyboard_input() || is_asking || egui::Popup::is_any_open(ui) {
        return;
    }
    // A clicker's start button sends F5 and Esc in turn, so an Esc that follows F5 is that button again.
    let memory = egui::Id::new("after F5");
    let mut is_after_f5: bool = ui.data(|data| data.get_temp(memory).unwrap_or(false));
    for event in ui.input(|input| input.events.clone()) {
        match event {
            Event::Paste(text) => workspace.requests.push(Request::Paste(text)),
            Event::Key { key, pressed: true, repeat, modifiers, .. } => {
                let Some(mut action) = action_of(key, modifiers) else { continue };
                ui.input_mut(|input| input.consume_key(modifiers, key));
                if repeat && !repeats(action, workspace) {
                    continue;
                }
                if key == Key::F5 {
                    is_after_f5 = true;
                } else if key == Key::Escape && !workspace.display.shows_help && std::mem::take(&mut is_after_f5) {
                    action = Action::GoOn;
                }
                workspace.act(action);
            }
            _ => {}
        }
    }
    ui.data_mut(|data| data.insert_temp(memory, is_after_f5));
}
