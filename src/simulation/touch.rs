//! The pointer acts as a force in the solve, so that the fluid responds and each membrane keeps its area.

use super::problem::Problem;
use super::snapshot::Snapshot;
use crate::body::membrane::{Membrane, Spring, add_implicit_springs};
use crate::fem;
use crate::geometry::{Grid, Part, Point, polygon};

// Lengths are shares of the box's height.

/// The half-width of the stretch of membrane that a pull takes hold of.
const GRIP: f64 = 0.035;
/// The pointer pulls no harder than from this far away, and never to within `WALL_MARGIN` of a wall.
const REACH: f64 = 0.2;
const WALL_MARGIN: f64 = 0.04;
const SPOON_RADIUS: f64 = 0.06;
/// The fluid follows the pointer within about this many steps, so that a touch feels the same at any Δt.
const RESPONSE_STEPS: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Touch {
    /// A spring from the material point `s` of the membrane with this id to `target`.
    Pull { membrane: u32, s: f64, target: Point },
    /// A blob of force that drags the fluid at `at` toward `velocity`.
    Stir { at: Point, velocity: Point },
}

/// A touch as it entered one solve.
pub(super) enum Applied {
    Pull { membrane: usize, spring: Spring, force: Point },
    Stir { load: Vec<f64> },
}

/// Gaussian weights in arc length about vertex `held`, summing to 1.
fn grip(membrane: &Membrane, held: usize, half_width: f64) -> Vec<(usize, f64)> {
    let lengths = polygon::edges(&membrane.vertices).map(|(a, b)| (b - a).norm());
    let arcs: Vec<f64> = lengths.scan(0.0, |arc, length| Some(std::mem::replace(arc, *arc + length))).collect();
    let perimeter = polygon::perimeter(&membrane.vertices);
    let distances = arcs.iter().map(|arc| (arc - arcs[held]).abs()).map(|arc| arc.min(perimeter - arc) / half_width);
    let weights: Vec<(usize, f64)> =
        distances.enumerate().filter(|(_, d)| *d < 2.5).map(|(j, d)| (j, (-d * d).exp())).collect();
    let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
    weights.into_iter().map(|(j, weight)| (j, weight / total)).collect()
}

fn within_walls(grid: Grid, target: Point) -> Point {
    let margin = Point::repeat(WALL_MARGIN * grid.size().min());
    let within = target.sup(&margin).inf(&(grid.size() - margin));
    if grid.is_periodic() { Point::new(target.x, within.y) } else { within }
}

impl Touch {
    pub(super) fn apply(self, state: &Snapshot, problem: &mut Problem, dt: f64) -> Option<Applied> {
        let mu = state.parameters.fluid.mu;
        let response = RESPONSE_STEPS * state.parameters.solver.dt;
        let grid = state.parameters.grid();
        let height = grid.size().y;
        match self {
            Self::Pull { membrane: id, s, target } => {
                let index = state.index_of(id)?;
                let membrane = &state.membranes[index];
                let held = membrane.vertex_at(s);
                let stiffness =
                    40.0 * membrane.material.kappa + 4.0 * mu / response + 0.1 * (height / response).powi(2);
                let target = within_walls(grid, target + grid.laps_toward(target, membrane.vertices[held]));
                let force = stiffness * (target - membrane.vertices[held]).cap_magnitude(REACH * height);
                let spring = Spring { stiffness, stencil: grip(membrane, held, GRIP * height) };
                let mut forces = vec![Point::zeros(); membrane.vertices.len()];
                spring.spread(force, &mut forces);
                problem.couplings[index].spread(&forces, &mut problem.load);
                // The spring is implicit in both schemes, so that pulling cannot itself make a run unstable.
                add_implicit_springs(&mut problem.system, &problem.couplings[index], std::slice::from_ref(&spring), dt);
                Some(Applied::Pull { membrane: index, spring, force })
            }
            Self::Stir { at, velocity } => {
                let radius = SPOON_RADIUS * height;
                let distance = |point: Point| (point + grid.laps_toward(point, at) - at).norm();
                let slip = velocity - state.flow.velocity(at);
                let force = slip * (4.0 / response + 0.4 * mu / radius.powi(2));
                let is_near = |part: &Part| {
                    distance(grid.world_from_local(part.cell, Point::repeat(0.5))) < 3.0 * radius + grid.h()
                };
                let blob = |_, point: Point| force * (-(distance(point) / radius).powi(2)).exp();
                let mut load = vec![0.0; problem.space.size];
                fem::add_body_force(&problem.space, is_near, blob, &mut load);
                for (total, share) in problem.load.iter_mut().zip(&load) {
                    *total += share;
                }
                Some(Applied::Stir { load })
            }
        }
    }
}

impl Applied {
    /// Its rate of work in the solve whose solution is `values`.
    pub(super) fn power(&self, problem: &Problem, values: &[f64], dt: f64) -> f64 {
        match self {
            Self::Pull { membrane, spring, force } => {
                let travel = dt * spring.stretch(&problem.couplings[*membrane].velocities(values));
                (force - spring.stiffness * travel).dot(&travel) / dt
            }
            Self::Stir { load } => load.iter().zip(values).map(|(force, velocity)| force * velocity).sum::<f64>(),
        }
    }
}
