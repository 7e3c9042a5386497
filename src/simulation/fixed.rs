//! A step with no membrane. Nothing moves, so the matrix is factored once and each step only brings a new load.

use std::sync::Arc;

use super::drive;
use super::fixtures::Obstacle;
use super::formula::TimeFormula;
use super::problem::Problem;
use crate::fem::{self, Flow, Space};
use crate::linear::{self, Factorisation, SharedFronts};
use crate::scene::Parameters;

/// Everything that the matrix depends on.
#[derive(PartialEq)]
struct MatrixInputs {
    /// With τ as their Δt.
    parameters: Parameters,
    obstacles: Arc<Vec<Obstacle>>,
}

pub(super) struct Factored {
    setting: MatrixInputs,
    pub problem: Problem,
    pub factors: Factorisation,
}

impl MatrixInputs {
    fn of(formula: &TimeFormula<'_>) -> Self {
        let mut parameters = formula.state.parameters;
        parameters.solver.dt = formula.tau();
        Self { parameters, obstacles: formula.state.obstacles.clone() }
    }
}

impl Factored {
    pub fn suits(&self, formula: &TimeFormula<'_>) -> bool {
        self.setting == MatrixInputs::of(formula)
    }

    pub fn new(formula: &TimeFormula<'_>) -> Self {
        let space = Space::new(formula.state.cut_by(Vec::new()));
        let coefficients = formula.state.coefficients(formula.tau());
        let problem = Problem::new(formula, space, coefficients, 0.0);
        let factors = linear::factorise(&problem.system, &problem.load, &mut SharedFronts::default());
        Self { setting: MatrixInputs::of(formula), problem, factors }
    }
}

/// Replaces the problem's load by that of this step.
pub(super) fn reload(problem: &mut Problem, formula: &TimeFormula<'_>) {
    let Problem { space, coefficients, load, .. } = problem;
    load.fill(0.0);
    let mut driven = vec![0.0; load.len()];
    let add_inertia = || {
        // The old flows have the regions of the new one, so they can be summed first.
        let old = Flow { cut: space.cut.clone(), parts: fem::carrying_flow(&space.cut, &formula.old_flows()) };
        fem::add_own_velocity(space, &old, coefficients.mass, load);
    };
    let (convected_power, ()) =
        rayon::join(|| drive::add_loads(formula, space, coefficients, &mut driven), add_inertia);
    crate::geometry::add_multiple(load, 1.0, &driven);
    problem.convected_power = convected_power;
}
