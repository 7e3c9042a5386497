//! The system of one solve: (A + ν τ BᵀKB) x = M û/τ − Bᵀ∇E(X̂), where A holds M/τ.
//!
//! At first order, as in the paper, τ is Δt and the hats are the values at step n. See [`TimeFormula`] for second order.

use super::drive;
use super::formula::TimeFormula;
use crate::fem::{self, Coefficients, Space};
use crate::linear::BlockSystem;
use crate::membrane::{Coupling, Membrane, add_implicit_springs};

/// The discrete problem of one step.
pub struct Problem {
    pub space: Space,
    pub coefficients: Coefficients,
    pub system: BlockSystem,
    pub couplings: Vec<Coupling>,
    pub load: Vec<f64>,
    /// The rate at which the convective load brings energy in through the ends.
    pub convected_power: f64,
}

impl Problem {
    /// `lookahead` is ν τ: how far ahead the elastic force is taken. The `space` is cut by the formula's X*.
    pub fn new(formula: &TimeFormula<'_>, space: Space, coefficients: Coefficients, lookahead: f64) -> Self {
        let (state, starts) = (formula.state, formula.starts());
        let parameters = &state.parameters;
        let couplings_and_load = |system: &mut BlockSystem| {
            let mut load = vec![0.0; space.size];
            for (weight, flow) in formula.old_flows() {
                fem::add_old_velocity(&space, flow, weight * coefficients.mass, &mut load);
            }
            let convected_power = drive::add_loads(formula, &space, &coefficients, &mut load);
            let couple = |(index, membrane): (usize, &Membrane)| {
                let coupling = Coupling::new(&space, &coefficients, index, parameters.solver.method);
                let mut springs = membrane.springs();
                let steadying = formula.steadying(membrane);
                for spring in &mut springs {
                    spring.stiffness *= 1.0 + steadying;
                }
                let forces = membrane.forces_at(&starts[index], &space.cut.polygons[index], &springs);
                coupling.spread(&forces, &mut load);
                if lookahead > 0.0 {
                    add_implicit_springs(system, &coupling, &springs, lookahead);
                }
                coupling
            };
            (state.membranes.iter().enumerate().map(couple).collect(), load, convected_power)
        };
        let (system, (couplings, load, convected_power)) = fem::assemble(&space, &coefficients, couplings_and_load);
        Self { space, coefficients, system, couplings, load, convected_power }
    }
}
