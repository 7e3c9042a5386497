//! A state's energy, and the account of where it has come from and gone.

use super::snapshot::Snapshot;
use crate::body::Elastic;
use crate::body::fibre::Fibre;
use crate::body::membrane::Membrane;
use crate::geometry::polygon;
use crate::scene::Parameters;

/// Round-off in one solve's energy balance, as shares of four sizes: the energy, the work done, κ × perimeter², and the
/// work that the body force would do in an empty channel. The last two matter where terms of those sizes cancel: in a
/// membrane at its rest length, and in a channel that a wall closes.
const ROUND_OFF: [f64; 4] = [1e-12, 1e-9, 1e-15, 1e-13];

impl Snapshot {
    pub fn energy(&self) -> f64 {
        self.diagnostics.kinetic_energy + self.diagnostics.elastic_energy + self.diagnostics.contact_energy
    }

    /// What the time stepping and the penalties have taken out of the budget; negative if they have added energy.
    pub fn scheme_loss(&self) -> f64 {
        self.totals.start_energy + self.totals.supplied - self.totals.viscous_loss - self.energy()
    }

    /// Whether the last step made energy, beyond what was supplied and what round-off can explain.
    pub fn energy_is_rising(&self) -> bool {
        self.diagnostics.unexplained_rise > f64::from(self.diagnostics.substeps) * self.energy_round_off()
    }

    /// The greatest energy that the run has held. What it holds beyond all that it was given does not count, so with
    /// nothing to drive it this is E⁰, even in a blow-up.
    pub(super) fn most_energy(&self) -> f64 {
        let given = self.totals.start_energy + self.totals.supplied;
        self.energy().min(given).max(self.totals.most_energy).max(self.totals.start_energy)
    }

    /// The largest Eⁿ⁺¹ − Eⁿ, as a share of [`Self::most_energy`]. A scene at rest holds only round-off, so the
    /// share is never taken of less than a solve's round-off.
    pub(super) fn relative_energy_rise(&self) -> f64 {
        let scale = self.most_energy().max(self.energy_round_off());
        if scale > 0.0 { self.totals.largest_rise / scale } else { 0.0 }
    }

    fn energy_round_off(&self) -> f64 {
        let gross = |membrane: &Membrane| membrane.material.kappa * polygon::perimeter(&membrane.vertices).powi(2);
        let of_fibre = |fibre: &Fibre| {
            let bends = fibre.material.bending * (fibre.spans.len() as f64).powi(2);
            (fibre.material.kappa + bends) * fibre.length().powi(2)
        };
        let gross: f64 = self.membranes.iter().map(gross).chain(self.fibres.iter().map(of_fibre)).sum();
        let Parameters { domain, walls, .. } = self.parameters;
        let driven = self.parameters.body_force() * walls.rate * domain.size[0] * domain.size[1] * self.next_dt();
        let sizes = [self.energy(), self.diagnostics.work.abs(), gross, driven];
        sizes.iter().zip(ROUND_OFF).map(|(size, share)| size * share).sum()
    }

    /// The energy that the bodies hold where they now are.
    pub(super) fn elastic_energy(&self) -> f64 {
        // `sum` would give −0.0 when there are no bodies.
        self.bodies().fold(0.0, |sum, (_, body)| sum + body.energy())
    }

    pub(super) fn kinetic_energy_of_bodies(&self) -> f64 {
        self.bodies().fold(0.0, |sum, (_, body)| sum + body.kinetic_energy(&self.parameters))
    }

    pub(super) fn contact_energy(&self) -> f64 {
        self.repulsions().iter().fold(0.0, |sum, repulsion| sum + repulsion.energy())
    }

    /// Works out the elastic and contact energy anew, and books the change as supplied.
    pub(super) fn book_elastic_energy(&mut self) {
        let (elastic, contact) = (self.elastic_energy(), self.contact_energy());
        self.totals.supplied += elastic - std::mem::replace(&mut self.diagnostics.elastic_energy, elastic);
        self.totals.supplied += contact - std::mem::replace(&mut self.diagnostics.contact_energy, contact);
    }
}
