//! Whatever lies in the fluid. Each kind has a folder or a file here, and implements [`Body`].

mod coupling;
mod ink;
pub mod membrane;
pub mod obstacle;
mod probe;
mod stiffness;

pub use coupling::Coupling;
pub use ink::Blob;
pub use probe::Probe;
pub use stiffness::{Spring, add_directed_springs, add_implicit_springs};

use crate::fem::{Coefficients, Flow, Space};
use crate::geometry::Point;
use crate::linear::BlockSystem;
pub use crate::scene::BodyId;
use crate::scene::{Order, Parameters};

/// What a body needs to know of one solve.
pub struct SolveContext<'a> {
    pub parameters: &'a Parameters,
    pub space: &'a Space,
    pub coefficients: &'a Coefficients,
    pub order: Order,
    /// The time that it reaches.
    pub time: f64,
    pub dt: f64,
    /// c, the share of the last step's change that carries over.
    pub carry: f64,
    /// τ, the length of the step as the matrix sees it.
    pub tau: f64,
    /// ν τ: how far ahead elastic forces are taken.
    pub lookahead: f64,
    /// X̂, the places that each membrane's vertices move on from.
    pub starts: &'a [Vec<Point>],
    /// uⁿ
    pub last_flow: &'a Flow,
}

/// The result of moving a body in one solve.
pub struct Motion {
    pub top_speed: f64,
    /// False if it has crumpled too far to keep its area.
    pub kept_area: bool,
}

/// In the methods that take an `index`, that is the body's place among those of its kind, as the cut grid counts them.
pub trait Body: Sync {
    fn id(&self) -> BodyId;

    /// Its counter-clockwise outline, by which it is picked, placed and warned about. A probe has a single point.
    fn points(&self) -> &[Point];

    /// Shifts it, as when the user drags it.
    fn shift(&mut self, by: Point);

    fn energy(&self) -> f64 {
        0.0
    }

    /// Beyond that of the fluid.
    fn kinetic_energy(&self, _parameters: &Parameters) -> f64 {
        0.0
    }

    /// Adds its blocks and loads. A body that cuts the grid returns B, the map from the unknowns to its vertices' velocities.
    fn add_terms(
        &self,
        _index: usize,
        _context: &SolveContext<'_>,
        _system: &mut BlockSystem,
        _load: &mut Vec<f64>,
    ) -> Option<Coupling> {
        None
    }

    /// Moves it by the solution's `values`. Only a body that has a B is asked to.
    fn advance(&mut self, _index: usize, _context: &SolveContext<'_>, _coupling: &Coupling, _values: &[f64]) -> Motion {
        Motion { top_speed: 0.0, kept_area: true }
    }
}
