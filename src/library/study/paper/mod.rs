//! The paper's own experiments.

pub mod area;
pub mod convergence;
pub mod energy;
pub mod order;
pub mod stability;
pub mod steady;
pub mod time;
