//! Convection as a load, and the energy that either kind of convection carries through the ends.

use crate::geometry::Ends;
use crate::scene::{Advection, WallVelocity};
use crate::solver::fem::{self, Coefficients, Space};
use crate::solver::step::Bdf;
use crate::solver::step::problem::{Solved, Source};

pub struct Convection {
    /// The rate at which it brings energy in.
    pub inflow: f64,
}

impl Convection {
    /// Characteristics add no load here, since they act on the old velocity.
    pub fn add(bdf: &Bdf<'_>, space: &Space, coefficients: &Coefficients, load: &mut [f64]) -> Self {
        let parameters = &bdf.state.parameters;
        let is_a_load = parameters.advection_in_use() == Some(Advection::Load);
        if !parameters.fluid.convection || (space.cut.grid.is_periodic() && !is_a_load) {
            return Self { inflow: 0.0 };
        }
        let carrier = fem::carrying_flow(&space.cut, &bdf.predicted_flows());
        let mut inflow = parameters.fluid.density * fem::energy_inflow(&space.cut, &carrier);
        if is_a_load {
            if parameters.domain.ends == Ends::Open {
                let given = WallVelocity::new(parameters, &space.cut);
                inflow += fem::damp_backflow(space, &carrier, parameters.fluid.density, |at| given.at(at), load);
            }
            fem::add_convection(space, &carrier, &coefficients.density, load);
        }
        Self { inflow }
    }
}

impl Source for Convection {
    fn power(&self, _: &Solved<'_>) -> f64 {
        self.inflow
    }
}
