//! A rigid body. It stands still, or formulas move it, or it is free and the fluid does.

mod driving_pressure;
mod kind;
mod motion;
mod no_slip;
mod rigid;
mod step;

pub use driving_pressure::add_driving_pressure;
pub use no_slip::{Wrench, displaced_fluid, fill_solids, wrenches};
pub use rigid::Obstacle;
