//! The system of one solve: (A + ν τ BᵀKB) x = M û/τ + BᵀF + the loads that drive the flow. `assemble.rs` adds it up.
//!
//! A is the fluid's matrix, which holds M/τ. B gives the velocities of the bodies' vertices, F is their elastic force at X̂,
//! and K is their stiffness. At first order, as in the paper, τ = Δt and the hats are values at step n. See [`Bdf`] for
//! second order.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::bdf::Bdf;
use crate::solver::body::Coupling;
use crate::solver::fem::{Coefficients, Space};
use crate::solver::linear::BlockSystem;
use crate::solver::state::Snapshot;

pub struct Problem {
    pub space: Space,
    pub coefficients: Coefficients,
    pub system: BlockSystem,
    /// B of each body.
    pub couplings: Vec<Coupling>,
    pub load: Vec<f64>,
    pub sources: Vec<Box<dyn Source>>,
}

/// A term of the system that gives energy to the fluid and the bodies, or takes it from them, otherwise than by viscosity.
/// A step whose energy rises by more than its sources report is taken to have failed.
pub trait Source: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Its rate of work.
    fn power(&self, solved: &Solved<'_>) -> f64;
}

/// A solve, once the bodies have moved.
pub struct Solved<'a> {
    pub bdf: &'a Bdf<'a>,
    pub problem: &'a Problem,
    /// x
    pub values: &'a [f64],
    /// The state that it leads to. Its wrenches are as yet the fluid's alone.
    pub next: &'a Snapshot,
}
