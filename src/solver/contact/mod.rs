//! Keeping membranes and fibres off each other, themselves, walls and obstacles.
//!
//! A film of fluid thinner than a cell is not resolved, so lubrication cannot hold it open. A short-range
//! `repulsion` stands in for it. What would still pass through something within one step is found by `collision`,
//! and the step is solved again with a `cushion` there.

mod collision;
mod cushion;
mod edge_tree;
mod outlines;
mod repulsion;

pub use collision::Collision;
pub use cushion::{Cushion, add_cushions};
pub use outlines::Outlines;
pub use repulsion::Repulsion;
