//! The right-hand side: the old velocity, which is the paper's ũ term, and all that drives the flow. Each source reports its
//! own power once the system is solved.

mod body_forces;
mod convection;
mod cushions;
mod old_velocity;
mod sides;
mod solids;
mod touch;

pub use body_forces::BodyForces;
pub use convection::Convection;
pub use cushions::Cushions;
pub use old_velocity::OldVelocity;
pub use sides::DrivenSides;
pub use solids::{DrivenSolids, is_squeezed};
pub use touch::Touch;
