//! Saying plainly why the window cannot open, in place of a backtrace.

use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;

use bevy::app::AppExit;

const HEADLESS_HINT: &str = "`membrane-lab run` needs no display, and can save pictures with --png.";

/// Each library that is loaded at run time, with its Debian package.
#[cfg(target_os = "linux")]
fn needed_libraries(uses_wayland: bool) -> Vec<(&'static str, &'static str)> {
    let mut needed = vec![("libvulkan.so.1", "libvulkan1"), ("libxkbcommon.so.0", "libxkbcommon0")];
    if uses_wayland {
        needed.push(("libwayland-client.so.0", "libwayland-client0"));
    } else {
        needed.extend([
            ("libX11.so.6", "libx11-6"),
            ("libX11-xcb.so.1", "libx11-xcb1"),
            ("libXcursor.so.1", "libxcursor1"),
        ]);
        needed.extend([("libXi.so.6", "libxi6"), ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0")]);
    }
    needed
}

#[cfg(target_os = "linux")]
pub fn check_system() -> Result<(), String> {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let uses_wayland = is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET");
    if !uses_wayland && !is_set("DISPLAY") {
        return Err(format!(
            "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. Start the program from a desktop, \
            or install xvfb and use xvfb-run. {HEADLESS_HINT}"
        ));
    }
    // SAFETY: these are the system libraries that the window is about to load anyway.
    let is_missing = |(library, _): &(&str, &str)| unsafe { libloading::Library::new(library) }.is_err();
    let (libraries, packages): (Vec<&str>, Vec<&str>) =
        needed_libraries(uses_wayland).into_iter().filter(is_missing).unzip();
    match libraries.is_empty() {
        true => Ok(()),
        false => Err(format!(
            "the window needs {}. On Debian or Ubuntu: sudo apt install {}",
            libraries.join(", "),
            packages.join(" ")
        )),
    }
}

#[cfg(not(target_os = "linux"))]
pub fn check_system() -> Result<(), String> {
    Ok(())
}

/// Why the window ended, if it did not end well.
pub static FAILURE: OnceLock<String> = OnceLock::new();

fn explain(cause: &str) -> String {
    if cause.contains("Unable to find a GPU") || cause.contains("wgpu surface") {
        format!(
            "no graphics adapter was found. Install your graphics card's driver, or one that draws in software: \
            on Debian or Ubuntu, sudo apt install mesa-vulkan-drivers. {HEADLESS_HINT}"
        )
    } else if cause.contains("event loop") {
        format!(
            "the display cannot be opened. Check that DISPLAY or WAYLAND_DISPLAY names a running desktop. {HEADLESS_HINT}"
        )
    } else {
        format!("the window failed: {cause}")
    }
}

/// Bevy reports a missing display or adapter by panicking, so this turns a panic into an error.
pub fn explain_failure(run: impl FnOnce() -> AppExit) -> Result<(), String> {
    panic::set_hook(Box::new(|info| {
        let place = info.location().map(|place| format!(" (at {place})")).unwrap_or_default();
        let cause = format!("{}{place}", info.payload_as_str().unwrap_or("no cause was given"));
        // The window outlives the solver, its pool and the jobs.
        match std::thread::current().name() {
            None | Some("solver" | "job") => eprintln!("internal error: {cause}"),
            Some(_) => drop(FAILURE.set(explain(&cause))),
        }
    }));
    match panic::catch_unwind(AssertUnwindSafe(run)) {
        // 130 is how Bevy leaves on Ctrl-C.
        Ok(exit) if exit.is_success() || exit == AppExit::from_code(130) => Ok(()),
        _ => Err(FAILURE.get().cloned().unwrap_or_else(|| explain("the graphics device reported an error"))),
    }
}
