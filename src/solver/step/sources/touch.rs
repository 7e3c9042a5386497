//! The pointer acts as a force in the solve, so that the fluid responds and each membrane keeps its area.

use crate::geometry::{Grid, Part, Point, add_multiple, find_contact_in, polygon};
use crate::scene::Fluid;
use crate::solver::body::{BodyId, Elastic, Solid, Spring, add_implicit_springs};
use crate::solver::fem;
use crate::solver::state::Snapshot;
use crate::solver::step::problem::{Solved, Source};
use crate::solver::step::{Bdf, Problem};

// Lengths are shares of the box's height.

/// The half-width of the stretch of membrane that a pull takes hold of.
const GRIP: f64 = 0.035;
/// The pointer pulls no harder than from this far away, and never to within `WALL_MARGIN` of a wall.
const REACH: f64 = 0.2;
const WALL_MARGIN: f64 = 0.04;
const SPOON_RADIUS: f64 = 0.06;
/// The fluid follows the pointer within about this many steps, so that a touch feels the same at any Δt.
const RESPONSE_STEPS: f64 = 10.0;

/// The pointer's spring is this many times as stiff as what it pulls against: a chain's elasticity, viscosity and inertia.
const PULL_FACTORS: [f64; 3] = [40.0, 4.0, 0.1];
/// The same for a free obstacle's spring, viscosity and inertia.
const DRAG_FACTORS: [f64; 3] = [4.0, 20.0, 10.0];
/// The same for the viscosity and the inertia of the fluid under the spoon.
const STIR_FACTORS: [f64; 2] = [0.4, 4.0];
/// A Gaussian is cut off at this many half-widths: that of the grip, and that of the spoon.
const GRIP_REACH: f64 = 2.5;
const SPOON_REACH: f64 = 3.0;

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
    /// Draws the centroid of a solid toward `target`.
    Drag { body: BodyId, target: Point },
}

/// A spring from the pointer to the body with this index. It is implicit in both schemes, so that pulling cannot itself make
/// a run unstable.
struct Pull {
    body: usize,
    spring: Spring,
    force: Point,
}

impl Pull {
    fn add_to(self, problem: &mut Problem, tau: f64) {
        let coupling = &problem.couplings[self.body];
        let mut forces = vec![Point::zeros(); coupling.vertex_count()];
        self.spring.spread(self.force, &mut forces);
        coupling.spread(&forces, &mut problem.load);
        add_implicit_springs(&mut problem.system, coupling, std::slice::from_ref(&self.spring), tau);
        problem.sources.push(Box::new(self));
    }
}

impl Source for Pull {
    fn power(&self, Solved { bdf, problem, values, .. }: &Solved<'_>) -> f64 {
        let velocity = self.spring.stretch(&problem.couplings[self.body].velocities(values));
        (self.force - self.spring.stiffness * bdf.tau() * velocity).dot(&velocity)
    }
}

/// The load of the spoon.
struct Stir(Vec<f64>);

impl Source for Stir {
    fn power(&self, solved: &Solved<'_>) -> f64 {
        self.0.iter().zip(solved.values).map(|(force, velocity)| force * velocity).sum()
    }
}

/// Gaussian weights in arc length about vertex `held`, summing to 1.
fn grip(body: &dyn Elastic, held: usize, half_width: f64) -> Vec<(usize, f64)> {
    let mut arcs = vec![0.0];
    for (j, pair) in body.points().windows(2).enumerate() {
        arcs.push(arcs[j] + (pair[1] - pair[0]).norm());
    }
    let way_round = if body.is_closed() { body.length() } else { f64::INFINITY };
    let mut weights = Vec::new();
    for (j, arc) in arcs.iter().enumerate() {
        let apart = (arc - arcs[held]).abs();
        let distance = apart.min(way_round - apart) / half_width;
        if distance < GRIP_REACH {
            weights.push((j, (-distance * distance).exp()));
        }
    }
    let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
    weights.into_iter().map(|(j, weight)| (j, weight / total)).collect()
}

fn within_walls(grid: Grid, target: Point) -> Point {
    let margin = Point::repeat(WALL_MARGIN * grid.size().min());
    let within = target.sup(&margin).inf(&(grid.size() - margin));
    if grid.is_periodic() { Point::new(target.x, within.y) } else { within }
}

/// From a solid's centroid toward the `target`, at most so far. It stops short of a wall or another solid, and slides
/// along them.
fn way_to(state: &Snapshot, solid: &dyn Solid, target: Point, farthest: f64) -> Point {
    let grid = state.parameters.grid();
    let mut others = state.bodies.solid_shapes();
    others.retain(|other| *other != solid.vertices());
    let centroid = polygon::centroid(solid.vertices());
    let wanted = (target + grid.laps_toward(target, centroid) - centroid).cap_magnitude(farthest);
    let is_clear =
        |by: Point| find_contact_in(grid.closed(), &[polygon::shifted(solid.vertices(), by)], &others).is_none();
    for way in [wanted, wanted.x * Point::x(), wanted.y * Point::y()] {
        let margin = DRAG_CLEARANCE * grid.h() * way.try_normalize(0.0).unwrap_or_default();
        let stages = (2.0 * way.norm() / grid.h()).ceil().min(MOST_DRAG_CHECKS);
        let stops = (1..=stages as u32).map(|stage| way * f64::from(stage) / stages);
        if let Some(farthest) = stops.take_while(|&stop| is_clear(stop) && is_clear(stop + margin)).last() {
            return farthest;
        }
    }
    Point::zeros()
}

