//! Making the membranes and fibres ready for a step: remeshing them, or only splitting their long edges.

use std::borrow::Cow;

use super::sources::Touch;
use crate::base::input::limits;
use crate::geometry::Point;
use crate::scene::Method;
use crate::solver::body::{AnyBody, Remesh, Surroundings, relax_to};
use crate::solver::contact::Repulsion;
use crate::solver::state::Snapshot;

/// An edge of so many cells is split even if that adds bending or contact energy, which is then booked as supplied.
const LONGEST_EDGE: f64 = 1.5;
/// Remeshing adds vertices up to this number in all. The rest of the limit is kept for such edges.
const MOST_VERTICES: usize = limits::VERTICES / 2;
/// The share of an energy that is round-off.
const ROUND_OFF: f64 = 1e-14;
/// A body pays this many times for a rise in its contact energy, since paying moves it again.
const OVERPAYMENT: f64 = 1.5;

/// One body with new vertices.
struct Proposal {
    index: usize,
    body: AnyBody,
    moves: Vec<Vec<Point>>,
}

impl Proposal {
    /// How much more energy it holds than the body that it would replace, without that of contact.
    fn gain(&self, state: &Snapshot) -> f64 {
        let energy = |body: &AnyBody| body.energy() + body.kinetic_energy(&state.parameters, 0);
        energy(&self.body) - energy(&state.bodies[self.index])
    }

    /// Relaxes it until it holds this `debt` less than the body that it would replace. Returns whether that worked.
    fn pay(&mut self, debt: f64, state: &Snapshot) -> bool {
        let most = self.body.energy() - self.gain(state) - debt + ROUND_OFF * self.body.energy();
        let Some(body) = self.body.elastic_mut() else { return false };
        relax_to(body, most, state.parameters.grid().h()) && body.has_kept_its_area()
    }
}

/// The narrowest gap that is held open beside each vertex of each body.
fn gaps(state: &Snapshot, repulsions: &[Repulsion]) -> Vec<f64> {
    let mut gaps = vec![f64::INFINITY; state.bodies.iter().map(|body| body.outline().len()).sum()];
    for repulsion in repulsions {
        gaps[repulsion.vertex] = gaps[repulsion.vertex].min(repulsion.gap.norm());
    }
    gaps
}

/// New vertices for the body with this `index`, if it needs them and can have them with no more energy.
fn proposal(state: &Snapshot, index: usize, surroundings: &Surroundings<'_>, spare: usize) -> Option<Proposal> {
    let old = state.bodies[index].elastic()?;
    // A polygon with fewer vertices is longer for its area. If it cannot pay for that, it keeps as many as it has.
    for fewest in [old.given().count, old.points().len()] {
        let mut body = state.bodies[index].clone();
        let mut remesh = Remesh { body: body.elastic_mut()?, moves: state.moves_of(index), spare };
        if !remesh.improve(surroundings, fewest) {
            break;
        }
        let mut proposal = Proposal { index, moves: remesh.moves, body };
        if proposal.pay(0.0, state) {
            return Some(proposal);
        } else if proposal.body.points().len() >= old.points().len() {
            break;
        }
    }
    None
}

/// The same for every body.
fn proposals(state: &Snapshot, gaps: &[f64], touch: Option<Touch>) -> Vec<Proposal> {
    let mut spare = MOST_VERTICES.saturating_sub(state.vertex_count());
    let mut first_vertex = 0;
    let mut proposals = Vec::new();
    for (index, old) in state.bodies.elastic().enumerate() {
        let surroundings = Surroundings {
            gaps: &gaps[first_vertex..],
            held: match touch {
                Some(Touch::Pull { body, s, .. }) if body == old.id() => Some(s),
                _ => None,
            },
            h: state.parameters.grid().h(),
            mu: state.parameters.fluid.mu,
            density: state.parameters.fluid.density,
            speed: state.diagnostics.max_speed,
            dt: state.diagnostics.dt,
        };
        if let Some(proposal) = proposal(state, index, &surroundings, spare) {
            spare = spare + old.points().len() - proposal.body.points().len();
            proposals.push(proposal);
        }
        first_vertex += old.points().len();
    }
    proposals
}

