//! How far a rigid body has gone and how fast it goes, with what a second-order step needs of the steps before.

use serde::{Deserialize, Serialize};

use crate::geometry::{Point, Pose};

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
