//! What every command shares: its kinds of failure, printing, and the progress bar.

use std::io::Write;

use indicatif::{ProgressBar, ProgressStyle};

use crate::base::input::SceneError;
use crate::library::study::Halt;
use crate::output::export::ExportError;

/// Why the program did not finish. Each kind has its exit status.
#[derive(Debug)]
pub(super) enum Failure {
    Other(String),
    BadInput(String),
    StoppedEarly(String),
}

impl From<SceneError> for Failure {
    fn from(error: SceneError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        match error {
            ExportError::Exists(_) | ExportError::IsInput(_) => Self::BadInput(error.to_string()),
            ExportError::Write { .. } => Self::Other(error.to_string()),
        }
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Scene(error) => error.into(),
            Halt::Stopped(stop) => Self::StoppedEarly(stop.to_string()),
            Halt::Cancelled => Self::Other(halt.to_string()),
        }
    }
}

/// Writes results. A reader that has gone away, such as `head`, is no error.
pub(super) fn print(text: &str) -> Result<(), Failure> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot print the results: {error}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn print_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    print(&(serde_json::to_string(value).map_err(|error| Failure::Other(error.to_string()))? + "\n"))
}

pub(super) fn remark(text: &str) {
    // If standard error is closed, the failure cannot be reported anywhere.
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Drawn on standard error, if that is a terminal.
pub(super) fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}
