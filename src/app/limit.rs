//! Keeping the predicted explicit limit up to date in the background.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::*;

use super::screen::Screen;
use super::transport::Transport;
use super::{Tick, Wake};
use crate::scene::Scheme;
use crate::simulation::Snapshot;
use crate::study::explicit_limit;
use crate::worker::{Job, Settings};

/// While only the shape changes, estimates rest this many times as long as they take.
const REST_FACTOR: u32 = 20;

#[derive(Resource, Default)]
pub struct Limit {
    /// `None` inside if the explicit scheme is stable at every Δt.
    pub dt: Option<Option<f64>>,
    job: Option<Job<(Option<f64>, Duration)>>,
    /// The state of the last estimate, and when its shape may be looked at again.
    basis: Option<Arc<Snapshot>>,
    next_look: Option<Instant>,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Limit>().add_systems(Update, refresh.in_set(Tick::Prepare));
}

/// The settings that the limit depends on: all but Δt and the scheme.
fn relevant(state: &Snapshot) -> Settings {
    let mut settings = Settings::of(state);
    (settings.parameters.solver.dt, settings.parameters.solver.scheme) = (0.0, Scheme::Explicit);
    settings
}

fn refresh(mut limit: ResMut<Limit>, transport: Res<Transport>, wake: Res<Wake>, mut screen: ResMut<Screen>) {
    if let Some(outcome) = Job::finish(&mut limit.job) {
        limit.dt = outcome.map(|(dt, _)| dt);
        limit.next_look = outcome.map(|(_, took)| Instant::now() + REST_FACTOR * took);
        screen.stay_awake();
    }
    // A wreck would only give the limit of a wreck.
    let run = &transport.runs[transport.chosen()];
    let shown = transport.shown(transport.chosen());
    let is_wild = run.growth().is_some() || run.ending.is_some();
    let state = &if is_wild && relevant(shown) == relevant(&run.last_calm) { &run.last_calm } else { shown }.clone();
    let is_stale = limit.basis.as_ref().is_none_or(|basis| {
        let may_look = !transport.is_playing() || limit.next_look.is_none_or(|time| Instant::now() > time);
        let has_moved = !Arc::ptr_eq(&basis.flow, &state.flow);
        relevant(basis) != relevant(state) || !Arc::ptr_eq(&basis.origin, &state.origin) || (may_look && has_moved)
    });
    if is_stale && limit.job.is_none() {
        let (own, guess) = (state.clone(), limit.dt.flatten().unwrap_or(0.01));
        limit.basis = Some(state.clone());
        limit.job = Some(Job::spawn(&wake, move || {
            let started = Instant::now();
            // On a thread of its own it cannot hold up the solver's pool.
            let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build();
            (alone.ok().and_then(|pool| pool.install(|| explicit_limit(&own, guess))), started.elapsed())
        }));
    }
}
