//! A rigid body that never moves.

mod no_slip;

pub use no_slip::{Wrench, wrenches};

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::membrane::Coupling;
use super::{Body, BodyId, SolveContext};
use crate::geometry::{Grid, Point, polygon};
use crate::linear::BlockSystem;
use crate::scene::{BodySpec, Spacing};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Obstacle {
    pub id: u32,
    /// Counter-clockwise. All the states of a run share them.
    pub vertices: Arc<Vec<Point>>,
}

impl Obstacle {
    /// The `start`'s description of this obstacle, or its vertices if that no longer gives them.
    pub fn restated(&self, start: &BodySpec, grid: Grid) -> BodySpec {
        match start.obstacle_polygon(grid).as_ref() == Ok(&self.vertices) {
            true => start.clone(),
            false => BodySpec { number: start.number, ..BodySpec::from_points(&self.vertices, Spacing::Given) },
        }
    }
}

impl Body for Obstacle {
    fn id(&self) -> BodyId {
        BodyId::Obstacle(self.id)
    }

    fn points(&self) -> &[Point] {
        &self.vertices
    }

    fn shift(&mut self, by: Point) {
        self.vertices = Arc::new(polygon::shifted(&self.vertices, by));
    }

    fn add_terms(
        &self,
        index: usize,
        context: &SolveContext<'_>,
        system: &mut BlockSystem,
        _: &mut [f64],
    ) -> Option<Coupling> {
        no_slip::add_blocks(system, context.space, context.coefficients, index);
        None
    }
}
