//! Each kind of body as a scene describes it.

pub mod fibre;
pub mod fixtures;
pub mod shape;
