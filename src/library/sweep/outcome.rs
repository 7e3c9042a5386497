//! What is kept of one finished case.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::output::export::Thumbnail;
use crate::output::picture::copies_in_view;
use crate::output::quantity::Summary;
use crate::solver::simulation::Simulation;

/// The keys that have columns of their own, and those that hold no single number.
const LEFT_OUT: [&str; 4] = ["steps", "time", "vertices", "number"];

#[derive(Serialize, Deserialize)]
pub struct CaseOutcome {
    pub status: String,
    /// Empty if the case completed.
    pub message: String,
    #[serde(default)]
    pub warnings: Vec<String>,
    #[serde(default)]
    pub notes: Vec<String>,
    /// The numbers of `run --json`, each with its column's name.
    pub numbers: Vec<(String, f64)>,
    pub thumbnail: Thumbnail,
}

/// `membranes[0].centroid` gives `membrane_1_centroid_x` and `membrane_1_centroid_y`.
fn flatten(name: &str, value: &Value, numbers: &mut Vec<(String, f64)>) {
    match value {
        Value::Number(number) => numbers.extend(number.as_f64().map(|number| (name.to_owned(), number))),
        Value::Object(entries) => {
            let mut entries: Vec<(&String, &Value)> =
                entries.iter().filter(|(key, _)| !LEFT_OUT.contains(&key.as_str())).collect();
            entries.sort_by_key(|(_, value)| value.is_array());
            for (key, value) in entries {
                flatten(format!("{name}_{key}").trim_start_matches('_'), value, numbers);
            }
        }
        Value::Array(items) => {
            for (place, item) in (1..).zip(items) {
                let item_name = match item.is_object() {
                    true => format!("{}_{}", name.trim_end_matches('s'), item["number"].as_u64().unwrap_or(place)),
                    false => format!("{name}_{}", if place == 1 { "x" } else { "y" }),
                };
                flatten(&item_name, item, numbers);
            }
        }
        _ => {}
    }
}

impl CaseOutcome {
    pub fn of(simulation: &Simulation) -> Self {
        let (summary, state): (Summary, _) = (simulation.summary(), simulation.state());
        let json = serde_json::to_value(&summary).unwrap_or_default();
        let mut numbers = vec![("steps".to_owned(), summary.steps as f64), ("time".to_owned(), summary.time)];
        flatten("", &json, &mut numbers);
        let grid = state.parameters.grid();
        let shapes = state.bodies.sorted_for_cutting(state.bodies.shapes());
        let [membranes, fibres, obstacles] = shapes.map(|shapes| copies_in_view(grid, &shapes));
        let thumbnail = Thumbnail { size: grid.size(), membranes, fibres, obstacles };
        let status = json["status"].as_str().unwrap_or_default().to_owned();
        Self {
            status,
            message: summary.message.unwrap_or_default(),
            warnings: summary.warnings,
            notes: summary.notes,
            numbers,
            thumbnail,
        }
    }

    pub fn has_stopped(&self) -> bool {
        !self.message.is_empty()
    }

    pub fn number(&self, column: &str) -> Option<f64> {
        self.numbers.iter().find(|(name, _)| name == column).map(|(_, number)| *number)
    }
}
