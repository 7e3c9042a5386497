//! Redoing a step in smaller ones when it would tangle a membrane, cross a wall or raise the energy.

use std::sync::atomic::Ordering;

use super::stop::Failure;
use super::{Snapshot, Stepper, Stop};
use crate::geometry::polygon;
use crate::membrane::Membrane;

/// The bounds on one step: its solves, and its finest division, 2⁻³⁰ Δt.
const MOST_SOLVES: u32 = 200;
const TICKS: u64 = 1 << 30;

/// The rise in energy that round-off can explain.
fn round_off(before: &Snapshot, after: &Snapshot) -> f64 {
    // Near its rest length a membrane's energy is a small difference of terms of this size.
    let gross = |membrane: &Membrane| membrane.material.kappa * polygon::perimeter(&membrane.vertices).powi(2);
    let work = (after.totals.supplied - before.totals.supplied).abs();
    1e-12 * before.energy() + 1e-9 * work + 1e-15 * before.membranes.iter().map(gross).sum::<f64>()
}

/// Advances by Δt. A failed solve is retried at a quarter of its length, and a good one doubles the next.
pub(super) fn advance(stepper: &mut Stepper, start: &Snapshot) -> Result<Snapshot, Stop> {
    let mut reached: Option<Snapshot> = None;
    let (mut left, mut length, mut solves) = (TICKS, TICKS, 0);
    let mut last_stop = None;
    loop {
        let state = reached.as_ref().unwrap_or(start);
        let dt = start.parameters.solver.dt * (length as f64 / TICKS as f64);
        let outcome = stepper.advance(state, dt).and_then(|next| {
            match next.diagnostics.unexplained_rise > round_off(state, &next) {
                true => Err(Stop::new(Failure::EnergyRose, state, Some(&next))),
                false => Ok(next),
            }
        });
        solves += 1;
        match outcome {
            Ok(mut next) => {
                if let Some(earlier) = &reached {
                    next.diagnostics.substeps += earlier.diagnostics.substeps;
                    next.diagnostics.residual = next.diagnostics.residual.max(earlier.diagnostics.residual);
                }
                left -= length;
                if left == 0 {
                    return Ok(next);
                }
                (reached, length) = (Some(next), left.min(2 * length));
            }
            Err(stop) => (last_stop, length) = (Some(stop), length / 4),
        }
        if let Some(stop) =
            last_stop.take_if(|_| length == 0 || solves >= MOST_SOLVES || stepper.is_abandoned.load(Ordering::Relaxed))
        {
            return Err(stop.with_remark("Smaller steps did not help."));
        }
    }
}
