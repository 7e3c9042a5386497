//! A body that goes out by an open end leaves the scene. It stays in the start, so Reset brings it back.

use std::sync::Arc;

use crate::solver::state::{Departure, Snapshot};

/// The state without the bodies that have gone out by an open end. The energy that they take is booked as supplied.
pub fn after_departures(mut state: Snapshot) -> Snapshot {
    let grid = state.parameters.grid();
    while let Some(index) = state.bodies.iter().position(|body| body.has_left(grid)) {
        let id = state.bodies[index].id();
        let before = state.bodies.clone();
        // The flow stays on the shapes that it was solved on, less the one that leaves.
        let cut = &state.flow.cut;
        let mut shapes = [&cut.polygons[..], &cut.fibres, &cut.solids.polygons].concat();
        shapes.remove(index);

        state.start = Arc::new(state.start_as_given());
        state.remove_body(id);
        state.departures.push(Departure { body: id, time: state.time, cannot_start: None });
        state.carry_flow_to(state.cut_by(shapes), &before);
        state.book_elastic_energy();
        state.earlier.last_step = None;
    }
    state
}
