//! The settings of a run, and changing them between two steps.

use serde::{Deserialize, Serialize};

use super::edit::Edit;
use super::gradual::{STEP_LENGTHS, SettingsChange};
use super::snapshot::Snapshot;
use crate::base::input::{SceneError, Table};
use crate::geometry::{Grid, Point, polygon};
use crate::scene::table::{self, Parameter, Value};
use crate::scene::{Assignment, FibreMaterial, Material, Mounting, Parameters};
use crate::solver::body::BodyId;
use crate::solver::fem::Flow;
use crate::solver::warning::Subject;

/// A snapshot's settings, taken out to be changed or compared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub parameters: Parameters,
    pub materials: Vec<Material>,
    pub mountings: Vec<Mounting>,
    pub fibres: Vec<FibreMaterial>,
}

impl Settings {
    /// Whatever follows a formula has its value at time zero, so that the passing of time is no change of settings.
    pub fn of(state: &Snapshot) -> Self {
        let materials = state.membranes.iter().map(|membrane| membrane.material.at_time(0.0)).collect();
        let fibres = state.fibres.iter().map(|fibre| fibre.material.at_time(0.0)).collect();
        Self { parameters: state.parameters.at_time(0.0), materials, mountings: state.mountings(), fibres }
    }

    /// Those that `state` would have after some assignments. They are made to its scene, so that they mean what they would
    /// on opening it. The values are not checked.
    pub fn after(state: &Snapshot, assignments: &[Assignment]) -> Result<Self, SceneError> {
        let mut scene = state.start_of_present_bodies();
        scene.state_viscosities_as_ratios();
        scene.assign(assignments)?;
        let parameters = scene.parameters();
        let fibres = scene.fibres.iter().zip(&state.fibres);
        Ok(Self {
            parameters,
            materials: scene.membranes.iter().map(|spec| spec.material.resolved(&parameters)).collect(),
            mountings: scene.obstacles.iter().map(|spec| spec.material.mounting()).collect(),
            fibres: fibres.map(|(spec, fibre)| spec.material.of_fibre(fibre.start_length)).collect(),
        })
    }

    /// A row's value for each body of its kind, or its one value for the scene.
    pub fn values(&self, row: Parameter) -> Vec<Value> {
        match row.body() {
            None => vec![self.parameters.get(row)],
            Some(Table::Membrane) => self.materials.iter().map(|material| material.get(row)).collect(),
            Some(Table::Fibre) => self.fibres.iter().map(|material| material.get(row)).collect(),
            Some(_) => self.mountings.iter().map(|mounting| mounting.get(row)).collect(),
        }
    }

    /// `index` is the place of a body among those of the row's kind. `None` if there is no such body.
    pub fn value(&self, row: Parameter, index: usize) -> Option<Value> {
        self.values(row).get(if row.body().is_some() { index } else { 0 }).copied()
    }

    /// The edit that gives these settings to a `state` with as many bodies.
    pub fn as_edit_of(&self, state: &Snapshot) -> Edit {
        let present = Self::of(state);
        let mut assignments = Vec::new();
        for row in table::of_a_run() {
            for ((new, old), body) in self.values(row).into_iter().zip(present.values(row)).zip(state.owners_of(row)) {
                if new != old {
                    assignments.push(Assignment { body, ..Assignment::new(row, new) });
                }
            }
        }
        Edit::Settings(assignments)
    }
}

impl Snapshot {
    /// Whose each of the row's [values](Settings::values) is: the id of a body, or `None` for the scene.
    pub fn owners_of(&self, row: Parameter) -> Vec<Option<u32>> {
        let Some(kind) = row.body() else { return vec![None] };
        let bodies = self.bodies().map(|(_, body)| body.id().table_and_id());
        bodies.filter(|(table, _)| *table == kind).map(|(_, id)| Some(id)).collect()
    }

    /// Before the first step this opens the scene again with the new values.
    pub fn change_settings(&mut self, assignments: &[Assignment]) -> Result<(), SceneError> {
        // A short name keeps its meaning when the last body of a kind has left.
        let assignments: Vec<Assignment> = assignments.iter().map(|given| given.suited_to(&self.start)).collect();
        if assignments.iter().any(|assignment| assignment.parameter == table::VERTICES) {
            return Err(SceneError::new("`vertices` does not apply to a checkpoint or a run, which holds its own"));
        }
        let settings = Settings::after(self, &assignments)?;
        if settings != Settings::of(self) {
            if self.step == 0 {
                let (opened, _) = self.reset_with(&assignments)?;
                *self = Self { start: self.start.clone(), notes: self.notes.clone(), ..opened };
                self.note_idle_forcing();
            } else {
                let before = self.clone();
                self.take_on(&settings)?;
                self.carry_the_flow_of(&before);
                self.carry_the_history_of(&before);
            }
        }
        self.note_idle_settings(&assignments);
        Ok(())
    }

