//! A membrane in a scene, a checkpoint and a picture.

use super::Membrane;
use crate::base::input::SceneError;
use crate::geometry::{Grid, Point, polygon};
use crate::scene::table::Values;
use crate::scene::{BodyId, Parameters, Scene, Spec};
use crate::solver::body::{Elastic, Fitting, Given, Kind};

/// A picture shows at most this many of its tethers.
const TETHERS_SHOWN: usize = 24;

impl Kind for Membrane {
    fn from_scene(scene: &Scene, index: usize, id: u32, _: &[Vec<Point>], _: f64) -> Result<Self, SceneError> {
        let spec = &scene.membranes[index];
        let parameters = scene.parameters();
        let vertices = spec.place(BodyId::Membrane(id), &parameters, &[])?.points;
        let material = spec.material.resolved(&parameters);
        let spans = spec.spans_of(&vertices, &parameters);
        let area = polygon::signed_area(&vertices);
        let given = Given::new(vertices.len(), polygon::edges(&vertices));
        let anchors = match &spec.anchors {
            _ if material.tether == 0.0 => Vec::new(),
            Some(anchors) => anchors.iter().map(|&anchor| anchor.into()).collect(),
            None => vertices.clone(),
        };
        Ok(Self { id, vertices, spans, material, start_area: area, held_area: area, given, anchors })
    }

    fn restate(&self, scene: &mut Scene, index: usize, _: &[Vec<Point>]) {
        scene.membranes[index] = self.restated(&scene.membranes[index], &scene.parameters());
    }

    fn elastic(&self) -> Option<&dyn Elastic> {
        Some(self)
    }

    fn elastic_mut(&mut self) -> Option<&mut dyn Elastic> {
        Some(self)
    }

    fn settings(&self) -> Values {
        Values { material: self.material.at_time(0.0), ..Values::default() }
    }

    /// A tether that is new ties the membrane where it is now.
    fn set_settings(&mut self, values: &Values, time: f64) {
        self.material = values.material.at_time(time);
        if self.material.tether == 0.0 {
            self.anchors.clear();
        } else if self.anchors.is_empty() {
            self.anchors.clone_from(&self.vertices);
        }
    }

    fn check_settings(&self, parameters: &Parameters) -> Result<(), SceneError> {
        self.material.check(parameters)
    }

    fn check_saved(&self, _: Grid, _: &[Vec<Point>]) -> Result<(), SceneError> {
        let m = self.vertices.len();
        let anchor_count = if self.material.tether > 0.0 { m } else { 0 };
        if self.anchors.len() != anchor_count || self.spans.len() != m || !self.spans.iter().all(|&span| span > 0.0) {
            return Err(SceneError::new("is not valid"));
        }
        Ok(())
    }

    fn fittings(&self) -> Vec<Fitting> {
        let shown = (0..self.anchors.len()).step_by(self.vertices.len().div_ceil(TETHERS_SHOWN));
        shown.map(|j| Fitting::Tether([self.anchors[j], self.vertices[j]])).collect()
    }

    fn stirring_force(&self, parameters: &Parameters) -> f64 {
        let weight = parameters.net_weight(self.material.density_ratio) * self.area();
        self.material.kappa * self.length() + self.material.tension + weight
    }
}
