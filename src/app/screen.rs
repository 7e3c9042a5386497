//! The egui context, and the room on the screen that no panel has taken yet.

use std::time::{Duration, Instant};

use bevy::asset::AssetEventSystems;
use bevy::prelude::*;
use bevy::winit::{UpdateMode, WinitSettings};
use bevy_egui::{EguiContexts, EguiPostUpdateSet, EguiPrimaryContextPass, egui};

use super::Draw;

/// Tooltips and layouts settle for this long after the last input. Then the window sleeps.
const SETTLING_TIME: Duration = Duration::from_millis(900);
const SETTLING_FRAME: Duration = Duration::from_millis(60);
const SLEEP: Duration = Duration::from_secs(30);

#[derive(Resource)]
pub struct Screen {
    pub context: egui::Context,
    pub free: egui::Rect,
    last_activity: Instant,
}

impl Screen {
    /// Lays something out in the free room, which shrinks by any panels that it shows.
    pub fn lay_out(&mut self, id: &str, add: impl FnOnce(&mut egui::Ui)) {
        let builder = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(self.free);
        let mut ui = egui::Ui::new(self.context.clone(), egui::Id::new(id), builder);
        add(&mut ui);
        let free = ui.available_rect_before_wrap();
        self.free = egui::Rect::from_min_size(free.min, free.size().max(egui::Vec2::ZERO));
    }

    /// Asks for a few more frames, so that a change reaches the glass.
    pub fn stay_awake(&mut self) {
        self.last_activity = Instant::now();
    }
}

pub fn plugin(app: &mut App) {
    app.insert_resource(Screen { context: default(), free: egui::Rect::ZERO, last_activity: Instant::now() })
        // Otherwise a glyph can reach the graphics card a frame after its first use, and digits flicker.
        .configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems))
        .add_systems(Startup, spawn_camera)
        .add_systems(EguiPrimaryContextPass, begin.before(Draw::Begin));
}

fn spawn_camera(mut commands: Commands) {
    commands.spawn((Camera2d, Msaa::Off));
}

fn begin(
    mut contexts: EguiContexts,
    mut screen: ResMut<Screen>,
    mut winit: ResMut<WinitSettings>,
    mut last_area: Local<Option<egui::Rect>>,
) {
    // There is no context while the window closes.
    let Ok(context) = contexts.ctx_mut() else { return };
    (screen.context, screen.free) = (context.clone(), context.viewport_rect());
    if context.input(|input| !input.events.is_empty()) || last_area.replace(screen.free) != Some(screen.free) {
        screen.stay_awake();
    }
    let mode = UpdateMode::reactive_low_power(if screen.last_activity.elapsed() < SETTLING_TIME {
        SETTLING_FRAME
    } else {
        SLEEP
    });
    *winit = WinitSettings { focused_mode: mode, unfocused_mode: mode };
}
