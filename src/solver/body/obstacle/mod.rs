//! A rigid body. It stands still, or formulas move it, or it is free and the fluid does.

mod driving_pressure;
mod kind;
mod no_slip;
mod step;

pub use driving_pressure::add_driving_pressure;
pub use no_slip::{Wrench, displaced_fluid, fill_solids, wrenches};

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{BodyId, RigidMotion, Solid};
use crate::geometry::{Grid, Point, polygon};
use crate::scene::{BodySpec, Mounting, Spacing};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Obstacle {
    pub id: u32,
    /// Counter-clockwise. While it stands still, all the states of a run share them.
    pub vertices: Arc<Vec<Point>>,
    #[serde(default)]
    pub mounting: Mounting,
    #[serde(default)]
    pub motion: RigidMotion,
}

impl Obstacle {
    /// The `start`'s description of this obstacle, or its vertices if that no longer gives them.
    pub fn restated(&self, start: &BodySpec, grid: Grid) -> BodySpec {
        if start.obstacle_polygon(grid).as_ref() == Ok(&self.vertices) {
            return start.clone();
        }
        let anchor = polygon::centroid(&self.vertices) - self.motion.travel.xy();
        BodySpec {
            number: start.number,
            material: start.material.clone(),
            anchors: (self.mounting.free && self.mounting.tether > 0.0).then(|| vec![anchor.into()]),
            ..BodySpec::from_points(&polygon::moved(&self.vertices, -self.mounting.pose_at(0.0)), Spacing::Given)
        }
    }
}

impl Solid for Obstacle {
    fn body(&self) -> BodyId {
        BodyId::Obstacle(self.id)
    }

    fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    fn mounting(&self) -> &Mounting {
        &self.mounting
    }

    fn motion(&self) -> &RigidMotion {
        &self.motion
    }
}
