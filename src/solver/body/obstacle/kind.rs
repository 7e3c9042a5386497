//! An obstacle in a scene, a checkpoint and a picture.

use super::Obstacle;
use crate::base::input::SceneError;
use crate::geometry::{Grid, Point, polygon};
use crate::scene::table::Values;
use crate::scene::{Parameters, Placed, Scene, Spec, check_obstacle_shape};
use crate::solver::body::{Body, BodyId, Fitting, Kind, RigidMotion};

impl Kind for Obstacle {
    fn from_scene(scene: &Scene, index: usize, id: u32, _: &[Vec<Point>], time: f64) -> Result<Self, SceneError> {
        let spec = &scene.obstacles[index];
        let parameters = scene.parameters();
        let Placed { points: vertices, mounting, .. } = spec.place(BodyId::Obstacle(id), &parameters, &[])?;
        if time > 0.0 {
            mounting.check_at(time, &parameters)?;
        }
        let mut motion = RigidMotion::default();
        if let Some(&anchor) = spec.anchors.iter().flatten().next() {
            motion.travel = (polygon::centroid(&vertices) - Point::from(anchor)).push(0.0);
        }
        motion.offset = motion.travel - mounting.pose_at(time);
        Ok(Self { id, vertices: vertices.into(), mounting, motion })
    }

    fn restate(&self, scene: &mut Scene, index: usize, _: &[Vec<Point>]) {
        scene.obstacles[index] = self.restated(&scene.obstacles[index], scene.parameters().grid());
    }

    fn settings(&self) -> Values {
        Values { mounting: self.mounting, ..Values::default() }
    }

    /// A new formula moves it on from where it is.
    fn set_settings(&mut self, values: &Values, time: f64) {
        if self.mounting != values.mounting {
            self.mounting = values.mounting;
            self.motion.offset = self.motion.travel - self.mounting.pose_at(time);
        }
    }

    fn check_settings(&self, parameters: &Parameters) -> Result<(), SceneError> {
        self.mounting.check(parameters)
    }

    fn check_saved(&self, grid: Grid, _: &[Vec<Point>]) -> Result<(), SceneError> {
        check_obstacle_shape(grid, &self.vertices)
    }

    fn fittings(&self) -> Vec<Fitting> {
        let mut fittings = Vec::new();
        let centre = self.centroid();
        if !self.mounting.is_fixed() {
            fittings.push(Fitting::Spoke([centre, self.vertices[0]]));
        }
        if self.mounting.free && self.mounting.tether > 0.0 {
            fittings.push(Fitting::Spring([centre - self.motion.travel.xy(), centre]));
        }
        fittings
    }

    fn stirring_force(&self, parameters: &Parameters) -> f64 {
        if !self.mounting.free {
            return 0.0;
        }
        parameters.net_weight(self.mounting.density_ratio) * polygon::signed_area(&self.vertices)
    }
}
