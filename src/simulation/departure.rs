//! A membrane that reaches an open end leaves the scene. It stays in the start, so Reset brings it back.

use std::sync::Arc;

use super::snapshot::{Departure, Snapshot};
use crate::body::Body;
use crate::scene::GivenValues;

/// The state without the membranes that have reached an open end. The energy that they take is booked as supplied.
pub(super) fn after_departures(mut state: Snapshot) -> Snapshot {
    let grid = state.parameters.grid();
    while let Some(index) = state.membranes.iter().position(|membrane| grid.is_left_by(&membrane.vertices)) {
        let (old_ids, mut polygons) = (state.membrane_ids(), state.flow.cut.polygons.clone());
        let membrane = state.membranes.remove(index);
        polygons.remove(index);
        if let Some(place) = state.start.index_of(membrane.id()) {
            Arc::make_mut(&mut state.start).membranes[place].material = GivenValues::of(membrane.material);
        }
        state.departures.push(Departure { id: membrane.id, time: state.time });
        state.carry_flow_to(state.cut_by(polygons), &old_ids);
        state.book_elastic_energy();
        state.history.last_step = None;
    }
    state
}
