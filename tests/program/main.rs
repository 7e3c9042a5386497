//! The built program, used as a user would. One test binary, since each has to be linked.

mod command_line;
#[cfg(all(feature = "gui", target_os = "linux"))]
mod desktop;
#[cfg(unix)]
mod failed_writes;
mod layers;
mod library;
mod library_commands;
mod outlines;
mod parameters;
mod sweep;
#[cfg(all(feature = "gui", target_os = "linux"))]
mod window;

use std::path::Path;
use std::process::{Command, Output};

fn program(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_membrane-lab"));
    command.current_dir(folder).args(arguments.split_whitespace());
    command.env("XDG_CONFIG_HOME", folder).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

#[track_caller]
fn expect(output: Output, status: i32) -> (String, String) {
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{err}");
    assert!(!err.contains("panicked") && !err.contains("backtrace"), "{err}");
    (out, err)
}
