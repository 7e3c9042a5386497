//! Step control: estimating the error that a solve has made, and the length of step that would meet the tolerance.
//!
//! The new values are compared with the polynomial through the last ones: a line at first order, and a parabola at
//! second. The local error is the share τ/(τ + span) of the difference, where the span runs from the oldest of those
//! values to the new one. For BDF2 at even steps that is 2/11.

use super::{convective, foresight};
use crate::geometry::Point;
use crate::scene::{Order, Parameters, table};
use crate::solver::fem::Flow;
use crate::solver::state::{LastStep, OlderState, Snapshot};
use crate::solver::step::bdf::Bdf;

/// Steps aim at this share of the length that would just do, so that few are rejected.
const SAFETY: f64 = 0.9;
/// A step is at most twice as long as the last, which keeps BDF2 stable, and at least this share as long.
const MOST_GROWTH: f64 = 2.0;
const MOST_SHRINKING: f64 = 0.05;
/// If no body moves, steps of one length share their factors. So the step then grows only if it can by this factor.
const WORTH_A_NEW_MATRIX: f64 = 1.5;
/// A step of this share of the shortest Δt is accepted whatever its error, which is then that of the grid.
const SHORTEST_SHARE: f64 = 0.01;

/// A flow under this share of the scene's usual speed is as good as at rest, as in the far tail of a pulse.
const SLOWEST_SHARE: f64 = 1e-6;

/// The velocity at the middle of each cell.
fn velocities(flow: &Flow) -> Vec<Point> {
    let grid = flow.cut.grid;
    (0..grid.cell_count()).map(|cell| flow.velocity(grid.world_from_local(cell, Point::repeat(0.5)))).collect()
}

impl OlderState {
    pub fn before(step: &LastStep) -> Self {
        Self { dt: step.dt, polygons: step.polygons.clone(), velocities: velocities(&step.flow) }
    }
}

fn markers(state: &Snapshot, steps_ago: usize) -> Vec<Point> {
    state.bodies.solids().iter().flat_map(|solid| solid.markers(steps_ago)).collect()
}

/// What the estimate compares of one earlier state.
struct Earlier {
    /// How long before the new state it was.
    age: f64,
    /// The vertices of the elastic bodies, and then the [`markers`] of the solids.
    places: Vec<Point>,
    velocities: Vec<Point>,
}

/// How far each `new` value is from the polynomial through the `old` values of the `earlier` states.
fn misses(new: &[Point], earlier: &[Earlier], old: fn(&Earlier) -> &[Point]) -> Vec<f64> {
    let mut guesses = vec![Point::zeros(); new.len()];
    for state in earlier {
        let others = earlier.iter().filter(|other| other.age != state.age);
        let lagrange_weight: f64 = others.map(|other| other.age / (other.age - state.age)).product();
        for (guess, value) in guesses.iter_mut().zip(old(state)) {
            *guess += lagrange_weight * value;
        }
    }
    new.iter().zip(guesses).map(|(value, guess)| (value - guess).norm()).collect()
}

/// The error that one solve has made, as a share of the box's height. It goes as Δt to this `exponent`.
struct LocalError {
    size: f64,
    exponent: f64,
}

/// With no earlier step, the guess is that each vertex and each free solid keeps the velocity that it has.
fn error_of_a_first_step(bdf: &Bdf<'_>, next: &Snapshot) -> LocalError {
    let mut miss: f64 = 0.0;
    for (old, new) in bdf.state.polygons().concat().into_iter().zip(next.polygons().concat()) {
        miss = miss.max((new - (old + bdf.dt * bdf.state.flow.velocity(old))).norm());
    }
    for (old, new) in bdf.state.bodies.solids().into_iter().zip(next.bodies.solids()) {
        if old.is_free() {
            miss = miss.max(old.rim_speed(new.velocity() - old.velocity()) * bdf.dt);
        }
    }
    LocalError { size: 0.5 * miss / next.parameters.domain.size[1], exponent: 2.0 }
}

