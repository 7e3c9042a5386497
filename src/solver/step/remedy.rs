//! What to try after an attempt has tangled a membrane, crossed a wall or raised the energy.

use super::attempt::Attempt;
use super::plan::{Plan, Remedy};
use super::stop::Stop;
use crate::scene::Order;
use crate::solver::contact::Cushion;
use crate::solver::state::Snapshot;

/// How many times stiffer than its surroundings a cushion is, in each round of them. The softest disturbs the flow least.
const CUSHION_DOMINANCE: [f64; 3] = [1e2, 1e3, 1e4];
/// A gap that closes by more cells than this in one solve calls for a shorter step, and not for a cushion.
const FASTEST_HELD: f64 = 1.0;
/// A failed attempt is followed by one this much as long. Halving would waste solves when Δt is far too long.
pub const SHORTENING: f64 = 0.25;
/// A step that needs more solves than this, or a smaller share of Δt, is not going to succeed.
const MOST_SOLVES: u32 = 200;
const SHORTEST_SHARE: f64 = 1e-9;

/// The remedies in order, from the cheapest.
pub fn first_that_applies(plan: &Plan, state: &Snapshot, attempt: &Attempt, stop: &Stop) -> Option<Remedy> {
    let has_solves_left = plan.solves_in_trouble < MOST_SOLVES;
    let shorter = SHORTENING * attempt.dt;
    if attempt.order == Order::Second
        || (!attempt.is_cautious && state.bodies.elastic().any(|body| body.has_a_cautious_form()))
    {
        // A cautious step of backward Euler cannot raise the energy, while BDF2 can.
        Some(Remedy::BeCautious)
    } else if has_solves_left && let Some(cushions) = cushions_against(stop, state, attempt.dt, plan) {
        // The grid cannot show the thin film of fluid that would keep two surfaces apart, however short the step.
        Some(Remedy::HoldGapsOpen(cushions))
    } else if has_solves_left && shorter > SHORTEST_SHARE * plan.length {
        // The grid is cut where the membranes were, which is a poor guess if they move far.
        Some(Remedy::Shorten(shorter))
    } else if attempt.penalties == Order::Second {
        // The light ghost penalty of second order may hold a sliver too loosely.
        Some(Remedy::StartAgainWithFirmerPenalties)
    } else {
        None
    }
}

/// The stiffness at which a spring between two vertices resists about as much as the fluid and the membranes do.
fn natural_stiffness(state: &Snapshot, dt: f64) -> f64 {
    let coefficients = state.coefficients(dt);
    let fluid = (0..coefficients.mu.len()).map(|region| coefficients.velocity_scale(region) / dt);
    let springs = state.bodies.elastic().flat_map(|body| body.springs()).map(|spring| spring.stiffness);
    let masses = state.bodies.iter().map(|body| body.vertex_mass(&state.parameters) / (dt * dt));
    fluid.chain(springs).chain(masses).fold(0.0, f64::max)
}

/// A spring for each gap that the failed attempt closed, or nearly closed. `None` if springs would not help.
fn cushions_against(stop: &Stop, state: &Snapshot, dt: f64, plan: &Plan) -> Option<Vec<Cushion>> {
    let positions = &stop.failed_positions;
    if !state.parameters.solver.uses_contact() || !state.has_yielding_bodies() || positions.len() != state.bodies.len()
    {
        return None;
    }
    let stiffness = CUSHION_DOMINANCE.get(plan.cushion_rounds)? * natural_stiffness(state, dt);
    let outlines = state.outlines(&state.bodies.shapes());
    let mut collisions = outlines.collisions(positions, dt);
    if collisions.is_empty() {
        collisions = outlines.near_misses(positions, state.repulsions_at(positions));
    }
    let is_slow = collisions.iter().all(|collision| collision.closing <= FASTEST_HELD * state.parameters.grid().h());
    (is_slow && !collisions.is_empty())
        .then(|| collisions.iter().map(|collision| collision.cushion(stiffness)).collect())
}

#[test]
fn before_it_gives_up_a_second_order_run_starts_the_step_again_with_the_penalties_of_first_order() {
    let state = Snapshot::new(&crate::scene::Scene::preset("ellipse").unwrap()).unwrap();
    let stop = Stop::new(super::stop::StepFailure::EnergyRose, &state, None);
    let mut plan = Plan::new(&state, false, None);
    let mut attempts = Vec::new();
    while let Ok(attempt) = plan.next_attempt(&state) {
        attempts.push((attempt.dt, attempt.penalties));
        let Some(remedy) = first_that_applies(&plan, &state, &attempt, &stop) else { break };
        plan.apply(remedy, &state);
    }
    let (light, firm) = attempts.split_at(attempts.len() / 2);
    assert!(light.iter().all(|it| it.1 == Order::Second) && firm.iter().all(|it| it.1 == Order::First), "{attempts:?}");
    assert!(firm[0].0 == state.parameters.solver.dt && firm[firm.len() - 1].0 < 1e-8 * firm[0].0, "{attempts:?}");
}
