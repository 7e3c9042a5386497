//! The order of a frame, the egui context, and the room on the screen that no panel has taken yet.

use bevy::asset::AssetEventSystems;
use bevy::prelude::*;
use bevy::window::{WindowFocused, WindowOccluded, WindowResized};
use bevy::winit::{UpdateMode, WinitSettings};
use bevy_egui::{EguiContexts, EguiPostUpdateSet, EguiPrimaryContextPass, egui};
use web_time::{Duration, Instant};

use super::workspace::Workspace;

/// Tooltips and layouts settle for this long after the last input. Then the window sleeps.
const SETTLING_TIME: Duration = Duration::from_millis(900);
const SETTLING_FRAME: Duration = Duration::from_millis(60);
const SLEEP: Duration = Duration::from_secs(30);

/// The first half of a frame, in order.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tick {
    /// Results from other threads, which may become commands.
    Receive,
    /// The commands, and the solver's steps.
    Apply,
    /// Whatever follows from what is now to be shown.
    Prepare,
}

/// The second half, in order. Each panel takes its room from what those before it have left.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Draw {
    Begin,
    Toolbar,
    Controls,
    Lesson,
    Timeline,
    Status,
    Column,
    Stage,
    Tools,
    Overlays,
}

#[derive(Resource)]
pub struct Screen {
    pub context: egui::Context,
    pub free: egui::Rect,
    last_activity: Instant,
    alarm: Option<Duration>,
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

    /// Asks for a few more frames, so that a change appears on the screen before the window sleeps.
    pub fn stay_awake(&mut self) {
        self.last_activity = Instant::now();
    }

    /// Asks for one frame, no later than this. Ask again in each frame.
    pub fn wake_in(&mut self, wait: Duration) {
        self.alarm = Some(self.alarm.map_or(wait, |sooner| sooner.min(wait)));
    }
}

/// Adds a panel that needs nothing but the workspace.
pub fn add_panel(app: &mut App, place: Draw, show: fn(&mut egui::Ui, &mut Workspace)) {
    let id = format!("{place:?}");
    let system = move |mut screen: ResMut<Screen>, mut workspace: ResMut<Workspace>| {
        screen.lay_out(&id, |ui| show(ui, &mut workspace));
    };
    app.add_systems(EguiPrimaryContextPass, system.in_set(place));
}

pub fn plugin(app: &mut App) {
    use Draw::*;
    let screen = Screen { context: default(), free: egui::Rect::ZERO, last_activity: Instant::now(), alarm: None };
    let order = (Begin, Toolbar, Controls, Lesson, Timeline, Status, Column, Stage, Tools, Overlays);
    app.insert_resource(screen)
        .insert_resource(WinitSettings::desktop_app())
        .configure_sets(Update, (Tick::Receive, Tick::Apply, Tick::Prepare).chain())
        .configure_sets(EguiPrimaryContextPass, order.chain())
        // Otherwise a glyph can reach the graphics card a frame after its first use, and digits flicker.
        .configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems))
        .add_systems(Startup, |mut commands: Commands| _ = commands.spawn((Camera2d, Msaa::Off)))
        .add_systems(EguiPrimaryContextPass, begin.before(Begin))
        .add_systems(Last, set_sleep);
}

fn begin(mut contexts: EguiContexts, mut screen: ResMut<Screen>) {
    // There is no context while the window closes.
    let Ok(context) = contexts.ctx_mut() else { return };
    screen.context = context.clone();
    screen.free = context.viewport_rect();
    if context.input(|input| !input.events.is_empty()) {
        screen.stay_awake();
    }
}

fn set_sleep(
    mut screen: ResMut<Screen>,
    mut winit: ResMut<WinitSettings>,
    mut resized: MessageReader<WindowResized>,
    mut focused: MessageReader<WindowFocused>,
    mut occluded: MessageReader<WindowOccluded>,
) {
    // The first frame after a restore may find no surface to draw on, and must not be the last.
    if resized.read().count() + focused.read().count() + occluded.read().count() > 0 {
        screen.stay_awake();
    }
    let usual = if screen.last_activity.elapsed() < SETTLING_TIME { SETTLING_FRAME } else { SLEEP };
    let wait = screen.alarm.take().map_or(usual, |alarm| alarm.clamp(SETTLING_FRAME, usual));
    let mode = UpdateMode::reactive_low_power(wait);
    *winit = WinitSettings { focused_mode: mode, unfocused_mode: mode };
}
