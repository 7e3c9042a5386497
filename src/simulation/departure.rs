//! A membrane or a fibre that reaches an open end leaves the scene. It stays in the start, so Reset brings it back.

use std::sync::Arc;

use super::snapshot::{Departure, Snapshot};
use crate::body::Body;
use crate::scene::GivenValues;

/// The state without the bodies that have reached an open end. The energy that they take is booked as supplied.
pub(super) fn after_departures(mut state: Snapshot) -> Snapshot {
    let grid = state.parameters.grid();
    loop {
        let Some(index) = state.elastic_bodies().position(|body| grid.is_left_by(body.points())) else { return state };
        let (old_ids, mut polygons) =
            (state.membrane_ids(), [&state.flow.cut.polygons[..], &state.flow.cut.fibres].concat());
        polygons.remove(index);
        let fibre = index.checked_sub(state.membranes.len());
        let id = match fibre {
            Some(fibre) => {
                state.start = Arc::new(state.start_scene());
                state.fibres.remove(fibre).id
            }
            None => {
                let membrane = state.membranes.remove(index);
                if let Some(place) = state.start.index_of(membrane.id()) {
                    Arc::make_mut(&mut state.start).membranes[place].material = GivenValues::of(membrane.material);
                }
                membrane.id
            }
        };
        state.departures.push(Departure { id, time: state.time, is_fibre: fibre.is_some() });
        state.carry_flow_to(state.cut_by(polygons), &old_ids);
        state.book_elastic_energy();
        state.history.last_step = None;
    }
}
