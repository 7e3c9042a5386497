//! The walls that slide, and the inlet and the outlet.

use crate::geometry::{Ends, Point};
use crate::scene::{Parameters, WallVelocity};
use crate::solver::fem::{self, Coefficients, Space};
use crate::solver::step::problem::{Solved, Source};

pub struct DrivenSides(WallVelocity);

impl DrivenSides {
    /// The shear stress of the undisturbed flow, which the outlet keeps up.
    fn shear_stress(&self, parameters: &Parameters, at: Point) -> f64 {
        0.5 * parameters.fluid.mu * self.0.shear_rate(at)
    }

    pub fn add(parameters: &Parameters, space: &Space, coefficients: &Coefficients, load: &mut [f64]) -> Self {
        let sides = Self(WallVelocity::new(parameters, &space.cut));
        if parameters.walls.are_moving() {
            fem::add_wall_loads(space, coefficients, |at| sides.0.at(at), load);
        }
        if parameters.domain.ends == Ends::Open {
            fem::add_outlet_shear(space, |at| sides.shear_stress(parameters, at), load);
        }
        sides
    }
}

impl Source for DrivenSides {
    fn power(&self, Solved { next, problem, .. }: &Solved<'_>) -> f64 {
        if !next.parameters.walls.are_moving() {
            return 0.0;
        }
        let mut power = fem::wall_power(&next.flow, &problem.coefficients, |at| self.0.at(at));
        if next.parameters.domain.ends == Ends::Open {
            power += fem::outlet_power(&next.flow, |at| self.shear_stress(&next.parameters, at));
        }
        power
    }
}
