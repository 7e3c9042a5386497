//! What checkpoints of earlier versions need in order to open.

use std::sync::Arc;

use crate::base::input::Table;
use crate::geometry::{CutGrid, polygon};
use crate::scene::file::migration;
use crate::scene::{BodySpec, GivenValues, Method, ProbeSpec, Scene, ShapeKind};
use crate::solver::body::{BodyId, add_driving_pressure};
use crate::solver::fem::Polynomials;
use crate::solver::state::Snapshot;

/// Before version 4, the pressure and the forces in a periodic channel left out the pressure that drives it.
pub fn include_the_drive(state: &mut Snapshot) {
    Arc::make_mut(&mut state.flow).driving_gradient = state.parameters.body_force();
    add_driving_pressure(&state.flow, &mut state.diagnostics.wrenches);
}

/// Before version 4 a chain did not remember how many vertices it was given, so it keeps as many as it has.
pub fn count_given_vertices(state: &mut Snapshot) {
    for body in state.bodies.elastic_mut() {
        body.given_mut().count = body.points().len();
    }
}

/// The ids of the run's membranes, those that have left included, in order.
fn all_membrane_ids(state: &Snapshot) -> Vec<u32> {
    let mut ids: Vec<u32> = state.bodies.membranes().iter().map(|membrane| membrane.id).collect();
    ids.extend(state.departures.iter().map(|departure| departure.body.table_and_id().1));
    ids.sort_unstable();
    ids
}

/// Gives the state a start made from the scene that it was opened from. `ids` are those of that scene's membranes.
/// A body that the scene does not account for starts as it is now.
pub fn adopt_start(state: &mut Snapshot, scene: &Scene, ids: &[u32]) {
    // Those versions gave every method the paper's vertices.
    let mut as_published = scene.parameters();
    as_published.solver.method = Method::Published;
    let grid = state.parameters.grid();
    let unknown = BodySpec::new(ShapeKind::Polygon);
    let mut start = Scene { membranes: Vec::new(), obstacles: Vec::new(), probes: Vec::new(), ..scene.clone() };
    for id in all_membrane_ids(state) {
        let given = ids.iter().position(|&known| known == id).and_then(|index| scene.membranes.get(index));
        let spec = match (state.bodies.membranes().into_iter().find(|membrane| membrane.id == id), given) {
            (None, None) => continue,
            (None, Some(spec)) => {
                BodySpec { material: GivenValues::of(spec.material.resolved(&scene.parameters())), ..spec.clone() }
            }
            (Some(membrane), given) => {
                // Those versions could give an id twice, so the area has to agree too.
                let describes_membrane = |spec: &&BodySpec| {
                    let has_its_area = |area: f64| {
                        [membrane.start_area, membrane.held_area].iter().any(|known| (area / known - 1.0).abs() < 1e-9)
                    };
                    spec.polygon(&as_published).is_ok_and(|vertices| has_its_area(polygon::signed_area(&vertices)))
                };
                let spec = given
                    .filter(describes_membrane)
                    .cloned()
                    .unwrap_or_else(|| membrane.restated(&unknown, &state.parameters));
                BodySpec { material: GivenValues::of(membrane.material), ..spec }
            }
        };
        start.add(BodyId::Membrane(id), |start| start.membranes.push(spec));
    }
    for obstacle in state.bodies.obstacles() {
        let given = scene.obstacles.get(obstacle.id as usize).unwrap_or(&unknown);
        start.add(BodyId::Obstacle(obstacle.id), |start| start.obstacles.push(obstacle.restated(given, grid)));
    }
    for probe in state.bodies.probes() {
        start.add(BodyId::Probe(probe.id), |start| start.probes.push(ProbeSpec { number: None, at: probe.at.into() }));
    }
    state.next_ids = start.unused_ids().into();
    state.start = Arc::new(start);
}

/// For a checkpoint of version 1 or 2, whose `start` is only the scene that the run was opened or last reset from.
pub(super) fn upgrade(state: &mut Snapshot) {
    let scene = state.start.clone();
    let ids = all_membrane_ids(state);
    // After a Reset, the scene's membranes had the ids of the run's, in order.
    let ids = if ids.len() == scene.membranes.len() { ids } else { scene.ids(Table::Membrane) };
    adopt_start(state, &scene, &ids);
}

/// Versions 1 and 2 store a solid part for each obstacle in a cell, after the cell's other parts. A cut grid has only
/// one solid part in a cell, so the extra ones are dropped.
pub(super) fn drop_extra_solid_parts(cut: &CutGrid, parts: &mut Vec<Polynomials>) {
    for in_cell in cut.obstacle_boundaries.chunk_by(|a, b| a.cell == b.cell) {
        let end = cut.parts_in(in_cell[0].cell).end;
        parts.drain(end.min(parts.len())..(end + in_cell.len() - 1).min(parts.len()));
    }
}

/// Checkpoints up to version 3 hold settings that no longer exist.
pub(super) fn drop_retired_keys(checkpoint: &mut serde_json::Value) {
    if let Some(serde_json::Value::Object(solver)) = checkpoint.pointer_mut("/parameters/solver") {
        solver.retain(|key, _| migration::retired_key(key).is_none());
    }
}

/// Version 1 gave its membranes no ids.
pub(super) fn number_membranes(checkpoint: &mut serde_json::Value) {
    let Some(serde_json::Value::Array(membranes)) = checkpoint.get_mut("membranes") else { return };
    for (index, membrane) in membranes.iter_mut().filter_map(|membrane| membrane.as_object_mut()).enumerate() {
        membrane.entry("id").or_insert(index.into());
    }
}

/// Up to version 3 only membranes and fibres left the scene, and a departure had an `id` and the switch `is_fibre`.
pub(super) fn name_departed_bodies(checkpoint: &mut serde_json::Value) {
    let Some(serde_json::Value::Array(departures)) = checkpoint.get_mut("departures") else { return };
    for departure in departures {
        let kind = if departure["is_fibre"] == true { "fibre" } else { "membrane" };
        *departure = serde_json::json!({ "body": { kind: departure["id"] }, "time": departure["time"] });
    }
}
