//! The window on the desktop: inside the screen, full screen or not, and closing when the system asks.

use bevy::prelude::*;
use bevy::window::{Monitor, OnMonitor, PrimaryMonitor, WindowMode};

use crate::base::signals;
use crate::window::app::base::screen::Tick;
use crate::window::app::base::workspace::Workspace;

/// What the desktop keeps of a screen, in logical pixels: for the window's frame, a task bar and a menu bar.
const DESKTOP_ROOM: Vec2 = Vec2::new(16.0, 88.0);

pub fn plugin(app: &mut App) {
    // Bevy's own handler would leave a sleeping window asleep.
    let waker = app.world().resource::<Workspace>().waker.clone();
    signals::catch(move || waker());
    app.add_systems(Update, (set_mode, end_if_asked).in_set(Tick::Prepare));
}

fn set_mode(workspace: Res<Workspace>, mut window: Single<&mut Window>) {
    let full_screen = WindowMode::BorderlessFullscreen(MonitorSelection::Current);
    let mode = if workspace.display.is_full_screen { full_screen } else { WindowMode::Windowed };
    if window.mode != mode {
        window.mode = mode;
    }
}

fn end_if_asked(mut exit: MessageWriter<AppExit>) {
    if signals::is_interrupted() {
        exit.write(AppExit::Success);
    }
}

/// Shrinks the window to its screen, once, as soon as the screens are known.
pub fn fit_to_screen(
    window: Single<(&mut Window, Option<&OnMonitor>)>,
    monitors: Query<(Entity, &Monitor, Has<PrimaryMonitor>)>,
    mut is_done: Local<bool>,
) {
    let (mut window, current) = window.into_inner();
    let rank = |&(entity, _, is_primary): &(Entity, &Monitor, bool)| {
        (current.is_some_and(|current| current.0 == entity), is_primary)
    };
    let Some((_, monitor, _)) = monitors.iter().max_by_key(rank).filter(|_| !*is_done) else { return };
    *is_done = true;
    let scale = window.scale_factor();
    let screen = monitor.physical_size().as_vec2() / scale;
    let size = window.size().min(screen - DESKTOP_ROOM);
    if size != window.size() && size.min_element() > 100.0 {
        window.resolution.set(size.x, size.y);
        let margin = (screen - size) * Vec2::new(0.5, 0.25) * scale;
        window.position = WindowPosition::At(monitor.physical_position + margin.as_ivec2());
    }
}
