//! The command line: arguments and printing.

mod arguments;
mod manual;
mod outline;
mod output;
mod overrides;
mod parameters;
mod reports;
mod run;
mod saving;
mod sweep;
mod values;
mod window;

use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Subcommands};
use self::output::{Failure, remark};

/// The whole of the `membrane-lab` program.
pub fn main() -> ExitCode {
    let Arguments { command, window: window_arguments } = Arguments::parse();
    let outcome = match command {
        None => window::window(window_arguments),
        Some(Subcommands::Run(arguments)) => run::run(&arguments),
        Some(Subcommands::Sweep(arguments)) => sweep::sweep(&arguments),
        Some(Subcommands::Outline(arguments)) => outline::outline(&arguments),
        Some(Subcommands::Study(arguments)) => reports::study(&arguments),
        Some(Subcommands::Bench(arguments)) => reports::bench(&arguments),
        Some(Subcommands::Parameters { json }) => parameters::parameters(json),
        Some(Subcommands::Presets) => reports::presets(),
        Some(Subcommands::Completions { shell }) => manual::completions(shell),
        Some(Subcommands::Man) => manual::man(),
    };
    let (status, message) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Other(message)) => (1, format!("error: {message}")),
        Err(Failure::BadInput(message)) => (2, format!("error: {message}")),
        Err(Failure::StoppedEarly(message)) => (3, message),
    };
    remark(&message);
    ExitCode::from(status)
}
