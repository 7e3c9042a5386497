//! The `parameters` command. Its table is the manual's too.

use serde_json::json;

use super::output::{Failure, print, print_json};
use crate::scene::table::{self, Allowed, Parameter, Value, Values};

fn takes_formula(row: Parameter) -> bool {
    matches!(row.allowed, Allowed::Varying(_) | Allowed::AnyFormula | Allowed::AlongAFibre | Allowed::TwoFormulas)
}

fn default_of(row: Parameter) -> Value {
    row.default_in_words.map_or((row.get)(&Values::default()), Value::Word)
}

fn markdown() -> String {
    let mut text = String::from("| Key | Default | Range | Meaning |\n|---|---|---|---|\n");
    for row in table::all() {
        let flag = row.flag.map_or(String::new(), |flag| format!(" Its flag is `--{flag}`."));
        let earlier =
            row.earlier_default.map_or(String::new(), |(version, value)| format!("; {value} up to version {version}"));
        let default = default_of(row);
        let or_formula = if matches!(row.allowed, Allowed::Varying(_)) { ", or a formula" } else { "" };
        text += &format!("| `{}` | {default}{earlier} | {}{or_formula} | {}{flag} |\n", row.key, row.allowed, row.help);
    }
    text
}

fn description(row: Parameter) -> serde_json::Value {
    let (kind, choices) = match row.allowed {
        Allowed::Numbers(_) | Allowed::NumbersOrOff(_) | Allowed::Varying(_) => ("number", None),
        Allowed::AnyFormula | Allowed::AlongAFibre => ("formula", None),
        Allowed::TwoFormulas => ("formulas", None),
        Allowed::SomeSides => ("sides", None),
        Allowed::WholeNumbers(_) => ("integer", None),
        Allowed::Pairs(_) => ("pair", None),
        Allowed::OnOrOff => ("boolean", None),
        Allowed::Words(words) => ("choice", Some(words)),
    };
    json!({
        "key": row.key,
        "type": kind,
        "default": default_of(row),
        "range": row.allowed.range().map(|range| [*range.start(), *range.end()]),
        "choices": choices,
        "takes_formula": takes_formula(row),
        "flag": row.flag.map(|flag| format!("--{flag}")),
        "help": row.help,
    })
}

pub(super) fn parameters(as_json: bool) -> Result<(), Failure> {
    if as_json { print_json(&table::all().map(description).collect::<Vec<_>>()) } else { print(&markdown()) }
}

#[test]
fn the_manual_has_the_present_table() {
    let manual = std::fs::read_to_string("docs/parameters.md").unwrap().replace("\r\n", "\n");
    assert!(manual.contains(&markdown()), "paste the output of `membrane-lab parameters` into docs/parameters.md");
}
