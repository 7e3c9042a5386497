//! The transport: one clock in simulated time, which one run or two follow.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::thread::step_is_due;
use super::{Run, Settings, Waker};
use crate::scene::{Method, Scene, SceneError, Scheme};
use crate::simulation::{Edit, Snapshot, Touch};

pub const SPEEDS: RangeInclusive<f64> = 0.0625..=16.0;
/// At normal speed this much simulated time passes in a second, as far as the bounds on steps a second allow.
const TIME_PER_SECOND: f64 = 0.2;
const STEPS_PER_SECOND: RangeInclusive<f64> = 3.0..=60.0;
/// In a blow-up the made energy grows by about e to this power a second, with never fewer steps than the second.
const GROWTH_PER_SECOND: f64 = 1.5;
const SLOWEST_STEPS_PER_SECOND: f64 = 1.2;
/// A new scene is shown for this long before it moves, since some shapes are gone within a few steps.
const FIRST_LOOK_SECONDS: f64 = 0.6;
const MOST_UNDOS: usize = 12;

pub struct Playback {
    /// One run, or two side by side.
    pub runs: Vec<Run>,
    pub speed: f64,
    /// Playback pauses once at this time.
    pub pause_at: Option<f64>,
    is_playing: bool,
    /// Each run takes the steps that end by this time.
    clock: f64,
    /// Seconds since the scene was loaded.
    age: f64,
    /// The earlier time being looked at, if any.
    review: Option<f64>,
    /// Each run's state and starting scene before something was done by hand.
    undos: Vec<Vec<(Arc<Snapshot>, Arc<Scene>)>>,
    waker: Waker,
}

fn dt(run: &Run) -> f64 {
    run.settings().parameters.solver.dt
}

impl Playback {
    pub fn new(state: Snapshot, waker: Waker) -> Self {
        let (clock, runs) = (state.time, vec![Run::new(Arc::new(state), waker.clone(), None)]);
        Self {
            runs,
            speed: 1.0,
            pause_at: None,
            is_playing: true,
            clock,
            age: 0.0,
            review: None,
            undos: Vec::new(),
            waker,
        }
    }

    /// Starts afresh with one state, or with two side by side.
    pub fn load(&mut self, states: Vec<Snapshot>) {
        let mut earlier = std::mem::take(&mut self.runs);
        self.runs = states
            .into_iter()
            .enumerate()
            .map(|(k, state)| Run::new(Arc::new(state), self.waker.clone(), earlier.get_mut(k)))
            .collect();
        (self.clock, self.review, self.pause_at) = (self.runs[0].latest().time, None, None);
        self.age = 0.0;
        self.undos.clear();
    }

    pub fn reset(&mut self) -> Result<(), SceneError> {
        self.runs.iter().map(Run::restarted).collect::<Result<_, _>>().map(|states| self.load(states))
    }

    /// The state of a run that belongs on the screen.
    pub fn shown(&self, run: usize) -> &Arc<Snapshot> {
        let history = &self.runs[run].history;
        match self.review {
            Some(time) => history.at(time),
            None if self.runs.len() > 1 => history.at(self.level_time()),
            None => history.latest(),
        }
    }

    pub fn shown_settings(&self, run: usize) -> Settings {
        if self.review.is_some() { Settings::of(self.shown(run)) } else { self.runs[run].settings().clone() }
    }

    fn live_runs(&self) -> impl Iterator<Item = &Run> {
        self.runs.iter().filter(|run| run.ending.is_none())
    }

    /// The latest time that no live run still owes a step for.
    fn level_time(&self) -> f64 {
        self.live_runs().map(|run| run.latest().time + 0.999 * dt(run)).fold(f64::INFINITY, f64::min)
    }

    /// The span of the timeline.
    pub fn span(&self) -> RangeInclusive<f64> {
        self.runs[0].history.states()[0].time..=self.runs.iter().map(|run| run.latest().time).fold(0.0, f64::max)
    }

    pub fn time(&self) -> f64 {
        (0..self.runs.len()).map(|run| self.shown(run).time).fold(0.0, f64::max)
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing && self.live_runs().next().is_some()
    }

    pub fn is_reviewing(&self) -> bool {
        self.review.is_some()
    }

    /// Whether the solver still owes steps.
    pub fn is_busy(&self) -> bool {
        self.is_playing() || self.live_runs().any(|run| step_is_due(run.latest(), self.clock))
    }

    pub fn set_playing(&mut self, is_playing: bool) {
        match is_playing {
            true => self.leave_review(),
            false => self.clock = self.clock.min(self.live_runs().map(|run| run.latest().time).fold(0.0, f64::max)),
        }
        self.is_playing = is_playing;
    }

    /// Looks at an earlier time. Nothing is lost until the run is resumed or changed from there.
    pub fn seek(&mut self, time: f64) {
        self.set_playing(false);
        self.review = Some(time).filter(|time| time < self.span().end());
    }

    /// Makes the time being looked at the present.
    fn leave_review(&mut self) {
        if let Some(time) = self.review.take() {
            for run in self.runs.iter_mut().filter(|run| run.latest().time >= time) {
                run.resume_from(run.history.at(time).clone());
            }
            self.clock = time;
        }
    }

    fn kept_times(&self) -> impl Iterator<Item = f64> {
        self.runs.iter().flat_map(|run| run.history.states()).map(|state| state.time)
    }

