//! What every layer may use: files, text, errors, formulas in time, and signals.

pub mod disk;
pub mod formula;
pub mod input;
#[cfg(not(target_arch = "wasm32"))]
pub mod signals;
