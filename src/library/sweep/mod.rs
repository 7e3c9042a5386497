//! Parameter studies: one scene, run with every combination of some settings.

mod outcome;
mod plan;
mod plots;
mod running;
mod table;

pub use plan::{SweepPlan, VariedSetting};
pub use running::Sweep;
