//! Contact, as springs across the narrow gaps. Its own energy is in the budget, so only what drives it supplies any.

use crate::geometry::Point;
use crate::solver::contact::{Cushion, Repulsion, add_cushions};
use crate::solver::step::problem::{Solved, Source};
use crate::solver::step::{Attempt, Bdf, Problem};

pub struct Cushions {
    cushions: Vec<Cushion>,
    /// For each vertex of every body, how far driven solids move it.
    imposed: Vec<Point>,
}

impl Cushions {
    /// The repulsions, linearised about X* like the rest of the step, and the attempt's own cushions.
    pub fn find(bdf: &Bdf<'_>, attempt: &Attempt) -> Self {
        let state = bdf.state;
        let predicted = bdf.predicted_shapes();
        let mut cushions: Vec<Cushion> = state.repulsions_at(&predicted).iter().map(Repulsion::linearised).collect();
        cushions.extend_from_slice(&attempt.cushions);
        let mut imposed = Vec::new();
        if cushions.is_empty() {
            return Self { cushions, imposed };
        }
        // From X* to where each vertex would end up if every unknown were zero.
        let mut offsets = Vec::new();
        let solids = state.bodies.solids();
        for ((body, start), guess) in state.bodies.iter().zip(bdf.starts()).zip(&predicted) {
            let moves = body.imposed_moves(&state.parameters, &solids, [&start, guess], bdf.time());
            offsets.extend((0..start.len()).map(|j| start[j] + moves[j] - guess[j]));
            imposed.extend(moves);
        }
        Self { cushions: cushions.into_iter().map(|cushion| cushion.offset(&offsets)).collect(), imposed }
    }

    pub fn add_to(self, problem: &mut Problem, tau: f64) {
        add_cushions(&self.cushions, &problem.couplings, tau, &mut problem.system, &mut problem.load);
        if self.imposed.iter().any(|by| *by != Point::zeros()) {
            problem.sources.push(Box::new(self));
        }
    }
}

impl Source for Cushions {
    /// The work of driven solids on what they push.
    fn power(&self, Solved { bdf, problem, values, .. }: &Solved<'_>) -> f64 {
        let velocities: Vec<Point> =
            problem.couplings.iter().flat_map(|coupling| coupling.velocities(values)).collect();
        let mut power = 0.0;
        for cushion in &self.cushions {
            let push = cushion.force - cushion.spring.stiffness * bdf.tau() * cushion.opening(&velocities);
            power -= push * cushion.opening(&self.imposed) / bdf.tau();
        }
        power
    }
}
