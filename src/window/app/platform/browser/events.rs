//! What the page tells the window: files that were picked or dropped, a new link, and typing on a touch screen.

use std::cell::RefCell;

use bevy::prelude::*;
use bevy_egui::egui::{self, Event, Modifiers};
use bevy_egui::{EguiInput, EguiInputSet, EguiPreUpdateSet};
use serde::Deserialize;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::window::app::base::actions::Request;
use crate::window::app::base::screen::Screen;
use crate::window::app::base::workspace::Workspace;
use crate::window::worker::Waker;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum PageEvent {
    /// A link, or a file in the store.
    Open(String),
    Text(String),
    Key(String),
    Warning(String),
    /// Something has happened that the browser tells egui of by itself, such as a paste.
    Wake(()),
}

thread_local! {
    static WAITING: RefCell<(Vec<PageEvent>, Option<Waker>)> = RefCell::default();
}

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// Shows or hides the keyboard of a touch screen.
    #[wasm_bindgen(js_name = wantText)]
    fn want_text(is_wanted: bool);
}

/// The page calls this with each event, as JSON.
#[wasm_bindgen]
pub fn tell(event: &str) {
    let waker = WAITING.with_borrow_mut(|(events, waker)| {
        events.extend(serde_json::from_str(event).ok());
        waker.clone()
    });
    waker.iter().for_each(|wake| wake());
}

pub fn plugin(app: &mut App) {
    WAITING.with_borrow_mut(|(_, waker)| *waker = Some(app.world().resource::<Workspace>().waker.clone()));
    app.add_systems(PreUpdate, pass_on.after(EguiInputSet::WriteEguiEvents).in_set(EguiPreUpdateSet::ProcessInput));
}

fn pass_on(mut input: Single<&mut EguiInput>, mut workspace: ResMut<Workspace>, mut screen: ResMut<Screen>) {
    want_text(screen.context.text_edit_focused());
    // egui would take a finger that rests before it moves for a long press, and never let it drag.
    screen.context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
    // While a touch screen's keyboard is up, the browser's focus is not on the canvas.
    input.focused = true;
    for event in WAITING.with_borrow_mut(|(events, _)| std::mem::take(events)) {
        screen.stay_awake();
        match event {
            PageEvent::Open(name) => workspace.requests.push(Request::Open(name.into())),
            PageEvent::Text(text) => input.events.push(Event::Text(text)),
            PageEvent::Key(name) => input.events.extend(egui::Key::from_name(&name).into_iter().flat_map(|key| {
                [true, false].map(|pressed| Event::Key {
                    key,
                    physical_key: None,
                    pressed,
                    repeat: false,
                    modifiers: Modifiers::NONE,
                })
            })),
            PageEvent::Warning(text) => workspace.notices.warn(text),
            PageEvent::Wake(()) => {}
        }
    }
}
