//! Where files are kept: the system's disk, or in a browser the page's own store. Both offer the same few functions.

#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "desktop.rs")]
mod backend;

pub use backend::*;
