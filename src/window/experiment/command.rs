//! Everything that can be asked of an experiment.

use std::sync::Arc;

use super::moment::MomentId;
use super::past::Past;
use super::settings::Change;
use super::state::History;
use crate::base::input::SceneError;
use crate::geometry::Point;
use crate::scene::table::Parameter;
use crate::scene::{BodyId, BodySpec, FibreSpec, InkSpec};
use crate::solver::state::Snapshot;
use crate::solver::step::Touch;
use crate::window::lesson::Lesson;
use crate::window::view::View;

/// All that is worth saving of an experiment.
#[derive(Clone)]
pub struct Work {
    pub past: Past,
    pub history: History,
}

impl std::fmt::Debug for Work {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.history.fmt(out)
    }
}

#[derive(Clone, Debug)]
pub enum Command {
    /// So many seconds of real time have passed: take in the solver's answers, and order more steps.
    Tick(f64),

    // Looking around. None of these needs undoing, since none loses anything.
    Play(bool),
    PlayOrPause,
    /// Play, and pause at this time.
    PlayUntil(f64),
    Step,
    StepBack,
    /// Look at this time.
    Seek(f64),
    ChooseRun(usize),
    Select(Option<BodyId>),
    View(Box<View>),

    // Each of these is one step of undo.
    Change(Change),
    Add {
        specs: Vec<BodySpec>,
        /// Whether they take the place of membranes in their way.
        replacing: bool,
    },
    AddFibres(Vec<FibreSpec>),
    /// Holds a fibre's start, which is end 0, or its other end in the next way.
    ChangeHold(BodyId, usize),
    AddObstacles(Vec<BodySpec>),
    AddProbe(Point),
    Paint(InkSpec),
    WipeInk,
    Move(BodyId, Point),
    Remove(BodyId),
    /// A new title and caption for the scene.
    Describe(String, String),
    Reset,
    /// Go back to the last calm moment of a run that has stopped, and carry on with a safer scheme or method.
    Recover,
    /// Add run B: a copy of run A, with one change.
    Compare(Change),
    /// Keep only run A.
    Join,
    /// Go to the end of another branch.
    Return(MomentId),
    Open(Arc<Snapshot>),
    StartLesson(Arc<Lesson>),
    /// Turning by 0 sets the page up again.
    TurnPage(isize),
    CloseLesson,
    /// Carry on with earlier work. Undo then goes back through that work's own actions, and last undoes the restoring.
    Restore(Box<Work>),

    // All of these up to a `Release` are one step of undo together.
    Drag(Parameter, f64),
    Touch(Touch),
    Release,

    Undo,
    Redo,
}

/// Why a command changed nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("That cannot be done: {0}.")]
    Impossible(#[from] SceneError),
    /// Such as an undo with nothing to undo. It is no mistake of the user's.
    #[error("There is no {0}.")]
    Nothing(&'static str),
}