/// The state with these bodies, and its repulsions.
fn adopted(state: &Snapshot, proposals: &[Proposal]) -> (Snapshot, Vec<Repulsion>) {
    let mut next = state.clone();
    for Proposal { index, body, moves } in proposals {
        next.bodies[*index] = body.clone();
        next.set_moves_of(*index, moves);
    }
    let repulsions = next.repulsions();
    next.diagnostics.kinetic_energy += next.kinetic_energy_of_bodies(0) - state.kinetic_energy_of_bodies(0);
    next.diagnostics.elastic_energy = next.elastic_energy();
    next.diagnostics.contact_energy = repulsions.iter().fold(0.0, |sum, repulsion| sum + repulsion.energy());
    (next, repulsions)
}

/// The energy of the repulsions that the body with this `index` has a part in.
fn contact_energy_of(index: usize, repulsions: &[Repulsion]) -> f64 {
    let has_a_part = |repulsion: &&Repulsion| repulsion.bodies.0 == index || repulsion.bodies.1 == Some(index);
    repulsions.iter().filter(has_a_part).map(Repulsion::energy).sum()
}

/// The state remeshed, unless that would add energy or make two things touch. What it takes away counts as the scheme's loss.
fn improved(state: &Snapshot, touch: Option<Touch>) -> Option<Snapshot> {
    let old_repulsions = if state.diagnostics.contact_energy > 0.0 { state.repulsions() } else { Vec::new() };
    let mut proposals = proposals(state, &gaps(state, &old_repulsions), touch);
    // Where new vertices raise the contact energy, their body first tries to pay for that, and then does without them.
    for may_pay in [true, false, false] {
        if proposals.is_empty() {
            break;
        }
        let (mut next, repulsions) = adopted(state, &proposals);
        let rise = |index: usize| contact_energy_of(index, &repulsions) - contact_energy_of(index, &old_repulsions);
        // A drop's vertices slide out of a gap and take its repulsion with them. Putting them back counts as supplied.
        let is_a_drop = |index: usize| state.bodies[index].elastic().is_some_and(|body| body.is_a_drop());
        let put_back: f64 = proposals.iter().filter(|it| is_a_drop(it.index)).map(|it| rise(it.index).max(0.0)).sum();
        let excess = next.energy() - state.energy();
        if excess <= put_back + 2.0 * ROUND_OFF * state.energy() {
            next.totals.supplied += excess.max(0.0).min(put_back);
            return next.find_contact(&next.bodies.shapes()).is_none().then_some(next);
        }
        proposals.retain_mut(|proposal| {
            let rise = rise(proposal.index);
            let is_paid = is_a_drop(proposal.index) || rise + proposal.gain(state) <= 0.0;
            is_paid || (may_pay && proposal.pay(OVERPAYMENT * rise, state))
        });
    }
    None
}

/// The state with the edges of its elastic bodies made fit for a step.
pub fn remeshed(start: &Snapshot, touch: Option<Touch>) -> Cow<'_, Snapshot> {
    let solver = start.parameters.solver;
    let mut longest = start.parameters.grid().h();
    let mut state = Cow::Borrowed(start);
    if solver.uses_remeshing() {
        longest *= LONGEST_EDGE;
        if let Some(next) = improved(start, touch) {
            state = Cow::Owned(next);
        }
    }
    if solver.method == Method::Conservative {
        for index in 0..start.bodies.len() {
            if state.bodies[index].elastic().is_some_and(|body| body.has_overstretched_edge(longest)) {
                state.to_mut().split_long_edges(index);
            }
        }
    }
    state
}
