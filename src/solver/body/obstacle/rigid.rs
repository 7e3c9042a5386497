//! A rigid body, and its mechanics.

use std::sync::Arc;

use serde::Deserialize;
use serde::Serialize;

use super::motion::RigidMotion;
use crate::geometry::{Grid, Point, Pose, polygon};
use crate::scene::{BodySpec, Mounting, Parameters, Spacing};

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

    /// Whether the next solve may move it. One that has just been let go has yet to stop.
    pub fn is_moving(&self) -> bool {
        self.mounting.free
            || self.mounting.is_driven()
            || self.motion.hand != Point::zeros()
            || self.motion.velocity != Pose::zeros()
    }

    /// Whether formulas or the pointer may move it in the next solve.
    pub fn is_driven_now(&self) -> bool {
        self.is_moving() && !self.mounting.free
    }

    pub fn has_travelled(&self) -> bool {
        self.motion.travel != Pose::zeros()
    }

    /// Its vertices once it has travelled so far.
    pub fn vertices_at(&self, travel: Pose) -> Vec<Point> {
        polygon::moved(&self.vertices, travel - self.motion.travel)
    }

    /// How far it has travelled at this time, unless it is free.
    pub fn driven_travel(&self, time: f64) -> Pose {
        let is_driven = self.mounting.is_driven() || self.motion.hand != Point::zeros();
        if is_driven { self.motion.offset + self.mounting.pose_at(time) } else { self.motion.travel }
    }

    /// Its velocity at this time, unless it is free.
    pub fn driven_velocity(&self, time: f64) -> Pose {
        self.mounting.velocity_at(time) + self.motion.hand.push(0.0)
    }

    /// About the greatest speed on its rim, at this `velocity`.
    pub fn rim_speed(&self, velocity: Pose) -> f64 {
        if velocity.z == 0.0 {
            return velocity.norm();
        }
        velocity.xy().norm() + 0.5 * polygon::size(&self.vertices) * velocity.z.abs()
    }

    /// |U′|/|U| in its last step, whose length is `dt`. It is infinite for one that may be about to start from rest.
    pub fn unsteadiness(&self, dt: f64) -> f64 {
        let speed = self.rim_speed(self.motion.velocity);
        if !self.is_moving() {
            0.0
        } else if speed * dt == 0.0 {
            f64::INFINITY
        } else {
            self.rim_speed(self.motion.velocity - self.motion.earlier_velocity) / (speed * dt)
        }
    }

    /// U + ω × r at a point of it, in any lap of a periodic box.
    pub fn velocity_at(&self, at: Point, grid: Grid) -> Point {
        let centroid = polygon::centroid(&self.vertices);
        let arm = at + grid.laps_toward(at, centroid) - centroid;
        self.motion.velocity.xy() + self.motion.velocity.z * polygon::left_of(arm)
    }

    /// Its mass, twice, and its moment of inertia. They count only if it is free.
    pub fn inertia(&self, parameters: &Parameters) -> Pose {
        if !self.mounting.free {
            return Pose::zeros();
        }
        let area = polygon::signed_area(&self.vertices);
        parameters.fluid.density
            * self.mounting.density_ratio
            * Pose::new(area, area, polygon::polar_moment(&self.vertices))
    }

    /// Its weight net of buoyancy, and its share of the pressure gradient along a periodic channel.
    pub fn applied_force(&self, parameters: &Parameters) -> Point {
        polygon::signed_area(&self.vertices) * parameters.force_density(self.mounting.density_ratio)
    }
}
