//! A state's energy, and the account of where it has come from and gone.

use std::sync::Arc;

use super::diagnostics::Totals;
use super::snapshot::Snapshot;
use crate::scene::{Order, Parameters};
use crate::solver::body::fill_solids;
use crate::solver::fem::Flow;
use crate::solver::warning::{self, Warning};

/// Round-off in one solve's energy balance, as shares of four sizes: the energy, the work done, κ × perimeter², and the
/// work that the body force would do in an empty channel. The last two matter where terms of those sizes cancel: in a
/// membrane at its rest length, and in a channel that a wall closes.
const ROUND_OFF: [f64; 4] = [1e-12, 1e-9, 1e-15, 1e-13];

/// The recent loss is at most this share of the swing's energy. BDF2 moves about (ωΔt)² of that energy back and forth.
const MOST_RETURNED: f64 = 0.05;

/// There is a warning once the scheme has made this share of the energy that has been in the motion, or once redone
/// steps have taken this many times what viscosity has.
const MOST_MADE: f64 = 0.1;
const MOST_TAKEN: f64 = 2.0;
/// Neither matters while it is under this share of all the energy that the run was given.
const NEGLIGIBLE_SHARE: f64 = 1e-6;

impl Snapshot {
    pub fn energy(&self) -> f64 {
        self.diagnostics.kinetic_energy + self.diagnostics.elastic_energy + self.diagnostics.contact_energy
    }

    /// What the time stepping and the penalties have taken out of the budget; negative if they have added energy.
    pub fn scheme_loss(&self) -> f64 {
        self.totals.start_energy + self.totals.supplied - self.totals.viscous_loss - self.energy()
    }

    /// Whether the last step made energy, beyond what was supplied, what the steps before it lost, and round-off.
    pub fn energy_is_rising(&self) -> bool {
        self.diagnostics.unexplained_rise
            > self.diagnostics.allowed_rise + f64::from(self.diagnostics.substeps) * self.energy_round_off()
    }

    /// The greatest energy that the run has held. What it holds beyond all that it was given does not count, so with
    /// nothing to drive it this is E⁰, even in a blow-up.
    pub fn most_energy(&self) -> f64 {
        let given = self.totals.start_energy + self.totals.supplied;
        self.energy().min(given).max(self.totals.most_energy).max(self.totals.start_energy)
    }

    /// The largest Eⁿ⁺¹ − Eⁿ, as a share of [`Self::most_energy`]. A scene at rest holds only round-off, so the
    /// share is never taken of less than a solve's round-off.
    pub fn relative_energy_rise(&self) -> f64 {
        let scale = self.most_energy().max(self.energy_round_off());
        if scale > 0.0 { self.totals.largest_rise / scale } else { 0.0 }
    }

    fn energy_round_off(&self) -> f64 {
        let gross: f64 = self.bodies.elastic().map(|body| body.gross_energy()).sum();
        let Parameters { domain, walls, .. } = self.parameters;
        let driven = self.parameters.body_force() * walls.rate * domain.size[0] * domain.size[1] * self.next_dt();
        let sizes = [self.energy(), self.diagnostics.work.abs(), gross, driven];
        sizes.iter().zip(ROUND_OFF).map(|(size, share)| size * share).sum()
    }

    /// Backward Euler lowers the energy in every step. BDF2 lowers only its sum with the energy of the last step's
    /// change, so the energy itself may get back a little of what it has just lost, as in a stiff fibre that swings.
    /// A solve may therefore spend the recent loss of the state `before` it, and no more.
    pub fn book_recent_loss(&mut self, before: &Self) {
        let solver = self.parameters.solver;
        if solver.is_robust_variant() && solver.order == Order::Second {
            let earlier = &before.diagnostics;
            let now = &mut self.diagnostics;
            let lost = -now.unexplained_rise;
            now.swing_energy = (earlier.swing_energy - lost.max(0.0)).max(now.kinetic_energy);
            now.allowed_rise = earlier.recent_loss;
            now.recent_loss = (earlier.recent_loss + lost).min(MOST_RETURNED * now.swing_energy).max(0.0);
        }
    }

    /// A warning, if the step from `before` has added to a fault in the energy budget that is too large to ignore.
    pub fn doubt_about_energy(&self, before: &Self) -> Option<Warning> {
        let Totals { start_energy, supplied, viscous_loss, loss_in_redone_steps, .. } = self.totals;
        let negligible =
            NEGLIGIBLE_SHARE * (start_energy + supplied.abs()) + self.totals.solves as f64 * self.energy_round_off();
        let most_made = MOST_MADE * (viscous_loss + self.diagnostics.kinetic_energy) + negligible;
        let most_taken = MOST_TAKEN * viscous_loss + negligible;
        let made_in_step = before.scheme_loss() - self.scheme_loss();
        let is_making =
            made_in_step > MOST_MADE * (viscous_loss - before.totals.viscous_loss) + self.energy_round_off();
        if -self.scheme_loss() > most_made && is_making {
            Some(warning::of_made_energy(self.time, self.diagnostics.dt, self.parameters.solver.scheme))
        } else if loss_in_redone_steps > most_taken && loss_in_redone_steps > before.totals.loss_in_redone_steps {
            Some(warning::of_redone_steps(self.time, self.diagnostics.dt))
        } else {
            None
        }
    }

    /// The energy that the bodies hold where they now are.
    pub fn elastic_energy(&self) -> f64 {
        // `sum` would give −0.0 when there are no bodies.
        self.bodies.iter().fold(0.0, |sum, body| sum + body.energy())
    }

    /// `age` is 0 for the present, and 1 for the step before.
    pub fn kinetic_energy_of_bodies(&self, age: usize) -> f64 {
        self.bodies.iter().fold(0.0, |sum, body| sum + body.kinetic_energy(&self.parameters, age))
    }

    pub fn contact_energy(&self) -> f64 {
        self.repulsions().iter().fold(0.0, |sum, repulsion| sum + repulsion.energy())
    }

    /// Works out the elastic and contact energy anew, and books the change as supplied.
    pub fn book_elastic_energy(&mut self) {
        let elastic = self.elastic_energy();
        let contact = self.contact_energy();
        self.totals.supplied += elastic - self.diagnostics.elastic_energy;
        self.totals.supplied += contact - self.diagnostics.contact_energy;
        self.diagnostics.elastic_energy = elastic;
        self.diagnostics.contact_energy = contact;
    }

    /// Takes a flow that no step has made, and books the change in its energy as supplied.
    pub fn replace_flow(&mut self, mut flow: Flow) {
        fill_solids(&mut flow, &self.bodies.solids());
        let (of_fluid, _) = flow.kinetic_energy_and_dissipation(&self.coefficients(1.0));
        let energy = of_fluid + self.kinetic_energy_of_bodies(0);
        self.totals.supplied += energy - self.diagnostics.kinetic_energy;
        self.diagnostics.kinetic_energy = energy;
        self.diagnostics.pressure_jumps = flow.pressure_jumps();
        self.flow = Arc::new(flow);
    }
}
