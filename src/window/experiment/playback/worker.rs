//! What an experiment asks of a solver, and the queue of its answers.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::output::picture::Frame;
use crate::solver::state::Snapshot;
use crate::solver::step::Touch;
use crate::window::experiment::moment::{Ending, MomentId};

/// Take the steps that end by `until`. Each task replaces the one before.
#[derive(Clone)]
pub struct Task {
    /// While this stays the same, the worker carries on from its own last step.
    pub ticket: u64,
    /// The latest state that has arrived with this ticket, or else the one to start from.
    pub from: Arc<Snapshot>,
    pub until: f64,
    /// Playback is going to pause here, so a step that the solver chooses lands on it.
    pub pause_at: Option<f64>,
    pub touch: Option<Touch>,
}

pub struct Answer {
    pub ticket: u64,
    /// A step comes ready to draw, which spares the window that work.
    pub outcome: Result<Arc<Frame>, Ending>,
}

/// A solver somewhere else. It may answer late, in bursts, or never, but in order. Neither method waits.
pub trait Worker: Send + Sync {
    fn order(&mut self, task: Task);
    fn answer(&mut self) -> Option<Answer>;
}

/// The steps that are on their way to one run.
pub struct Feed {
    worker: Box<dyn Worker>,
    ticket: u64,
    /// The moment that the waiting steps follow.
    pub basis: Option<MomentId>,
    pub waiting: VecDeque<Result<Arc<Frame>, Ending>>,
    /// The frame of the last step that was taken in.
    pub frame: Option<Arc<Frame>>,
}

impl Feed {
    pub fn new(worker: Box<dyn Worker>) -> Self {
        Self { worker, ticket: 0, basis: None, waiting: VecDeque::new(), frame: None }
    }

    /// If the run is now at another moment, discards the steps that were ordered for it. Returns whether it did.
    pub fn follow(&mut self, at: Option<MomentId>) -> bool {
        let has_moved = std::mem::replace(&mut self.basis, at) != at;
        if has_moved {
            self.ticket += 1;
            self.waiting.clear();
        }
        has_moved
    }

    pub fn receive(&mut self) {
        while let Some(answer) = self.worker.answer() {
            if answer.ticket == self.ticket {
                self.waiting.push_back(answer.outcome);
            }
        }
    }

    /// The latest state of a run that shows `shown`. `None` if it is about to end.
    pub fn latest<'a>(&'a self, shown: &'a Arc<Snapshot>) -> Option<&'a Arc<Snapshot>> {
        self.waiting.back().map_or(Some(shown), |outcome| outcome.as_ref().ok().map(|frame| &frame.state))
    }

    pub fn order(&mut self, shown: &Arc<Snapshot>, until: f64, pause_at: Option<f64>, touch: Option<Touch>) {
        if let Some(from) = self.latest(shown).cloned() {
            self.worker.order(Task { ticket: self.ticket, from, until, pause_at, touch });
        }
    }
}
