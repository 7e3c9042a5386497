//! Making the membranes and fibres ready for a step: remeshing them, or only splitting their long edges.

use std::borrow::Cow;

use super::sources::Touch;
use crate::base::input::limits;
use crate::geometry::Point;
use crate::scene::Method;
use crate::solver::body::{Remesh, relax_to};
use crate::solver::contact::Repulsion;
use crate::solver::state::Snapshot;

/// Remeshing may use up this share of the gap beside a vertex.
const SHARE_OF_GAP: f64 = 0.3;
/// An edge of so many cells is split even if that adds bending or contact energy, which is then booked as supplied.
const LONGEST_EDGE: f64 = 1.5;

/// With fewer vertices a drop needs a longer outline for its area. Remeshing may add this many cells to that length, and
/// the energy is then booked as supplied.
const DROP_ALLOWANCE: f64 = 0.1;

/// How far each vertex of the body with this `index` may be moved or cut off without coming near anything.
fn leeway(state: &Snapshot, index: usize, repulsions: &[Repulsion]) -> Vec<f64> {
    let first: usize = state.bodies[..index].iter().map(|earlier| earlier.outline().len()).sum();
    let mut leeway = vec![SHARE_OF_GAP * 0.5 * state.parameters.grid().h(); state.bodies[index].outline().len()];
    for repulsion in repulsions.iter().filter(|repulsion| repulsion.bodies.0 == index) {
        let distance = &mut leeway[repulsion.vertex - first];
        *distance = distance.min(SHARE_OF_GAP * repulsion.gap.norm());
    }
    leeway
}

/// The state with one body remeshed, unless that would add energy or make it touch something. What it takes away counts
/// as the scheme's loss.
fn with_remeshed(state: &Snapshot, index: usize, leeway: Vec<f64>, touch: Option<Touch>) -> Option<Snapshot> {
    let h = state.parameters.grid().h();
    let old = state.bodies[index].elastic()?;
    let moves_since =
        |polygons: &[Vec<Point>]| old.points().iter().zip(&polygons[index]).map(|(now, then)| now - then).collect();
    let mut moves = Vec::new();
    if let Some(last) = &state.earlier.last_step {
        moves.push(moves_since(&last.polygons));
        moves.extend(last.older.iter().map(|older| moves_since(&older.polygons)));
    }
    let held = match touch {
        Some(Touch::Pull { body, s, .. }) if body == old.id() => Some(s),
        _ => None,
    };
    let mut body = state.bodies[index].clone();
    let mut remesh = Remesh { body: body.elastic_mut()?, moves, leeway, held, h };
    if !remesh.improve(limits::VERTICES.saturating_sub(state.vertex_count())) {
        return None;
    }
    let moves = remesh.moves;

    let mut next = state.clone();
    next.bodies[index] = body;
    let allowance = DROP_ALLOWANCE * h * old.surface_tension();
    let mut allowed = old.energy() + allowance;
    // If the first try raises the contact energy, the second lowers the elastic energy to make up for it.
    for _ in 0..2 {
        relax_to(next.bodies[index].elastic_mut()?, allowed, h);
        let new = next.bodies[index].elastic()?;
        if new.energy() > allowed {
            return None;
        }
        next.diagnostics.kinetic_energy =
            state.diagnostics.kinetic_energy + (next.kinetic_energy_of_bodies(0) - state.kinetic_energy_of_bodies(0));
        next.diagnostics.elastic_energy = next.elastic_energy();
        next.diagnostics.contact_energy = next.contact_energy();
        let excess = next.energy() - state.energy() - allowance;
        if excess <= 0.0 {
            next.totals.supplied += (excess + allowance).max(0.0);
            for (earlier, moves) in next.earlier.polygons_of(index).into_iter().zip(&moves) {
                *earlier = new.points().iter().zip(moves).map(|(vertex, by)| vertex - by).collect();
            }
            let is_sound = new.has_kept_its_area() && next.find_contact(&next.bodies.shapes()).is_none();
            return is_sound.then_some(next);
        }
        allowed = new.energy() - 1.5 * excess;
    }
    None
}

/// The state with the edges of its elastic bodies made fit for a step.
pub fn remeshed(start: &Snapshot, touch: Option<Touch>) -> Cow<'_, Snapshot> {
    let solver = start.parameters.solver;
    let count = start.bodies.elastic().count();
    let mut longest = start.parameters.grid().h();
    let mut state = Cow::Borrowed(start);
    if solver.uses_remeshing() {
        longest *= LONGEST_EDGE;
        let repulsions = if start.diagnostics.contact_energy > 0.0 { start.repulsions() } else { Vec::new() };
        for index in 0..count {
            if let Some(next) = with_remeshed(&state, index, leeway(start, index, &repulsions), touch) {
                state = Cow::Owned(next);
            }
        }
    }
    if solver.method == Method::Conservative {
        for index in 0..count {
            if state.bodies[index].elastic().is_some_and(|body| body.has_overstretched_edge(longest)) {
                state.to_mut().split_long_edges(index);
            }
        }
    }
    state
}
