//! A run's history as columns of numbers.

use serde::{Deserialize, Serialize};

use crate::output::export::Log;
use crate::solver::simulation::Simulation;

/// One table of a [`RunHistory`]. Each has the columns of the file that `run --out` writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum HistoryTable {
    /// `history.csv`, with the energy and a row for each step and membrane.
    Membranes,
    /// `obstacles.csv`
    Obstacles,
    /// `fibres.csv`
    Fibres,
    /// `probes.csv`
    Probes,
}

/// What a run did at each of the steps that were recorded.
///
/// ```
/// # use membrane_lab::{RunHistory, HistoryTable, Scene, Simulation};
/// let (mut simulation, mut history) = (Simulation::new(&Scene::preset("ellipse")?)?, RunHistory::default());
/// for _ in 0..3 {
///     simulation.step()?;
///     history.record(&simulation);
/// }
/// assert_eq!(history.columns(HistoryTable::Membranes)[0], ("step", vec![1.0, 2.0, 3.0]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "[String; 4]", try_from = "[String; 4]")]
pub struct RunHistory {
    logs: [Log; 4],
}

impl Default for RunHistory {
    fn default() -> Self {
        Self { logs: Log::all() }
    }
}

impl RunHistory {
    /// Adds the present state, unless its step is the last that was recorded.
    pub fn record(&mut self, simulation: &Simulation) {
        let last_step = self.logs[0].rows.lines().next_back().and_then(|row| row.split(',').next()?.parse().ok());
        if last_step != Some(simulation.steps()) {
            self.logs.iter_mut().for_each(|log| log.record(simulation.state()));
        }
    }

    /// Each column with its name. A number that does not apply is NaN.
    pub fn columns(&self, table: HistoryTable) -> Vec<(&'static str, Vec<f64>)> {
        let log = &self.logs[table as usize];
        let mut columns: Vec<(&str, Vec<f64>)> =
            log.header.trim_end().split(',').map(|name| (name, Vec::new())).collect();
        for mut cells in log.rows.lines().map(|row| row.split(',')) {
            for (_, column) in &mut columns {
                column.push(cells.next().and_then(|cell| cell.parse().ok()).unwrap_or(f64::NAN));
            }
        }
        columns
    }
}

/// The text of each table's CSV file.
impl From<RunHistory> for [String; 4] {
    fn from(history: RunHistory) -> Self {
        history.logs.each_ref().map(Log::text)
    }
}

/// The tables of an earlier release get NaN in any newer columns.
impl TryFrom<[String; 4]> for RunHistory {
    type Error = &'static str;

    fn try_from(tables: [String; 4]) -> Result<Self, Self::Error> {
        let mut history = Self::default();
        for (log, text) in history.logs.iter_mut().zip(tables) {
            log.take_over(&text, u64::MAX).ok_or("a table of the history has unknown columns")?;
        }
        Ok(history)
    }
}
