//! What a step measures, and what adds up over a run.

use serde::{Deserialize, Serialize};

use crate::solver::body::Wrench;

/// What the last step measured. A checkpoint of an earlier version lacks some of it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Diagnostics {
    pub kinetic_energy: f64,
    pub elastic_energy: f64,
    pub contact_energy: f64,
    pub max_speed: f64,
    /// By membrane.
    pub pressure_jumps: Vec<f64>,
    /// By obstacle.
    pub wrenches: Vec<Wrench>,
    pub residual: f64,
    /// More than 1 if the step was taken, or redone, in smaller ones.
    pub substeps: u32,
    /// How many equal parts convection divided it into.
    pub convective_parts: u32,
    /// Whether it had to be redone in smaller ones.
    pub was_redone: bool,
    /// Its length.
    pub dt: f64,
    /// The energy that was supplied in it.
    pub work: f64,
    /// The change in energy less what was supplied. A stable scheme keeps it negative on the whole.
    pub unexplained_rise: f64,
    /// How large that may be. It is the `recent_loss` of the step before.
    pub allowed_rise: f64,
    /// In a second-order run, the energy that the last steps have lost, and that the next may get back.
    pub recent_loss: f64,
    /// The kinetic energy at its last peak, less all that was lost since.
    pub swing_energy: f64,
}

/// Sums and extremes over the run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Totals {
    pub start_energy: f64,
    /// Energy put in by the walls, the ends, formulas, gravity, the pointer, changes of settings and the splitting of edges.
    pub supplied: f64,
    pub viscous_loss: f64,
    /// The largest Eⁿ⁺¹ − Eⁿ.
    pub largest_rise: f64,
    /// The greatest energy after any step, without what the scheme had made.
    pub most_energy: f64,
    pub subdivided_steps: u64,
    /// Steps of a second-order run that were taken at first order.
    pub first_order_steps: u64,
    /// Linear solves, rejected ones included.
    pub solves: u64,
    /// What the scheme took in the steps that were redone, or that fell back to first order.
    pub loss_in_redone_steps: f64,
}
