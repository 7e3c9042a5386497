//! The model behind the window: the runs, their past, the clock, the selection, and undo.
//!
//! [`Experiment::apply`] is the only way to change it. Keys, panels, lessons and tests all send the same [`Command`]s.

mod apply;
mod budget;
mod check;
mod command;
mod edits;
mod model;
mod moment;
mod opening;
mod past;
mod playback;
mod settings;
mod state;
#[cfg(test)]
pub mod tests;
mod timeline;

pub use crate::solver::state::Settings;
pub use budget::{Budget, Survey};
pub use command::{Command, Refusal, Work};
pub use model::Experiment;
pub use moment::{Ending, Moment, MomentId};
pub use past::Past;
pub use playback::pace::{step_is_due, step_target};
pub use playback::worker::{Answer, Task, Worker};
pub use settings::Change;
pub use state::{Bookmark, Entry, History, Run, State};
pub use timeline::Branch;
