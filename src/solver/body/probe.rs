//! A point at which the flow is recorded. It adds nothing to the equations.

use serde::{Deserialize, Serialize};

use super::{Body, BodyId};
use crate::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Probe {
    pub id: u32,
    pub at: Point,
}

impl Body for Probe {
    fn id(&self) -> BodyId {
        BodyId::Probe(self.id)
    }

    fn points(&self) -> &[Point] {
        std::slice::from_ref(&self.at)
    }

    fn shift(&mut self, by: Point) {
        self.at += by;
    }
}
