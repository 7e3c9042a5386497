//! The pointer acts as a force in the solve, so that the fluid responds and each membrane keeps its area.

use super::problem::Problem;
use crate::geometry::{Grid, Part, Point, find_contact_in, polygon};
use crate::scene::Fluid;
use crate::solver::body::{BodyId, Elastic, Spring, add_implicit_springs};
use crate::solver::fem;
use crate::solver::state::Snapshot;

// Lengths are shares of the box's height.

/// The half-width of the stretch of membrane that a pull takes hold of.
const GRIP: f64 = 0.035;
/// The pointer pulls no harder than from this far away, and never to within `WALL_MARGIN` of a wall.
const REACH: f64 = 0.2;
const WALL_MARGIN: f64 = 0.04;
const SPOON_RADIUS: f64 = 0.06;
/// The fluid follows the pointer within about this many steps, so that a touch feels the same at any Δt.
const RESPONSE_STEPS: f64 = 10.0;

/// An obstacle that is not free follows the pointer within this many steps, and crosses at most this share of a cell in one.
const DRAG_STEPS: f64 = 4.0;
const FASTEST_DRAG: f64 = 0.4;
/// The pointer takes no obstacle nearer than this many cells to a wall or another, and looks at so many places on the way.
const DRAG_CLEARANCE: f64 = 0.8;
const MOST_DRAG_CHECKS: f64 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Touch {
    /// A spring from the material point `s` of a membrane or a fibre to `target`.
    Pull { body: BodyId, s: f64, target: Point },
    /// A blob of force that drags the fluid at `at` toward `velocity`.
    Stir { at: Point, velocity: Point },
    /// Draws the centroid of the obstacle with this id toward `target`.
    Drag { obstacle: u32, target: Point },
}

/// A touch as it entered one solve.
pub enum Applied {
    Pull { coupling: usize, spring: Spring, force: Point },
    Stir { load: Vec<f64> },
}

