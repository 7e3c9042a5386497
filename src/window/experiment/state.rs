//! The state of the whole experiment, and the earlier and later ones that undo and redo move between.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::budget::Held;
use super::moment::MomentId;
use crate::solver::body::BodyId;
use crate::window::lesson::{Lesson, Page};
use crate::window::view::View;

/// A run is a path through the tree of past moments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Run {
    /// What is on the screen, and what the next step starts from.
    pub at: MomentId,
    /// The end of the timeline: `at`, unless the user is looking back.
    pub tip: MomentId,
}

impl Run {
    pub fn new(at: MomentId) -> Self {
        Self { at, tip: at }
    }
}

/// An open lesson.
#[derive(Clone, Debug)]
pub struct Bookmark {
    pub lesson: Arc<Lesson>,
    pub index: usize,
}

impl Bookmark {
    pub fn page(&self) -> &Page {
        &self.lesson.pages[self.index]
    }
}

impl PartialEq for Bookmark {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.lesson, &other.lesson) && self.index == other.index
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// One, or two side by side.
    pub runs: Vec<Run>,
    /// The run that the controls act on.
    pub chosen: usize,
    pub selected: Option<BodyId>,
    pub bookmark: Option<Bookmark>,
    pub is_playing: bool,
    /// Playback pauses once at this time.
    pub pause_at: Option<f64>,
}

impl State {
    pub fn new(runs: Vec<Run>) -> Self {
        Self { runs, chosen: 0, selected: None, bookmark: None, is_playing: true, pause_at: None }
    }
}

/// A state to go to, named for the action that lies between it and the present.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub action: String,
    pub state: State,
    /// Only if the action set the view, as a lesson's page does.
    pub view: Option<View>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct History {
    pub present: State,
    pub view: View,
    /// In both lists the nearest is last.
    pub undos: Vec<Entry>,
    pub redos: Vec<Entry>,
}

impl History {
    /// Call just before an action changes the present.
    pub fn remember(&mut self, action: impl Into<String>, sets_view: bool) {
        let view = sets_view.then(|| self.view.clone());
        self.undos.push(Entry { action: action.into(), state: self.present.clone(), view });
        self.redos.clear();
    }

    /// Goes to an entry, and returns the one that leads back.
    fn swap(&mut self, entry: Entry) -> Entry {
        Entry {
            action: entry.action,
            state: std::mem::replace(&mut self.present, entry.state),
            view: entry.view.map(|view| std::mem::replace(&mut self.view, view)),
        }
    }

    pub fn undo(&mut self) -> Option<()> {
        let entry = self.undos.pop()?;
        let back = self.swap(entry);
        self.redos.push(back);
        Some(())
    }

    pub fn redo(&mut self) -> Option<()> {
        let entry = self.redos.pop()?;
        let back = self.swap(entry);
        self.undos.push(back);
        Some(())
    }

    /// Returns false if there was nothing to forget.
    pub fn forget_farthest(&mut self) -> bool {
        let longer = if self.undos.len() >= self.redos.len() { &mut self.undos } else { &mut self.redos };
        longer.drain(..longer.len().min(1)).count() > 0
    }

    pub fn states(&self) -> impl Iterator<Item = &State> {
        self.undos.iter().chain(&self.redos).map(|entry| &entry.state).chain([&self.present])
    }

    pub fn held(&self) -> Held {
        self.states().flat_map(|state| &state.runs).flat_map(|run| [run.at, run.tip]).collect()
    }
}
