//! The features that have no panel of their own.

pub mod autosave;
pub mod frame_times;
pub mod keys;
pub mod limit;
pub mod preferences;
pub mod screenshot;
pub mod transport;
