//! A rigid body. It stands still, or formulas move it, or it is free and the fluid does.

mod driving_pressure;
mod motion;
mod no_slip;

pub use driving_pressure::add_driving_pressure;
pub use motion::RigidMotion;
pub use no_slip::{Wrench, displaced_fluid, fill_solids, wrenches};

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Body, BodyId, Coupling, Motion, RigidUnknowns, SolveContext};
use crate::geometry::{Grid, Point, Pose, polygon};
use crate::scene::{BodySpec, Mounting, Parameters, Spacing};
use crate::solver::fem::Term;
use crate::solver::linear::{Block, BlockMatrix, BlockSystem, Unknown};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Obstacle {
    pub id: u32,
    /// Counter-clockwise. While it stands still, all the states of a run share them.
    pub vertices: Arc<Vec<Point>>,
    #[serde(default)]
    pub mounting: Mounting,
    #[serde(default)]
    pub motion: RigidMotion,
}

impl Obstacle {
    /// The obstacle that a `spec` describes, which has these `vertices` at this `time`.
    pub fn new(id: u32, vertices: Vec<Point>, spec: &BodySpec, time: f64) -> Self {
        let anchor = spec.anchors.iter().flatten().next();
        let stretch = anchor.map_or(Point::zeros(), |&anchor| polygon::centroid(&vertices) - Point::from(anchor));
        let motion = RigidMotion { travel: stretch.push(0.0), ..RigidMotion::default() };
        let mut obstacle = Self { id, vertices: vertices.into(), mounting: Mounting::default(), motion };
        obstacle.set_mounting(spec.material.mounting(), time);
        obstacle
    }

    /// A new formula moves it on from where it is.
    pub fn set_mounting(&mut self, mounting: Mounting, time: f64) {
        self.mounting = mounting;
        self.motion.offset = self.motion.travel - mounting.pose_at(time);
    }

    /// The `start`'s description of this obstacle, or its vertices if that no longer gives them.
    pub fn restated(&self, start: &BodySpec, grid: Grid) -> BodySpec {
        if start.obstacle_polygon(grid).as_ref() == Ok(&self.vertices) {
            return start.clone();
        }
        let anchor = polygon::centroid(&self.vertices) - self.motion.travel.xy();
        BodySpec {
            number: start.number,
            material: start.material.clone(),
            anchors: (self.mounting.free && self.mounting.tether > 0.0).then(|| vec![anchor.into()]),
            ..BodySpec::from_points(&polygon::moved(&self.vertices, -self.mounting.pose_at(0.0)), Spacing::Given)
        }
    }

    /// Whether the next solve may move it. One that has just been let go has yet to stop.
    pub fn is_moving(&self) -> bool {
        self.mounting.free
            || self.mounting.is_driven()
            || self.motion.hand != Point::zeros()
            || self.motion.velocity != Pose::zeros()
    }

    /// Whether formulas or the pointer may move it in the next solve.
    pub fn is_driven_now(&self) -> bool {
        self.is_moving() && !self.mounting.free
    }

    pub fn has_travelled(&self) -> bool {
        self.motion.travel != Pose::zeros()
    }

    /// Its vertices once it has travelled so far.
    pub fn vertices_at(&self, travel: Pose) -> Vec<Point> {
        polygon::moved(&self.vertices, travel - self.motion.travel)
    }

    /// How far it has travelled at this time, unless it is free.
    pub fn driven_travel(&self, time: f64) -> Pose {
        let is_driven = self.mounting.is_driven() || self.motion.hand != Point::zeros();
        if is_driven { self.motion.offset + self.mounting.pose_at(time) } else { self.motion.travel }
    }

    /// Its velocity at this time, unless it is free.
    pub fn driven_velocity(&self, time: f64) -> Pose {
        self.mounting.velocity_at(time) + self.motion.hand.push(0.0)
    }

    /// About the greatest speed on its rim, at this `velocity`.
    pub fn rim_speed(&self, velocity: Pose) -> f64 {
        if velocity.z == 0.0 {
            return velocity.norm();
        }
        velocity.xy().norm() + 0.5 * polygon::size(&self.vertices) * velocity.z.abs()
    }

    /// |U′|/|U| in its last step, whose length is `dt`. It is infinite for one that may be about to start from rest.
    pub fn unsteadiness(&self, dt: f64) -> f64 {
        let speed = self.rim_speed(self.motion.velocity);
        if !self.is_moving() {
            0.0
        } else if speed * dt == 0.0 {
            f64::INFINITY
        } else {
            self.rim_speed(self.motion.velocity - self.motion.earlier_velocity) / (speed * dt)
        }
    }

