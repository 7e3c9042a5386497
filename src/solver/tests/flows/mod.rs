//! The methods and the boxes, against reference values and exact flows.

pub mod channel;
pub mod classical;
pub mod conservative;
pub mod driving_pressure;
pub mod physics;
pub mod published;
pub mod units;
