//! Stopping a long command, or the window, gently.

use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C, a request to terminate or a closed terminal sets [`is_interrupted`] and calls `wake`. A second
/// one ends the program at once.
pub fn catch(wake: impl Fn() + Send + 'static) {
    // SAFETY: ignoring a signal installs no code, and what `signal` returns is only compared.
    #[cfg(unix)]
    let is_under_nohup = unsafe {
        // A file that outgrows its quota is then a failed write like any other.
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        libc::signal(libc::SIGHUP, libc::SIG_IGN) == libc::SIG_IGN
    };
    // Without a handler the command merely cannot be interrupted gently.
    let _ = ctrlc::set_handler(move || {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
        wake();
    });
    // The handler takes over SIGHUP too, which would undo `nohup`.
    #[cfg(unix)]
    if is_under_nohup {
        // SAFETY: as above.
        unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    }
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}
