//! The plots of a run.

pub mod chart;
pub mod plot;
pub mod record;
