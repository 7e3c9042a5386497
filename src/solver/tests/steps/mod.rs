//! The time schemes, convection, and the choice of each step.

pub mod carried;
pub mod control;
pub mod foresight;
pub mod formulas;
pub mod inertia;
pub mod judging;
pub mod second_order;
