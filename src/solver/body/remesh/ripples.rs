//! Relaxing the forces that vary within a cell. The fluid hardly feels them, so on short edges they would stay for good, and
//! stir a membrane that ought to be at rest.

use super::curve::Curve;
use super::surroundings::Surroundings;
use crate::geometry::{Point, polygon};
use crate::solver::body::Elastic;

/// The fluid itself relaxes edges longer than this many cells.
const RESOLVED_EDGE: f64 = 0.4;
/// In a flow with the top speed U, a force F would move a vertex at about F/(μ + ρUh). Ripples are left alone until that is
/// this many times U, so they cost nothing in a flow that hides them.
const LEAST_SPEED: f64 = 3.0;
const SWEEPS: usize = 16;

/// One vertex that may ripple. Pairs of numbers are across the chain and along it.
struct Ripple {
    /// It and its two neighbours, with the weights of half of its difference from the line through them.
    stencil: [(usize, f64); 3],
    /// The least of their shares of the length.
    length: f64,
}

/// The unit normal and the unit tangent at each vertex, both over the vertex's share of the length.
fn frames_of(vertices: &[Point]) -> Vec<[Point; 2]> {
    let normals = (0..vertices.len()).map(|j| polygon::vertex_normal(vertices, j));
    normals
        .map(|normal| [normal, polygon::left_of(normal)].map(|direction| direction / normal.norm_squared()))
        .collect()
}

impl Ripple {
    /// The part of the force on it that a smooth load would not have. A constant pressure gives none.
    fn force(&self, forces: &[Point], frames: &[[Point; 2]]) -> [f64; 2] {
        let load =
            |way: usize| self.stencil.iter().map(|&(j, weight)| weight * forces[j].dot(&frames[j][way])).sum::<f64>();
        [0, 1].map(|way| self.length * load(way))
    }
}

fn ripples(curve: &Curve, h: f64) -> Vec<Ripple> {
    let mut ripples = Vec::new();
    for vertex in 0..curve.turns.len() {
        let vertices = [curve.before(vertex), vertex, curve.after(vertex)];
        // The load at a corner is not smooth. Nor is it at an end, where two vertices carry the bending moment.
        let is_by_an_end = |j: usize| [curve.before(j), j, curve.after(j)].into_iter().any(|k| curve.is_an_end(k));
        if vertices.iter().any(|&j| is_by_an_end(j) || curve.is_a_corner(j)) {
            continue;
        }
        let length = 0.5 * vertices.iter().map(|&j| curve.length_round(j)).fold(f64::INFINITY, f64::min);
        let share = curve.lengths[vertex] / curve.length_round(vertex);
        if length < RESOLVED_EDGE * h {
            let stencil = [(vertices[0], -0.5 * share), (vertex, 0.5), (vertices[2], -0.5 * (1.0 - share))];
            ripples.push(Ripple { stencil, length });
        }
    }
    ripples
}

/// At each vertex, how stiffly the chain resists a zigzag across it, and one along it. Nothing is stiffer than a zigzag.
fn stiffnesses(body: &dyn Elastic, frames: &[[Point; 2]]) -> [Vec<f64>; 2] {
    [0, 1].map(|way| {
        let sign = |j: usize| if j.is_multiple_of(2) { 1.0 } else { -1.0 };
        let zigzag: Vec<Point> = (0..frames.len()).map(|j| sign(j) * frames[j][way].normalize()).collect();
        body.tangent_stiffness(&zigzag).iter().map(Point::norm).collect()
    })
}

/// Lets the ripples give way, by Jacobi's steps, and no faster than the fluid would let them. Those that are in contact
/// stay. Returns whether anything moved.
pub fn relax(body: &mut dyn Elastic, curve: &Curve, surroundings: &Surroundings<'_>) -> bool {
    let Surroundings { h, mu, density, speed, dt, .. } = *surroundings;
    let drag = mu + density * speed * h;
    let least_force = LEAST_SPEED * drag * speed;
    let mobility = dt / drag;
    let mut ripples = ripples(curve, h);
    if ripples.is_empty() {
        return false;
    }
    let frames = frames_of(body.points());
    let forces = body.forces();
    let is_strong = |ripple: &Ripple| Point::from(ripple.force(&forces, &frames)).norm() > least_force;
    if !ripples.iter().any(is_strong) {
        return false;
    }
    // A slack chain with no bending would buckle if it gave way.
    let [across, along] = stiffnesses(body, &frames);
    let is_stable = |j: usize| across[j] + 8.0 * body.tension(j) / curve.lengths[j] > 0.0;
    ripples.retain(|ripple| ripple.stencil.iter().all(|&(j, _)| is_stable(j) && surroundings.is_free(j)));
    if !ripples.iter().any(is_strong) {
        return false;
    }

    for _ in 0..SWEEPS {
        let frames = frames_of(body.points());
        let forces = body.forces();
        let vertices = body.vertices_mut();
        for ripple in &ripples {
            let greatest = |values: &[f64]| ripple.stencil.iter().map(|&(j, _)| values[j]).fold(0.0, f64::max);
            let stiffness = [greatest(&across), greatest(&across).max(greatest(&along))];
            for (way, force) in ripple.force(&forces, &frames).into_iter().enumerate() {
                let by = force * (1.0 / stiffness[way]).min(mobility / SWEEPS as f64);
                for &(j, weight) in &ripple.stencil {
                    vertices[j] += by * weight * ripple.length * frames[j][way];
                }
            }
        }
    }
    true
}
