//! A spring across a gap, as it enters one solve. Its stiffness goes into the matrix, so it needs no short step.

use crate::geometry::Point;
use crate::solver::body::{Coupling, Spring, add_scalar_springs};
use crate::solver::linear::BlockSystem;

/// It pushes along `normal` with `force`, less the stiffness times how far the gap opens in the step.
#[derive(Clone, Debug)]
pub struct Cushion {
    /// Its stencil gives the one side's motion relative to the other's. Vertices are numbered through all bodies.
    pub spring: Spring,
    pub normal: Point,
    pub force: f64,
}

impl Cushion {
    /// The same spring, in a step whose vertices start `offsets` away from where it was found.
    pub fn offset(mut self, offsets: &[Point]) -> Self {
        self.force -= self.spring.stiffness * self.opening(offsets);
        self
    }

    /// How far the gap opens if the vertices make these `moves`.
    pub fn opening(&self, moves: &[Point]) -> f64 {
        self.spring.stretch(moves).dot(&self.normal)
    }
}

pub fn add_cushions(
    cushions: &[Cushion],
    couplings: &[Coupling],
    tau: f64,
    system: &mut BlockSystem,
    load: &mut [f64],
) {
    if cushions.is_empty() {
        return;
    }
    let coupling = Coupling::joined(couplings);
    let mut forces = vec![Point::zeros(); coupling.vertex_count()];
    for cushion in cushions {
        cushion.spring.spread(cushion.force * cushion.normal, &mut forces);
    }
    coupling.spread(&forces, load);
    let springs = cushions.iter().map(|cushion| cushion.spring.along(cushion.normal));
    add_scalar_springs(system, &coupling, springs, tau);
}
