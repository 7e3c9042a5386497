//! Three classic flows with published reference values.

pub mod bubble;
pub mod cavity;
pub mod cylinder;
