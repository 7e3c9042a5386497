//! A fibre's part in a step. Its vertices move at B x + g, where g is what the obstacles that it stands on impose.
//!
//! A clamp may turn with its obstacle. So within a solve two more points follow the vertices, one for each end: the angle
//! by which its clamp has turned from where the grid was cut, times the clamp's normal.

use std::f64::consts::TAU;

use nalgebra::Matrix2;
use smallvec::smallvec;

use super::Fibre;
use crate::geometry::{Point, polygon, polyline};
use crate::scene::table::PRESSURE;
use crate::scene::{FibreMaterial, Method, Order, Parameters, Scheme};
use crate::solver::body::coupling::velocity_per_flux;
use crate::solver::body::elastic::BENDING_PRESSURE;
use crate::solver::body::{
    Body, BodyId, Coupling, Elastic, Forcing, Motion, ScalarSpring, Solid, SolveContext, Spring, add_scalar_springs,
};
use crate::solver::fem::Term;
use crate::solver::linear::BlockSystem;

/// The implicit stiffness across an edge is this many times its tension over its length. The pressure on a sail
/// pushes along the normals of X*, and without the excess that explicit force would make a long step flutter.
const STEADYING: f64 = 1.7;
/// It is at least this share of the stiffness along the edge, for a slack edge that is suddenly pulled.
const LEAST_ACROSS: f64 = 1e-4;
/// At second order that stiffness k acts as a mass kΔt², which would slow a very stiff fibre's swing. So it is kept under
/// this share of the fibre's real inertia.
const MOST_FALSE_MASS: f64 = 5e-4;
/// A fibre at its rest length is taken to be stretched by this share, since little else of its κ can press sideways.
const USUAL_STRAIN: f64 = 0.01;
/// The formula of its curvature is looked at at the ends of this many equal stretches.
const STRETCHES: u32 = 8;

/// The forces of one solve, as they depend on where the points end up.
struct Linearised {
    /// Where the points would end up if every unknown were zero, less X*.
    shifts: Vec<Point>,
    /// The elastic forces at X*.
    forces: Vec<Point>,
    /// The implicit stiffness.
    springs: Vec<ScalarSpring>,
    /// τ g
    imposed: Vec<Point>,
}

impl Linearised {
    /// The elastic forces once the unknowns have moved the first points at these `velocities` for a time τ.
    fn forces_after(&self, velocities: &[Point], tau: f64) -> Vec<Point> {
        let mut shifts = self.shifts.clone();
        for (shift, velocity) in shifts.iter_mut().zip(velocities) {
            *shift += tau * velocity;
        }
        let mut forces = self.forces.clone();
        for spring in &self.springs {
            spring.resist(&shifts, &mut forces);
        }
        forces
    }
}

fn both_ways(spring: &Spring) -> [ScalarSpring; 2] {
    [Point::x(), Point::y()].map(|axis| spring.along(axis))
}

/// What the velocity of a held end adds to its neighbour's, which takes the flux through their edge less what the end sweeps.
fn passed_on(vertices: &[Point], end: usize, method: Method) -> Matrix2<f64> {
    if method != Method::Conservative {
        return Matrix2::zeros();
    }
    let [tip, neighbour] = polyline::end_and_neighbour(vertices.len(), end);
    let normal = 0.5 * polygon::left_of(vertices[tip.max(neighbour)] - vertices[tip.min(neighbour)]);
    -velocity_per_flux(vertices, neighbour) * normal.transpose()
}

impl Fibre {
    /// The fibre at X*, where it cuts the grid.
    fn as_cut(&self, index: usize, context: &SolveContext<'_>) -> Self {
        let cut = &context.space.cut;
        let mut predicted = Self { vertices: cut.vertices_of(index).to_vec(), ..self.clone() };
        predicted.follow_solids(cut.grid, &cut.solids.polygons);
        predicted
    }

    /// A cautious solve takes all of κ implicitly, so that the energy cannot rise. That drags on a stiff fibre as it swings,
    /// so any other takes only the stiffness that an edge really has.
    fn stretching_springs(&self, predicted: &Self, context: &SolveContext<'_>) -> Vec<ScalarSpring> {
        // The fluid adds about ρL² to its mass, and within a step viscosity adds some μΔt.
        let fluid = context.parameters.fluid;
        let inertia = self.material.mass + fluid.density * self.start_length.powi(2) + TAU * fluid.mu * context.dt;
        let least = (LEAST_ACROSS * self.material.kappa).min(MOST_FALSE_MASS * inertia / context.dt.powi(2));
        let mut springs = Vec::new();
        for j in 0..self.spans.len() {
            let spring = self.stretching_spring(j);
            let tangent = predicted.edge(j).normalize();
            let taut = STEADYING * self.tension(j) / self.edge(j).norm();
            let across = if context.is_cautious { spring.stiffness } else { taut.max(least / self.spans[j]) };
            springs.push(ScalarSpring { stiffness: across, ..spring.along(polygon::left_of(tangent)) });
            springs.push(spring.along(tangent));
        }
        springs
    }