    /// U + ω × r at a point of it, in any lap of a periodic box.
    pub fn velocity_at(&self, at: Point, grid: Grid) -> Point {
        let centroid = polygon::centroid(&self.vertices);
        let arm = at + grid.laps_toward(at, centroid) - centroid;
        self.motion.velocity.xy() + self.motion.velocity.z * polygon::left_of(arm)
    }

    /// Its mass, twice, and its moment of inertia. They count only if it is free.
    pub fn inertia(&self, parameters: &Parameters) -> Pose {
        if !self.mounting.free {
            return Pose::zeros();
        }
        let area = polygon::signed_area(&self.vertices);
        parameters.fluid.density
            * self.mounting.density_ratio
            * Pose::new(area, area, polygon::polar_moment(&self.vertices))
    }

    /// Its weight net of buoyancy, and its share of the pressure gradient along a periodic channel.
    pub fn applied_force(&self, parameters: &Parameters) -> Point {
        polygon::signed_area(&self.vertices) * parameters.force_density(self.mounting.density_ratio)
    }

    /// The three equations of a free obstacle, but for the fluid's force: m(U − Û)/τ + k(q̂ + τU) = the applied force.
    fn add_own_equations(
        &self,
        cell: usize,
        context: &SolveContext<'_>,
        system: &mut BlockSystem,
        load: &mut Vec<f64>,
    ) -> [u32; 3] {
        let (inertia, spring) =
            (self.inertia(context.parameters) / context.tau, self.mounting.tether * Pose::new(1.0, 1.0, 0.0));
        let diagonal = inertia + context.tau * spring;
        let forces = inertia.component_mul(&self.motion.carried_velocity(context.carry))
            - spring.component_mul(&self.motion.moved_on(context.carry))
            + self.applied_force(context.parameters).push(0.0);
        let (drag, radius) = (context.coefficients.velocity_scale(0), 0.5 * polygon::size(&self.vertices));
        let scales = diagonal + drag * Pose::new(1.0, 1.0, radius * radius);
        let unknowns = [0, 1, 2].map(|k| system.add_unknown(Unknown { is_multiplier: false, pivot_scale: scales[k] }));
        let mut matrix = BlockMatrix::zeros(3);
        load.resize(system.size(), 0.0);
        for k in 0..3 {
            matrix.set(k, k, diagonal[k]);
            load[unknowns[k] as usize] = forces[k];
        }
        system.label(Term::Viscosity);
        system.add(Block { cell, unknowns: unknowns.into(), matrix: Arc::new(matrix) });
        unknowns
    }
}

impl Body for Obstacle {
    fn id(&self) -> BodyId {
        BodyId::Obstacle(self.id)
    }

    fn points(&self) -> &[Point] {
        &self.vertices
    }

    /// The end of its spring goes along.
    fn shift(&mut self, by: Point) {
        self.vertices = Arc::new(polygon::shifted(&self.vertices, by));
    }

    fn energy(&self) -> f64 {
        if self.mounting.free { 0.5 * self.mounting.tether * self.motion.travel.xy().norm_squared() } else { 0.0 }
    }

    fn kinetic_energy(&self, parameters: &Parameters) -> f64 {
        0.5 * self.inertia(parameters).dot(&self.motion.velocity.map(|speed| speed * speed))
    }

    /// A free obstacle's unknowns join the fluid's in one system. Solved apart, a light one would be unstable.
    fn add_terms(
        &self,
        index: usize,
        context: &SolveContext<'_>,
        system: &mut BlockSystem,
        load: &mut Vec<f64>,
    ) -> Option<Coupling> {
        let (space, vertices) = (context.space, &context.space.cut.solids.polygons[index]);
        if self.mounting.free {
            let cell = space.cut.grid.locate(polygon::centroid(vertices)).0;
            let unknowns = self.add_own_equations(cell, context, system, load);
            no_slip::add_blocks(system, space, context.coefficients, index, Some(unknowns));
            return Some(Coupling::rigid(RigidUnknowns { cell, unknowns }, vertices));
        }
        no_slip::add_blocks(system, space, context.coefficients, index, None);
        if self.is_moving() {
            no_slip::add_loads(space, context.coefficients, index, self.driven_velocity(context.time), load);
        }
        Some(Coupling::none(vertices.len()))
    }

    fn advance(&mut self, _: usize, context: &SolveContext<'_>, coupling: &Coupling, values: &[f64]) -> Motion {
        let (travel, velocity) = match coupling.rigid_velocity(values) {
            Some(velocity) => (self.motion.moved_on(context.carry) + context.tau * velocity, velocity),
            None => (self.driven_travel(context.time), self.driven_velocity(context.time)),
        };
        if travel != self.motion.travel {
            self.vertices = Arc::new(self.vertices_at(travel));
        }
        self.motion.arrive(travel, velocity);
        // The flow has the obstacle's velocity in it, and so its top speed.
        Motion::default()
    }
}
