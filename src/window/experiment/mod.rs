//! The model behind the window: the runs, their past, the clock, the selection, and undo.
//!
//! [`Experiment::apply`] is the only way to change it. Keys, panels, lessons and tests all send the same [`Command`]s.

mod apply;
mod budget;
mod check;
mod clock;
mod command;
mod edits;
mod model;
mod moment;
mod opening;
mod past;
mod settings;
mod state;
#[cfg(test)]
pub mod tests;
mod timeline;
mod worker;

pub use crate::solver::state::Settings;
pub use budget::{Budget, Survey};
pub use command::{Command, Refusal, Work};
pub use model::Experiment;
pub use moment::{Ending, Moment, MomentId};
pub use past::Past;
pub use settings::Change;
pub use state::{Bookmark, Entry, History, Run, State};
pub use timeline::Branch;
pub use worker::{Answer, Task, Worker, step_is_due, step_target};
