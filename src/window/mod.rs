//! The window, and the model behind it.

#[cfg(feature = "gui")]
pub mod app;
pub mod autosave;
pub mod experiment;
pub mod lesson;
pub mod link;
#[cfg(all(target_arch = "wasm32", feature = "gui"))]
pub mod page;
pub mod view;
pub mod worker;
