//! What opens over the stage.

pub mod editor;
pub mod gallery;
pub mod help;
pub mod share;
pub mod studies;
