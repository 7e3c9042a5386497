//! Redoing a step in smaller ones when it would tangle a membrane, cross a wall or raise the energy.

use std::borrow::Cow;
use std::sync::atomic::Ordering;

use super::film;
use super::formula::TimeFormula;
use super::remeshing::prepared;
use super::stop::StepFailure;
use super::{Snapshot, Stepper, Stop};
use crate::contact::Cushion;
use crate::geometry::{Point, polygon};
use crate::membrane::Membrane;

/// The bounds on one step: its solves, and its finest division, 2⁻³⁰ Δt.
const MOST_SOLVES: u32 = 200;
const TICKS: u64 = 1 << 30;
/// How often a solve is tried again with more gaps held open.
const MOST_HOLDS: u32 = 3;
/// How many times stiffer than its surroundings a cushion is in each of those tries, and a dashpot in all.
const CUSHION_DOMINANCE: [f64; MOST_HOLDS as usize] = [1e2, 1e3, 1e4];
const DASHPOT_DOMINANCE: f64 = 1e4;
/// A gap that closes by more cells than this in one solve calls for a shorter one, and not for a cushion.
const FASTEST_HELD: f64 = 1.0;

/// The longest of the smaller steps. A driven flow never comes to rest, so in one the walls may move only an eighth
/// of the box, as far as 64 steps allow.
fn longest_part(start: &Snapshot) -> u64 {
    let (walls, dt) = (start.parameters.walls, start.parameters.solver.dt);
    let size = start.parameters.grid().size();
    let travel = dt * walls.top_speed(size) / size.y;
    TICKS / ((8.0 * travel).clamp(1.0, 64.0) as u64).next_power_of_two()
}

/// Whether one solve raised the energy by more than what was supplied and what round-off can explain.
pub(super) fn has_made_energy(before: &Snapshot, after: &Snapshot) -> bool {
    // Near its rest length a membrane's energy is a small difference of terms of this size.
    let gross = |membrane: &Membrane| membrane.material.kappa * polygon::perimeter(&membrane.vertices).powi(2);
    let work = (after.totals.supplied - before.totals.supplied).abs();
    let round_off = 1e-12 * before.energy() + 1e-9 * work + 1e-15 * before.membranes.iter().map(gross).sum::<f64>();
    after.diagnostics.unexplained_rise > round_off
}

/// The stiffness at which a spring between two vertices resists about as much as the fluid and the membranes do.
fn natural_stiffness(state: &Snapshot, dt: f64) -> f64 {
    let coefficients = state.coefficients(dt);
    let fluid = (0..=state.membranes.len()).map(|region| coefficients.velocity_scale(region) / dt);
    let springs = state.membranes.iter().flat_map(Membrane::springs).map(|spring| spring.stiffness);
    fluid.chain(springs).fold(0.0, f64::max)
}

/// What might save a solve that put the membranes at `failed_positions`, and has been tried with cushions `tries` times.
fn cushions_against(state: &Snapshot, failed_positions: &[Vec<Point>], dt: f64, tries: u32) -> Vec<Cushion> {
    if failed_positions.len() != state.membranes.len() || tries >= MOST_HOLDS {
        return Vec::new();
    }
    if !state.parameters.solver.uses_contact() {
        let films = if dt < state.parameters.solver.dt { film::draining(state, failed_positions) } else { Vec::new() };
        let stiffness = DASHPOT_DOMINANCE * natural_stiffness(state, dt);
        return films.iter().map(|film| film.dashpot(stiffness)).collect();
    }
    let outlines = state.outlines(&state.polygons());
    let mut collisions = outlines.collisions(failed_positions);
    if collisions.is_empty() {
        collisions = outlines.near_misses(failed_positions, state.outlines(failed_positions).repulsions());
    }
    if collisions.iter().any(|collision| collision.closing > FASTEST_HELD * state.parameters.grid().h()) {
        return Vec::new();
    }
    let stiffness = CUSHION_DOMINANCE[tries as usize] * natural_stiffness(state, dt);
    collisions.iter().map(|collision| collision.cushion(stiffness)).collect()
}

/// Advances by Δt at first order. A failed solve is tried again with its closing gaps held open, or else at a quarter of
/// its length. A good one doubles the next.
pub(super) fn advance(stepper: &mut Stepper, start: &Snapshot) -> Result<Snapshot, Stop> {
    let mut state = prepared(start, stepper.touch);
    let (mut left, mut length) = (TICKS, TICKS);
    let mut solves = 0;
    let mut parts = 0;
    let mut residual = 0.0f64;
    let mut last_stop = None;
    let (mut held, mut tries): (Vec<Cushion>, u32) = (Vec::new(), 0);
    loop {
        let dt = start.parameters.solver.dt * (length as f64 / TICKS as f64);
        let outcome = stepper.solve(&TimeFormula::first_order(&state, dt), &held);
        let outcome = outcome.and_then(|next| match has_made_energy(&state, &next) {
            true => Err(Stop::new(StepFailure::EnergyRose, &state, Some(&next))),
            false => Ok(next),
        });
        solves += 1;
        let more = outcome.as_ref().err().map(|stop| cushions_against(&state, &stop.failed_positions, dt, tries));
        match more.filter(|more| !more.is_empty()) {
            Some(more) => (held, tries) = ([held, more].concat(), tries + 1),
            None => (held, tries) = (Vec::new(), 0),
        }
        match outcome {
            Ok(mut next) => {
                parts += 1;
                residual = residual.max(next.diagnostics.residual);
                left -= length;
                if left == 0 {
                    next.diagnostics.substeps = parts;
                    next.diagnostics.residual = residual;
                    return Ok(next);
                }
                state = Cow::Owned(prepared(&next, stepper.touch).into_owned());
                length = left.min(2 * length).min(longest_part(start));
            }
            Err(stop) => {
                last_stop = Some(stop);
                if tries == 0 {
                    length = (length / 4).min(longest_part(start));
                }
            }
        }
        let is_hopeless = length == 0 || solves >= MOST_SOLVES || stepper.is_abandoned.load(Ordering::Relaxed);
        if let Some(stop) = last_stop.take_if(|_| is_hopeless) {
            return Err(stop.with_remark("Smaller steps did not help."));
        }
    }
}
