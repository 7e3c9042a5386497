//! An obstacle's part in a step.

use std::f64::consts::PI;
use std::sync::Arc;

use super::{Obstacle, no_slip};
use crate::geometry::{Grid, OUTSIDE, Point, Pose, polygon};
use crate::scene::{Parameters, is_wholly_outside};
use crate::solver::body::{Body, BodyId, Coupling, Forcing, Motion, RigidUnknowns, Solid, SolveContext};
use crate::solver::fem::Term;
use crate::solver::linear::{Block, BlockMatrix, BlockSystem, Unknown};

impl Obstacle {
    /// The three equations of a free obstacle, but for the fluid's force: m(U − Û)/τ + k(q̂ + τU) = the applied force.
    fn add_own_equations(
        &self,
        cell: usize,
        context: &SolveContext<'_>,
        system: &mut BlockSystem,
        load: &mut Vec<f64>,
    ) -> [u32; 3] {
        let inertia = self.inertia(context.parameters) / context.tau;
        let spring = self.mounting.tether * Pose::new(1.0, 1.0, 0.0);
        let diagonal = inertia + context.tau * spring;
        let forces = inertia.component_mul(&self.motion.carried_velocity(context.carry))
            - spring.component_mul(&self.motion.moved_on(context.carry))
            + self.applied_force(context.parameters).push(0.0);
        let drag = context.coefficients.velocity_scale(OUTSIDE);
        let radius = 0.5 * polygon::size(&self.vertices);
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
        self.body()
    }

    fn solid(&self) -> Option<&dyn Solid> {
        Some(self)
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

    fn kinetic_energy(&self, parameters: &Parameters, age: usize) -> f64 {
        let velocity = [self.motion.velocity, self.motion.earlier_velocity][age];
        0.5 * self.inertia(parameters).dot(&velocity.component_mul(&velocity))
    }

    fn vertex_mass(&self, parameters: &Parameters) -> f64 {
        self.inertia(parameters).x
    }

    fn closing_pressure(&self, parameters: &Parameters) -> f64 {
        let diameter = (4.0 * polygon::signed_area(&self.vertices) / PI).sqrt();
        self.mounting.tether + parameters.net_weight(self.mounting.density_ratio) * diameter
    }

    fn forcings(&self, parameters: &Parameters) -> Vec<Forcing> {
        let shifts = self.mounting.shift.map(|shift| Forcing::of(Some(shift), 0.0, parameters.domain.size[1]));
        let turn = Forcing::of(Some(self.mounting.turn), 0.0, 1f64.to_degrees());
        shifts.into_iter().flatten().chain(turn).collect()
    }

    fn drag(&mut self, velocity: Point, dt: f64) {
        self.motion.hand = velocity;
        self.motion.offset += dt * velocity.push(0.0);
    }

    fn come_to_rest(&mut self) {
        self.motion.velocity = Pose::zeros();
    }

    fn extrapolated(&self, _: &[Point], share: f64) -> Vec<Point> {
        if self.is_moving() { self.vertices_at(self.motion.moved_on(share)) } else { self.vertices.to_vec() }
    }

    fn predicted(&self, earlier: &[Point], ratio: f64, time: f64) -> Vec<Point> {
        if self.is_driven_now() {
            self.vertices_at(self.driven_travel(time))
        } else {
            self.extrapolated(earlier, ratio)
        }
    }

    fn imposed_moves(&self, _: &Parameters, _: &[&dyn Solid], [start, _]: [&[Point]; 2], time: f64) -> Vec<Point> {
        if !self.is_driven_now() {
            return vec![Point::zeros(); start.len()];
        }
        self.vertices_at(self.driven_travel(time)).iter().zip(start).map(|(to, from)| to - from).collect()
    }

    /// A free obstacle's unknowns join the fluid's in one system. Solved apart, a light one would be unstable.
    fn add_terms(
        &self,
        _: usize,
        context: &SolveContext<'_>,
        system: &mut BlockSystem,
        load: &mut Vec<f64>,
    ) -> Coupling {
        let SolveContext { space, coefficients, .. } = context;
        let solid = context.solids.partition_point(|solid| solid.body() < self.id());
        let vertices = &space.cut.solids.polygons[solid];
        if self.mounting.free {
            let (cell, _) = space.cut.grid.locate(polygon::centroid(vertices));
            let unknowns = self.add_own_equations(cell, context, system, load);
            no_slip::add_blocks(system, space, coefficients, solid, Some(unknowns));
            return Coupling::rigid(RigidUnknowns { cell, unknowns }, vertices);
        }
        no_slip::add_blocks(system, space, coefficients, solid, None);
        if self.is_moving() {
            no_slip::add_loads(space, coefficients, solid, self.driven_velocity(context.time), load);
        }
        Coupling::none(vertices.len())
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
        let power = if self.mounting.free { self.applied_force(context.parameters).dot(&velocity.xy()) } else { 0.0 };
        // The flow has the obstacle's velocity in it, and so its top speed.
        Motion { power, ..Motion::default() }
    }

    /// A free obstacle leaves once all of it is outside, unless a spring holds it.
    fn has_left(&self, grid: Grid) -> bool {
        self.mounting.free && !self.mounting.may_come_back() && is_wholly_outside(grid, &self.vertices)
    }
}
