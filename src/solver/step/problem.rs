//! The system of one solve: (A + ν τ BᵀKB) x = M û/τ − Bᵀ∇E(X̂), where A holds M/τ.
//!
//! At first order, as in the paper, τ = Δt and the hats are values at step n. See [`TimeFormula`] for second order.

use std::sync::Arc;

use super::bdf::TimeFormula;
use super::drive;
use super::plan::Attempt;
use crate::geometry::{Point, add_multiple};
use crate::scene::{Advection, Scheme, WallVelocity};
use crate::solver::body::{Body, BodyId, Coupling, SolveContext};
use crate::solver::contact::{Cushion, add_cushions};
use crate::solver::fem::{self, Coefficients, Flow, Space};
use crate::solver::linear::BlockSystem;
use crate::solver::state::Snapshot;

pub struct Problem {
    pub space: Space,
    pub coefficients: Coefficients,
    pub system: BlockSystem,
    /// B of each membrane, fibre and obstacle, and which bodies those are.
    pub couplings: Vec<Coupling>,
    pub coupled: Vec<BodyId>,
    pub load: Vec<f64>,
    /// The rate at which convection brings energy in through the ends.
    pub convected_power: f64,
    /// The kinetic energy of û, wherever carrying the old flow into the new regions may change it.
    pub transported_energy: Option<f64>,
    pub cushions: Vec<Cushion>,
}

/// Interpolating along paths can add a little energy, which convection itself cannot. A cautious solve scales û down
/// by this factor, so that its `transported` energy is at most the old one and what has come in through the ends.
fn share_kept(formula: &TimeFormula<'_>, transported: f64, convected_power: f64) -> f64 {
    let (state, parameters) = (formula.state, &formula.state.parameters);
    let is_traced = parameters.advection_in_use() == Some(Advection::Characteristics);
    if !(is_traced && formula.is_cautious && parameters.solver.is_robust_variant()) {
        return 1.0;
    }
    let old = state.diagnostics.kinetic_energy - state.kinetic_energy_of_bodies();
    let allowed = (old + formula.dt * convected_power).max(0.0);
    if transported > allowed { (allowed / transported).sqrt() } else { 1.0 }
}

/// The loads of the old velocity, the drive and convection, with the convected power and the transported energy.
fn fluid_load(formula: &TimeFormula<'_>, space: &Space, coefficients: &Coefficients) -> (Vec<f64>, f64, Option<f64>) {
    let (mut load, mut driven) = (vec![0.0; space.size], vec![0.0; space.size]);
    let add_inertia = || {
        let (state, old_flows) = (formula.state, formula.old_flows());
        let has_same_solids = old_flows.iter().all(|(_, flow)| Arc::ptr_eq(&flow.cut.solids, &space.cut.solids));
        if state.parameters.advection_in_use() == Some(Advection::Characteristics) {
            let given = WallVelocity::new(&state.parameters, &space.cut);
            let transported = formula.traced_flows().transported(space, &|at| given.at(at));
            Some(fem::add_own_velocity(space, &transported, coefficients, &mut load))
        } else if has_same_solids && !state.has_moving_cut() {
            // The old flows have the parts of the new one, so they can be summed first.
            let old = Flow::new(space.cut.clone(), fem::carrying_flow(&space.cut, &old_flows));
            fem::add_own_velocity(space, &old, coefficients, &mut load);
            None
        } else {
            let energy =
                old_flows.into_iter().map(|old| fem::add_old_velocity(space, old, coefficients, &mut load)).sum();
            let has_one_density = state.membranes.iter().all(|membrane| membrane.material.density_ratio == 1.0);
            Some(energy).filter(|_| !(has_same_solids && has_one_density))
        }
    };
    let (convected_power, transported_energy) =
        rayon::join(|| drive::add_loads(formula, space, coefficients, &mut driven), add_inertia);
    if let Some(transported) = transported_energy {
        let share = share_kept(formula, transported, convected_power);
        load.iter_mut().for_each(|entry| *entry *= share);
    }
    add_multiple(&mut load, 1.0, &driven);
    (load, convected_power, transported_energy)
}

/// The repulsions, linearised about X* like the rest of the step, and the attempt's own cushions.
fn cushions(formula: &TimeFormula<'_>, attempt: &Attempt) -> Vec<Cushion> {
    let predicted = formula.predicted_shapes();
    let offsets: Vec<Point> =
        formula.unsolved_shapes().concat().iter().zip(predicted.concat()).map(|(start, guess)| start - guess).collect();
    let repelling = formula.state.repulsions_at(&predicted).into_iter().map(|repulsion| repulsion.linearised());
    repelling.chain(attempt.cushions.iter().cloned()).map(|cushion| cushion.offset(&offsets)).collect()
}

