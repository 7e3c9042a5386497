//! How long a step may be: for the tolerance, for convection, and for what the formulas do within it.

pub mod control;
pub mod convective;
pub mod foresight;
