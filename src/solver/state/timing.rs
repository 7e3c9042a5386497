//! Bringing the formulas and the pointer's drag to the time that an attempt reaches.

use std::borrow::Cow;

use super::snapshot::Snapshot;
use crate::base::input::{SceneError, Table};
use crate::solver::body::fibre::Fibre;
use crate::solver::body::membrane::Membrane;
use crate::solver::step::{Attempt, Touch};

impl Snapshot {
    fn has_varying_settings(&self) -> bool {
        self.parameters.walls.rate_formula.is_some()
            || self.membranes.iter().any(|it| it.material.has_formulas())
            || self.fibres.iter().any(|it| it.material.has_formulas())
    }

    /// Gives each setting that follows a formula its value at this time, and checks those values.
    pub fn evaluate_formulas(&mut self, time: f64) -> Result<(), SceneError> {
        self.parameters = self.parameters.at_time(time);
        self.parameters.check()?;
        for membrane in &mut self.membranes {
            membrane.material = membrane.material.at_time(time);
            membrane.material.check(&self.parameters).map_err(|error| error.in_membrane(0).numbered(membrane.id))?;
        }
        for fibre in &mut self.fibres {
            *fibre = fibre.at_time(time);
            fibre
                .check_material(&self.parameters)
                .map_err(|error| error.in_table(Table::Fibre, 0).numbered(fibre.id))?;
        }
        Ok(())
    }
}

/// The `state` with the settings that its formulas give at this time. The work of changing them is booked as supplied.
pub fn at_time(state: &Snapshot, time: f64) -> Result<Cow<'_, Snapshot>, SceneError> {
    for obstacle in state.obstacles.iter().filter(|obstacle| obstacle.mounting.is_driven()) {
        let at_fault = |error: SceneError| error.in_table(Table::Obstacle, 0).numbered(obstacle.id);
        obstacle.mounting.check_at(time, &state.parameters).map_err(at_fault)?;
    }
    let mut timed = Cow::Borrowed(state);
    if state.has_varying_settings() {
        timed.to_mut().evaluate_formulas(time)?;
        timed.to_mut().book_elastic_energy();
    }
    Ok(timed)
}

/// The `state` as the attempt is to use it: at its time, and with the pointer's drag.
pub fn for_attempt<'a>(
    state: &'a Snapshot,
    attempt: &Attempt,
    touch: Option<Touch>,
) -> Result<Cow<'a, Snapshot>, SceneError> {
    let mut timed = at_time(state, attempt.time)?;
    if let Some((index, velocity)) = touch.and_then(|touch| touch.dragged_obstacle(state)) {
        let motion = &mut timed.to_mut().obstacles[index].motion;
        (motion.hand, motion.offset) = (velocity, motion.offset + attempt.dt * velocity.push(0.0));
    }
    Ok(timed)
}

/// The work of a changing material was booked at the shape that the step began with. Adding this makes it the mean over
/// both ends of the step, which is right to second order.
pub fn late_work_of_formulas(before: &Snapshot, after: &Snapshot) -> f64 {
    let work_at = |membrane: &Membrane| {
        membrane.elastic_energy()
            - Membrane { material: membrane.material.at_time(before.time), ..membrane.clone() }.elastic_energy()
    };
    let pairs = before.membranes.iter().zip(&after.membranes).filter(|(membrane, _)| membrane.material.has_formulas());
    let of_membranes = pairs.map(|(first, last)| work_at(last) - work_at(first));
    let work_at = |fibre: &Fibre| fibre.elastic_energy() - fibre.at_time(before.time).elastic_energy();
    let pairs = before.fibres.iter().zip(&after.fibres).filter(|(fibre, _)| fibre.material.has_formulas());
    of_membranes
        .chain(pairs.map(|(first, last)| work_at(last) - work_at(first)))
        .fold(0.0, |sum, late| sum + 0.5 * late)
}
