//! Backward Euler and BDF2 as one step with different inputs.
//!
//! With the step ratio ω = Δtₙ/Δtₙ₋₁, BDF2 turns y′ = f into
//!
//! ```text
//! yⁿ⁺¹ = ŷ + τ fⁿ⁺¹,    ŷ = yⁿ + c (yⁿ − yⁿ⁻¹),    c = ω²/(1 + 2ω),    τ = Δt (1 + ω)/(1 + 2ω).
//! ```
//!
//! Backward Euler is the case ω = 0.

use super::plan::Attempt;
use crate::geometry::{Point, polygon};
use crate::scene::Order;
use crate::solver::body::SolveContext;
use crate::solver::body::fibre::Fibre;
use crate::solver::body::obstacle::Obstacle;
use crate::solver::fem::{Coefficients, Flow, OldFlows, Space};
use crate::solver::state::{LastStep, Snapshot};

/// BDF2 amplifies errors if Δt keeps growing by more than 1 + √2 times a step.
const LARGEST_RATIO: f64 = 2.4;

/// The inputs of one solve.
#[derive(Clone, Copy)]
pub struct TimeFormula<'a> {
    pub state: &'a Snapshot,
    pub dt: f64,
    /// `None` at first order.
    last_step: Option<&'a LastStep>,
    pub is_cautious: bool,
}

impl<'a> TimeFormula<'a> {
    pub fn first_order(state: &'a Snapshot, dt: f64) -> Self {
        Self { state, dt, last_step: None, is_cautious: true }
    }

    /// `None` if there is no last step, or if Δt has grown by more than [`LARGEST_RATIO`] since it.
    pub fn second_order(state: &'a Snapshot, dt: f64) -> Option<Self> {
        let last_step = state.history.last_step.as_ref().filter(|last| dt <= LARGEST_RATIO * last.dt)?;
        Some(Self { state, dt, last_step: Some(last_step), is_cautious: false })
    }

