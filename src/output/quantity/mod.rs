//! The numbers that are read off a run. JSON, CSV files, plots, readings, lessons, sweeps and Python all take them from here.

mod measures;
mod meter;
mod row;
pub mod table;

pub use meter::Meter;
pub use row::{Quantity, Reading};
pub use table::{FibreSummary, MembraneSummary, ObstacleSummary, ProbeSummary, Summary};