/// Gaussian weights in arc length about vertex `held`, summing to 1.
fn grip(body: &dyn Elastic, held: usize, half_width: f64) -> Vec<(usize, f64)> {
    let lengths = polygon::edges(body.points()).map(|(a, b)| (b - a).norm());
    let arcs: Vec<f64> = lengths.scan(0.0, |arc, length| Some(std::mem::replace(arc, *arc + length))).collect();
    let way_round = if body.is_closed() { body.length() } else { f64::INFINITY };
    let distances = arcs.iter().map(|arc| (arc - arcs[held]).abs()).map(|arc| arc.min(way_round - arc) / half_width);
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

/// Pulls on a body by a spring that is implicit in both schemes, so that pulling cannot itself make a run unstable.
fn pull(problem: &mut Problem, coupling: usize, spring: Spring, force: Point, dt: f64) -> Applied {
    let mut forces = vec![Point::zeros(); problem.couplings[coupling].vertex_count()];
    spring.spread(force, &mut forces);
    problem.couplings[coupling].spread(&forces, &mut problem.load);
    add_implicit_springs(&mut problem.system, &problem.couplings[coupling], std::slice::from_ref(&spring), dt);
    Applied::Pull { coupling, spring, force }
}

/// From an obstacle's centroid toward the `target`, at most so far. It stops short of a wall or another obstacle, and
/// slides along them.
fn way_to(state: &Snapshot, index: usize, target: Point, farthest: f64) -> Point {
    let (grid, mut others) = (state.parameters.grid(), state.obstacle_polygons());
    let vertices = others.remove(index);
    let centroid = polygon::centroid(&vertices);
    let wanted = (target + grid.laps_toward(target, centroid) - centroid).cap_magnitude(farthest);
    let is_clear = |by: Point| find_contact_in(grid.closed(), &[polygon::shifted(&vertices, by)], &others).is_none();
    let as_far_as_clear = |way: Point| {
        let margin = DRAG_CLEARANCE * grid.h() * way.try_normalize(0.0).unwrap_or_default();
        let stages = (2.0 * way.norm() / grid.h()).ceil().min(MOST_DRAG_CHECKS);
        let ways = (1..=stages as u32).map(|stage| way * f64::from(stage) / stages);
        ways.take_while(|&way| is_clear(way) && is_clear(way + margin)).last()
    };
    [wanted, wanted.x * Point::x(), wanted.y * Point::y()].into_iter().find_map(as_far_as_clear).unwrap_or_default()
}

impl Touch {
    /// For a drag of an obstacle that is not free: its index, and the velocity that takes it toward the pointer.
    pub fn dragged_obstacle(self, state: &Snapshot) -> Option<(usize, Point)> {
        let Self::Drag { obstacle, target } = self else { return None };
        let index =
            state.index_of_body(BodyId::Obstacle(obstacle)).filter(|&index| !state.obstacles[index].mounting.free)?;
        let farthest = DRAG_STEPS * FASTEST_DRAG * state.parameters.grid().h();
        Some((index, way_to(state, index, target, farthest) / (DRAG_STEPS * state.parameters.solver.dt)))
    }

    pub fn apply(self, state: &Snapshot, problem: &mut Problem, dt: f64) -> Option<Applied> {
        let Fluid { mu, density, .. } = state.parameters.fluid;
        let response = RESPONSE_STEPS * state.parameters.solver.dt;
        let grid = state.parameters.grid();
        let height = grid.size().y;
        match self {
            Self::Pull { body, s, target } => {
                let (index, body) = state.elastic_body(body)?;
                let held = body.vertex_at(s);
                // A fibre has no pressure inside to pull against, and is bent far more easily than it is stretched.
                let elastic = state.fibres.get(index.wrapping_sub(state.membranes.len())).map_or(
                    body.stiffness(height),
                    |fibre| {
                        let taut =
                            (0..fibre.spans.len()).map(|edge| fibre.tension(edge)).fold(0.0, f64::max) / fibre.length();
                        taut.min(0.1 * fibre.material.kappa)
                            + fibre.material.bending
                            + 0.25 * fibre.material.mass / response.powi(2)
                    },
                );
                let stiffness = 40.0 * elastic + 4.0 * mu / response + 0.1 * density * (height / response).powi(2);
                let target = within_walls(grid, target + grid.laps_toward(target, body.points()[held]));
                let force = stiffness * (target - body.points()[held]).cap_magnitude(REACH * height);
                let spring = Spring { stiffness, stencil: grip(body, held, GRIP * height) };
                Some(pull(problem, index, spring, force, dt))
            }
            Self::Drag { obstacle: id, target } => {
                let index =
                    state.index_of_body(BodyId::Obstacle(id)).filter(|&index| state.obstacles[index].mounting.free)?;
                let obstacle = &state.obstacles[index];
                let mass = obstacle.inertia(&state.parameters).x + density * polygon::signed_area(&obstacle.vertices);
                let weight = obstacle.applied_force(&state.parameters).norm() / (GRIP * height);
                let stiffness = 20.0 * mu / response
                    + 10.0 * mass / (response * response)
                    + 4.0 * obstacle.mounting.tether
                    + weight;
                let force = stiffness * way_to(state, index, target, REACH * height);
                let count = obstacle.vertices.len();
                let spring = Spring { stiffness, stencil: (0..count).map(|j| (j, 1.0 / count as f64)).collect() };
                Some(pull(problem, state.elastic_count() + index, spring, force, dt))
            }
            Self::Stir { at, velocity } => {
                let radius = SPOON_RADIUS * height;
                let distance = |point: Point| (point + grid.laps_toward(point, at) - at).norm();
                let slip = velocity - state.flow.velocity(at);
                let force = slip * (4.0 * density / response + 0.4 * mu / radius.powi(2));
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
    pub fn power(&self, problem: &Problem, values: &[f64], dt: f64) -> f64 {
        match self {
            Self::Pull { coupling, spring, force } => {
                let travel = dt * spring.stretch(&problem.couplings[*coupling].velocities(values));
                (force - spring.stiffness * travel).dot(&travel) / dt
            }
            Self::Stir { load } => load.iter().zip(values).map(|(force, velocity)| force * velocity).sum::<f64>(),
        }
    }
}