fn local_error(bdf: &Bdf<'_>, next: &Snapshot) -> LocalError {
    let state = bdf.state;
    let Some(last) = &state.earlier.last_step else { return error_of_a_first_step(bdf, next) };
    let places = |polygons: &[Vec<Point>], markers: Vec<Point>| [polygons.concat(), markers].concat();
    let mut earlier = vec![
        Earlier {
            age: bdf.dt,
            places: places(&state.polygons(), markers(state, 0)),
            velocities: velocities(&state.flow),
        },
        Earlier {
            age: bdf.dt + last.dt,
            places: places(&last.polygons, markers(state, 1)),
            velocities: velocities(&last.flow),
        },
    ];
    if let Some(older) = &last.older
        && bdf.order() == Order::Second
    {
        let age = bdf.dt + last.dt + older.dt;
        earlier.push(Earlier {
            age,
            places: places(&older.polygons, markers(state, 2)),
            velocities: older.velocities.clone(),
        });
    }

    let height = state.parameters.domain.size[1];
    let new_places = places(&next.polygons(), markers(next, 0));
    let mut miss = misses(&new_places, &earlier, |state| &state.places).into_iter().fold(0.0, f64::max);
    if !state.is_jolted() {
        // An error in the velocity counts by how far it would carry the fluid. As bodies cut new cells the velocity jumps
        // a little however short the step, so with them the time for that is the step, and otherwise a crossing of the box.
        let slowest = SLOWEST_SHARE * state.parameters.scales().of(table::SPEED);
        let speed = next.diagnostics.max_speed.max(state.parameters.driving_speed()).max(slowest);
        let time = if has_moving_bodies(state) { bdf.dt } else { height / speed };
        let of_cells = misses(&velocities(&next.flow), &earlier, |state| &state.velocities);
        let mean_square = of_cells.iter().map(|miss| miss * miss).sum::<f64>() / of_cells.len() as f64;
        miss = miss.max(time * mean_square.sqrt());
    }
    let span = earlier[earlier.len() - 1].age;
    LocalError { size: bdf.tau() / (bdf.tau() + span) * miss / height, exponent: earlier.len() as f64 }
}

fn has_moving_bodies(state: &Snapshot) -> bool {
    state.has_elastic_bodies() || state.has_moving_obstacles()
}

/// After a jolt the velocity jumps, so there is nothing to compare it with. The error of a first-order step is then
/// taken to be (Δt/T)², where T is the time in which the walls' speed or the viscosity crosses the box.
fn error_after_a_jolt(state: &Snapshot, dt: f64) -> LocalError {
    let height = state.parameters.grid().size().y;
    let rate = (state.parameters.driving_speed() / height).max(state.parameters.kinematic_viscosity() / height.powi(2));
    LocalError { size: (dt * rate).powi(2), exponent: 2.0 }
}

/// What the error of a solve says about the length of its step.
pub enum StepSize {
    Accept { next_dt: f64 },
    Redo { dt: f64 },
}

/// The shortest and the longest step that step control chooses.
pub fn bounds(parameters: &Parameters) -> (f64, f64) {
    let (shortest, longest) = parameters.step_bounds();
    let shortest = SHORTEST_SHARE * shortest.max(table::DT.bounds().0 * parameters.scales().of(table::TIME).min(1.0));
    (shortest, parameters.solver.max_dt.unwrap_or(longest).max(shortest))
}

pub fn step_size(bdf: &Bdf<'_>, next: &Snapshot, tolerance: f64) -> StepSize {
    let Bdf { state, dt, .. } = *bdf;
    if next.departures.len() != state.departures.len() {
        return StepSize::Accept { next_dt: dt };
    }
    let mut error = local_error(bdf, next);
    let of_jolt = error_after_a_jolt(state, dt);
    if state.is_jolted() && state.is_driven() && of_jolt.size > error.size {
        error = of_jolt;
    }
    let (shortest, longest) = bounds(&state.parameters);
    let factor = (SAFETY * (tolerance / error.size).powf(1.0 / error.exponent)).clamp(MOST_SHRINKING, MOST_GROWTH);
    let length = (factor * dt).clamp(shortest, longest);
    if error.size > tolerance && dt > shortest * (1.0 + 1e-6) {
        StepSize::Redo { dt: length }
    } else if !has_moving_bodies(state) && error.size <= tolerance && factor < WORTH_A_NEW_MATRIX {
        StepSize::Accept { next_dt: dt }
    } else {
        StepSize::Accept { next_dt: length }
    }
}

/// The length of the next step, and the time that it ends at. It does not pass `target`.
pub fn chosen_step(start: &Snapshot, tolerance: f64, target: Option<f64>) -> (f64, f64) {
    let (shortest, longest) = bounds(&start.parameters);
    let mut dt = convective::steady_length(start, start.next_dt()).min(longest);
    let mut end = start.time + dt;
    if let Some(target) = target.filter(|&target| target > start.time) {
        let left = target - start.time;
        if left <= dt * (1.0 + 1e-9) {
            dt = left;
            end = target;
        } else if left < 2.0 * dt {
            // Two equal steps are better than a full one and a sliver.
            dt = 0.5 * left;
            end = start.time + dt;
        }
    }
    while dt > 2.0 * shortest
        && (foresight::leaps_over_a_formula(start, dt, tolerance) || foresight::jumping_obstacle(start, dt).is_some())
    {
        dt *= 0.5;
        end = start.time + dt;
    }
    (dt, end)
}
