//! The state of a run at one time, what is read off it, and the edits that change it between steps.

mod departure;
mod diagnostics;
mod earlier_steps;
mod edit;
mod energy;
mod gradual;
mod notes;
mod numbers;
mod readings;
mod settings;
mod shapes;
mod snapshot;
mod start;
pub mod timing;

pub use departure::{Departure, after_departures};
pub use diagnostics::{Diagnostics, Totals};
pub use earlier_steps::{Backoff, LastStep, OlderState, StepHistory};
pub use edit::Edit;
pub use gradual::{SettingsChange, late_work_of_edits};
pub use notes::Note;
pub use numbers::{Reynolds, bond_number, capillary_number};
pub use settings::Settings;
pub use snapshot::Snapshot;
