//! The window: one Bevy plugin for each feature. The order of their systems is set here.

mod actions;
mod chart;
mod files;
mod frame_times;
mod input;
mod lessons;
mod limit;
mod notices;
mod panels;
mod preferences;
mod screen;
mod screenshot;
mod stage;
mod startup;
mod studies;
mod style;
mod tools;
mod transport;
mod view;
mod widgets;

use std::path::PathBuf;
use std::sync::Arc;

use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::winit::{EventLoopProxyWrapper, WinitSettings, WinitUserEvent};
use bevy_egui::{EguiPlugin, EguiPrimaryContextPass};

use self::preferences::Preferences;
use crate::lesson::Lesson;
use crate::picture::{Field, Layer, Look, Theme};
use crate::source::Opened;
use crate::worker::{Playback, Waker};

/// What the command line asked of the window.
pub struct Launch {
    pub opened: Opened,
    pub lesson: Option<Lesson>,
    pub theme: Option<Theme>,
    pub field: Option<Field>,
    pub layers: Option<Vec<Layer>>,
    pub window_size: Option<[u32; 2]>,
    pub screenshot: Option<PathBuf>,
    pub until: Option<f64>,
    pub frame_times: bool,
}

/// The first half of a frame, in order.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
enum Tick {
    /// What the user asked for in the last frame.
    Act,
    /// Results from other threads.
    Receive,
    /// The pictures of what is now to be shown.
    Prepare,
}

/// The second half, in order. Each panel takes its room from what those before it have left.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
enum Draw {
    Begin,
    Panels,
    Stage,
    Tools,
    Overlays,
}

#[derive(Resource, Deref)]
struct Wake(Waker);

fn build(launch: Launch) -> App {
    // A screenshot neither depends on what was remembered nor changes it.
    let remembered = if launch.screenshot.is_some() { Preferences::default() } else { Preferences::load() };
    let [width, height] = launch.window_size.unwrap_or(remembered.window_size);
    let window = Window { title: "membrane-lab".to_owned(), resolution: (width, height).into(), ..default() };
    let log = LogPlugin { level: Level::ERROR, filter: "wgpu=off,wgpu_hal=off".to_owned(), ..default() };
    let mut app = App::new();
    app.add_plugins((
        DefaultPlugins.set(WindowPlugin { primary_window: Some(window), ..default() }).set(log),
        EguiPlugin::default(),
    ));

    let proxy = (**app.world().resource::<EventLoopProxyWrapper>()).clone();
    // Waking fails only once the window has closed.
    let waker: Waker = Arc::new(move || proxy.send_event(WinitUserEvent::WakeUp).unwrap_or(()));
    let mut playback = Playback::new(launch.opened.state, waker.clone());
    playback.pause_at = launch.until;
    let look = Look {
        field: launch.field.unwrap_or(Look::default().field),
        layers: launch.layers.map_or(Look::default().layers, |layers| layers.into_iter().collect()),
        theme: launch.theme.unwrap_or(remembered.theme),
    };

    app.insert_resource(WinitSettings::desktop_app())
        .insert_resource(Wake(waker))
        .insert_resource(transport::Transport::new(playback))
        .insert_resource(view::View::new(look, remembered.projector))
        .insert_resource(notices::Notices::new(launch.opened.notes))
        .insert_resource(lessons::Lessons::new(launch.lesson, launch.until))
        .configure_sets(Update, (Tick::Act, Tick::Receive, Tick::Prepare).chain())
        .configure_sets(
            EguiPrimaryContextPass,
            (Draw::Begin, Draw::Panels, Draw::Stage, Draw::Tools, Draw::Overlays).chain(),
        )
        .add_plugins((
            screen::plugin,
            style::plugin,
            input::plugin,
            actions::plugin,
            transport::plugin,
            panels::plugin,
            stage::plugin,
            tools::plugin,
        ))
        .add_plugins((limit::plugin, lessons::plugin, studies::plugin, files::plugin, notices::plugin));
    match launch.screenshot {
        Some(path) => app.add_plugins(screenshot::plugin(path, launch.until.is_some())),
        None => app.insert_resource(remembered).add_plugins(preferences::plugin),
    };
    if launch.frame_times {
        app.add_plugins(frame_times::plugin);
    }
    // The systems are small, and handing them to other threads means queueing behind the solver.
    for part in app.sub_apps_mut().iter_mut() {
        if let Some(mut schedules) = part.world_mut().get_resource_mut::<Schedules>() {
            for (_, schedule) in schedules.iter_mut() {
                schedule.set_executor(SingleThreadedExecutor::new());
            }
        }
    }
    app
}

/// Opens the window, and returns when it closes. The error says what is wrong and what to do about it.
pub fn run(launch: Launch) -> Result<(), String> {
    startup::check_system()?;
    startup::explain_failure(|| build(launch).run())
}
