//! Making the membranes and fibres ready for a step: remeshing them, or only splitting their long edges.

use std::borrow::Cow;

use super::touch::Touch;
use crate::base::input::limits;
use crate::scene::Method;
use crate::solver::body::{Elastic, Remesh};
use crate::solver::contact::Repulsion;
use crate::solver::state::Snapshot;

/// Remeshing may use up this share of the gap beside a vertex.
const SHARE_OF_GAP: f64 = 0.3;
/// An edge of so many cells is split even if that adds bending or contact energy, which is then booked as supplied.
const LONGEST_EDGE: f64 = 1.5;

/// With fewer vertices a drop needs a longer outline for its area. Remeshing may add this many cells to that length, and
/// the energy is then booked as supplied.
const DROP_ALLOWANCE: f64 = 0.1;

/// The `body` is the one with this `index` among the [elastic ones](Snapshot::elastic_bodies).
fn ready_to_remesh<Chain: Elastic>(
    state: &Snapshot,
    (index, body): (usize, Chain),
    repulsions: &[Repulsion],
    touch: Option<Touch>,
) -> Remesh<Chain> {
    let h = state.parameters.grid().h();
    let first: usize = state.elastic_bodies().take(index).map(|earlier| earlier.points().len()).sum();
    let mut leeway = vec![SHARE_OF_GAP * 0.5 * h; body.points().len()];
    for repulsion in repulsions {
        if let Some(distance) = repulsion.vertex.checked_sub(first).and_then(|j| leeway.get_mut(j)) {
            *distance = distance.min(SHARE_OF_GAP * repulsion.gap.norm());
        }
    }
    let last = state.history.last_step.iter();
    let earlier =
        last.clone().map(|last| &last.polygons).chain(last.flat_map(|last| &last.older).map(|older| &older.polygons));
    let moves = earlier
        .map(|polygons| body.points().iter().zip(&polygons[index]).map(|(now, then)| now - then).collect())
        .collect();
    let held = match touch {
        Some(Touch::Pull { body: id, s, .. }) if id == body.id() => Some(s),
        _ => None,
    };
    Remesh { body, moves, leeway, held, h }
}

/// The state with one body remeshed, unless that would add energy or make it touch something. What it takes away counts
/// as the scheme's loss. `place` finds the body in a state.
fn with_remeshed<Chain: Elastic + Clone>(
    state: &Snapshot,
    index: usize,
    mut remesh: Remesh<Chain>,
    place: impl Fn(&mut Snapshot) -> &mut Chain,
) -> Option<Snapshot> {
    remesh.improve(limits::VERTICES.saturating_sub(state.vertex_count())).then_some(())?;
    let (mut next, tension) = (state.clone(), state.membranes.get(index).map_or(0.0, |it| it.material.tension));
    let allowance = DROP_ALLOWANCE * state.parameters.grid().h() * tension;
    let mut allowed = place(&mut next).energy() + allowance;
    // If the first try raises the contact energy, the second lowers the elastic energy to make up for it.
    for _ in 0..2 {
        remesh.relax_to(allowed);
        if remesh.body.energy() > allowed {
            return None;
        }
        place(&mut next).clone_from(&remesh.body);
        next.diagnostics.kinetic_energy =
            state.diagnostics.kinetic_energy + (next.kinetic_energy_of_bodies() - state.kinetic_energy_of_bodies());
        next.diagnostics.elastic_energy = next.elastic_energy();
        next.diagnostics.contact_energy = next.contact_energy();
        let excess = next.energy() - state.energy() - allowance;
        if excess <= 0.0 {
            next.totals.supplied += (excess + allowance).max(0.0);
            for (earlier, moves) in next.history.polygons_of(index).zip(&remesh.moves) {
                *earlier = remesh.body.points().iter().zip(moves).map(|(vertex, by)| vertex - by).collect();
            }
            let keeps_area = next.membranes.get(index).is_none_or(|it| (it.area() / it.held_area - 1.0).abs() < 1e-12);
            return (keeps_area && next.find_contact(&next.polygons()).is_none()).then_some(next);
        }
        allowed = remesh.body.energy() - 1.5 * excess;
    }
    None
}

pub fn prepared(start: &Snapshot, touch: Option<Touch>) -> Cow<'_, Snapshot> {
    let (solver, h) = (start.parameters.solver, start.parameters.grid().h());
    let mut state = Cow::Borrowed(start);
    if solver.uses_remeshing() {
        let repulsions = if start.diagnostics.contact_energy > 0.0 { start.repulsions() } else { Vec::new() };
        for index in 0..start.elastic_count() {
            let remeshed = match index.checked_sub(start.membranes.len()) {
                None => {
                    let remesh = ready_to_remesh(start, (index, start.membranes[index].clone()), &repulsions, touch);
                    with_remeshed(&state, index, remesh, |state| &mut state.membranes[index])
                }
                Some(fibre) => {
                    let remesh = ready_to_remesh(start, (index, start.fibres[fibre].clone()), &repulsions, touch);
                    with_remeshed(&state, index, remesh, |state| &mut state.fibres[fibre])
                }
            };
            state = remeshed.map_or(state, Cow::Owned);
        }
    }
    let longest = if solver.uses_remeshing() { LONGEST_EDGE * h } else { h };
    for index in (0..state.elastic_count()).filter(|_| solver.method == Method::Conservative) {
        if state.elastic_bodies().nth(index).is_some_and(|body| body.has_overstretched_edge(longest)) {
            state.to_mut().split_long_edges(index);
        }
    }
    state
}
