//! A body that goes out by an open end leaves the scene. It stays in the start, so Reset brings it back.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::snapshot::Snapshot;
use crate::base::input::limits;
use crate::geometry::Footing;
use crate::scene::is_wholly_outside;
use crate::solver::body::{Body, BodyId};

/// A body that is in the start, and not in the scene.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Departure {
    pub body: BodyId,
    pub time: f64,
    /// For a body that Reset found no place for, the rule that it broke. Any other has left by an open end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cannot_start: Option<String>,
}

impl Departure {
    pub fn note(&self) -> String {
        let mut name = self.body.to_string();
        name[..1].make_ascii_uppercase();
        match &self.cannot_start {
            Some(rule) => format!("{name} cannot start, and is left out: {rule}."),
            None => format!("{name} reached an open end and left the scene at t = {}.", limits::rounded(self.time)),
        }
    }
}

/// A membrane or a fibre leaves as soon as it reaches an open end. A free obstacle leaves once all of it is outside, unless
/// a spring holds it. By then any fibre that stood on it has left.
fn next_to_leave(state: &Snapshot) -> Option<BodyId> {
    let grid = state.parameters.grid();
    for body in state.elastic_bodies() {
        if grid.is_left_by(body.points()) {
            return Some(body.id());
        }
    }
    for obstacle in &state.obstacles {
        if obstacle.mounting.free && !obstacle.mounting.may_come_back() && is_wholly_outside(grid, &obstacle.vertices) {
            return Some(obstacle.id());
        }
    }
    None
}

/// A fibre knows the obstacle that it stands on by its index, which falls by one when an earlier obstacle is `removed`.
fn renumber_footings(state: &mut Snapshot, removed: usize) {
    for mount in state.fibres.iter_mut().flat_map(|fibre| &mut fibre.mounts) {
        match &mut mount.footing {
            Some(Footing::Obstacle { index, .. }) if *index > removed => *index -= 1,
            Some(Footing::Obstacle { index, .. }) if *index == removed => mount.footing = None,
            _ => {}
        }
    }
}

/// The state without the bodies that have gone out by an open end. The energy that they take is booked as supplied.
pub fn after_departures(mut state: Snapshot) -> Snapshot {
    while let Some(body) = next_to_leave(&state) {
        // The flow stays on the shapes that it was solved on, less the one that leaves.
        let cut = &state.flow.cut;
        let mut shapes = Vec::new();
        let solved_on = cut.polygons.iter().chain(&cut.fibres).chain(&cut.solids.polygons);
        for ((_, known), points) in state.bodies().zip(solved_on) {
            if known.id() != body {
                shapes.push(points.clone());
            }
        }

        let old_ids = state.membrane_ids();
        state.start = Arc::new(state.start_as_given());
        if let (BodyId::Obstacle(_), Some(index)) = (body, state.index_of_body(body)) {
            renumber_footings(&mut state, index);
        }
        state.remove_body(body);
        state.departures.push(Departure { body, time: state.time, cannot_start: None });
        state.carry_flow_to(state.cut_by(shapes), &old_ids);
        state.book_elastic_energy();
        state.history.last_step = None;
    }
    state
}
