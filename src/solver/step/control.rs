//! Step control: estimating the error that a solve has made, and the length of step that would meet the tolerance.
//!
//! The new values are compared with the polynomial through the last ones: a line at first order, and a parabola at
//! second. The local error is the share τ/(τ + span) of the difference, where the span runs from the oldest of those
//! values to the new one. For BDF2 at even steps that is 2/11.

use std::f64::consts::PI;

use super::bdf::TimeFormula;
use super::{convective, foresight};
use crate::geometry::{Point, polygon};
use crate::scene::{Order, Parameters, table};
use crate::solver::body::obstacle::Obstacle;
use crate::solver::fem::Flow;
use crate::solver::state::{LastStep, OlderState, Snapshot};

/// Steps aim at this share of the length that would just do, so that few are rejected.
const SAFETY: f64 = 0.9;
/// A step is at most twice as long as the last, which keeps BDF2 stable, and at least this share as long.
const MOST_GROWTH: f64 = 2.0;
const MOST_SHRINKING: f64 = 0.05;
/// With no membrane a new length means a new matrix, so the step grows only if it can by this factor.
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

/// For each obstacle so many steps ago, how far its centroid had moved and how far its rim had turned.
fn markers(state: &Snapshot, age: usize) -> Vec<Point> {
    let of_obstacle = |Obstacle { vertices, motion, .. }: &Obstacle| {
        let travel = [motion.travel, motion.earlier_travel[0], motion.earlier_travel[1]][age];
        [travel.xy(), (polygon::signed_area(vertices) / PI).sqrt() * travel.z * Point::x()]
    };
    state.obstacles.iter().flat_map(of_obstacle).collect()
}

/// Each new value less the polynomial through the `old` ones, which lie at the `ages` before it.
fn misses(new: &[Point], old: &[Vec<Point>], ages: &[f64]) -> Vec<f64> {
    let lagrange =
        |k: usize| ages.iter().enumerate().filter(|(j, _)| *j != k).map(|(_, age)| age / (age - ages[k])).product();
    let weights: Vec<f64> = (0..ages.len()).map(lagrange).collect();
    let guess = |j: usize| old.iter().zip(&weights).map(|(values, weight)| *weight * values[j]).sum::<Point>();
    new.iter().enumerate().map(|(j, value)| (value - guess(j)).norm()).collect()
}

/// The local error as a share of the box's height, and the power of Δt that it goes as.
fn local_error(formula: &TimeFormula<'_>, order: Order, next: &Snapshot) -> (f64, f64) {
    let (state, dt) = (formula.state, formula.dt);
    let (height, vertices) = (state.parameters.domain.size[1], state.polygons().concat());
    let Some(last) = &state.history.last_step else {
        // With no history, the guess is that each vertex keeps the velocity that it has.
        let kept_on: Vec<Point> = vertices.iter().map(|&vertex| vertex + dt * state.flow.velocity(vertex)).collect();
        return (
            0.5 * misses(&next.polygons().concat(), &[kept_on], &[dt]).into_iter().fold(0.0, f64::max) / height,
            2.0,
        );
    };
    let mut ages = vec![dt, dt + last.dt];
    let (mut old_vertices, mut old_velocities) =
        (vec![vertices, last.polygons.concat()], [&state.flow, &last.flow].map(|flow| velocities(flow)).to_vec());
    if let Some(older) = last.older.as_ref().filter(|_| order == Order::Second) {
        ages.push(dt + last.dt + older.dt);
        old_vertices.push(older.polygons.concat());
        old_velocities.push(older.velocities.clone());
    }
    let of_vertices = misses(&next.polygons().concat(), &old_vertices, &ages).into_iter().fold(0.0, f64::max);
    let old_markers: Vec<Vec<Point>> = (0..ages.len()).map(|age| markers(state, age)).collect();
    let of_vertices = misses(&markers(next, 0), &old_markers, &ages).into_iter().fold(of_vertices, f64::max);
    let squares: Vec<f64> =
        misses(&velocities(&next.flow), &old_velocities, &ages).iter().map(|miss| miss * miss).collect();
    // An error in the velocity counts by how far it would carry the fluid. As membranes cut new cells the velocity jumps
    // a little however short the step, so with them the time for that is the step, and otherwise a crossing of the box.
    let speed = next.diagnostics.max_speed.max(state.parameters.walls.top_speed(state.parameters.grid().size()));
    let slowest = SLOWEST_SHARE * state.parameters.scales().of(table::SPEED);
    let time = if state.shapes().is_empty() { height / speed.max(slowest) } else { dt };
    let of_flow =
        if state.is_jolted() { 0.0 } else { time * (squares.iter().sum::<f64>() / squares.len() as f64).sqrt() };
    let share = formula.tau() / (formula.tau() + ages[ages.len() - 1]);
    (share * of_vertices.max(of_flow) / height, ages.len() as f64)
}

/// After a jolt the velocity jumps, so there is nothing to compare it with. The error of a first-order step is then
/// taken to be (Δt/T)², where T is the time in which the walls' speed or the viscosity crosses the box.
fn jolt_error(state: &Snapshot, dt: f64) -> f64 {
    let (parameters, size) = (&state.parameters, state.parameters.grid().size());
    let rate = (parameters.walls.top_speed(size) / size.y).max(parameters.kinematic_viscosity() / size.y.powi(2));
    if state.is_driven() { (dt * rate).powi(2) } else { 0.0 }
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

pub fn step_size(formula: &TimeFormula<'_>, order: Order, next: &Snapshot, tolerance: f64) -> StepSize {
    let (dt, state) = (formula.dt, formula.state);
    if next.departures.len() != state.departures.len() {
        return StepSize::Accept { next_dt: dt };
    }
    let (mut error, mut power) = local_error(formula, order, next);
    if state.is_jolted() && jolt_error(state, dt) > error {
        (error, power) = (jolt_error(state, dt), 2.0);
    }
    let (shortest, longest) = bounds(&state.parameters);
    let factor = (SAFETY * (tolerance / error).powf(1.0 / power)).clamp(MOST_SHRINKING, MOST_GROWTH);
    let length = (factor * dt).clamp(shortest, longest);
    if error > tolerance && dt > shortest * (1.0 + 1e-6) {
        StepSize::Redo { dt: length }
    } else if state.shapes().is_empty() && error <= tolerance && factor < WORTH_A_NEW_MATRIX {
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
            (dt, end) = (left, target);
        } else if left < 2.0 * dt {
            // Two equal steps are better than a full one and a sliver.
            (dt, end) = (0.5 * left, start.time + 0.5 * left);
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
