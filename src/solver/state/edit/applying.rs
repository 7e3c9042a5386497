//! Changing the settings of a run between two steps.

use super::gradual::STEP_LENGTHS;
use crate::base::input::SceneError;
use crate::geometry::{Grid, Point};
use crate::scene::table::{self, Parameter};
use crate::scene::{Assignment, Mounting, Parameters};
use crate::solver::body::Role;
use crate::solver::fem::Flow;
use crate::solver::state::{Settings, SettingsChange, Snapshot};
use crate::solver::warning::Subject;

impl Snapshot {
    /// The settings that it would have after some assignments. They are made to its scene, so that they mean what they would
    /// on opening it. The values are not checked.
    pub fn settings_after(&self, assignments: &[Assignment]) -> Result<Settings, SceneError> {
        let mut scene = self.start_of_present_bodies();
        scene.state_viscosities_as_ratios();
        scene.assign(assignments)?;
        let parameters = scene.parameters();
        let mut settings = Settings { parameters, ..self.settings() };
        for (id, values) in &mut settings.bodies {
            if let Some(stated) = scene.stated_mut(*id) {
                let assigned = stated.over(parameters.with(*values), table::of_kind(id.kind()));
                *values = Parameters::default().with(assigned);
            }
        }
        Ok(settings)
    }

    /// Before the first step this opens the scene again with the new values.
    pub fn change_settings(&mut self, assignments: &[Assignment]) -> Result<(), SceneError> {
        // A short name keeps its meaning when the last body of a kind has left.
        let assignments: Vec<Assignment> = assignments.iter().map(|given| given.suited_to(&self.start)).collect();
        if assignments.iter().any(|assignment| assignment.parameter == table::VERTICES) {
            return Err(SceneError::new("`vertices` does not apply to a checkpoint or a run, which holds its own"));
        }
        let settings = self.settings_after(&assignments)?;
        if settings != self.settings() {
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
        let old_grid = self.parameters.grid();
        let changes = settings.changes_from(&self.settings());
        self.parameters = settings.parameters;
        for (body, (_, values)) in self.bodies.iter_mut().zip(&settings.bodies) {
            body.set_settings(values, self.time);
        }
        self.parameters.check()?;
        self.check_method()?;
        // A formula has to hold at the start too, since Reset goes back there.
        self.evaluate_formulas(0.0)?;
        self.evaluate_formulas(self.time)?;
        self.check_drives_at(self.time)?;

        let grid = self.parameters.grid();
        if grid.density > old_grid.density {
            for index in 0..self.bodies.elastic().count() {
                self.split_long_edges(index);
            }
        }
        let differs = |row: &Parameter| changes.iter().any(|change| change.parameter == *row);
        let is_reshaped = (grid.size(), grid.ends) != (old_grid.size(), old_grid.ends);
        let has_new_holds = differs(&table::FIBRE_START) || differs(&table::FIBRE_END);
        if is_reshaped {
            self.move_out_of(old_grid);
        }
        if is_reshaped || has_new_holds {
            self.remount();
        }
        if is_reshaped || has_new_holds || differs(&table::FLOW) || Mounting::ROWS.iter().any(differs) {
            self.check_layout()?;
        }
        Ok(())
    }

    /// Undoes the laps that bodies have made of an old periodic box, and drops the ink that the new box has no room for.
    fn move_out_of(&mut self, old_grid: Grid) {
        for index in 0..self.bodies.len() {
            let body = &mut self.bodies[index];
            let by = old_grid.laps_toward(body.centroid(), old_grid.size() / 2.0);
            if body.role() == Role::Watching || by == Point::zeros() {
                continue;
            }
            body.shift(by);
            // An obstacle that has not travelled is where it starts, so its start goes along.
            if body.solid().is_some_and(|solid| !solid.has_travelled()) {
                let id = body.id();
                self.start_mut().shift(id, by);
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
        let [old, new] = [before.parameters, self.parameters];
        let densities = |state: &Self| (state.coefficients(1.0).density, state.kinetic_energy_of_bodies(0));
        if (new.domain.size, new.domain.ends) != (old.domain.size, old.domain.ends) {
            // The old flow cannot be carried over to a different box.
            for body in self.bodies.iter_mut() {
                body.come_to_rest();
            }
            self.replace_flow(Flow::at_rest(self.present_cut()));
            self.note_that_the_flow_stopped();
        } else if (new.grid(), new.solver.cut_rules()) != (old.grid(), old.solver.cut_rules()) {
            self.carry_flow_to(self.present_cut(), &before.bodies);
        } else if densities(self) != densities(before) {
            self.replace_flow(Flow::clone(&before.flow));
        }
        self.book_elastic_energy();
    }

    /// A gradual change keeps the earlier steps, and with them the second order.
    fn carry_the_history_of(&mut self, before: &Self) {
        let change = SettingsChange::starting_from(before);
        let is_gradual = change.is_gradual_to(&self.settings());
        self.last_change = Some(change.into());
        if !is_gradual {
            self.forget_the_steps_of(before);
            return;
        }
        // The next step compares the kinetic energy with that of the last, so both must count the new densities.
        if let Some(last) = &mut self.earlier.last_step {
            last.kinetic_energy += self.diagnostics.kinetic_energy - before.diagnostics.kinetic_energy;
        }
        let [old, new] = [before.parameters, self.parameters];
        let is_retimed = STEP_LENGTHS.iter().any(|&row| new.get(row) != old.get(row));
        if is_retimed || new.step_bounds() != old.step_bounds() {
            self.earlier.backoff = self.earlier.backoff.after_new_dt();
            self.earlier.next_dt = None;
            self.warnings.retain(|warning| warning.subject != Subject::LongStep);
        }
    }
}
