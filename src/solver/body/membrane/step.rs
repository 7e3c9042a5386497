//! A membrane's part in a step: its force and stiffness go into the system, and it moves with the solution.

use std::f64::consts::PI;

use super::Membrane;
use crate::geometry::{Point, polygon};
use crate::scene::table::PRESSURE;
use crate::scene::{Material, Method, Order, Parameters};
use crate::solver::body::elastic::BENDING_PRESSURE;
use crate::solver::body::{
    Body, BodyId, Coupling, Elastic, Forcing, Inside, Motion, SolveContext, add_implicit_springs,
};
use crate::solver::fem::Term;
use crate::solver::linear::BlockSystem;

/// The largest θ. One half is only just stable, and a larger θ adds to the error.
const MOST_STEADYING: f64 = 0.7;
/// The start and the width of the range of the step's stiffness over which θ rises from 0 to its largest.
/// Without θ, the membrane starts to flutter within that range.
const STEADYING_ONSET: [f64; 2] = [0.15, 0.25];
/// The oval mode carries along about this share of the fluid's mass within the membrane.
const OVAL_INERTIA: f64 = 0.1;

impl Membrane {
    /// θ, the share of the stiffness that also acts on Xⁿ⁺¹ − X*. That is a term of second order.
    ///
    /// The inner pressure pushes along the normals of X*, so that force is explicit. On a taut membrane's oval mode it
    /// is as stiff as the implicit tension. Once a step outlasts the mode's relaxation, BDF2 is stable only if the
    /// explicit stiffness is under a third of the implicit one. θ changes that ratio to (1 − θ)/(1 + θ).
    fn steadying(&self, context: &SolveContext<'_>) -> f64 {
        if context.order == Order::First {
            return 0.0;
        }
        let Material { kappa, rest_length, viscosity_ratio, density_ratio, tension, .. } = self.material;
        let perimeter = polygon::perimeter(&self.vertices);
        let taut = kappa * (1.0 - rest_length / perimeter) + tension / perimeter;
        let density = 0.5 * (1.0 + density_ratio) * context.parameters.fluid.density;
        let viscous = 0.5 * (1.0 + viscosity_ratio) * context.parameters.fluid.mu;
        // This is about a quarter of the step over the mode's relaxation time.
        let stiffness = taut * context.dt / (viscous + OVAL_INERTIA * density * self.area() / context.dt);
        let [onset, width] = STEADYING_ONSET;
        MOST_STEADYING * ((stiffness - onset) / width).clamp(0.0, 1.0)
    }
}

impl Body for Membrane {
    fn id(&self) -> BodyId {
        BodyId::Membrane(self.id)
    }

    fn points(&self) -> &[Point] {
        &self.vertices
    }

    /// Shifts the tether's anchors too.
    fn shift(&mut self, by: Point) {
        for point in self.vertices.iter_mut().chain(&mut self.anchors) {
            *point += by;
        }
    }

    fn inside(&self) -> Option<Inside> {
        Some(Inside { viscosity_ratio: self.material.viscosity_ratio, density_ratio: self.material.density_ratio })
    }

    fn stands_in_the_flow(&self) -> bool {
        self.material.tether > 0.0
    }

    fn energy(&self) -> f64 {
        self.elastic_energy()
    }

    fn closing_pressure(&self, parameters: &Parameters) -> f64 {
        let Material { kappa, bending, tension, density_ratio, .. } = self.material;
        let diameter = self.nominal_length() / PI;
        kappa + BENDING_PRESSURE * bending + tension / diameter + parameters.net_weight(density_ratio) * diameter
    }

    fn forcings(&self, parameters: &Parameters) -> Vec<Forcing> {
        let kappa = Forcing::of(self.material.kappa_formula, 0.0, parameters.scales().of(PRESSURE));
        let rest_length = Forcing::of(self.material.rest_length_formula, 0.0, parameters.domain.size[1]);
        kappa.into_iter().chain(rest_length).collect()
    }

    fn set_time(&mut self, time: f64) {
        self.material = self.material.at_time(time);
    }

    fn add_terms(
        &self,
        index: usize,
        context: &SolveContext<'_>,
        system: &mut BlockSystem,
        load: &mut Vec<f64>,
    ) -> Coupling {
        let coupling = Coupling::of_membrane(context.space, context.coefficients, index, &context.parameters.solver);
        let steadying = self.steadying(context);
        let mut springs = self.springs();
        for spring in &mut springs {
            spring.stiffness *= 1.0 + steadying;
        }
        let forces = if context.lookahead == 0.0 && context.order == Order::Second {
            // The force is taken at X̂ + τ B uⁿ. At X* it would make a ringing membrane gain energy at any Δt.
            let velocities = coupling.velocities(&context.space.values_of(context.last_flow));
            Self { vertices: context.moved(index, &velocities), ..self.clone() }.forces()
        } else {
            self.forces_at(&context.starts[index], &context.space.cut.polygons[index], &springs)
        };
        coupling.spread(&forces, load);
        if context.lookahead > 0.0 {
            system.label(Term::Membrane);
            add_implicit_springs(system, &coupling, &springs, context.lookahead);
        }
        coupling
    }

    /// Xⁿ⁺¹ = X̂ + τ B x
    fn advance(&mut self, index: usize, context: &SolveContext<'_>, coupling: &Coupling, values: &[f64]) -> Motion {
        let velocities = coupling.velocities(values);
        self.vertices = context.moved(index, &velocities);
        let holds_area = context.parameters.solver.method == Method::Conservative;
        if !holds_area {
            self.held_area = self.area();
        }
        let has_lost_area = holds_area && !self.restore_area();
        Motion { top_speed: velocities.iter().map(Point::norm).fold(0.0, f64::max), has_lost_area, power: 0.0 }
    }
}