    pub fn step_forward(&mut self) {
        let now = self.time() * (1.0 + 1e-12);
        if self.review.is_some() {
            return self.seek(self.kept_times().filter(|&time| time > now).fold(f64::INFINITY, f64::min));
        }
        self.is_playing = false;
        self.clock = self.live_runs().map(|run| run.latest().time + dt(run)).reduce(f64::min).unwrap_or(self.clock);
    }

    pub fn step_back(&mut self) {
        let now = self.time() * (1.0 - 1e-12);
        self.seek(self.kept_times().filter(|&time| time < now).fold(*self.span().start(), f64::max));
    }

    pub fn change_settings(&mut self, run: usize, settings: Settings) {
        self.leave_review();
        self.runs[run].change_settings(settings);
        self.clock = self.clock.min(self.level_time());
    }

    /// Adds a second run from the state on the screen, with `change` made to its settings.
    pub fn split(&mut self, change: impl FnOnce(&mut Settings)) {
        self.join();
        self.leave_review();
        // The first run restarts too, as its worker may be a step ahead.
        let (state, mut settings) = (self.runs[0].latest().clone(), self.runs[0].settings().clone());
        self.runs[0].resume_from(state.clone());
        self.runs[0].change_settings(settings.clone());
        let mut second = Run::new(state.clone(), self.waker.clone(), None);
        second.start = self.runs[0].start.clone();
        change(&mut settings);
        second.change_settings(settings);
        self.runs.push(second);
        self.clock = state.time;
    }

    /// Keeps only the first run.
    pub fn join(&mut self) {
        self.runs.truncate(1);
        self.undos.iter_mut().for_each(|undo| undo.truncate(1));
        self.clock = self.clock.min(self.level_time());
    }

    /// Goes back to a run's last calm step and continues semi-implicitly. If it was that already, conservatively.
    pub fn recover(&mut self, run: usize) {
        let mut settings = self.runs[run].settings().clone();
        let solver = &mut settings.parameters.solver;
        if std::mem::replace(&mut solver.scheme, Scheme::SemiImplicit) == Scheme::SemiImplicit {
            solver.method = Method::Conservative;
        }
        let calm = self.runs[run].last_calm.clone();
        self.review = Some(calm.time);
        self.leave_review();
        self.runs[run].resume_from(calm);
        self.runs[run].change_settings(settings);
        self.is_playing = true;
    }

    /// Begins something done by hand: marks it in the plots, and keeps the state before it for undo.
    pub fn begin_action(&mut self, label: &str) {
        self.leave_review();
        self.undos.drain(..self.undos.len().saturating_sub(MOST_UNDOS - 1));
        self.undos.push(self.runs.iter().map(|run| (run.latest().clone(), run.start.clone())).collect());
        self.runs.iter_mut().for_each(|run| run.history.mark(label, false));
    }

    /// Adds, moves or removes membranes in every run.
    pub fn rearrange(&mut self, label: &str, edit: &Edit) {
        self.begin_action(label);
        self.runs.iter_mut().for_each(|run| run.edit(edit.clone()));
    }

    pub fn touch(&self, touch: Option<Touch>) {
        self.runs.iter().for_each(|run| run.touch(touch));
    }

    pub fn can_undo(&self) -> bool {
        !self.undos.is_empty()
    }

    pub fn undo(&mut self) {
        let Some(undo) = self.undos.pop() else { return };
        (self.clock, self.review) = (undo[0].0.time, None);
        self.runs.truncate(undo.len());
        for (run, (state, start)) in self.runs.iter_mut().zip(undo) {
            run.history.events.retain(|(time, _)| *time < state.time);
            run.resume_from(state);
            run.start = start;
        }
    }

    /// Simulated time for each second of the user's.
    pub fn pace(&self) -> f64 {
        let step =
            (self.live_runs().map(|run| dt(run).ln()).sum::<f64>() / self.live_runs().count().max(1) as f64).exp();
        let usual =
            (TIME_PER_SECOND / step).clamp(*STEPS_PER_SECOND.start(), *STEPS_PER_SECOND.end()) * step * self.speed;
        let slowed = |run: &Run| {
            Some(dt(run) * (GROWTH_PER_SECOND / run.growth()?.ln().max(1e-9)).max(SLOWEST_STEPS_PER_SECOND))
        };
        self.runs.iter().filter_map(slowed).fold(usual, f64::min)
    }

    /// Call once a frame. Never waits for the solver. Returns the reason if an edit was refused.
    pub fn advance(&mut self, seconds: f64) -> Option<SceneError> {
        let refusal = self.runs.iter_mut().map(Run::receive).reduce(Option::or).flatten();
        self.age += seconds.min(0.25);
        if self.is_playing() && self.age > FIRST_LOOK_SECONDS {
            let gain = self.pace() * seconds.min(0.25);
            // The clock leads the slowest run by just enough to keep its solver busy.
            let lead = |run: &Run| {
                run.latest().time + (if run.growth().is_some() { 1.0 } else { 2.0 } * dt(run)).max(2.0 * gain)
            };
            self.clock = self.live_runs().map(lead).fold(self.clock + gain, f64::min);
            if let Some(time) = self.pause_at {
                let end =
                    self.runs[0].latest().time + self.runs[0].latest().steps_until(time) as f64 * dt(&self.runs[0]);
                let end = if self.runs[0].ending.is_some() { time } else { end };
                self.clock = self.clock.min(end);
                if self.live_runs().all(|run| !step_is_due(run.latest(), end)) {
                    (self.is_playing, self.pause_at) = (false, None);
                }
            }
        }
        self.live_runs().for_each(|run| run.run_to(self.clock));
        refusal
    }
}
