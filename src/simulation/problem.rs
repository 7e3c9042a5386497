//! The system of one solve: (A + ν τ BᵀKB) x = M û/τ − Bᵀ∇E(X̂), where A holds M/τ.
//!
//! At first order, as in the paper, τ = Δt and the hats are values at step n. See [`TimeFormula`] for second order.

use super::drive;
use super::formula::TimeFormula;
use super::plan::Attempt;
use crate::body::membrane::Coupling;
use crate::body::{BodyId, SolveContext};
use crate::contact::{Cushion, add_cushions};
use crate::fem::{self, Coefficients, Flow, Space};
use crate::geometry::{Point, add_multiple};
use crate::linear::BlockSystem;
use crate::scene::{Advection, Scheme, WallVelocity};

pub struct Problem {
    pub space: Space,
    pub coefficients: Coefficients,
    pub system: BlockSystem,
    /// B of each body that the fluid moves, and which bodies those are.
    pub couplings: Vec<Coupling>,
    pub coupled: Vec<BodyId>,
    pub load: Vec<f64>,
    /// The rate at which convection brings energy in through the ends.
    pub convected_power: f64,
    /// With characteristics, the kinetic energy of û.
    pub transported_energy: Option<f64>,
}

/// The loads of the old velocity, the drive and convection, with the convected power and the transported energy.
fn fluid_load(formula: &TimeFormula<'_>, space: &Space, coefficients: &Coefficients) -> (Vec<f64>, f64, Option<f64>) {
    let (mut load, mut driven) = (vec![0.0; space.size], vec![0.0; space.size]);
    let add_inertia = || {
        if formula.state.parameters.advection_in_use() == Some(Advection::Characteristics) {
            let given = WallVelocity::new(&formula.state.parameters, &space.cut);
            let transported = formula.traced_flows().transported(space, &|at| given.at(at));
            return Some(fem::add_own_velocity(space, &transported, coefficients.mass, &mut load));
        } else if formula.state.membranes.is_empty() {
            // The old flows have the parts of the new one, so they can be summed first.
            let old = Flow { cut: space.cut.clone(), parts: fem::carrying_flow(&space.cut, &formula.old_flows()) };
            fem::add_own_velocity(space, &old, coefficients.mass, &mut load);
        } else {
            for (weight, flow) in formula.old_flows() {
                fem::add_old_velocity(space, flow, weight * coefficients.mass, &mut load);
            }
        }
        None
    };
    let (convected_power, transported_energy) =
        rayon::join(|| drive::add_loads(formula, space, coefficients, &mut driven), add_inertia);
    add_multiple(&mut load, 1.0, &driven);
    (load, convected_power, transported_energy)
}

/// The repulsions, linearised about X* like the rest of the step.
fn repelling_cushions(formula: &TimeFormula<'_>, predicted: &[Vec<Point>]) -> Vec<Cushion> {
    let offsets: Vec<Point> =
        formula.starts().concat().iter().zip(predicted.concat()).map(|(start, guess)| start - guess).collect();
    formula.state.repulsions_at(predicted).iter().map(|repulsion| repulsion.linearised(&offsets)).collect()
}

impl Problem {
    /// With no contact. `lookahead` is ν τ: how far ahead the elastic force is taken. The `space` is cut by X*.
    pub fn new(formula: &TimeFormula<'_>, space: Space, coefficients: Coefficients, lookahead: f64) -> Self {
        let starts = formula.starts();
        let context = SolveContext { lookahead, ..formula.context(&space, &coefficients, &starts) };
        let add_bodies = |system: &mut BlockSystem| {
            let mut forces = vec![0.0; space.size];
            let bodies = formula.state.bodies();
            (
                bodies
                    .filter_map(|(index, body)| {
                        Some((body.id(), body.add_terms(index, &context, system, &mut forces)?))
                    })
                    .unzip(),
                forces,
            )
        };
        let ((system, ((coupled, couplings), forces)), (mut load, convected_power, transported_energy)) = rayon::join(
            || fem::assemble(&space, &coefficients, add_bodies),
            || fluid_load(formula, &space, &coefficients),
        );
        add_multiple(&mut load, 1.0, &forces);
        Self { space, coefficients, system, couplings, coupled, load, convected_power, transported_energy }
    }

    pub(super) fn of_attempt(formula: &TimeFormula<'_>, attempt: &Attempt, space: Space) -> Self {
        let (state, tau) = (formula.state, formula.tau());
        let lookahead = if state.parameters.solver.scheme == Scheme::SemiImplicit { tau } else { 0.0 };
        let coefficients = state.coefficients(tau).with_penalties_of(attempt.penalties);
        let cut = space.cut.clone();
        let (mut problem, mut cushions) = rayon::join(
            || Self::new(formula, space, coefficients, lookahead),
            || repelling_cushions(formula, &cut.polygons),
        );
        cushions.extend_from_slice(&attempt.cushions);
        add_cushions(&cushions, &problem.couplings, tau, &mut problem.system, &mut problem.load);
        problem
    }

    /// For a state with no membrane: whether the attempt would assemble this very matrix.
    pub(super) fn has_the_matrix_of(&self, formula: &TimeFormula<'_>, attempt: &Attempt) -> bool {
        let (state, cut) = (formula.state, &self.space.cut);
        self.coefficients == state.coefficients(formula.tau()).with_penalties_of(attempt.penalties)
            && std::sync::Arc::ptr_eq(&cut.solids, &state.flow.cut.solids)
    }

    pub(super) fn with_new_load(self, formula: &TimeFormula<'_>) -> Self {
        let (load, convected_power, transported_energy) = fluid_load(formula, &self.space, &self.coefficients);
        Self { load, convected_power, transported_energy, ..self }
    }
}
