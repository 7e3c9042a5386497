//! What the features share. Each feature imports from here, and none from another.

pub mod actions;
pub mod canvas;
pub mod charts;
pub mod icons;
pub mod knobs;
pub mod labels;
pub mod layout;
pub mod new_bodies;
pub mod notices;
pub mod ranges;
pub mod screen;
pub mod style;
pub mod widgets;
pub mod workspace;