    /// Checks the settings and gives them to the scene and its bodies. The flow stays as it is.
    fn take_on(&mut self, settings: &Settings) -> Result<(), SceneError> {
        let old = Settings::of(self);
        let parameters = settings.parameters;
        parameters.check()?;
        parameters.solver.check_method(&settings.materials, !self.obstacles.is_empty())?;
        self.parameters = parameters;
        for (membrane, &material) in self.membranes.iter_mut().zip(&settings.materials) {
            material.check(&parameters).map_err(|error| error.in_membrane(0).numbered(membrane.id))?;
            membrane.set_material(material);
        }
        for (obstacle, &mounting) in self.obstacles.iter_mut().zip(&settings.mountings) {
            let id = obstacle.id;
            let at_fault = |error: SceneError| error.in_table(Table::Obstacle, 0).numbered(id);
            mounting.check(&parameters).map_err(at_fault)?;
            if obstacle.mounting != mounting {
                mounting.check_at(self.time, &parameters).map_err(at_fault)?;
                obstacle.set_mounting(mounting, self.time);
            }
        }
        for (fibre, &material) in self.fibres.iter_mut().zip(&settings.fibres) {
            fibre.material = material;
        }
        // A formula has to hold at the start too, since Reset goes back there.
        self.evaluate_formulas(0.0)?;
        self.evaluate_formulas(self.time)?;

        let (old_grid, grid) = (old.parameters.grid(), parameters.grid());
        if grid.density > old_grid.density {
            for index in 0..self.elastic_count() {
                self.split_long_edges(index);
            }
        }
        let differs = |row: Parameter| settings.values(row) != old.values(row);
        let is_reshaped = (grid.size(), grid.ends) != (old_grid.size(), old_grid.ends);
        let has_new_holds = differs(table::FIBRE_START) || differs(table::FIBRE_END);
        if is_reshaped {
            self.move_out_of(old_grid);
        }
        if is_reshaped || has_new_holds {
            self.remount_fibres();
        }
        if is_reshaped || has_new_holds || differs(table::FLOW) || settings.mountings != old.mountings {
            self.check_layout()?;
        }
        Ok(())
    }

    /// Undoes the laps that bodies have made of an old periodic box, and drops the ink that the new box has no room for.
    fn move_out_of(&mut self, old_grid: Grid) {
        let homeward = |centroid: Point| old_grid.laps_toward(centroid, old_grid.size() / 2.0);
        // An obstacle that has not travelled is where it starts, so its start goes along.
        for obstacle in self.obstacles.clone() {
            let by = homeward(polygon::centroid(&obstacle.vertices));
            if !obstacle.has_travelled() && by != Point::zeros() {
                self.start_mut().shift(BodyId::Obstacle(obstacle.id), by);
            }
        }
        for (_, body) in self.bodies_mut() {
            if body.points().len() > 1 {
                body.shift(homeward(body.centroid()));
            }
        }
        self.start_mut().drop_ink_that_does_not_fit();
        let size = self.parameters.grid().size();
        for blob in &mut self.ink {
            blob.specks.retain(|speck| *speck <= size);
        }
    }

    /// Fits the flow to the new settings. Whatever energy that and they add or remove is booked as supplied.
    fn carry_the_flow_of(&mut self, before: &Self) {
        let (old, new) = (before.parameters, self.parameters);
        let densities = |state: &Self| (state.coefficients(1.0).density, state.kinetic_energy_of_bodies());
        if (new.domain.size, new.domain.ends) != (old.domain.size, old.domain.ends) {
            // The old flow cannot be carried over to a different box.
            for obstacle in &mut self.obstacles {
                obstacle.motion.velocity = Default::default();
            }
            for velocities in self.fibres.iter_mut().flat_map(|fibre| &mut fibre.velocities) {
                velocities.fill(Point::zeros());
            }
            self.replace_flow(Flow::at_rest(self.cut_by(self.polygons())));
            self.note_that_the_flow_stopped();
        } else if (new.grid(), new.solver.cut_rules()) != (old.grid(), old.solver.cut_rules()) {
            self.carry_flow_to(self.cut_by(self.polygons()), &before.membrane_ids());
        } else if densities(self) != densities(before) {
            self.replace_flow(Flow::clone(&before.flow));
        }
        self.book_elastic_energy();
    }

    /// A gradual change keeps the earlier steps, and with them the second order.
    fn carry_the_history_of(&mut self, before: &Self) {
        let change = SettingsChange::starting_from(before);
        let is_gradual = change.is_gradual_to(&Settings::of(self));
        self.last_change = Some(change.into());
        if !is_gradual {
            self.forget_the_steps_of(before);
            return;
        }
        // The next step compares the kinetic energy with that of the last, so both must count the new densities.
        if let Some(last) = &mut self.history.last_step {
            last.kinetic_energy += self.diagnostics.kinetic_energy - before.diagnostics.kinetic_energy;
        }
        let (old, new) = (before.parameters, self.parameters);
        let is_retimed = STEP_LENGTHS.iter().any(|&row| new.get(row) != old.get(row));
        if is_retimed || new.step_bounds() != old.step_bounds() {
            self.history.backoff = self.history.backoff.after_new_dt();
            self.history.next_dt = None;
            self.warnings.retain(|warning| warning.subject != Subject::LongStep);
        }
    }
}
