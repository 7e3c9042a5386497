//! The `parameters` command. Its table is the manual's too.

use super::output::{Failure, print, print_json};
use crate::library;
use crate::scene::table::{self, Allowed};

fn markdown() -> String {
    let mut text = String::from("| Key | Default | Range | Meaning |\n|---|---|---|---|\n");
    for row in table::all() {
        let flag = row.flag.map_or(String::new(), |flag| format!(" Its flag is `--{flag}`."));
        let default = row.default_value();
        let or_formula = if matches!(row.allowed, Allowed::Varying(_)) { ", or a formula" } else { "" };
        text += &format!("| `{}` | {default} | {}{or_formula} | {}{flag} |\n", row.key, row.allowed, row.help);
    }
    text
}

pub(super) fn parameters(as_json: bool) -> Result<(), Failure> {
    if as_json { print_json(&library::parameters()) } else { print(&markdown()) }
}

#[test]
fn the_manual_has_the_present_table() {
    let manual = std::fs::read_to_string("docs/parameters.md").unwrap().replace("\r\n", "\n");
    assert!(manual.contains(&markdown()), "paste the output of `membrane-lab parameters` into docs/parameters.md");
}
