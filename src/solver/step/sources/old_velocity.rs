//! The term M û/τ, in which the old velocity is carried into the new regions.

use std::sync::Arc;

use crate::scene::{Advection, WallVelocity};
use crate::solver::fem::{self, Coefficients, Flow, Space};
use crate::solver::step::Bdf;
use crate::solver::step::problem::{Solved, Source};

pub struct OldVelocity {
    /// The kinetic energy of û in the new regions. `None` if carrying it there cannot have changed that energy.
    carried_energy: Option<f64>,
}

impl OldVelocity {
    pub fn add(bdf: &Bdf<'_>, space: &Space, coefficients: &Coefficients, load: &mut [f64]) -> Self {
        let state = bdf.state;
        if state.parameters.advection_in_use() == Some(Advection::Characteristics) {
            let given = WallVelocity::new(&state.parameters, &space.cut);
            let traced = bdf.traced_flows().transported(space, &|at| given.at(at));
            return Self { carried_energy: Some(fem::add_own_velocity(space, &traced, coefficients, load)) };
        }
        let old_flows = bdf.old_flows();
        let has_same_solids = old_flows.iter().all(|(_, flow)| Arc::ptr_eq(&flow.cut.solids, &space.cut.solids));
        if has_same_solids && !state.has_moving_cut() {
            // The old flows have the parts of the new one, so they can be summed first.
            let old = Flow::new(space.cut.clone(), fem::carrying_flow(&space.cut, &old_flows));
            fem::add_own_velocity(space, &old, coefficients, load);
            return Self { carried_energy: None };
        }
        let mut energy = 0.0;
        for old in old_flows {
            energy += fem::add_old_velocity(space, old, coefficients, load);
        }
        let has_one_density = state.bodies.insides().all(|inside| inside.density_ratio == 1.0);
        Self { carried_energy: if has_same_solids && has_one_density { None } else { Some(energy) } }
    }

    /// Interpolating along paths can add a little energy, which convection itself cannot. A cautious solve scales û down
    /// by this factor, so that its energy is at most the old one and what the `inflow` has brought through the ends.
    pub fn share_kept(&self, bdf: &Bdf<'_>, inflow: f64) -> f64 {
        let parameters = &bdf.state.parameters;
        let is_traced = parameters.advection_in_use() == Some(Advection::Characteristics);
        let allowed = (bdf.old_energy_of_fluid() + bdf.dt * inflow).max(0.0);
        match self.carried_energy {
            Some(energy)
                if is_traced && bdf.is_cautious && parameters.solver.is_robust_variant() && energy > allowed =>
            {
                (allowed / energy).sqrt()
            }
            _ => 1.0,
        }
    }
}

impl Source for OldVelocity {
    /// Without convection, the equations themselves give energy to fluid that a denser region moves into.
    fn power(&self, Solved { bdf, .. }: &Solved<'_>) -> f64 {
        match self.carried_energy {
            Some(energy) if !bdf.state.parameters.fluid.convection => (energy - bdf.old_energy_of_fluid()) / bdf.tau(),
            _ => 0.0,
        }
    }
}
