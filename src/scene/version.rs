//! What a scene of version 1 leaves unsaid. It must keep giving the numbers that it gave.

use super::parameters::{Order, SolverSettings};
use crate::input::toml_text::straighten;

/// The newest version of the scene format.
pub const SCENE_VERSION: u32 = 2;

impl SolverSettings {
    /// Turns off whatever version 2 turns on by default, but for the `given` keys.
    pub fn use_defaults_of_version_1(&mut self, given: &[String]) {
        let is_open = |key: &str| !given.iter().any(|own| own == key);
        if is_open("order") {
            self.order = Order::First;
        }
        self.contact &= !is_open("contact");
        self.remesh &= !is_open("remesh");
    }
}

/// The keys in the `[solver]` table of a scene file.
pub(super) fn solver_keys(text: &str) -> Vec<String> {
    let root: toml::Table = straighten(text).parse().unwrap_or_default();
    let solver = root.get("solver").and_then(toml::Value::as_table);
    solver.map(|table| table.keys().cloned().collect()).unwrap_or_default()
}
