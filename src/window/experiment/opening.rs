//! The commands that replace the runs: a scene, a lesson's page, or earlier work.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::command::{Refusal, Work};
use super::model::Experiment;
use super::moment::{Moment, MomentId};
use super::state::{Bookmark, Run, State};
use crate::solver::state::Snapshot;
use crate::window::view::View;

impl Experiment {
    fn start_runs(&mut self, states: impl IntoIterator<Item = Arc<Snapshot>>) {
        let root = |state: Arc<Snapshot>| Run::new(self.past.add(Moment::root(state)));
        self.history.present = State::new(states.into_iter().map(root).collect());
        self.age = 0.0;
    }

    pub(super) fn open(&mut self, state: Arc<Snapshot>) {
        let title: String = state.start.title.chars().filter(|c| !c.is_control()).take(30).collect();
        self.history.remember(format!("open {}", if title.is_empty() { "a scene" } else { &title }), true);
        let before = self.shown(0).clone();
        match self.bookmark() {
            Some(_) => self.history.view = View::suited_to(&state),
            None => self.history.view.adapt(&before, &state),
        }
        self.start_runs([state]);
    }

    pub(super) fn turn_to(&mut self, bookmark: Bookmark) -> Result<(), Refusal> {
        let page = bookmark.lesson.pages.get(bookmark.index).ok_or(Refusal::Nothing("such page"))?;
        let states = page.states()?;
        self.history.remember(format!("turn to page {}", bookmark.index + 1), true);
        self.start_runs(states.into_iter().map(Arc::new));
        self.history.view = page.view();
        let present = &mut self.history.present;
        present.is_playing = !page.paused;
        present.pause_at = page.until;
        present.bookmark = Some(bookmark);
        Ok(())
    }

    pub(super) fn restore(&mut self, Work { past, mut history }: Work) {
        let mut new_ids: BTreeMap<MomentId, MomentId> = BTreeMap::new();
        for moment in past.moments() {
            let parent = moment.parent.map(|parent| new_ids[&parent]);
            new_ids.insert(moment.id, self.past.add(Moment { parent, ..moment.clone() }));
        }
        let others = history.undos.iter_mut().chain(&mut history.redos).map(|entry| &mut entry.state);
        for run in others.chain([&mut history.present]).flat_map(|state| &mut state.runs) {
            *run = Run { at: new_ids[&run.at], tip: new_ids[&run.tip] };
        }
        self.history.remember("restore earlier work", true);
        history.undos.splice(..0, self.history.undos.drain(..));
        history.present.is_playing = false;
        self.history = history;
    }

    /// Makes the present the beginning, with nothing to undo. For setting an experiment up.
    pub fn begun_here(mut self) -> Self {
        self.history.undos.clear();
        self.budget.enforce(&mut self.past, &self.history.held());
        self
    }
}
