//! Pacing: one clock in simulated time, which one run or two follow.

pub mod pace;
pub mod worker;

use self::pace::{end_of_step, fastest_pace, longest_step, pace_with, step_is_due};
use super::model::{Experiment, Gesture};
use super::state::Run;
use crate::solver::state::Snapshot;

/// Playback slows in a blow-up, so that the spurious energy grows by a factor of about exp(`GROWTH_PER_SECOND`) each
/// second. It never slows below `SLOWEST_STEPS_PER_SECOND`.
const GROWTH_PER_SECOND: f64 = 1.5;
const SLOWEST_STEPS_PER_SECOND: f64 = 1.2;
/// A new scene is shown for this long before it moves, since some shapes are gone within a few steps.
const FIRST_LOOK_SECONDS: f64 = 0.6;
/// A longer frame counts as a stall, and playback does not catch up on the lost time.
const LONGEST_FRAME_SECONDS: f64 = 0.25;

/// The latest clock time at which no step is yet due from any of these states.
fn level_time<'a>(states: impl Iterator<Item = &'a Snapshot>, pause_at: Option<f64>) -> f64 {
    states.map(|state| state.time + 0.999 * (end_of_step(state, pause_at) - state.time)).fold(f64::INFINITY, f64::min)
}

impl Experiment {
    fn dt(&self, run: usize) -> f64 {
        let state = self.shown(run);
        state.next_dt().min(longest_step(&state.parameters))
    }

    /// Where playback is going to pause: at the time asked for, or after it if run A has fixed steps.
    fn pause_time(&self) -> Option<f64> {
        let (time, first) = (self.pause_at()?, self.shown(0));
        let has_fixed_steps = first.parameters.solver.tolerance.is_none() && self.moment(0).ending.is_none();
        Some(if has_fixed_steps { first.time + first.steps_until(time) as f64 * self.dt(0) } else { time })
    }

    fn owes_a_step(&self, state: &Snapshot, by: f64) -> bool {
        step_is_due(state, by, self.pause_time())
    }

    /// The simulated time that passes in one second of real time.
    pub fn pace(&self) -> f64 {
        let count = self.live_runs().count().max(1) as f64;
        let step = (self.live_runs().map(|run| self.dt(run).ln()).sum::<f64>() / count).exp();
        let mut pace = pace_with(step);
        for run in self.live_runs() {
            let parameters = &self.shown(run).parameters;
            if parameters.solver.tolerance.is_some() {
                pace = pace.min(fastest_pace(parameters));
            }
        }
        let slowed = |run: usize| {
            let growth = self.moment(run).growth?.ln().max(1e-9);
            Some(self.dt(run) * (GROWTH_PER_SECOND / growth).max(SLOWEST_STEPS_PER_SECOND))
        };
        self.runs().filter_map(slowed).fold(pace * self.view().speed, f64::min)
    }

    /// Whether any steps are due that the solver has not yet delivered.
    pub fn is_busy(&self) -> bool {
        self.is_playing() || self.live_runs().any(|run| self.owes_a_step(self.shown(run), self.clock))
    }

    /// Sets the clock to what is on the screen, so that no step is due.
    pub(super) fn rest_clock(&mut self) {
        self.clock = self.time().min(level_time(self.live_runs().map(|run| &**self.shown(run)), self.pause_time()));
    }

    pub(super) fn grant_one_step(&mut self) {
        let next = self.live_runs().map(|run| self.shown(run).time + self.dt(run)).reduce(f64::min);
        self.clock = next.unwrap_or(self.clock);
    }

    /// Takes in the steps that are due, but none that ends after a step that the other run is still waiting for.
    fn take_in_steps(&mut self) {
        let latest = self.live_runs().filter_map(|run| self.feeds[run].latest(self.shown(run)));
        let level = level_time(
            latest.map(|state| &**state).filter(|state| self.owes_a_step(state, self.clock)),
            self.pause_time(),
        );
        for run in self.runs() {
            while self.moment(run).ending.is_none() && self.owes_a_step(self.shown(run), self.clock.min(level)) {
                let moment = match self.feeds[run].waiting.pop_front() {
                    Some(Ok(frame)) => {
                        let state = self.feeds[run].frame.insert(frame).state.clone();
                        self.moment(run).after_step(state)
                    }
                    Some(Err(ending)) => self.moment(run).ended(ending),
                    None => break,
                };
                let id = self.past.add(moment);
                self.history.present.runs[run] = Run::new(id);
                self.feeds[run].basis = Some(id);
            }
        }
    }

    fn advance_clock(&mut self, seconds: f64) {
        let gain = self.pace() * seconds;
        // The clock leads the slowest run by just enough to keep its solver busy.
        let lead = |run: usize| {
            let steps = if self.moment(run).growth.is_some() { 1.0 } else { 2.0 };
            self.shown(run).time + (steps * self.dt(run)).max(2.0 * gain)
        };
        self.clock = self.live_runs().map(lead).fold(self.clock + gain, f64::min);

        let Some(end) = self.pause_time() else { return };
        self.clock = self.clock.min(end);
        if self.live_runs().all(|run| !self.owes_a_step(self.shown(run), end)) {
            self.history.present.is_playing = false;
            self.history.present.pause_at = None;
        }
    }

    pub(super) fn tick(&mut self, seconds: f64) {
        let seconds = if seconds > 0.0 { seconds.min(LONGEST_FRAME_SECONDS) } else { 0.0 };
        for feed in &mut self.feeds {
            feed.receive();
        }
        self.age += seconds;
        self.take_in_steps();
        if self.is_playing() && self.age > FIRST_LOOK_SECONDS {
            self.advance_clock(seconds);
        }

        let touch = match self.gesture {
            Some(Gesture::Pointer(touch)) => Some(touch),
            _ => None,
        };
        for run in self.live_runs().collect::<Vec<usize>>() {
            let shown = self.shown(run).clone();
            let pause_at = self.pause_time();
            self.feeds[run].order(&shown, self.clock, pause_at, touch);
        }
    }
}
