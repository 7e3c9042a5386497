//! Running simulations beside the window: the solver thread, each run's past, and the clock that paces them.

mod history;
mod job;
mod playback;
mod run;
#[cfg(test)]
mod tests;
mod thread;

pub use job::Job;
pub use playback::{Playback, SPEEDS};
pub use run::{Ending, Run, Settings};

use std::sync::Arc;

/// Tells a sleeping window that another thread has something for it.
pub type Waker = Arc<dyn Fn() + Send + Sync>;
