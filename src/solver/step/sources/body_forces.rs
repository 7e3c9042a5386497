//! The fluid's weight, and the force that drives a periodic channel.

use crate::geometry::Point;
use crate::solver::fem::{self, Space};
use crate::solver::state::Snapshot;
use crate::solver::step::problem::{Solved, Source};

/// Each region's force per unit area. It is empty if all are zero.
pub struct BodyForces(Vec<Point>);

impl BodyForces {
    pub fn add(state: &Snapshot, space: &Space, load: &mut [f64]) -> Self {
        let mut forces = vec![state.parameters.force_density(1.0)];
        forces.extend(state.bodies.insides().map(|inside| state.parameters.force_density(inside.density_ratio)));
        if forces.iter().all(|force| *force == Point::zeros()) {
            return Self(Vec::new());
        }
        fem::add_uniform_forces(space, &forces, load);
        Self(forces)
    }
}

impl Source for BodyForces {
    /// Σ f·∫u over the regions.
    fn power(&self, solved: &Solved<'_>) -> f64 {
        if self.0.is_empty() {
            return 0.0;
        }
        self.0
            .iter()
            .zip(fem::velocity_integrals(&solved.next.flow))
            .map(|(force, integral)| force.dot(&integral))
            .sum()
    }
}
