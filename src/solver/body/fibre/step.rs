//! A fibre's part in a step. Its vertices move at B x + g, where g is what the obstacles that it stands on impose.
//!
//! A clamp may turn with its obstacle. So within a solve two more points follow the vertices, one for each end: the angle
//! by which its clamp has turned from where the grid was cut, times the clamp's normal.

use std::f64::consts::TAU;

use nalgebra::Matrix2;

use super::Fibre;
use crate::geometry::{Point, polygon, polyline};
use crate::scene::{Method, Order, Parameters, Scheme};
use crate::solver::body::coupling::velocity_per_flux;
use crate::solver::body::obstacle::Obstacle;
use crate::solver::body::{
    Body, BodyId, Coupling, Elastic, Motion, ScalarSpring, SolveContext, Spring, add_scalar_springs,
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
    /// The elastic forces once the unknowns have made these further `moves`.
    fn forces_after(&self, moves: impl Fn(usize) -> Point) -> Vec<Point> {
        let shifts: Vec<Point> = self.shifts.iter().enumerate().map(|(j, shift)| shift + moves(j)).collect();
        let mut forces = self.forces.clone();
        self.springs.iter().for_each(|spring| spring.resist(&shifts, &mut forces));
        forces
    }
}

fn both_ways(spring: &Spring) -> [ScalarSpring; 2] {
    [Point::x(), Point::y()].map(|axis| spring.along(axis))
}

/// What the velocity of a held end adds to its neighbour's, which takes the flux through their edge less what the end sweeps.
fn passed_on(vertices: &[Point], end: usize, method: Method) -> Matrix2<f64> {
    let [tip, neighbour] = polyline::end_and_neighbour(vertices.len(), end);
    let normal = 0.5 * polygon::left_of(vertices[tip.max(neighbour)] - vertices[tip.min(neighbour)]);
    -f64::from(method == Method::Conservative) * velocity_per_flux(vertices, neighbour) * normal.transpose()
}

impl Fibre {
    /// τ g for each vertex, in a solve from the `starts` X̂ to this `time`, on a grid that `predicted` has cut.
    pub fn imposed_moves(
        &self,
        parameters: &Parameters,
        obstacles: &[Obstacle],
        [starts, predicted]: [&[Point]; 2],
        time: f64,
    ) -> Vec<Point> {
        let mut moves = vec![Point::zeros(); starts.len()];
        for (end, mount) in self.mounts.into_iter().enumerate() {
            if let Some(obstacle) = mount.obstacle().map(|index| &obstacles[index]).filter(|it| it.is_driven_now()) {
                let [tip, neighbour] = polyline::end_and_neighbour(starts.len(), end);
                let arrived = obstacle.vertices_at(obstacle.driven_travel(time));
                let by = mount.carried(parameters.grid(), &arrived, starts[tip]).1 - starts[tip];
                moves[tip] = by;
                moves[neighbour] += passed_on(predicted, end, parameters.solver.method) * by;
            }
        }
        moves
    }

    /// The fibre at X*, where it cuts the grid.
    fn predicted(&self, index: usize, context: &SolveContext<'_>) -> Self {
        let cut = &context.space.cut;
        let mut predicted = Self { vertices: cut.fibres[index].clone(), ..self.clone() };
        predicted.follow_obstacles(cut.grid, |obstacle| &cut.solids.polygons[obstacle]);
        predicted
    }

