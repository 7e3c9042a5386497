//! Work beside the window: each run's solver, and background jobs. On a desktop they are threads, and in a browser Web Workers.

#[cfg_attr(target_arch = "wasm32", path = "browser/mod.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "thread.rs")]
mod backend;
mod job;
mod pace;

pub use backend::{estimate_limit, spawn_solver};
pub use job::{Job, Waker, on_one_thread};
