//! The start that a run keeps, which Reset goes back to, and the scenes that a run can be saved as.

use std::sync::Arc;

use super::departure::Departure;
use super::snapshot::Snapshot;
use crate::base::input::SceneError;
use crate::scene::table::{Parameter, Value};
use crate::scene::{Assignment, FibreMaterial, GivenValues, InkSpec, Material, Mounting, Scene};
use crate::solver::body::{Blob, BodyId};

/// States each of the `rows` whose present value is not the one that it would start with.
fn restate(
    given: &mut GivenValues,
    rows: &[Parameter],
    starting: impl Fn(Parameter) -> Value,
    present: impl Fn(Parameter) -> Value,
) {
    for &row in rows {
        if starting(row) != present(row) {
            given.set(row, present(row));
        }
    }
}

impl Snapshot {
    /// The starting shapes with the present settings, even if one is in the way of another.
    pub fn start_as_given(&self) -> Scene {
        let mut scene = Scene::clone(&self.start);
        scene.set_parameters(self.parameters.at_time(0.0));
        for (spec, id) in scene.membranes.iter_mut().zip(self.start.membrane_ids()) {
            let starting = spec.material.resolved(&self.parameters);
            let present = match self.index_of(id) {
                Some(index) => self.membranes[index].material,
                None => spec.material.resolved(&self.start.parameters()),
            };
            restate(&mut spec.material, Material::ROWS, |row| starting.get(row), |row| present.get(row));
        }
        for (spec, id) in scene.fibres.iter_mut().zip(self.start.fibre_ids()) {
            let Some(fibre) = self.fibres.iter().find(|fibre| fibre.id == id) else { continue };
            let starting = spec.material.of_fibre(fibre.start_length);
            restate(&mut spec.material, FibreMaterial::ROWS, |row| starting.get(row), |row| fibre.material.get(row));
        }
        for (spec, id) in scene.obstacles.iter_mut().zip(self.start.obstacle_ids()) {
            let Some(obstacle) = self.obstacles.iter().find(|obstacle| obstacle.id == id) else { continue };
            let starting = spec.material.mounting();
            restate(&mut spec.material, Mounting::ROWS, |row| starting.get(row), |row| obstacle.mounting.get(row));
        }
        scene
    }

    /// The same without the bodies that have left, so that it lists those of this state.
    pub fn start_of_present_bodies(&self) -> Scene {
        let mut scene = self.start_as_given();
        for departure in &self.departures {
            scene.remove(departure.body);
        }
        scene
    }

    /// The scene that Reset starts.
    pub fn start_scene(&self) -> Scene {
        let mut scene = self.start_as_given();
        scene.make_room();
        scene
    }

    /// Whether the start lists this state's bodies, in order, and no others but those that have left.
    pub fn has_its_start(&self) -> bool {
        let mut listed = self.start.bodies();
        listed.retain(|&body| self.departures.iter().all(|departure| departure.body != body));
        let are_unused = self.next_ids.iter().zip(self.start.unused_ids()).all(|(&next, unused)| next >= unused);
        are_unused && listed.is_sorted_by(|a, b| a < b) && self.bodies().map(|(_, body)| body.id()).eq(listed)
    }

    /// The start, ready to be edited.
    pub fn start_mut(&mut self) -> &mut Scene {
        self.start = Arc::new(self.start_as_given());
        Arc::make_mut(&mut self.start)
    }

    /// What Reset gives, and the bodies that had to start aside because their places are taken.
    pub fn reset(&self) -> Result<(Self, Vec<BodyId>), SceneError> {
        self.reset_with(&[])
    }

    /// The same with some settings changed. The start keeps every body as it was given, so that one which has had to give
    /// way goes back to its place once that is free.
    pub fn reset_with(&self, assignments: &[Assignment]) -> Result<(Self, Vec<BodyId>), SceneError> {
        let start = self.start_as_given();
        let mut scene = start.clone();
        let changes = scene.make_room();
        scene.state_viscosities_as_ratios();
        scene.assign(assignments)?;
        let mut state = Self { start: Arc::new(start), next_ids: self.next_ids, ..Self::new(&scene)? };
        for (body, error) in changes.left_out {
            state.departures.push(Departure { body, time: 0.0, cannot_start: Some(error.to_string()) });
        }
        Ok((state, changes.shifted))
    }

    /// A scene that starts, from rest, with the present shapes and settings.
    pub fn present_scene(&self) -> Scene {
        let mut scene = self.start_of_present_bodies();
        let grid = self.parameters.grid();
        for (spec, membrane) in scene.membranes.iter_mut().zip(&self.membranes) {
            *spec = membrane.restated(spec, grid);
        }
        for (spec, obstacle) in scene.obstacles.iter_mut().zip(&self.obstacles) {
            *spec = obstacle.restated(spec, grid);
        }
        for (spec, fibre) in scene.fibres.iter_mut().zip(&self.fibres) {
            *spec = fibre.restated(spec, grid, &self.obstacle_polygons());
        }
        for (spec, probe) in scene.probes.iter_mut().zip(&self.probes) {
            spec.at = probe.at.into();
        }
        if self.step > 0 {
            let restated = |blob: &Blob| InkSpec {
                center: None,
                points: blob.specks.iter().map(|&at| at.into()).collect(),
                radius: Some(0.0),
            };
            scene.ink = self.ink.iter().filter(|blob| !blob.specks.is_empty()).map(restated).collect();
        }
        scene.make_room();
        scene
    }
}
