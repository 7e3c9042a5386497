//! The plots and the readings of a run.

pub mod chart;
pub mod gauge;
pub mod plot;
pub mod profile;
pub mod record;
pub mod sparsity;
pub mod spectrum;
