//! Driving the experiment from the frame loop, and saying in the title what it is doing.

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use bevy_egui::EguiPrimaryContextPass;

use crate::window::app::base::labels::short_title;
use crate::window::app::base::screen::{Draw, Screen, Tick};
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::Ending;

/// If this is set, every frame checks the model's rules, and a broken one ends the program.
const CHECK_VARIABLE: &str = "MEMBRANE_LAB_CHECK";

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (advance, name_window).chain().in_set(Tick::Apply))
        .add_systems(EguiPrimaryContextPass, end_frame.after(Draw::Overlays));
    if std::env::var_os(CHECK_VARIABLE).is_some() {
        app.add_systems(
            Update,
            (|workspace: Res<Workspace>| assert_eq!(workspace.check(), Ok(()))).in_set(Tick::Prepare),
        );
    }
}

fn advance(mut workspace: ResMut<Workspace>, time: Res<Time<Real>>, mut redraw: MessageWriter<RequestRedraw>) {
    workspace.begin_frame(time.delta_secs_f64());
    if workspace.is_playing() {
        redraw.write(RequestRedraw);
    }
}

fn end_frame(mut workspace: ResMut<Workspace>, mut screen: ResMut<Screen>) {
    workspace.end_frame(&screen.context);
    if let Some(wait) = workspace.notices.time_left() {
        screen.wake_in(wait);
    }
}

fn name_window(workspace: Res<Workspace>, mut window: Single<&mut Window>) {
    let moment = workspace.moment(workspace.chosen());
    let state = workspace.shown(workspace.chosen());
    let motion = if workspace.is_playing() && state.step > 0 { "running" } else { "paused" };
    let activity = moment.ending.as_ref().map_or(motion, Ending::verdict);
    let scheme = state.parameters.solver.scheme.name();
    let title = format!("{} ({scheme}, {activity}) - membrane-lab", short_title(&state.start.title));
    if window.title != title {
        window.title = title;
    }
}
