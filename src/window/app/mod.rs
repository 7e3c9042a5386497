//! The window: one Bevy plugin for each feature. A feature reads the workspace and sends commands, and knows no other.

mod background;
mod bars;
mod base;
mod column;
mod controls;
mod dialogs;
mod files;
mod launch;
mod platform;
mod stage;
#[cfg(test)]
mod tests;
mod tools;

use std::sync::Arc;

use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::prelude::*;
use bevy::winit::{EventLoopProxyWrapper, WinitUserEvent};
use bevy_egui::EguiPlugin;

use self::background::preferences::Preferences;
use self::background::{autosave, frame_times, keys, limit, preferences, screenshot, transport};
use self::bars::{status, timeline, toolbar};
use self::base::workspace::{Display, Workspace};
use self::dialogs::{editor, gallery, help, share, studies};
pub use self::launch::Launch;
use super::experiment::{Command, Experiment};
use super::view::View;
use super::worker::{Waker, spawn_solver};

fn set_up_desk(launch: &Launch, display: Display, waker: Waker) -> Workspace {
    let mut view = launch.view.clone().unwrap_or_else(|| View::suited_to(&launch.opened.state));
    view.field = launch.field.unwrap_or(view.field);
    view.layers = launch.layers.clone().map_or(view.layers, FromIterator::from_iter);
    let workers = [0, 1].map(|_| spawn_solver(&waker));
    let mut experiment = Experiment::new(launch.opened.state.clone(), view, workers, platform::budget());
    let lesson = launch.lesson.clone().map(|lesson| Command::StartLesson(Arc::new(lesson)));
    let commands = lesson.into_iter().chain(launch.until.map(Command::PlayUntil));
    let refusals: Vec<String> =
        commands.filter_map(|command| Some(experiment.apply(command).err()?.to_string())).collect();

    let mut workspace = Workspace::new(experiment.begun_here(), display, waker);
    let of_the_lesson = launch.lesson.iter().flat_map(|lesson| &lesson.notes);
    for note in launch.opened.notes.iter().chain(of_the_lesson).cloned().chain(refusals) {
        workspace.notices.tell(note);
    }
    launch.warning.iter().for_each(|warning| workspace.notices.warn(warning.clone()));
    workspace
}

fn build(launch: Launch) -> App {
    // A screenshot neither depends on what was remembered nor changes it.
    let remembered = if launch.screenshot.is_some() { Preferences::default() } else { Preferences::load() };
    let [width, height] = launch.window_size.unwrap_or(remembered.window_size);
    let name = Some("membrane-lab".to_owned());
    let window = Window { title: "membrane-lab".to_owned(), name, resolution: (width, height).into(), ..default() };
    let mut app = App::new();
    app.add_plugins((platform::engine(window), EguiPlugin { bindless_mode_array_size: None }));

    let proxy = (**app.world().resource::<EventLoopProxyWrapper>()).clone();
    // Waking fails only once the window has closed.
    let waker: Waker = Arc::new(move || proxy.send_event(WinitUserEvent::WakeUp).unwrap_or(()));
    let display =
        Display { theme: launch.theme.unwrap_or(remembered.theme), projector: remembered.projector, ..default() };
    let mut workspace = set_up_desk(&launch, display, waker);
    workspace.site.clone_from(&remembered.site);
    app.insert_resource(workspace)
        .add_plugins((base::screen::plugin, base::style::plugin, platform::plugin, transport::plugin, keys::plugin))
        .add_plugins((toolbar::plugin, controls::plugin, timeline::plugin, status::plugin, column::plugin))
        .add_plugins((stage::plugin, tools::plugin, limit::plugin, studies::plugin, files::plugin, help::plugin))
        .add_plugins((gallery::plugin, editor::plugin, share::plugin));
    if launch.window_size.is_none() && launch.screenshot.is_none() {
        platform::fit_to_screen(&mut app);
    }
    match launch.screenshot {
        Some(path) => app.add_plugins(screenshot::plugin(path, launch.until.is_some())),
        None => app.insert_resource(remembered).add_plugins((preferences::plugin, autosave::plugin(launch.is_chosen))),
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

/// Opens the window, and on a desktop returns when it closes. The error says what is wrong and what to do about it.
pub fn run(launch: Launch) -> Result<(), String> {
    platform::run(launch.screenshot.is_none(), || build(launch).run())
}
