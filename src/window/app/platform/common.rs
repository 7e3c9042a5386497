//! What the code for a desktop and for a browser share.

use std::sync::OnceLock;

pub const IS_BROWSER: bool = cfg!(target_arch = "wasm32");

/// Why the window ended, if it did not end well.
pub static FAILURE: OnceLock<String> = OnceLock::new();