    fn linearised(&self, predicted: &Self, starts: &[Point], context: &SolveContext<'_>) -> Linearised {
        let m = self.vertices.len();
        let vertices = &predicted.vertices;
        let mut imposed = self.imposed_moves(context.parameters, &context.solids, [starts, vertices], context.time);
        let mut shifts: Vec<Point> = (0..m).map(|j| starts[j] + imposed[j] - vertices[j]).collect();
        let mut forces = predicted.forces();
        let mut springs = self.stretching_springs(predicted, context);
        for bend in predicted.bends() {
            springs.extend(if context.is_cautious { both_ways(&bend.spring) } else { bend.linearised(vertices) });
        }

        // The two points of the clamps.
        for list in [&mut imposed, &mut shifts, &mut forces] {
            list.resize(m + 2, Point::zeros());
        }
        for end in 0..2 {
            let Some(mut clamp) = predicted.clamp(end) else { continue };
            let present = self.mounts[end].direction.unwrap_or_default();
            let direction = predicted.mounts[end].direction.unwrap_or_default();
            let normal = polygon::left_of(direction);
            let arm = clamp.spring.stretch(vertices).dot(&direction);
            if let Some(solid) = self.mounts[end].obstacle().map(|index| context.solids[index]) {
                let carried_on = solid.motion().moved_on(context.carry).z;
                let arrival = if solid.is_free() { carried_on } else { solid.driven_travel(context.time).z };
                imposed[m + end] = (arrival - carried_on) * normal;
                shifts[m + end] = (arrival - solid.motion().travel.z - polygon::turn(present, direction)) * normal;
            }
            forces[m + end] = clamp.spring.stiffness * arm * clamp.excess;
            clamp.spring.stencil.push((m + end, -arm));
            springs.push(clamp.spring.along(normal));
        }
        if context.parameters.solver.scheme == Scheme::Explicit {
            springs.clear();
        }
        Linearised { shifts, forces, springs, imposed }
    }

    /// B for the vertices and the two clamps. An end that stands on a free obstacle moves with that one's unknowns.
    fn coupling(&self, index: usize, predicted: &Self, context: &SolveContext<'_>) -> Coupling {
        let cut = &context.space.cut;
        let method = context.parameters.solver.method;
        let m = self.vertices.len();
        let mut coupling =
            Coupling::of_fibre(context.space, context.coefficients, index, &context.parameters.solver, self.are_held());
        coupling.shares.resize_with(m + 2, Vec::new);
        for (end, mount) in predicted.mounts.into_iter().enumerate() {
            let Some(solid) = mount.obstacle() else { continue };
            let Some(rigid) = context.rigid_unknowns[solid] else { continue };
            let [tip, neighbour] = polyline::end_and_neighbour(m, end);
            let centre = polygon::centroid(&cut.solids.polygons[solid]);
            let at = predicted.vertices[tip];
            let swing = polygon::left_of(at + cut.grid.laps_toward(at, centre) - centre);
            let passed_on = passed_on(&predicted.vertices, end, method);
            let of_tip = (tip, Matrix2::identity(), swing);
            let of_neighbour = (neighbour, passed_on, passed_on * swing);
            let of_clamp = (m + end, Matrix2::zeros(), polygon::left_of(mount.direction.unwrap_or_default()));
            coupling.add_rigid(rigid, [of_tip, of_neighbour, of_clamp]);
        }
        coupling
    }

    /// m (g − (U − Û)/τ) on a vertex that moves at this `velocity` U: its weight, and its inertia.
    fn force_of_mass(&self, vertex: usize, velocity: Point, context: &SolveContext<'_>) -> Point {
        let [last, earlier] = [0, 1].map(|age| self.velocities[age][vertex]);
        let acceleration = (velocity - last - context.carry * (last - earlier)) / context.tau;
        self.material.mass * self.share_of(vertex) * (Point::from(context.parameters.fluid.gravity) - acceleration)
    }
}

impl Body for Fibre {
    fn id(&self) -> BodyId {
        BodyId::Fibre(self.id)
    }

    fn points(&self) -> &[Point] {
        &self.vertices
    }

    fn shift(&mut self, by: Point) {
        self.vertices = polygon::shifted(&self.vertices, by);
        self.start_centroid += by;
    }

    fn energy(&self) -> f64 {
        self.elastic_energy()
    }

    fn stands_in_the_flow(&self) -> bool {
        self.are_held().contains(&true)
    }

    fn kinetic_energy(&self, _: &Parameters, age: usize) -> f64 {
        let mut squares = 0.0;
        for (j, velocity) in self.velocities[age].iter().enumerate() {
            squares += self.share_of(j) * velocity.norm_squared();
        }
        0.5 * self.material.mass * squares
    }

    fn vertex_mass(&self, _: &Parameters) -> f64 {
        self.material.mass * self.share_of(1)
    }

