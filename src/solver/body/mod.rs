//! Whatever lies in the fluid. Each kind has a folder or a file here, and implements [`Body`].

mod coupling;
mod elastic;
pub mod fibre;
mod ink;
pub mod membrane;
pub mod obstacle;
mod probe;
mod remesh;
mod stiffness;

pub use coupling::{Coupling, KERNEL_REACH, RigidUnknowns};
pub use elastic::{Elastic, split_edges};
pub use ink::Blob;
pub use probe::Probe;
pub use remesh::Remesh;
pub use stiffness::{ScalarSpring, Spring, add_directed_springs, add_implicit_springs, add_scalar_springs};

use super::fem::{Coefficients, Flow, Space};
use super::linear::BlockSystem;
use crate::geometry::{Point, polygon, polyline};
pub use crate::scene::BodyId;
use crate::scene::{Order, Parameters};

/// What a body needs to know of one solve.
pub struct SolveContext<'a> {
    pub parameters: &'a Parameters,
    pub space: &'a Space,
    pub coefficients: &'a Coefficients,
    pub order: Order,
    /// Whether a fibre is to take all of its κ implicitly.
    pub is_cautious: bool,
    /// The time that it reaches.
    pub time: f64,
    pub dt: f64,
    /// c, the share of the last step's change that carries over.
    pub carry: f64,
    /// τ, the length of the step as the matrix sees it.
    pub tau: f64,
    /// ν τ: how far ahead elastic forces are taken.
    pub lookahead: f64,
    /// X̂, the places that the vertices of each membrane, and then of each fibre, move on from.
    pub starts: &'a [Vec<Point>],
    /// uⁿ
    pub last_flow: &'a Flow,
    /// As they are at the start of the solve, and the unknowns of each that is free. A fibre may stand on one.
    pub obstacles: &'a [obstacle::Obstacle],
    pub rigid_unknowns: &'a [Option<RigidUnknowns>],
}

/// The result of moving a body in one solve.
#[derive(Default)]
pub struct Motion {
    pub top_speed: f64,
    /// It has crumpled too far to keep its area.
    pub has_lost_area: bool,
    /// The rate of work on it of its weight, and of whatever moves its ends.
    pub power: f64,
}

/// In the methods that take an `index`, that is the body's place among those of its kind, as the cut grid counts them.
pub trait Body: Sync {
    fn id(&self) -> BodyId;

    /// Its vertices, by which it is picked, placed and warned about. A probe has a single point.
    fn points(&self) -> &[Point];

    /// Whether the points go round it, counter-clockwise.
    fn is_closed(&self) -> bool {
        true
    }

    /// The centre of its area, or of a fibre's length.
    fn centroid(&self) -> Point {
        if self.is_closed() { polygon::centroid(self.points()) } else { polyline::centroid(self.points()) }
    }

    fn edges(&self) -> Box<dyn Iterator<Item = (Point, Point)> + '_> {
        Box::new(polygon::edges(self.points()).take(self.points().len() - usize::from(!self.is_closed())))
    }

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
        Motion::default()
    }
}
