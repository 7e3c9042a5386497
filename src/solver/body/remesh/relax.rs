//! Taking out again the energy that remeshing has added.

use crate::geometry::{Point, polygon};
use crate::solver::body::Elastic;

const MOST_RELAXATIONS: usize = 40;
/// A relaxation moves no vertex by more cells than this.
const LONGEST_MOVE: f64 = 0.03;
/// To first order, a relaxation takes out at most this many times the excess energy.
const OVERSHOOT: f64 = 1.2;

fn dot(a: &[Point], b: &[Point]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.dot(b)).sum()
}

/// One over the diagonal of K. A vertex that is held, or has no spring, does not move.
fn compliances(body: &dyn Elastic) -> Vec<f64> {
    let mut diagonal = vec![0.0; body.points().len()];
    for spring in body.springs() {
        for &(j, weight) in &spring.stencil {
            diagonal[j] += spring.stiffness * weight * weight;
        }
    }
    (0..diagonal.len())
        .map(|j| if body.is_held_at(j) || diagonal[j] == 0.0 { 0.0 } else { 1.0 / diagonal[j] })
        .collect()
}

/// The elastic forces, less the pressure that takes up the part of them that would change the area.
fn forces_at_fixed_area(body: &dyn Elastic, compliances: &[f64]) -> Vec<Point> {
    let mut forces = body.forces();
    if body.is_closed() {
        let normals: Vec<Point> = (0..forces.len()).map(|j| polygon::vertex_normal(body.points(), j)).collect();
        let yields: Vec<Point> = normals.iter().zip(compliances).map(|(normal, c)| normal * *c).collect();
        let pressure = dot(&forces, &yields) / dot(&normals, &yields);
        for (force, normal) in forces.iter_mut().zip(&normals) {
            *force -= pressure * normal;
        }
    }
    forces
}

/// Moves the vertices downhill, at fixed area, until the elastic energy is down to `most`. Returns whether it got there.
///
/// These are conjugate gradients, since plain steps along the forces are too slow against bending. No step takes out much
/// more than the excess.
pub fn relax_to(body: &mut dyn Elastic, most: f64, h: f64) -> bool {
    let mut debt = body.energy() - most;
    if debt <= 0.0 {
        return true;
    }
    let compliances = compliances(body);
    let mut direction = vec![Point::zeros(); compliances.len()];
    let mut last_square = f64::INFINITY;
    for _ in 0..MOST_RELAXATIONS {
        let forces = forces_at_fixed_area(body, &compliances);
        let steepest: Vec<Point> = forces.iter().zip(&compliances).map(|(force, c)| force * *c).collect();
        let square = dot(&forces, &steepest);
        for (along, steepest) in direction.iter_mut().zip(steepest) {
            *along = steepest + square / last_square * *along;
        }
        last_square = square;

        let slope = dot(&forces, &direction);
        if slope <= 0.0 || slope.is_nan() {
            break;
        }
        let to_the_bottom = slope / dot(&direction, &body.tangent_stiffness(&direction));
        let farthest = direction.iter().map(Point::norm).fold(0.0, f64::max);
        let step = to_the_bottom.min(OVERSHOOT * debt / slope).min(LONGEST_MOVE * h / farthest);
        for (vertex, along) in body.vertices_mut().iter_mut().zip(&direction) {
            *vertex += step * along;
        }
        body.restore_area();
        debt = body.energy() - most;
        if debt <= 0.0 {
            break;
        }
    }
    debt <= 0.0
}
