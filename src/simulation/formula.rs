//! Backward Euler and BDF2 as one step with different inputs.
//!
//! With the step ratio ω = Δtₙ/Δtₙ₋₁, BDF2 turns y′ = f into
//!
//! ```text
//! yⁿ⁺¹ = ŷ + τ fⁿ⁺¹,    ŷ = yⁿ + c (yⁿ − yⁿ⁻¹),    c = ω²/(1 + 2ω),    τ = Δt (1 + ω)/(1 + 2ω).
//! ```
//!
//! Backward Euler is the case ω = 0.

use super::history::LastStep;
use super::snapshot::Snapshot;
use crate::fem::Flow;
use crate::geometry::{Point, polygon};
use crate::membrane::Membrane;
use crate::scene::Material;

/// BDF2 amplifies errors if Δt keeps growing by more than 1 + √2 times a step.
const LARGEST_RATIO: f64 = 2.4;

/// The inputs of one solve.
#[derive(Clone, Copy)]
pub struct TimeFormula<'a> {
    pub state: &'a Snapshot,
    pub dt: f64,
    /// `None` at first order.
    last_step: Option<&'a LastStep>,
}

impl<'a> TimeFormula<'a> {
    pub fn first_order(state: &'a Snapshot, dt: f64) -> Self {
        Self { state, dt, last_step: None }
    }

    /// `None` if the state has no past to build on.
    pub fn second_order(state: &'a Snapshot, dt: f64) -> Option<Self> {
        let last_step = state.history.last_step.as_ref().filter(|last| dt <= LARGEST_RATIO * last.dt)?;
        Some(Self { state, dt, last_step: Some(last_step) })
    }

    /// ω
    fn ratio(&self) -> f64 {
        self.last_step.map_or(0.0, |last| self.dt / last.dt)
    }

    /// c, the share of the last step's change that carries over.
    fn carry(&self) -> f64 {
        self.ratio().powi(2) / (1.0 + 2.0 * self.ratio())
    }

    /// τ, the step length that the matrix sees.
    pub fn tau(&self) -> f64 {
        self.dt * (1.0 + self.ratio()) / (1.0 + 2.0 * self.ratio())
    }

    /// Xⁿ + `share` (Xⁿ − Xⁿ⁻¹)
    fn moved_on(&self, share: f64) -> Vec<Vec<Point>> {
        let mut polygons = self.state.polygons();
        if let Some(last) = self.last_step {
            for (vertex, earlier) in polygons.iter_mut().flatten().zip(last.polygons.iter().flatten()) {
                *vertex += share * (*vertex - earlier);
            }
        }
        polygons
    }

    /// X̂, which the vertices move on from.
    pub fn starts(&self) -> Vec<Vec<Point>> {
        self.moved_on(self.carry())
    }

    /// X*, the guess at Xⁿ⁺¹ that cuts the grid.
    pub fn predicted_polygons(&self) -> Vec<Vec<Point>> {
        self.moved_on(self.ratio())
    }

    /// θ, the share of a membrane's stiffness that also acts on Xⁿ⁺¹ − X*. That is a term of second order.
    ///
    /// The pressure inside pushes along the normals of X*, so explicitly. On a taut membrane's oval mode it is as stiff
    /// as the tension, and BDF2 bears only a third of that once a step outlasts the mode's relaxation. θ ≥ ½ cures it.
    pub fn steadying(&self, membrane: &Membrane) -> f64 {
        if self.last_step.is_none() {
            return 0.0;
        }
        let Material { kappa, rest_length, viscosity_ratio, .. } = membrane.material;
        let taut = kappa * (1.0 - rest_length / polygon::perimeter(&membrane.vertices));
        let viscous = 0.5 * (1.0 + viscosity_ratio) * self.state.parameters.fluid.mu;
        // About a quarter of the step over the relaxation time.
        let stiffness = taut * self.dt / (viscous + 0.1 * membrane.area() / self.dt);
        0.7 * ((stiffness - 0.15) / 0.25).clamp(0.0, 1.0)
    }

    /// uⁿ + `share` (uⁿ − uⁿ⁻¹) as a weighted sum, since each flow has regions of its own.
    fn flows_moved_on(&self, share: f64) -> Vec<(f64, &'a Flow)> {
        let mut terms = vec![(1.0 + share, &*self.state.flow)];
        terms.extend(self.last_step.map(|last| (-share, &*last.flow)));
        terms
    }

    /// û, which the fluid moves on from.
    pub fn old_flows(&self) -> Vec<(f64, &'a Flow)> {
        self.flows_moved_on(self.carry())
    }

    /// w, the guess at uⁿ⁺¹ that convection takes. First order extrapolates too: uⁿ itself would act as a negative
    /// viscosity.
    pub fn predicted_flows(&self) -> Vec<(f64, &'a Flow)> {
        let formula = Self::second_order(self.state, self.dt).filter(|_| !self.state.history.backoff.follows_a_jolt());
        let formula = formula.unwrap_or(*self);
        formula.flows_moved_on(formula.ratio())
    }

    /// The step's work and viscous loss, from their rates at its end. The same formula integrates them as moves the
    /// fluid, so the energy budget has the order of the step.
    pub fn work_and_viscous_loss(&self, power: f64, dissipation: f64) -> (f64, f64) {
        let (work, loss) = self.last_step.map_or((0.0, 0.0), |last| (last.work, last.viscous_loss));
        (self.carry() * work + self.tau() * power, self.carry() * loss + self.tau() * dissipation)
    }
}
