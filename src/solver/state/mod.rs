//! The state of a run at one time, what is read off it, and the edits that change it between steps.

mod diagnostics;
mod earlier_steps;
mod edit;
mod energy;
mod notes;
mod numbers;
mod readings;
mod settings;
mod shapes;
mod snapshot;
mod start;

pub use diagnostics::Diagnostics;
pub use earlier_steps::{LastStep, OlderState};
pub use edit::Edit;
pub use notes::{Departure, Note};
pub use numbers::{Reynolds, bond_number, capillary_number, force_coefficient};
pub use settings::{Settings, SettingsChange};
pub use snapshot::Snapshot;
