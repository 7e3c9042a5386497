//! The window, and the model behind it.

pub mod app;
pub mod autosave;
pub mod experiment;
pub mod lesson;
pub mod link;
#[cfg(target_arch = "wasm32")]
pub mod page;
pub mod plots;
pub mod view;
pub mod worker;
