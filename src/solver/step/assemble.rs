//! Adding up the terms of a [`Problem`].

use std::sync::Arc;

use super::attempt::Attempt;
use super::bdf::Bdf;
use super::problem::{Problem, Source};
use super::sources::{BodyForces, Convection, Cushions, DrivenSides, DrivenSolids, OldVelocity};
use crate::geometry::add_multiple;
use crate::scene::Scheme;
use crate::solver::body::{Bodies, Coupling, SolveContext};
use crate::solver::fem::{self, Coefficients, Space};
use crate::solver::linear::BlockSystem;

/// The fluid's side of the load, and the sources that make it up.
fn fluid_load(bdf: &Bdf<'_>, space: &Space, coefficients: &Coefficients) -> (Vec<f64>, Vec<Box<dyn Source>>) {
    let mut driven = vec![0.0; space.size];
    let mut load = vec![0.0; space.size];
    let add_drives = || {
        let sides = DrivenSides::add(&bdf.state.parameters, space, coefficients, &mut driven);
        let forces = BodyForces::add(bdf.state, space, &mut driven);
        (sides, forces, Convection::add(bdf, space, coefficients, &mut driven))
    };
    let ((sides, forces, convection), old_velocity) =
        rayon::join(add_drives, || OldVelocity::add(bdf, space, coefficients, &mut load));
    // So far the load is M û/τ. The share is 1, except in a cautious solve along characteristics.
    let share = old_velocity.share_kept(bdf, convection.inflow);
    for (entry, driven) in load.iter_mut().zip(driven) {
        *entry = share * *entry + driven;
    }
    (
        load,
        vec![Box::new(sides), Box::new(forces), Box::new(convection), Box::new(old_velocity), Box::new(DrivenSolids)],
    )
}

/// Adds the bodies' blocks. Returns B for each, and the load of their forces.
fn add_bodies(bodies: &Bodies, mut context: SolveContext<'_>, system: &mut BlockSystem) -> (Vec<Coupling>, Vec<f64>) {
    let mut forces = vec![0.0; context.space.size];
    let mut couplings: Vec<Coupling> = bodies.iter().map(|_| Coupling::none(0)).collect();
    // A fibre may stand on a free solid, so the solids get their unknowns first.
    for (index, body) in bodies.iter().enumerate().filter(|(_, body)| body.solid().is_some()) {
        couplings[index] = body.add_terms(index, &context, system, &mut forces);
        context.rigid_unknowns.push(couplings[index].rigid_unknowns());
    }
    for (index, body) in bodies.iter().enumerate().filter(|(_, body)| body.solid().is_none()) {
        couplings[index] = body.add_terms(index, &context, system, &mut forces);
    }
    (couplings, forces)
}

impl Problem {
    /// With no contact. `lookahead` is ν τ: how far ahead the elastic force is taken. The `space` is cut by X*.
    pub fn new(bdf: &Bdf<'_>, space: Space, coefficients: Coefficients, lookahead: f64) -> Self {
        let context = SolveContext { lookahead, ..bdf.context(&space, &coefficients) };
        let (matrix, (mut load, sources)) = rayon::join(
            || fem::assemble(&space, &coefficients, |system| add_bodies(&bdf.state.bodies, context, system)),
            || fluid_load(bdf, &space, &coefficients),
        );
        let (system, (couplings, forces)) = matrix;
        load.resize(system.size(), 0.0);
        add_multiple(&mut load[..forces.len()], 1.0, &forces);
        Self { space, coefficients, system, couplings, load, sources }
    }

    /// With the attempt's own penalties, and with contact.
    pub fn of_attempt(bdf: &Bdf<'_>, attempt: &Attempt, space: Space) -> Self {
        let lookahead = if bdf.state.parameters.solver.scheme == Scheme::SemiImplicit { bdf.tau() } else { 0.0 };
        let coefficients = bdf.state.coefficients(bdf.tau()).with_penalties_of(attempt.penalties);
        let (mut problem, cushions) =
            rayon::join(|| Self::new(bdf, space, coefficients, lookahead), || Cushions::find(bdf, attempt));
        cushions.add_to(&mut problem, bdf.tau());
        problem
    }

    /// For a state whose cut does not move: whether the attempt would assemble this very matrix.
    pub fn has_the_matrix_of(&self, bdf: &Bdf<'_>, attempt: &Attempt) -> bool {
        let state = bdf.state;
        let cut = &self.space.cut;
        self.coefficients == state.coefficients(bdf.tau()).with_penalties_of(attempt.penalties)
            && Arc::ptr_eq(&cut.solids, &state.flow.cut.solids)
            && state.has_solids(&cut.solids)
            && cut.rules == state.parameters.solver.cut_rules()
            && self.couplings.len() == state.bodies.len()
            && cut.polygons.len() + cut.fibres.len() == state.bodies.elastic().count()
    }

    /// Keeps the matrix, and takes the load of another step.
    pub fn renew_load(&mut self, bdf: &Bdf<'_>) {
        (self.load, self.sources) = fluid_load(bdf, &self.space, &self.coefficients);
        if bdf.state.has_elastic_bodies() {
            // They are explicit and cut nothing, so they add no blocks.
            let cut = Arc::make_mut(&mut self.space.cut);
            [cut.polygons, cut.fibres, _] = bdf.state.bodies.sorted_for_cutting(bdf.predicted_shapes());
            let context = bdf.context(&self.space, &self.coefficients);
            let (couplings, forces) = add_bodies(&bdf.state.bodies, context, &mut self.system);
            add_multiple(&mut self.load, 1.0, &forces);
            self.couplings = couplings;
        }
    }
}