/// Adds the bodies' blocks. Returns those that cut the grid, with B for each, and the load of their forces.
fn add_bodies(
    state: &Snapshot,
    context: &SolveContext<'_>,
    system: &mut BlockSystem,
) -> ((Vec<BodyId>, Vec<Coupling>), Vec<f64>) {
    let mut forces = vec![0.0; context.space.size];
    let mut add = |(index, body): (usize, &dyn Body), context: &SolveContext<'_>| {
        Some((body.id(), body.add_terms(index, context, system, &mut forces)?))
    };
    // A fibre may stand on a free obstacle, so the obstacles get their unknowns first.
    let (fibres, others): (Vec<_>, Vec<_>) = state.bodies().partition(|(_, body)| !body.is_closed());
    let mut coupled: Vec<(BodyId, Coupling)> = others.into_iter().filter_map(|body| add(body, context)).collect();
    let of_obstacles = coupled.split_off(state.membranes.len());
    let rigid_unknowns: Vec<_> = of_obstacles.iter().map(|(_, coupling)| coupling.rigid_unknowns()).collect();
    coupled.extend(
        fibres.into_iter().filter_map(|body| add(body, &SolveContext { rigid_unknowns: &rigid_unknowns, ..*context })),
    );
    (coupled.into_iter().chain(of_obstacles).unzip(), forces)
}

impl Problem {
    /// With no contact. `lookahead` is ν τ: how far ahead the elastic force is taken. The `space` is cut by X*.
    pub fn new(formula: &TimeFormula<'_>, space: Space, coefficients: Coefficients, lookahead: f64) -> Self {
        let starts = formula.starts();
        let context = SolveContext { lookahead, ..formula.context(&space, &coefficients, &starts) };

        let ((system, ((coupled, couplings), forces)), (mut load, convected_power, transported_energy)) = rayon::join(
            || fem::assemble(&space, &coefficients, |system| add_bodies(formula.state, &context, system)),
            || fluid_load(formula, &space, &coefficients),
        );
        load.resize(system.size(), 0.0);
        add_multiple(&mut load[..forces.len()], 1.0, &forces);
        Self {
            space,
            coefficients,
            system,
            couplings,
            coupled,
            load,
            convected_power,
            transported_energy,
            cushions: Vec::new(),
        }
    }

    pub fn of_attempt(formula: &TimeFormula<'_>, attempt: &Attempt, space: Space) -> Self {
        let (state, tau) = (formula.state, formula.tau());
        let lookahead = if state.parameters.solver.scheme == Scheme::SemiImplicit { tau } else { 0.0 };
        let coefficients = state.coefficients(tau).with_penalties_of(attempt.penalties);
        let (mut problem, cushions) =
            rayon::join(|| Self::new(formula, space, coefficients, lookahead), || cushions(formula, attempt));
        add_cushions(&cushions, &problem.couplings, tau, &mut problem.system, &mut problem.load);
        Self { cushions, ..problem }
    }

    /// For a state whose cut does not move: whether the attempt would assemble this very matrix.
    pub fn has_the_matrix_of(&self, formula: &TimeFormula<'_>, attempt: &Attempt) -> bool {
        let (state, cut) = (formula.state, &self.space.cut);
        self.coefficients == state.coefficients(formula.tau()).with_penalties_of(attempt.penalties)
            && Arc::ptr_eq(&cut.solids, &state.flow.cut.solids)
            && state.has_solids(&cut.solids)
            && cut.rules == state.parameters.solver.cut_rules()
            && (cut.polygons.len(), cut.fibres.len()) == (state.membranes.len(), state.fibres.len())
    }

    /// The same matrix, with the load of another step.
    pub fn with_new_load(mut self, formula: &TimeFormula<'_>) -> Self {
        (self.load, self.convected_power, self.transported_energy) =
            fluid_load(formula, &self.space, &self.coefficients);
        (self.coupled, self.couplings) = Default::default();
        if formula.state.elastic_count() > 0 {
            // They are explicit and cut nothing, so they add no blocks.
            let cut = Arc::make_mut(&mut self.space.cut);
            cut.polygons = formula.predicted_shapes();
            cut.fibres = cut.polygons.split_off(formula.state.membranes.len());
            let starts = formula.starts();
            let context = formula.context(&self.space, &self.coefficients, &starts);
            let ((coupled, couplings), forces) = add_bodies(formula.state, &context, &mut self.system);
            add_multiple(&mut self.load, 1.0, &forces);
            (self.coupled, self.couplings) = (coupled, couplings);
        }
        self
    }
}
