//! Whatever lies in the fluid. A run keeps one list of [`Bodies`], and asks each what it needs to know.
//!
//! Each kind has a folder or a file here. It implements [`Body`] for its part in a step, and [`Kind`] for scenes, settings,
//! checkpoints and pictures. A chain of springs implements [`Elastic`] too, and a rigid body [`Solid`].
//! `base/input/kinds.rs` lists the kinds.

mod coupling;
mod elastic;
pub mod fibre;
mod ink;
mod kind;
mod list;
pub mod membrane;
pub mod obstacle;
mod physics;
mod probe;
mod remesh;
mod solid;
mod stiffness;

pub use coupling::{Coupling, KERNEL_REACH, RigidUnknowns};
pub use elastic::{Elastic, Given};
pub use fibre::Fibre;
pub use ink::Blob;
pub use kind::{Fitting, Kind};
pub use list::{AnyBody, Bodies};
pub use membrane::Membrane;
pub use obstacle::{Obstacle, Wrench, add_driving_pressure, displaced_fluid, fill_solids, wrenches};
pub use physics::{Body, Forcing, Inside, Motion, Role, SolveContext};
pub use probe::Probe;
pub use remesh::{Remesh, Surroundings, relax_to};
pub use solid::{RigidMotion, Solid};
pub use stiffness::{ScalarSpring, Spring, add_implicit_springs, add_scalar_springs};

pub use crate::scene::BodyId;