    /// A cautious solve takes all of κ implicitly, so that the energy cannot rise. That drags on a stiff fibre as it swings,
    /// so any other takes only the stiffness that an edge really has.
    fn stretching_springs(&self, predicted: &Self, context: &SolveContext<'_>) -> Vec<ScalarSpring> {
        // The fluid adds about ρL² to its mass, and within a step viscosity adds some μΔt.
        let (fluid, dt) = (context.parameters.fluid, context.dt);
        let inertia = self.material.mass + fluid.density * self.start_length.powi(2) + TAU * fluid.mu * dt;
        let least = (LEAST_ACROSS * self.material.kappa).min(MOST_FALSE_MASS * inertia / (dt * dt));
        let of_edge = |j: usize| {
            let (spring, along) = (self.stretching_spring(j), predicted.edge(j).normalize());
            let taut = STEADYING * self.tension(j) / self.edge(j).norm();
            let across = if context.is_cautious { spring.stiffness } else { taut.max(least / self.spans[j]) };
            [ScalarSpring { stiffness: across, ..spring.along(polygon::left_of(along)) }, spring.along(along)]
        };
        (0..self.spans.len()).flat_map(of_edge).collect()
    }

    fn linearised(&self, predicted: &Self, starts: &[Point], context: &SolveContext<'_>) -> Linearised {
        let (m, vertices) = (self.vertices.len(), &predicted.vertices);
        let mut imposed = self.imposed_moves(context.parameters, context.obstacles, [starts, vertices], context.time);
        let mut shifts: Vec<Point> = (0..m).map(|j| starts[j] + imposed[j] - vertices[j]).collect();
        let (mut forces, mut springs) = (predicted.forces(), self.stretching_springs(predicted, context));
        for bend in predicted.bends() {
            springs.extend(if context.is_cautious { both_ways(&bend.spring) } else { bend.linearised(vertices) });
        }
        [&mut imposed, &mut shifts, &mut forces].into_iter().for_each(|list| list.resize(m + 2, Point::zeros()));
        for end in 0..2 {
            let directions = self.mounts[end].direction.zip(predicted.mounts[end].direction);
            let Some((mut clamp, (present, direction))) = predicted.clamp(end).zip(directions) else { continue };
            let (normal, arm) = (polygon::left_of(direction), clamp.spring.stretch(vertices).dot(&direction));
            if let Some(obstacle) = self.mounts[end].obstacle().map(|index| &context.obstacles[index]) {
                let carried_on = obstacle.motion.moved_on(context.carry).z;
                let arrival = if obstacle.mounting.free { carried_on } else { obstacle.driven_travel(context.time).z };
                imposed[m + end] = (arrival - carried_on) * normal;
                shifts[m + end] = (arrival - obstacle.motion.travel.z - polygon::turn(present, direction)) * normal;
            }
            forces[m + end] = clamp.spring.stiffness * arm * clamp.excess;
            clamp.spring.stencil.push((m + end, -arm));
            springs.push(clamp.spring.along(normal));
        }
        springs.retain(|_| context.parameters.solver.scheme == Scheme::SemiImplicit);
        Linearised { shifts, forces, springs, imposed }
    }

