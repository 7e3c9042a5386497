//! Saying plainly why the window cannot open, in place of a backtrace.

use std::io::IsTerminal;
use std::panic::{self, AssertUnwindSafe};

use bevy::app::AppExit;

use crate::window::app::platform::FAILURE;

const HEADLESS_HINT: &str = "`membrane-lab run` needs no display, and can save pictures with --png.";

/// Systems that take the same advice.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Debian,
    Fedora,
    Arch,
    Windows,
    Mac,
    Other,
}

/// From the text of `/etc/os-release`.
fn linux_family(release: &str) -> Family {
    let ids = release.lines().filter_map(|line| line.strip_prefix("ID=").or(line.strip_prefix("ID_LIKE=")));
    let known = ids.flat_map(|ids| ids.split([' ', '"', '\''])).find_map(|id| match id {
        "debian" | "ubuntu" => Some(Family::Debian),
        "fedora" | "rhel" => Some(Family::Fedora),
        "arch" => Some(Family::Arch),
        _ => None,
    });
    known.unwrap_or(Family::Other)
}

fn family() -> Family {
    match std::env::consts::OS {
        "windows" => Family::Windows,
        "macos" => Family::Mac,
        _ => linux_family(&std::fs::read_to_string("/etc/os-release").unwrap_or_default()),
    }
}

/// Each library that is loaded at run time, with its Debian package.
#[cfg(target_os = "linux")]
fn needed_libraries(uses_wayland: bool) -> Vec<(&'static str, &'static str)> {
    let mut needed = vec![("libxkbcommon.so.0", "libxkbcommon0")];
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
fn check_system() -> Result<(), String> {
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
        false if family() == Family::Debian => {
            Err(format!("the window needs {}: sudo apt install {}", libraries.join(", "), packages.join(" ")))
        }
        false => Err(format!("the window needs {}. Install them with your package manager.", libraries.join(", "))),
    }
}

#[cfg(not(target_os = "linux"))]
fn check_system() -> Result<(), String> {
    Ok(())
}

pub fn no_adapter() -> String {
    let advice = match family() {
        Family::Debian => "Install Mesa's drivers: sudo apt install mesa-vulkan-drivers libvulkan1.",
        Family::Fedora => "Install Mesa's drivers: sudo dnf install mesa-vulkan-drivers.",
        Family::Arch => "Install Mesa's drivers: sudo pacman -S mesa vulkan-swrast.",
        Family::Windows => "Update your graphics driver; in a virtual machine, turn on 3D acceleration.",
        Family::Mac => "This needs Metal, which a virtual machine may lack.",
        Family::Other => "Install your graphics card's driver for Vulkan or OpenGL, or Mesa, which draws in software.",
    };
    format!("no graphics adapter was found. {advice} {HEADLESS_HINT}")
}

/// Gives up from inside Bevy, which has no way to return an error.
pub fn fail(problem: String) -> ! {
    FAILURE.get_or_init(|| problem);
    panic::resume_unwind(Box::new(()))
}

fn explain(cause: &str) -> String {
    if cause.contains("wgpu surface") {
        no_adapter()
    } else if cfg!(target_os = "linux") && cause.contains("event loop") {
        format!(
            "the display cannot be opened. Check that DISPLAY or WAYLAND_DISPLAY names a running desktop. {HEADLESS_HINT}"
        )
    } else {
        format!("the window failed: {cause}")
    }
}

/// Bevy reports a missing display or adapter by panicking, so this turns a panic into an error.
fn explain_failure(run: impl FnOnce() -> AppExit) -> Result<(), String> {
    panic::set_hook(Box::new(|info| {
        let place = info.location().map(|place| format!(" (at {place})")).unwrap_or_default();
        let cause = format!("{}{place}", info.payload_as_str().unwrap_or("no cause was given"));
        // A panic in the solver, its thread pool or a background job does not close the window, so only print it.
        let is_beside = matches!(std::thread::current().name(), Some("solver" | "job"));
        match is_beside || rayon::current_thread_index().is_some() {
            true => eprintln!("internal error: {cause}"),
            false => drop(FAILURE.set(explain(&cause))),
        }
    }));
    match panic::catch_unwind(AssertUnwindSafe(run)) {
        Ok(exit) if exit.is_success() => Ok(()),
        _ => Err(FAILURE.get().cloned().unwrap_or_else(|| explain("the graphics device reported an error"))),
    }
}

/// Whether a person or a script will read what goes to standard error.
#[cfg(unix)]
fn has_reader() -> bool {
    use std::os::unix::fs::FileTypeExt;
    let is_piped = std::fs::metadata("/dev/stderr").is_ok_and(|metadata| metadata.file_type().is_fifo());
    is_piped || std::io::stderr().is_terminal() || std::io::stdin().is_terminal()
}

/// A double click gives the program a console of its own, which nobody reads. Closing it would end the program before its
/// last save, so it is let go of at once.
#[cfg(windows)]
fn has_reader() -> bool {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetConsoleProcessList(processes: *mut u32, count: u32) -> u32;
        fn FreeConsole() -> i32;
    }
    // SAFETY: the list has room for the two ids that may be written.
    let is_shared = !std::io::stderr().is_terminal() || unsafe { GetConsoleProcessList([0; 2].as_mut_ptr(), 2) } > 1;
    if !is_shared {
        // SAFETY: it takes no arguments, and Rust ignores writes to a standard stream that has no handle.
        unsafe { FreeConsole() };
    }
    is_shared
}

/// Runs the window. If it fails where a person is watching but no terminal is, a dialog says why.
pub fn run(is_attended: bool, window: impl FnOnce() -> AppExit) -> Result<(), String> {
    let needs_dialog = is_attended && !has_reader();
    let outcome = check_system().and_then(|()| explain_failure(window));
    if let (Err(problem), true) = (&outcome, needs_dialog) {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("membrane-lab");
        dialog.set_description(format!("membrane-lab cannot go on: {problem}")).show();
    }
    outcome
}

#[test]
fn advice_follows_the_distribution() {
    let releases =
        ["ID=linuxmint\nID_LIKE=\"ubuntu debian\"", "VERSION_ID=41\nID=fedora", "ID=manjaro\nID_LIKE=arch", "ID=nixos"];
    assert_eq!(releases.map(linux_family), [Family::Debian, Family::Fedora, Family::Arch, Family::Other]);
}
