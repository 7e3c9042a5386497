#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]
mod fem;
mod geometry;
mod linear;
mod membrane;
mod scene;
mod simulation;

pub use scene::{Scene, SceneError};
pub use simulation::{MembraneSummary, Simulation, Status, Stop, Summary};
