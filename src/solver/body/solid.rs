//! A rigid hole in the fluid, and its mechanics.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::BodyId;
use crate::base::formula::Guess;
use crate::geometry::{Grid, Point, Pose, polygon};
use crate::scene::{Mounting, Parameters};

/// How far a solid has gone and how fast it goes, with what a second-order step needs of the steps before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RigidMotion {
    /// q, from where it started, or from the end of its spring.
    pub travel: Pose,
    pub velocity: Pose,
    /// One step ago, and two.
    pub earlier_travel: [Pose; 2],
    pub earlier_velocity: Pose,
    /// The travel less what the formulas give. It changes when they do, and while the pointer drags the body.
    pub offset: Pose,
    /// The velocity at which the pointer is dragging it.
    #[serde(skip)]
    pub hand: Point,
}

impl RigidMotion {
    /// qⁿ + `share` (qⁿ − qⁿ⁻¹)
    pub fn moved_on(&self, share: f64) -> Pose {
        self.travel + share * (self.travel - self.earlier_travel[0])
    }

    /// Û
    pub(super) fn carried_velocity(&self, carry: f64) -> Pose {
        self.velocity + carry * (self.velocity - self.earlier_velocity)
    }

    pub(super) fn arrive(&mut self, travel: Pose, velocity: Pose) {
        *self = Self {
            travel,
            velocity,
            earlier_travel: [self.travel, self.earlier_travel[0]],
            earlier_velocity: self.velocity,
            offset: self.offset,
            hand: Point::zeros(),
        };
    }
}

/// What the step asks of a body that is a solid. It does not build on `Body`, whose own methods are handed solids.
pub trait Solid: Sync {
    fn body(&self) -> BodyId;

    /// Counter-clockwise.
    fn vertices(&self) -> &[Point];

    fn mounting(&self) -> &Mounting;

    fn motion(&self) -> &RigidMotion;

    /// Whether the fluid moves it.
    fn is_free(&self) -> bool {
        self.mounting().free
    }

    fn velocity(&self) -> Pose {
        self.motion().velocity
    }

    /// So many steps ago, how far its centroid had moved and how far its rim had turned.
    fn markers(&self, steps_ago: usize) -> [Point; 2] {
        let RigidMotion { travel, earlier_travel: [last, older], .. } = self.motion();
        let travel = [travel, last, older][steps_ago];
        let radius = (polygon::signed_area(self.vertices()) / PI).sqrt();
        [travel.xy(), radius * travel.z * Point::x()]
    }

    /// Whether its formulas take its rim further than this `distance` from steady motion, between two `times`.
    fn strays(&self, distance: f64, times: [f64; 2]) -> bool {
        if !self.mounting().is_driven() {
            return false;
        }
        let Mounting { shift: [x, y], turn, .. } = *self.mounting();
        let angle = (distance / (0.5 * polygon::size(self.vertices()))).to_degrees();
        let formulas = [(x, distance), (y, distance), (turn, angle)];
        formulas.into_iter().any(|(formula, allowed)| !formula.follows(Guess::Chord, 0.0, times, allowed, 0.0))
    }

    /// Whether the next solve may move it. One that has just been let go has yet to stop.
    fn is_moving(&self) -> bool {
        self.is_free()
            || self.mounting().is_driven()
            || self.motion().hand != Point::zeros()
            || self.velocity() != Pose::zeros()
    }

    /// Whether formulas or the pointer may move it in the next solve.
    fn is_driven_now(&self) -> bool {
        self.is_moving() && !self.is_free()
    }

    fn has_travelled(&self) -> bool {
        self.motion().travel != Pose::zeros()
    }

    /// Its vertices once it has travelled so far.
    fn vertices_at(&self, travel: Pose) -> Vec<Point> {
        polygon::moved(self.vertices(), travel - self.motion().travel)
    }

    /// How far it has travelled at this time, unless it is free.
    fn driven_travel(&self, time: f64) -> Pose {
        let is_driven = self.mounting().is_driven() || self.motion().hand != Point::zeros();
        if is_driven { self.motion().offset + self.mounting().pose_at(time) } else { self.motion().travel }
    }

    /// Its velocity at this time, unless it is free.
    fn driven_velocity(&self, time: f64) -> Pose {
        self.mounting().velocity_at(time) + self.motion().hand.push(0.0)
    }

    /// About the greatest speed on its rim, at this `velocity`.
    fn rim_speed(&self, velocity: Pose) -> f64 {
        if velocity.z == 0.0 {
            return velocity.norm();
        }
        velocity.xy().norm() + 0.5 * polygon::size(self.vertices()) * velocity.z.abs()
    }

    /// |U′|/|U| in its last step, whose length is `dt`. It is infinite for one that may be about to start from rest.
    fn unsteadiness(&self, dt: f64) -> f64 {
        let speed = self.rim_speed(self.velocity());
        if !self.is_moving() {
            0.0
        } else if speed * dt == 0.0 {
            f64::INFINITY
        } else {
            self.rim_speed(self.velocity() - self.motion().earlier_velocity) / (speed * dt)
        }
    }

    /// U + ω × r at a point of it, in any lap of a periodic box.
    fn velocity_at(&self, at: Point, grid: Grid) -> Point {
        let centroid = polygon::centroid(self.vertices());
        let arm = at + grid.laps_toward(at, centroid) - centroid;
        self.velocity().xy() + self.velocity().z * polygon::left_of(arm)
    }

    /// Its mass, twice, and its moment of inertia. They count only if it is free.
    fn inertia(&self, parameters: &Parameters) -> Pose {
        if !self.is_free() {
            return Pose::zeros();
        }
        let area = polygon::signed_area(self.vertices());
        parameters.fluid.density
            * self.mounting().density_ratio
            * Pose::new(area, area, polygon::polar_moment(self.vertices()))
    }

    /// Its weight net of buoyancy, and its share of the pressure gradient along a periodic channel.
    fn applied_force(&self, parameters: &Parameters) -> Point {
        polygon::signed_area(self.vertices()) * parameters.force_density(self.mounting().density_ratio)
    }
}
