//! Making the membranes ready for a step: remeshing them, or only splitting their long edges.

use std::borrow::Cow;

use super::snapshot::Snapshot;
use super::touch::Touch;
use crate::body::membrane::Remesh;
use crate::contact::Repulsion;

use crate::input::limits;
use crate::scene::Method;

/// Remeshing may use up this share of the gap beside a vertex.
const SHARE_OF_GAP: f64 = 0.3;
/// An edge of so many cells is split even if that adds bending or contact energy, which is then booked as supplied.
const LONGEST_EDGE: f64 = 1.5;

/// With fewer vertices a drop needs a longer outline for its area. Remeshing may add this many cells to that length, and
/// the energy is then booked as supplied.
const DROP_ALLOWANCE: f64 = 0.1;

fn ready_to_remesh(state: &Snapshot, index: usize, repulsions: &[Repulsion], touch: Option<Touch>) -> Remesh {
    let membrane = state.membranes[index].clone();
    let h = state.parameters.grid().h();
    let first: usize = state.membranes[..index].iter().map(|earlier| earlier.vertices.len()).sum();
    let mut leeway = vec![SHARE_OF_GAP * 0.5 * h; membrane.vertices.len()];
    for repulsion in repulsions {
        if let Some(distance) = repulsion.vertex.checked_sub(first).and_then(|j| leeway.get_mut(j)) {
            *distance = distance.min(SHARE_OF_GAP * repulsion.gap.norm());
        }
    }
    let last = state.history.last_step.iter();
    let earlier =
        last.clone().map(|last| &last.polygons).chain(last.flat_map(|last| &last.older).map(|older| &older.polygons));
    let moves = earlier
        .map(|polygons| membrane.vertices.iter().zip(&polygons[index]).map(|(now, then)| now - then).collect())
        .collect();
    let held = match touch {
        Some(Touch::Pull { membrane: id, s, .. }) if id == membrane.id => Some(s),
        _ => None,
    };
    Remesh { membrane, moves, leeway, held, h }
}

/// The state with one membrane remeshed, unless that would add energy or make it touch something.
/// What it takes away counts as the scheme's loss.
fn with_remeshed(state: &Snapshot, index: usize, mut remesh: Remesh) -> Option<Snapshot> {
    let mut next = state.clone();
    let allowance = DROP_ALLOWANCE * state.parameters.grid().h() * state.membranes[index].material.tension;
    let mut allowed = state.membranes[index].elastic_energy() + allowance;
    // If the first try raises the contact energy, the second lowers the elastic energy to make up for it.
    for _ in 0..2 {
        remesh.relax_to(allowed);
        if remesh.membrane.elastic_energy() > allowed {
            return None;
        }
        next.membranes[index].clone_from(&remesh.membrane);
        next.diagnostics.elastic_energy = next.elastic_energy();
        next.diagnostics.contact_energy = next.contact_energy();
        let excess = next.energy() - state.energy() - allowance;
        if excess <= 0.0 {
            next.totals.supplied += (excess + allowance).max(0.0);
            for (earlier, moves) in next.history.polygons_of(index).zip(&remesh.moves) {
                *earlier = remesh.membrane.vertices.iter().zip(moves).map(|(vertex, by)| vertex - by).collect();
            }
            let keeps_area = (remesh.membrane.area() / remesh.membrane.held_area - 1.0).abs() < 1e-12;
            return (keeps_area && next.find_contact(&next.polygons()).is_none()).then_some(next);
        }
        allowed = remesh.membrane.elastic_energy() - 1.5 * excess;
    }
    None
}

pub(super) fn prepared(start: &Snapshot, touch: Option<Touch>) -> Cow<'_, Snapshot> {
    let (solver, h) = (start.parameters.solver, start.parameters.grid().h());
    let mut state = Cow::Borrowed(start);
    if solver.uses_remeshing() {
        let repulsions = if start.diagnostics.contact_energy > 0.0 { start.repulsions() } else { Vec::new() };
        for index in 0..start.membranes.len() {
            let mut remesh = ready_to_remesh(start, index, &repulsions, touch);
            if remesh.improve(limits::VERTICES.saturating_sub(state.vertex_count()))
                && let Some(next) = with_remeshed(&state, index, remesh)
            {
                state = Cow::Owned(next);
            }
        }
    }
    let longest = if solver.uses_remeshing() { LONGEST_EDGE * h } else { h };
    for index in 0..state.membranes.len() {
        if solver.method == Method::Conservative && state.membranes[index].has_overstretched_edge(longest) {
            state.to_mut().split_long_edges(index);
        }
    }
    state
}
