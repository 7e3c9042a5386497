//! What a body is told of one solve.

use super::coupling::RigidUnknowns;
use super::obstacle::Obstacle;
use crate::geometry::Point;
use crate::scene::{Order, Parameters};
use crate::solver::fem::{Coefficients, Flow, Space};

pub struct SolveContext<'a> {
    pub parameters: &'a Parameters,
    pub space: &'a Space,
    pub coefficients: &'a Coefficients,
    pub order: Order,
    /// Whether a fibre is to take all of its κ implicitly.
    pub is_cautious: bool,
    /// The time that the solve reaches.
    pub time: f64,
    pub dt: f64,
    /// c, the share of the last step's change that carries over.
    pub carry: f64,
    /// τ, the length of the step as the matrix sees it.
    pub tau: f64,
    /// ν τ: how far ahead elastic forces are taken. The paper's ν is 1 in the semi-implicit scheme, and 0 in the explicit one.
    pub lookahead: f64,
    /// X̂, the places that each body's vertices move on from.
    pub starts: Vec<Vec<Point>>,
    /// uⁿ
    pub last_flow: &'a Flow,
    /// The solids as they are at the start of the solve. A fibre may stand on one.
    pub solids: Vec<&'a Obstacle>,
    /// The unknowns of each solid that is free.
    pub rigid_unknowns: Vec<Option<RigidUnknowns>>,
}

impl SolveContext<'_> {
    /// X̂ + τ U, for the body with this `index`, whose vertices move at these `velocities` U.
    pub fn moved(&self, index: usize, velocities: &[Point]) -> Vec<Point> {
        self.starts[index].iter().zip(velocities).map(|(start, velocity)| start + self.tau * velocity).collect()
    }
}