    /// B for the vertices and the two clamps. An end that stands on a free obstacle moves with that one's unknowns.
    fn coupling(&self, index: usize, predicted: &Self, context: &SolveContext<'_>) -> Coupling {
        let (cut, method, m) = (&context.space.cut, context.parameters.solver.method, self.vertices.len());
        let (body, are_held) = (cut.polygons.len() + index, self.material.are_held());
        let mut coupling = Coupling::of_fibre(context.space, context.coefficients, body, method, are_held);
        coupling.shares.resize_with(m + 2, Vec::new);
        for (end, mount) in predicted.mounts.into_iter().enumerate() {
            let Some((obstacle, rigid)) = mount.obstacle().and_then(|it| Some((it, context.rigid_unknowns[it]?)))
            else {
                continue;
            };
            let ([tip, neighbour], vertices) = (polyline::end_and_neighbour(m, end), &cut.solids.polygons[obstacle]);
            let (centre, at) = (polygon::centroid(vertices), predicted.vertices[tip]);
            let swing = polygon::left_of(at + cut.grid.laps_toward(at, centre) - centre);
            let passed_on = passed_on(&predicted.vertices, end, method);
            let of_clamp = (m + end, Matrix2::zeros(), polygon::left_of(mount.direction.unwrap_or_default()));
            coupling.add_rigid(
                rigid,
                [(tip, Matrix2::identity(), swing), (neighbour, passed_on, passed_on * swing), of_clamp],
            );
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

    fn is_closed(&self) -> bool {
        false
    }

    fn shift(&mut self, by: Point) {
        self.vertices = polygon::shifted(&self.vertices, by);
        self.start_centroid += by;
    }

    fn energy(&self) -> f64 {
        self.elastic_energy()
    }

    fn kinetic_energy(&self, _: &Parameters) -> f64 {
        self.kinetic_energy_at(0)
    }

    fn add_terms(
        &self,
        index: usize,
        context: &SolveContext<'_>,
        system: &mut BlockSystem,
        load: &mut Vec<f64>,
    ) -> Option<Coupling> {
        let (starts, tau) = (&context.starts[context.space.cut.polygons.len() + index], context.tau);
        let predicted = self.predicted(index, context);
        let mut coupling = self.coupling(index, &predicted, context);
        let mut terms = self.linearised(&predicted, starts, context);
        if context.lookahead == 0.0 && context.order == Order::Second {
            // As for a membrane, the explicit force is taken at X̂ + τ B uⁿ.
            let velocities = coupling.velocities(&context.space.values_of(context.last_flow));
            let vertices = starts.iter().zip(velocities).map(|(start, velocity)| start + tau * velocity).collect();
            terms.forces = Self { vertices, ..predicted }.forces();
        }
        let mut forces = terms.forces_after(|_| Point::zeros());
        for j in (0..starts.len()).filter(|_| self.material.mass > 0.0) {
            forces[j] += self.force_of_mass(j, terms.imposed[j] / tau, context);
            // BᵀMB/τ is the term of a spring of stiffness m/τ². It is implicit in both schemes.
            let stiffness = self.material.mass * self.share_of(j) * context.coefficients.mass / tau;
            terms.springs.extend(both_ways(&Spring { stiffness, stencil: vec![(j, 1.0)] }));
        }
        coupling.spread(&forces, load);
        system.label(Term::Membrane);
        add_scalar_springs(system, &coupling, &terms.springs, tau);
        coupling.shares.truncate(starts.len());
        Some(coupling)
    }

    /// Xⁿ⁺¹ = X̂ + τ (B x + g)
    fn advance(&mut self, index: usize, context: &SolveContext<'_>, coupling: &Coupling, values: &[f64]) -> Motion {
        let (starts, tau) = (&context.starts[context.space.cut.polygons.len() + index], context.tau);
        let mut velocities = coupling.velocities(values);
        let mut power = 0.0;
        if self.mounts.iter().filter_map(|mount| mount.obstacle()).any(|it| context.obstacles[it].is_driven_now()) {
            let terms = self.linearised(&self.predicted(index, context), starts, context);
            let mut forces = terms.forces_after(|j| tau * velocities.get(j).copied().unwrap_or_default());
            for (j, velocity) in velocities.iter_mut().enumerate() {
                *velocity += terms.imposed[j] / tau;
                forces[j] += self.force_of_mass(j, *velocity, context);
            }
            power -= forces.iter().zip(&terms.imposed).map(|(force, by)| force.dot(by)).sum::<f64>() / tau;
        }
        let momentum: Point =
            (0..).zip(&velocities).map(|(j, velocity)| self.material.mass * self.share_of(j) * velocity).sum();
        power += momentum.dot(&Point::from(context.parameters.fluid.gravity));
        self.vertices = starts.iter().zip(&velocities).map(|(start, velocity)| start + tau * velocity).collect();
        let top_speed = velocities.iter().map(Point::norm).fold(0.0, f64::max);
        self.velocities = [velocities, std::mem::take(&mut self.velocities[0])];
        Motion { top_speed, has_lost_area: false, power }
    }
}
