//! A point at which the flow is recorded. It adds nothing to the equations.

use serde::{Deserialize, Serialize};

use super::{Body, BodyId, Fitting, Kind};
use crate::base::input::SceneError;
use crate::geometry::{Grid, Point};
use crate::scene::{Scene, check_probe};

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

impl Kind for Probe {
    fn from_scene(scene: &Scene, index: usize, id: u32, _: &[Vec<Point>], _: f64) -> Result<Self, SceneError> {
        Ok(Self { id, at: scene.probes[index].at.into() })
    }

    fn restate(&self, scene: &mut Scene, index: usize, _: &[Vec<Point>]) {
        scene.probes[index].at = self.at.into();
    }

    fn check_saved(&self, grid: Grid, _: &[Vec<Point>]) -> Result<(), SceneError> {
        check_probe(grid, self.at, &[], &[])
    }

    fn fittings(&self) -> Vec<Fitting> {
        vec![Fitting::Marker(self.at, self.id)]
    }
}
