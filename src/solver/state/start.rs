//! The start that a run keeps, which Reset goes back to, and the scenes that a run can be saved as.

use std::sync::Arc;

use super::diagnostics::{Diagnostics, Totals};
use super::earlier_steps::EarlierSteps;
use super::notes::Departure;
use super::snapshot::Snapshot;
use crate::base::input::SceneError;
use crate::geometry::{CutGrid, Solids};
use crate::scene::table::{self, Values};
use crate::scene::{Assignment, InkSpec, Scene};
use crate::solver::body::{AnyBody, Blob, Bodies, BodyId, Wrench};
use crate::solver::fem::Flow;

impl Snapshot {
    /// The scene at rest.
    pub fn new(scene: &Scene) -> Result<Self, SceneError> {
        scene.polygons()?;
        let parameters = scene.parameters().at_time(0.0);
        let solids = scene.obstacle_polygons()?;
        let mut bodies = Bodies::default();
        for id in scene.bodies() {
            bodies.insert(AnyBody::new(scene, bodies.count(id.kind()), id, &solids, 0.0)?);
        }
        let diagnostics = Diagnostics {
            pressure_jumps: vec![0.0; bodies.insides().count()],
            wrenches: vec![Wrench::default(); solids.len()],
            ..Diagnostics::default()
        };
        let [closed, open, solids] = bodies.sorted_for_cutting(bodies.shapes());
        let solids = Arc::new(Solids::new(parameters.grid(), solids));
        let cut = CutGrid::with_fibres(solids, closed, open, parameters.solver.cut_rules());
        let mut state = Self {
            start: Arc::new(scene.clone()),
            next_ids: scene.unused_ids().into(),
            step: 0,
            time: 0.0,
            parameters,
            bodies,
            ink: scene.specks()?.into_iter().map(|specks| Blob { specks }).collect(),
            departures: Vec::new(),
            flow: Arc::new(Flow::at_rest(cut)),
            earlier: EarlierSteps::default(),
            diagnostics,
            totals: Totals::default(),
            warnings: Vec::new(),
            notes: Vec::new(),
            last_change: None,
        };
        state.earlier = EarlierSteps::none(state.is_driven());
        state.book_elastic_energy();
        state.totals = Totals { start_energy: state.energy(), ..Totals::default() };
        state.review();
        state.note_idle_forcing();
        Ok(state)
    }

    /// The starting shapes with the present settings, even if one is in the way of another.
    pub fn start_as_given(&self) -> Scene {
        let mut scene = Scene::clone(&self.start);
        scene.set_parameters(self.parameters.at_time(0.0));
        for id in self.start.bodies() {
            let Some(stated) = scene.stated_mut(id) else { continue };
            let body = self.bodies.find(id);
            let defaults = body.map_or(Values::default(), |body| body.default_settings());
            let starting = stated.over(self.parameters.with(defaults), table::of_kind(id.kind()));
            let present = match body {
                Some(body) => body.settings(),
                None => stated.over(self.start.parameters().with(defaults), table::of_kind(id.kind())),
            };
            for row in table::of_a_run().filter(|row| row.body() == Some(id.kind())) {
                if (row.get)(&starting) != (row.get)(&present) {
                    stated.set(row, (row.get)(&present));
                }
            }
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
        are_unused && listed.is_sorted_by(|a, b| a < b) && self.bodies.ids() == listed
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
        let mut state = Self { start: Arc::new(start), next_ids: self.next_ids.clone(), ..Self::new(&scene)? };
        for (body, error) in changes.left_out {
            state.departures.push(Departure { body, time: 0.0, cannot_start: Some(error.to_string()) });
        }
        Ok((state, changes.shifted))
    }

    /// A scene that starts, from rest, with the present shapes and settings.
    pub fn present_scene(&self) -> Scene {
        let mut scene = self.start_of_present_bodies();
        let solids = self.bodies.solid_shapes();
        for body in self.bodies.iter() {
            if let Some(index) = scene.index_of(body.id()) {
                body.restate(&mut scene, index, &solids);
            }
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
