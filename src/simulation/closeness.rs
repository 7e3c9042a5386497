//! A state's contacts: their energy, their part in a solve, and their force on the obstacles.

use super::formula::TimeFormula;
use super::snapshot::Snapshot;
use crate::contact::{Cushion, Outlines, Repulsion};
use crate::fem::Wrench;
use crate::geometry::{Point, polygon};

/// Zero if there are none, where a plain sum would give minus zero.
pub(super) fn energy_of(repulsions: &[Repulsion]) -> f64 {
    repulsions.iter().fold(0.0, |sum, repulsion| sum + repulsion.energy())
}

impl Snapshot {
    /// With the membranes' vertices at `polygons`.
    pub fn outlines(&self, polygons: &[Vec<Point>]) -> Outlines<'_> {
        Outlines::new(&self.parameters, &self.membranes, polygons, &self.obstacle_polygons())
    }

    fn repulsions_at(&self, polygons: &[Vec<Point>]) -> Vec<Repulsion> {
        let applies = self.parameters.solver.uses_contact() && !polygons.is_empty();
        if applies { self.outlines(polygons).repulsions() } else { Vec::new() }
    }

    pub fn repulsions(&self) -> Vec<Repulsion> {
        self.repulsions_at(&self.polygons())
    }

    pub(super) fn contact_energy(&self) -> f64 {
        energy_of(&self.repulsions())
    }

    /// The repulsion stands in for a film of fluid, so its force counts as the fluid's.
    pub(super) fn add_to_wrenches(&mut self, repulsions: &[Repulsion]) {
        for repulsion in repulsions {
            let Some((index, sign)) = repulsion.obstacle else { continue };
            let centre = polygon::centroid(&self.obstacles[index].vertices);
            let arm = repulsion.at + self.parameters.grid().laps_toward(repulsion.at, centre) - centre;
            let Wrench { force, torque } = &mut self.diagnostics.wrenches[index];
            *force += sign * repulsion.force();
            *torque += sign * arm.perp(&repulsion.force());
        }
    }
}

/// The repulsions, linearised about X* like the rest of the step.
pub(super) fn cushions(formula: &TimeFormula<'_>) -> Vec<Cushion> {
    let predicted = formula.predicted_polygons();
    let offsets: Vec<Point> =
        formula.starts().concat().iter().zip(predicted.concat()).map(|(start, guess)| start - guess).collect();
    formula.state.repulsions_at(&predicted).iter().map(|repulsion| repulsion.linearised(&offsets)).collect()
}
