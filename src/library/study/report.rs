//! A study's results: rows of data, and the tables and charts that show them.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::Study;
use crate::output::picture::{Chart, figure};
use crate::scene::Method;

#[derive(Clone, Debug)]
pub struct Report {
    pub study: Study,
    pub method: Method,
    /// What was run, and how it compares with the paper.
    pub note: &'static str,
    /// Lists of JSON objects. The main one is `rows`.
    pub data: BTreeMap<&'static str, Vec<Value>>,
    pub tables: Vec<ReportTable>,
    pub charts: Vec<Chart>,
}

#[derive(Clone, Debug)]
pub struct ReportTable {
    pub title: &'static str,
    /// Which list of the data it shows.
    pub list: &'static str,
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub key: String,
    pub heading: &'static str,
    pub format: fn(f64) -> String,
}

impl Column {
    pub fn plain(key: impl Into<String>, heading: &'static str) -> Self {
        Self { key: key.into(), heading, format: |value| figure(value, 6) }
    }

    pub fn scientific(key: impl Into<String>, heading: &'static str) -> Self {
        Self { format: |value| format!("{value:.4e}").replace('-', "−"), ..Self::plain(key, heading) }
    }

    pub fn rate(key: impl Into<String>, heading: &'static str) -> Self {
        Self { format: |value| format!("{value:.2}").replace('-', "−"), ..Self::plain(key, heading) }
    }
}

impl ReportTable {
    /// The main list, with a plain column for each key and heading.
    pub(super) fn plain(title: &'static str, columns: &[(&str, &'static str)]) -> Self {
        Self {
            title,
            list: "rows",
            columns: columns.iter().map(|&(key, heading)| Column::plain(key, heading)).collect(),
        }
    }

    /// Our values beside a benchmark's.
    pub(super) fn of_comparisons(title: &'static str) -> Self {
        let columns =
            [("case", "case"), ("n", "N"), ("quantity", "quantity"), ("value", "ours"), ("reference", "reference")];
        let mut table = Self::plain(title, &columns);
        table.columns.push(Column::rate("error_percent", "error, %"));
        table
    }
}

impl Report {
    pub(super) fn new(study: Study, method: Method) -> Self {
        Self { study, method, note: "", data: [("rows", Vec::new())].into(), tables: Vec::new(), charts: Vec::new() }
    }

    pub(super) fn push(&mut self, list: &'static str, row: Value) {
        self.data.entry(list).or_default().push(row);
    }

    /// Adds a row for [`ReportTable::of_comparisons`].
    pub(super) fn add_comparison(&mut self, case: &str, n: usize, quantity: &str, value: Option<f64>, reference: f64) {
        let error = value.map(|value| 100.0 * (value / reference - 1.0));
        let row = json!({
            "case": case, "n": n, "quantity": quantity, "value": value, "reference": reference, "error_percent": error
        });
        self.push("rows", row);
    }

    /// A table's headings, then its rows.
    pub fn cells(&self, table: &ReportTable) -> Vec<Vec<String>> {
        let cell = |row: &Value, column: &Column| match &row[&column.key] {
            Value::String(text) => text.clone(),
            value => value.as_f64().map_or_else(String::new, column.format),
        };
        let headings = table.columns.iter().map(|column| column.heading.to_owned()).collect();
        let rows = self.data.get(table.list).into_iter().flatten();
        std::iter::once(headings)
            .chain(rows.map(|row| table.columns.iter().map(|column| cell(row, column)).collect()))
            .collect()
    }

    pub fn to_text(&self) -> String {
        let mut text = String::new();
        for table in &self.tables {
            // Add the study's method to the title, unless the title already names one.
            text += &match table.title.contains("method") {
                true => format!("{}\n", table.title),
                false => format!("{} ({} method)\n", table.title, self.method.name()),
            };
            let cells = self.cells(table);
            let width = |column: usize| cells.iter().map(|row| row[column].chars().count()).max().unwrap_or(0) + 2;
            for row in &cells {
                text.extend(
                    row.iter().enumerate().map(|(k, cell)| format!("{:>1$}", cell.replace('−', "-"), width(k))),
                );
                text += "\n";
            }
            text += "\n";
        }
        text + self.note + "\n"
    }

    pub fn to_json(&self) -> String {
        let about = [("study", self.study.name()), ("method", self.method.name()), ("note", self.note)];
        let lists = self.data.iter().map(|(list, rows)| (*list, Value::from(rows.clone())));
        let entries = about.map(|(key, text)| (key, Value::from(text))).into_iter().chain(lists);
        format!("{:#}\n", Value::from(entries.map(|(key, value)| (key.to_owned(), value)).collect::<Map<_, _>>()))
    }
}