fn response_time(state: &Snapshot) -> f64 {
    RESPONSE_STEPS * state.parameters.solver.dt
}

fn pull_on_a_chain(state: &Snapshot, id: BodyId, s: f64, target: Point) -> Option<Pull> {
    let Fluid { mu, density, .. } = state.parameters.fluid;
    let grid = state.parameters.grid();
    let height = grid.size().y;
    let time = response_time(state);
    let index = state.bodies.index_of(id)?;
    let chain = state.bodies[index].elastic()?;
    let [elastic, viscous, inertial] = PULL_FACTORS;
    let stiffness = elastic * chain.sideways_stiffness(height, time)
        + viscous * mu / time
        + inertial * density * (height / time).powi(2);
    let held = chain.vertex_at(s);
    let at = chain.points()[held];
    let target = within_walls(grid, target + grid.laps_toward(target, at));
    let force = stiffness * (target - at).cap_magnitude(REACH * height);
    Some(Pull { body: index, spring: Spring { stiffness, stencil: grip(chain, held, GRIP * height).into() }, force })
}

fn pull_on_a_free_solid(state: &Snapshot, id: BodyId, target: Point) -> Option<Pull> {
    let Fluid { mu, density, .. } = state.parameters.fluid;
    let height = state.parameters.grid().size().y;
    let time = response_time(state);
    let index = state.bodies.index_of(id)?;
    let solid = state.bodies[index].solid().filter(|solid| solid.is_free())?;
    let mass = solid.inertia(&state.parameters).x + density * polygon::signed_area(solid.vertices());
    let to_hold_its_weight = solid.applied_force(&state.parameters).norm() / (GRIP * height);
    let [elastic, viscous, inertial] = DRAG_FACTORS;
    let stiffness =
        elastic * solid.mounting().tether + viscous * mu / time + inertial * mass / time.powi(2) + to_hold_its_weight;
    let force = stiffness * way_to(state, solid, target, REACH * height);
    let count = solid.vertices().len();
    let stencil = (0..count).map(|j| (j, 1.0 / count as f64)).collect();
    Some(Pull { body: index, spring: Spring { stiffness, stencil }, force })
}

fn stir(state: &Snapshot, at: Point, velocity: Point, problem: &mut Problem) {
    let Fluid { mu, density, .. } = state.parameters.fluid;
    let grid = state.parameters.grid();
    let radius = SPOON_RADIUS * grid.size().y;
    let [viscous, inertial] = STIR_FACTORS;
    let slip = velocity - state.flow.velocity(at);
    let force = slip * (viscous * mu / radius.powi(2) + inertial * density / response_time(state));
    let distance = |point: Point| (point + grid.laps_toward(point, at) - at).norm();
    let is_near =
        |part: &Part| distance(grid.world_from_local(part.cell, Point::repeat(0.5))) < SPOON_REACH * radius + grid.h();
    let blob = |_, point: Point| force * (-(distance(point) / radius).powi(2)).exp();
    let mut load = vec![0.0; problem.space.size];
    fem::add_body_force(&problem.space, is_near, blob, &mut load);
    add_multiple(&mut problem.load[..load.len()], 1.0, &load);
    problem.sources.push(Box::new(Stir(load)));
}

impl Touch {
    /// For a drag of a solid that is not free: its index, and the velocity that takes it toward the pointer.
    pub fn dragged_solid(self, state: &Snapshot) -> Option<(usize, Point)> {
        let Self::Drag { body, target } = self else { return None };
        let index = state.bodies.index_of(body)?;
        let solid = state.bodies[index].solid().filter(|solid| !solid.is_free())?;
        let farthest = DRAG_STEPS * FASTEST_DRAG * state.parameters.grid().h();
        Some((index, way_to(state, solid, target, farthest) / (DRAG_STEPS * state.parameters.solver.dt)))
    }

    pub fn add_to(self, problem: &mut Problem, bdf: &Bdf<'_>) {
        let pull = match self {
            Self::Pull { body, s, target } => pull_on_a_chain(bdf.state, body, s, target),
            Self::Drag { body, target } => pull_on_a_free_solid(bdf.state, body, target),
            Self::Stir { at, velocity } => return stir(bdf.state, at, velocity, problem),
        };
        if let Some(pull) = pull {
            pull.add_to(problem, bdf.tau());
        }
    }
}
