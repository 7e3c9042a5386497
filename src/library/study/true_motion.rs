//! Where the paper's ellipse really goes, from a fitted fourth-order mesh that moves with it. Good to about 1e-5.

use crate::geometry::{Point, polygon};
use crate::solver::state::Snapshot;

pub(super) const END: f64 = 0.1;

pub(super) struct TrueMotion {
    pub mu: f64,
    /// The half-width and half-height at the [`END`].
    half_extents: [f64; 2],
}

pub(super) const CREEPING: TrueMotion = TrueMotion { mu: 1.0, half_extents: [0.324758, 0.370356] };
pub(super) const RINGING: TrueMotion = TrueMotion { mu: 0.02, half_extents: [0.38609, 0.30968] };

impl TrueMotion {
    /// The larger of the errors in the half-width and the half-height.
    pub fn error(&self, state: &Snapshot) -> f64 {
        let (low, high) = polygon::bounds(&state.bodies.membranes()[0].vertices);
        ((high - low) / 2.0 - Point::from(self.half_extents)).amax()
    }
}
