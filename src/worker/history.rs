//! A run's past within a fixed budget of memory. It thins out as it ages.

use std::sync::Arc;

use crate::picture::Record;
use crate::simulation::Snapshot;

pub const BUDGET_BYTES: usize = 160 << 20;
const MOST_STATES: usize = 2000;
const MOST_RECORDS: usize = 700;
const MOST_EVENTS: usize = 100;

pub struct History {
    /// Never empty; in order of time.
    states: Vec<Arc<Snapshot>>,
    pub records: Vec<Record>,
    /// When the user changed something, and what.
    pub events: Vec<(f64, String)>,
    bytes: usize,
}

fn bytes_of(state: &Snapshot) -> usize {
    let cut = &state.flow.cut;
    200 * cut.parts.len() + 1400 * cut.crossings.len() + 200 * state.vertex_count()
}

/// The inner item whose loss leaves the smallest gap for its age. Gaps then grow like age^`power`.
fn most_dispensable<T>(items: &[T], step_of: impl Fn(&T) -> u64, power: f64) -> usize {
    let now = items.last().map_or(0, &step_of);
    let cost = |k: usize| {
        (step_of(&items[k + 1]) - step_of(&items[k - 1])) as f64 / ((now - step_of(&items[k])) as f64).powf(power)
    };
    (1..items.len() - 1).map(|k| (k, cost(k))).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(1, |(k, _)| k)
}

impl History {
    pub fn new(state: Arc<Snapshot>) -> Self {
        Self { records: vec![Record::from(&*state)], events: Vec::new(), bytes: bytes_of(&state), states: vec![state] }
    }

    pub fn states(&self) -> &[Arc<Snapshot>] {
        &self.states
    }

    pub fn latest(&self) -> &Arc<Snapshot> {
        &self.states[self.states.len() - 1]
    }

    /// The last state at or before `time`, or else the first.
    pub fn at(&self, time: f64) -> &Arc<Snapshot> {
        let is_by_then = |state: &Arc<Snapshot>| state.time <= time + 1e-6 * state.parameters.solver.dt;
        &self.states[self.states.partition_point(is_by_then).saturating_sub(1)]
    }

    /// Makes `state` the latest, and forgets whatever came at or after its step.
    pub fn put(&mut self, state: Arc<Snapshot>) {
        while let Some(later) = self.states.pop_if(|later| later.step >= state.step) {
            self.bytes -= bytes_of(&later);
        }
        self.records.truncate(self.records.partition_point(|record| record.step < state.step));
        self.events.retain(|(time, _)| *time <= state.time);
        self.records.push(Record::from(&*state));
        self.bytes += bytes_of(&state);
        self.states.push(state);

        while self.states.len() > 2 && (self.bytes > BUDGET_BYTES || self.states.len() > MOST_STATES) {
            let dropped = self.states.remove(most_dispensable(&self.states, |state| state.step, 1.0));
            self.bytes -= bytes_of(&dropped);
            // Freeing its thousands of pieces is no work for the window's thread.
            rayon::spawn(move || drop(dropped));
        }
        if self.records.len() > MOST_RECORDS {
            self.records.remove(most_dispensable(&self.records, |record| record.step, 0.5));
        }
    }

    /// Marks a change. One drag of a slider, however many steps it lasts, leaves one mark.
    pub fn mark(&mut self, label: &str, is_continued: bool) {
        if !(is_continued && self.events.last().is_some_and(|(_, last)| last == label)) {
            self.events.drain(..self.events.len().saturating_sub(MOST_EVENTS));
            self.events.push((self.latest().time, label.to_owned()));
        }
    }
}

#[test]
fn a_long_history_stays_in_budget_and_keeps_the_start_and_the_recent_past() {
    let start = Snapshot::start(&crate::scene::Scene::preset("circle").unwrap()).unwrap();
    let mut history = History::new(Arc::new(start.clone()));
    (1..=5000).for_each(|step| history.put(Arc::new(Snapshot { step, time: step as f64, ..start.clone() })));
    let steps: Vec<u64> = history.states().iter().map(|state| state.step).collect();
    let gaps: Vec<u64> = steps.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(steps.len() * bytes_of(&start) <= BUDGET_BYTES && history.records.len() == MOST_RECORDS);
    assert!(steps[0] == 0 && gaps[0] > 10 && gaps.iter().rev().take(50).all(|&gap| gap == 1));
}
