//! The rows above and below the stage.

pub mod status;
pub mod timeline;
pub mod toolbar;
