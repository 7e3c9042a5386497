//! Backward Euler and BDF2 as one step with different inputs.
//!
//! With the step ratio ω = Δtₙ/Δtₙ₋₁, BDF2 turns y′ = f into
//!
//! ```text
//! yⁿ⁺¹ = ŷ + τ fⁿ⁺¹,    ŷ = yⁿ + c (yⁿ − yⁿ⁻¹),    c = ω²/(1 + 2ω),    τ = Δt (1 + ω)/(1 + 2ω).
//! ```
//!
//! Backward Euler is the case ω = 0.

use super::attempt::Attempt;
use crate::geometry::{Point, polygon};
use crate::scene::Order;
use crate::solver::body::SolveContext;
use crate::solver::fem::{Coefficients, Flow, OldFlows, Space};
use crate::solver::state::{LastStep, Snapshot};

/// BDF2 amplifies errors if Δt keeps growing by more than 1 + √2 times a step.
const LARGEST_RATIO: f64 = 2.4;

/// The inputs of one solve.
#[derive(Clone, Copy)]
pub struct Bdf<'a> {
    pub state: &'a Snapshot,
    pub dt: f64,
    /// `None` at first order.
    last_step: Option<&'a LastStep>,
    pub is_cautious: bool,
}

impl<'a> Bdf<'a> {
    pub fn first_order(state: &'a Snapshot, dt: f64) -> Self {
        Self { state, dt, last_step: None, is_cautious: true }
    }

    /// `None` if there is no last step, or if Δt has grown by more than [`LARGEST_RATIO`] since it.
    pub fn second_order(state: &'a Snapshot, dt: f64) -> Option<Self> {
        let last_step = state.earlier.last_step.as_ref().filter(|last| dt <= LARGEST_RATIO * last.dt)?;
        Some(Self { state, dt, last_step: Some(last_step), is_cautious: false })
    }

    pub fn of(state: &'a Snapshot, attempt: &Attempt) -> Self {
        let bdf = match Self::second_order(state, attempt.dt) {
            Some(second_order) if attempt.order == Order::Second => second_order,
            _ => Self::first_order(state, attempt.dt),
        };
        Self { is_cautious: attempt.is_cautious, ..bdf }
    }

    /// ω
    fn ratio(&self) -> f64 {
        self.last_step.map_or(0.0, |last| self.dt / last.dt)
    }

    /// c, the share of the last step's change that carries over.
    pub fn carry(&self) -> f64 {
        self.ratio().powi(2) / (1.0 + 2.0 * self.ratio())
    }

    /// τ, the step length that the matrix sees.
    pub fn tau(&self) -> f64 {
        self.dt * (1.0 + self.ratio()) / (1.0 + 2.0 * self.ratio())
    }

    /// The time that the solve reaches.
    pub fn time(&self) -> f64 {
        self.state.time + self.dt
    }

    pub fn order(&self) -> Order {
        if self.last_step.is_some() { Order::Second } else { Order::First }
    }

    /// Xⁿ⁻¹ of the body with this index, if the step has it.
    fn earlier_shape(&self, index: usize) -> &[Point] {
        self.last_step.and_then(|last| last.polygons.get(index)).map_or(&[], Vec::as_slice)
    }

    /// X̂ of each body, which its vertices move on from.
    pub fn starts(&self) -> Vec<Vec<Point>> {
        let bodies = self.state.bodies.iter().enumerate();
        bodies.map(|(index, body)| body.extrapolated(self.earlier_shape(index), self.carry())).collect()
    }

    /// X* of each body, the guess at Xⁿ⁺¹ that cuts the grid. At first order it is Xⁿ, as in the paper.
    pub fn predicted_shapes(&self) -> Vec<Vec<Point>> {
        let bodies = &self.state.bodies;
        if self.order() == Order::First {
            return bodies.shapes();
        }
        let mut shapes = Vec::new();
        for (index, body) in bodies.iter().enumerate() {
            shapes.push(body.predicted(self.earlier_shape(index), self.ratio(), self.time()));
        }
        if self.state.has_moving_obstacles() {
            let [_, _, solids] = bodies.sorted_for_cutting(shapes.clone());
            for (guess, shape) in bodies.clone().elastic_mut().zip(&mut shapes) {
                guess.vertices_mut().copy_from_slice(shape);
                guess.follow_solids(self.state.parameters.grid(), &solids);
                shape.copy_from_slice(guess.points());
            }
        }
        shapes
    }

    /// Whether X* can cut the grid. It may tangle, leave the box or turn inside out where the bodies do not.
    pub fn can_cut_the_grid(&self) -> bool {
        let shapes = self.predicted_shapes();
        for (guess, body) in shapes.iter().zip(self.state.bodies.elastic()) {
            let keeps_its_area =
                !body.is_closed() || polygon::signed_area(guess) > 0.5 * polygon::signed_area(body.points());
            if !keeps_its_area || self.state.parameters.grid().is_left_by(guess) {
                return false;
            }
        }
        self.state.find_contact(&shapes).is_none()
    }

    /// What the bodies are told of this solve, with their elastic forces taken explicitly.
    pub fn context(&self, space: &'a Space, coefficients: &'a Coefficients) -> SolveContext<'a> {
        SolveContext {
            parameters: &self.state.parameters,
            space,
            coefficients,
            order: self.order(),
            is_cautious: self.is_cautious,
            time: self.time(),
            carry: self.carry(),
            dt: self.dt,
            tau: self.tau(),
            lookahead: 0.0,
            starts: self.starts(),
            last_flow: &self.state.flow,
            solids: self.state.bodies.solids(),
            rigid_unknowns: Vec::new(),
        }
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

    /// First order extrapolates the flow too where it can, since uⁿ itself would act as a negative viscosity.
    fn extrapolating(&self) -> Self {
        match Self::second_order(self.state, self.dt) {
            Some(second_order) if !self.state.earlier.backoff.follows_a_jolt() => second_order,
            _ => *self,
        }
    }

    /// What the characteristics are traced through.
    pub fn traced_flows(&self) -> OldFlows<'a> {
        let before = self.extrapolating().last_step.map(|last| (&*last.flow, last.dt));
        OldFlows {
            dt: self.dt,
            last: &self.state.flow,
            before,
            carry: self.carry(),
            top_speed: self.state.diagnostics.max_speed,
        }
    }

    /// The kinetic energy of the old flows, as the time formula weighs them, without that of the bodies.
    pub fn old_energy_of_fluid(&self) -> f64 {
        let weighed = |now: f64, before: f64| now + self.carry() * (now - before);
        let kinetic = self.state.diagnostics.kinetic_energy;
        let of_all = weighed(kinetic, self.last_step.map_or(kinetic, |last| last.kinetic_energy));
        of_all - weighed(self.state.kinetic_energy_of_bodies(0), self.state.kinetic_energy_of_bodies(1))
    }

    /// w, the guess at uⁿ⁺¹ that the convective load takes.
    pub fn predicted_flows(&self) -> Vec<(f64, &'a Flow)> {
        let bdf = self.extrapolating();
        bdf.flows_moved_on(bdf.ratio())
    }

    /// The step's work and viscous loss, from their rates at its end. They are integrated by the same time formula as
    /// the fluid, so the energy budget is as accurate in Δt as the step.
    pub fn work_and_viscous_loss(&self, power: f64, dissipation: f64) -> (f64, f64) {
        let (work, loss) = self.last_step.map_or((0.0, 0.0), |last| (last.work, last.viscous_loss));
        (self.carry() * work + self.tau() * power, self.carry() * loss + self.tau() * dissipation)
    }
}