    pub fn of(state: &'a Snapshot, attempt: &Attempt) -> Self {
        let second = Self::second_order(state, attempt.dt).filter(|_| attempt.order == Order::Second);
        Self { is_cautious: attempt.is_cautious, ..second.unwrap_or(Self::first_order(state, attempt.dt)) }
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

    /// The time that the solve reaches.
    pub fn time(&self) -> f64 {
        self.state.time + self.dt
    }

    pub fn is_second_order(&self) -> bool {
        self.last_step.is_some()
    }

    /// Each obstacle's vertices, if any obstacle moves. A free one is moved on by the `share` of its last move, and
    /// any other is where it is going to be, or else where it is.
    fn obstacles_moved_on(&self, share: f64, have_arrived: bool) -> impl Iterator<Item = Vec<Point>> {
        let (time, any_moves) = (self.time(), self.state.has_moving_obstacles());
        self.state.obstacles.iter().filter(move |_| any_moves).map(move |obstacle| {
            obstacle.vertices_at(match obstacle.mounting.free {
                true => obstacle.motion.moved_on(share),
                false if have_arrived => obstacle.driven_travel(time),
                false => obstacle.motion.travel,
            })
        })
    }

    /// X*, the guess at Xⁿ⁺¹ that cuts the grid, as [shapes](Snapshot::shapes). At first order all is where it was.
    pub fn predicted_shapes(&self) -> Vec<Vec<Point>> {
        let (mut shapes, state) = (self.moved_on(self.ratio()), self.state);
        let obstacles: Vec<Vec<Point>> = self.obstacles_moved_on(self.ratio(), self.is_second_order()).collect();
        for (path, fibre) in
            shapes[state.membranes.len()..].iter_mut().zip(&state.fibres).filter(|_| !obstacles.is_empty())
        {
            let mut predicted = Fibre::clone(fibre);
            predicted.vertices = std::mem::take(path);
            predicted.follow_obstacles(state.parameters.grid(), |index| &obstacles[index]);
            *path = predicted.vertices;
        }
        [shapes, obstacles].concat()
    }

    /// For each vertex of the membranes and fibres, how far driven obstacles move it.
    pub fn imposed_moves(&self) -> Vec<Point> {
        let (state, starts, predicted) = (self.state, self.starts(), self.predicted_shapes());
        let mut moves = vec![Point::zeros(); state.membranes.iter().map(|membrane| membrane.vertices.len()).sum()];
        for (index, fibre) in (state.membranes.len()..).zip(&state.fibres) {
            let shapes = [&starts[index][..], &predicted[index]];
            moves.extend(fibre.imposed_moves(&state.parameters, &state.obstacles, shapes, self.time()));
        }
        moves
    }

    /// Where the [shapes](Snapshot::shapes) would end up if every unknown were zero.
    pub fn unsolved_shapes(&self) -> Vec<Vec<Point>> {
        let mut shapes = self.starts();
        if !self.state.fibres.is_empty() {
            shapes.iter_mut().flatten().zip(self.imposed_moves()).for_each(|(vertex, by)| *vertex += by);
        }
        shapes.into_iter().chain(self.obstacles_moved_on(self.carry(), true)).collect()
    }

    /// Whether X* can cut the grid. It may tangle, leave the box or turn inside out where the membranes do not.
    pub fn can_cut_the_grid(&self) -> bool {
        let (polygons, grid) = (self.predicted_shapes(), self.state.parameters.grid());
        let mut pairs = polygons.iter().zip(&self.state.membranes);
        pairs.all(|(guess, membrane)| polygon::signed_area(guess) > 0.5 * membrane.area())
            && polygons[..self.state.elastic_count()].iter().all(|guess| !grid.is_left_by(guess))
            && self.state.find_contact(&polygons).is_none()
    }

    /// What the bodies are told of this solve, with their elastic forces taken explicitly.
    pub fn context(
        &self,
        space: &'a Space,
        coefficients: &'a Coefficients,
        starts: &'a [Vec<Point>],
    ) -> SolveContext<'a> {
        let order = if self.last_step.is_some() { Order::Second } else { Order::First };
        let parameters = &self.state.parameters;
        SolveContext {
            parameters,
            space,
            coefficients,
            order,
            is_cautious: self.is_cautious,
            time: self.time(),
            carry: self.carry(),
            dt: self.dt,
            tau: self.tau(),
            lookahead: 0.0,
            starts,
            last_flow: &self.state.flow,
            obstacles: &self.state.obstacles,
            rigid_unknowns: &[],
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
        Self::second_order(self.state, self.dt)
            .filter(|_| !self.state.history.backoff.follows_a_jolt())
            .unwrap_or(*self)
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

    /// The rate at which carrying the old flows into the new regions changes their energy. It is the `transported`
    /// kinetic energy of û, less that of the old flows.
    pub fn transport_power(&self, transported: f64) -> f64 {
        let kinetic = self.state.diagnostics.kinetic_energy;
        let carried = kinetic + self.carry() * self.last_step.map_or(0.0, |last| kinetic - last.kinetic_energy);
        let of_obstacle = |obstacle: &Obstacle| {
            let [now, before] =
                [obstacle.motion.velocity, obstacle.motion.earlier_velocity].map(|it| it.component_mul(&it));
            0.5 * obstacle.inertia(&self.state.parameters).dot(&(now + self.carry() * (now - before)))
        };
        let of_fibre = |fibre: &Fibre| {
            (1.0 + self.carry()) * fibre.kinetic_energy_at(0) - self.carry() * fibre.kinetic_energy_at(1)
        };
        let of_bodies = self.state.obstacles.iter().map(of_obstacle).chain(self.state.fibres.iter().map(of_fibre));
        (transported + of_bodies.sum::<f64>() - carried) / self.tau()
    }

    /// w, the guess at uⁿ⁺¹ that the convective load takes.
    pub fn predicted_flows(&self) -> Vec<(f64, &'a Flow)> {
        let formula = self.extrapolating();
        formula.flows_moved_on(formula.ratio())
    }

    /// The step's work and viscous loss, from their rates at its end. They are integrated by the same time formula as
    /// the fluid, so the energy budget is as accurate in Δt as the step.
    pub fn work_and_viscous_loss(&self, power: f64, dissipation: f64) -> (f64, f64) {
        let (work, loss) = self.last_step.map_or((0.0, 0.0), |last| (last.work, last.viscous_loss));
        (self.carry() * work + self.tau() * power, self.carry() * loss + self.tau() * dissipation)
    }
}