    fn closing_pressure(&self, parameters: &Parameters) -> f64 {
        let FibreMaterial { kappa, rest_length, bending, mass, .. } = self.material;
        let length = self.start_length;
        let speed = parameters.driving_speed();
        let taut = kappa * ((1.0 - rest_length / length).max(0.0) + USUAL_STRAIN);
        let acceleration = Point::from(parameters.fluid.gravity).norm() + speed * speed / length;
        taut + BENDING_PRESSURE * bending + mass * acceleration / length
    }

    fn forcings(&self, parameters: &Parameters) -> Vec<Forcing> {
        let height = parameters.domain.size[1];
        let mut forcings = Vec::new();
        forcings.extend(Forcing::of(self.material.kappa_formula, 0.0, parameters.scales().of(PRESSURE)));
        forcings.extend(Forcing::of(self.material.rest_length_formula, 0.0, height));
        for k in 0..=STRETCHES {
            let s = f64::from(k) / f64::from(STRETCHES);
            forcings.extend(Forcing::of(Some(self.material.curvature.0), s, 1.0 / height));
        }
        forcings
    }

    fn set_time(&mut self, time: f64) {
        self.material = self.material.at_time(time);
        self.time = time;
    }

    fn come_to_rest(&mut self) {
        for velocities in &mut self.velocities {
            velocities.fill(Point::zeros());
        }
    }

    /// τ g
    fn imposed_moves(
        &self,
        parameters: &Parameters,
        solids: &[&dyn Solid],
        [start, predicted]: [&[Point]; 2],
        time: f64,
    ) -> Vec<Point> {
        let mut moves = vec![Point::zeros(); start.len()];
        for (end, mount) in self.mounts.into_iter().enumerate() {
            let Some(solid) = mount.obstacle().map(|index| solids[index]) else { continue };
            if solid.is_driven_now() {
                let [tip, neighbour] = polyline::end_and_neighbour(start.len(), end);
                let arrived = solid.vertices_at(solid.driven_travel(time));
                let (_, place) = mount.carried(parameters.grid(), &arrived, start[tip]);
                let by = place - start[tip];
                moves[tip] = by;
                moves[neighbour] += passed_on(predicted, end, parameters.solver.method) * by;
            }
        }
        moves
    }

    fn add_terms(
        &self,
        index: usize,
        context: &SolveContext<'_>,
        system: &mut BlockSystem,
        load: &mut Vec<f64>,
    ) -> Coupling {
        let tau = context.tau;
        let predicted = self.as_cut(index, context);
        let mut coupling = self.coupling(index, &predicted, context);
        let mut terms = self.linearised(&predicted, &context.starts[index], context);
        if context.lookahead == 0.0 && context.order == Order::Second {
            // As for a membrane, the explicit force is taken at X̂ + τ B uⁿ.
            let velocities = coupling.velocities(&context.space.values_of(context.last_flow));
            terms.forces = Self { vertices: context.moved(index, &velocities), ..predicted }.forces();
        }
        let mut forces = terms.forces_after(&[], tau);
        if self.material.mass > 0.0 {
            for (j, force) in forces.iter_mut().enumerate().take(self.vertices.len()) {
                *force += self.force_of_mass(j, terms.imposed[j] / tau, context);
                // BᵀMB/τ is the term of a spring of stiffness m/τ². It is implicit in both schemes.
                let stiffness = self.material.mass * self.share_of(j) * context.coefficients.inverse_tau / tau;
                terms.springs.extend(both_ways(&Spring { stiffness, stencil: smallvec![(j, 1.0)] }));
            }
        }
        coupling.spread(&forces, load);
        system.label(Term::Membrane);
        add_scalar_springs(system, &coupling, terms.springs, tau);
        coupling.shares.truncate(self.vertices.len());
        coupling
    }

    /// Xⁿ⁺¹ = X̂ + τ (B x + g)
    fn advance(&mut self, index: usize, context: &SolveContext<'_>, coupling: &Coupling, values: &[f64]) -> Motion {
        let tau = context.tau;
        let mut velocities = coupling.velocities(values);
        let mut power = 0.0;
        if self.mounts.iter().filter_map(|mount| mount.obstacle()).any(|solid| context.solids[solid].is_driven_now()) {
            // The solid works against the forces on the points that it moves.
            let terms = self.linearised(&self.as_cut(index, context), &context.starts[index], context);
            let mut forces = terms.forces_after(&velocities, tau);
            for (j, velocity) in velocities.iter_mut().enumerate() {
                *velocity += terms.imposed[j] / tau;
                forces[j] += self.force_of_mass(j, *velocity, context);
            }
            power -= forces.iter().zip(&terms.imposed).map(|(force, by)| force.dot(by)).sum::<f64>() / tau;
        }
        let gravity = Point::from(context.parameters.fluid.gravity);
        for (j, velocity) in velocities.iter().enumerate() {
            power += self.material.mass * self.share_of(j) * velocity.dot(&gravity);
        }
        self.vertices = context.moved(index, &velocities);
        let top_speed = velocities.iter().map(Point::norm).fold(0.0, f64::max);
        self.velocities = [velocities, std::mem::take(&mut self.velocities[0])];
        Motion { top_speed, has_lost_area: false, power }
    }
}
