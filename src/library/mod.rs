//! What the library offers beyond running a scene. Every public name here is promised to later releases.

mod bodies;
mod builder;
pub mod commands;
mod history;
mod parameters;
mod pictures;
mod probing;
mod running;
mod saving;
mod setting;
mod shape;
pub mod source;
pub mod study;
pub mod sweep;

pub use bodies::BodyNumber;
pub use builder::SceneBuilder;
pub use history::{HistoryTable, RunHistory};
pub use parameters::{ParameterInfo, ParameterValue, parameters};
pub use pictures::{PictureStyle, Pictures};
pub use probing::{EdgeTraction, Patch, PointSample};
pub use saving::ResultsFolder;
pub use setting::Setting;
pub use shape::Shape;
