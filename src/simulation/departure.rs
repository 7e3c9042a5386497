//! A membrane that reaches an open end leaves the scene.

use std::sync::Arc;

use super::fixtures::Departure;
use super::snapshot::Snapshot;
use crate::geometry::{Ends, Grid, Point};

pub(super) fn reaches_an_open_end(grid: Grid, vertices: &[Point]) -> bool {
    grid.ends == Ends::Open && vertices.iter().any(|vertex| vertex.x <= 0.0 || vertex.x >= grid.size().x)
}

impl Snapshot {
    /// The state without the membranes that have reached an open end. The energy that they take is booked as supplied.
    pub(super) fn after_departures(mut self) -> Self {
        let grid = self.parameters.grid();
        while let Some(index) = self.membranes.iter().position(|own| reaches_an_open_end(grid, &own.vertices)) {
            let id = self.membranes.remove(index).id;
            self.departures.push(Departure { id, time: self.time });
            self.replace_flow(Arc::new(self.flow.without_membrane(index)));
            self.book_elastic_energy();
            self.history.last_step = None;
        }
        self
    }
}
