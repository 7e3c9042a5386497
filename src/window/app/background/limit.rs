//! Keeping the predicted explicit limit up to date in the background.

use std::sync::Arc;

use bevy::prelude::*;
use web_time::Instant;

use crate::scene::Scheme;
use crate::scene::table::TIME;
use crate::solver::state::Snapshot;
use crate::window::app::base::screen::{Screen, Tick};
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::Settings;
use crate::window::worker::{Job, estimate_limit};

/// While only the shape changes, the wait between estimates is this many times as long as the last one took.
const REST_FACTOR: u32 = 20;

#[derive(Resource, Default)]
struct Limit {
    job: Option<Job<Option<f64>>>,
    started: Option<Instant>,
    /// The state of the last estimate, and when its shape may be looked at again.
    basis: Option<Arc<Snapshot>>,
    next_look: Option<Instant>,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Limit>().add_systems(Update, refresh.in_set(Tick::Prepare));
}

/// The settings that the limit depends on: all but Δt and the scheme.
fn relevant(state: &Snapshot) -> Settings {
    let mut settings = state.settings();
    (settings.parameters.solver.dt, settings.parameters.solver.tolerance) = (0.0, None);
    settings.parameters.solver.scheme = Scheme::Explicit;
    settings
}

fn refresh(mut limit: ResMut<Limit>, mut workspace: ResMut<Workspace>, mut screen: ResMut<Screen>) {
    if let Some(outcome) = Job::finish(&mut limit.job) {
        workspace.limit = outcome;
        limit.next_look = limit.started.map(|started| Instant::now() + REST_FACTOR * started.elapsed());
        screen.stay_awake();
    }
    // A run that is blowing up has a zigzag shape with a limit of its own, so the last calm shape is used instead.
    let run = workspace.chosen();
    let (shown, (_, calm)) = (workspace.shown(run), workspace.last_calm(run));
    let is_wild = workspace.moment(run).growth.is_some() || workspace.moment(run).ending.is_some();
    let state = if is_wild && relevant(shown) == relevant(calm) { calm } else { shown };
    let is_stale = limit.basis.as_ref().is_none_or(|basis| {
        let may_look = !workspace.is_playing() || limit.next_look.is_none_or(|time| Instant::now() > time);
        let has_moved = !Arc::ptr_eq(&basis.flow, &state.flow);
        relevant(basis) != relevant(state) || !Arc::ptr_eq(&basis.start, &state.start) || (may_look && has_moved)
    });
    if is_stale && limit.job.is_none() {
        let guess = workspace.limit.flatten().unwrap_or(0.01 * state.parameters.scales().of(TIME));
        (limit.basis, limit.started) = (Some(state.clone()), Some(Instant::now()));
        limit.job = Some(estimate_limit(&workspace.waker, state.clone(), guess));
    }
}
