//! `sweep.csv`: a row for each finished case.

use std::io;

use super::outcome::CaseOutcome;
use super::plan::SweepPlan;

/// Whole numbers as such, and any other with every digit.
fn cell(number: f64) -> String {
    if number.fract() == 0.0 && number.abs() < 1e15 { format!("{number:.0}") } else { format!("{number:?}") }
}

/// A spreadsheet would try to work out a formula that starts with a sign, so that one is put in brackets.
fn as_text(value: &str) -> String {
    if value.starts_with(['+', '-']) && value.parse::<f64>().is_err() { format!("({value})") } else { value.to_owned() }
}

pub fn csv(plan: &SweepPlan, finished: &[(usize, &CaseOutcome)]) -> io::Result<Vec<u8>> {
    // A membrane may have left in some cases, and not in others.
    let mut columns: Vec<&str> = Vec::new();
    for (name, _) in finished.iter().flat_map(|(_, outcome)| &outcome.numbers) {
        if !columns.contains(&name.as_str()) {
            columns.push(name);
        }
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    let keys = plan.axes.iter().map(|axis| axis.key.as_str());
    writer
        .write_record(keys.chain(["status", "message"]).chain(columns.iter().copied()).chain(["warnings", "notes"]))?;
    for &(case, outcome) in finished {
        let mut row: Vec<String> =
            plan.axes.iter().zip(plan.choices(case)).map(|(axis, choice)| as_text(&axis.values[choice])).collect();
        row.extend([outcome.status.clone(), outcome.message.clone()]);
        row.extend(columns.iter().map(|column| outcome.number(column).map(cell).unwrap_or_default()));
        row.push(outcome.warnings.join(" "));
        row.push(outcome.notes.join(" "));
        writer.write_record(row)?;
    }
    writer.into_inner().map_err(|error| error.into_error())
}
