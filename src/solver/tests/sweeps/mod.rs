//! Many seeded scenes, and every preset, against what must always hold.

pub mod awkward;
pub mod consistency;
pub mod crowds;
pub mod extremes;
pub mod fibre_crowds;
pub mod presets;
