//! A fibre in a scene, a checkpoint and a picture.

use super::Fibre;
use crate::base::input::SceneError;
use crate::geometry::{Grid, Point, polyline};
use crate::scene::table::Values;
use crate::scene::{FibreMaterial, FibreSpec, Hold, Parameters, Scene, Spacing};
use crate::solver::body::{Body, Elastic, Fitting, Given, Kind};

impl Kind for Fibre {
    fn from_scene(scene: &Scene, index: usize, id: u32, solids: &[Vec<Point>], _: f64) -> Result<Self, SceneError> {
        let spec = &scene.fibres[index];
        let grid = scene.parameters().grid();
        let (vertices, spans) = spec.vertices_and_spans(grid, solids)?;
        let start_length = polyline::length(&vertices);
        let mut fibre = Self {
            id,
            spans,
            material: spec.material.of_fibre(start_length),
            time: 0.0,
            start_length,
            start_centroid: polyline::centroid(&vertices),
            given: Given::new(vertices.len(), polyline::edges(&vertices)),
            mounts: Default::default(),
            velocities: [0, 1].map(|_| vec![Point::zeros(); vertices.len()]),
            vertices,
        };
        fibre.remount(grid, solids);
        Ok(fibre)
    }

    fn restate(&self, scene: &mut Scene, index: usize, solids: &[Vec<Point>]) {
        let grid = scene.parameters().grid();
        let spec = &mut scene.fibres[index];
        if spec.vertices_and_spans(grid, solids).is_ok_and(|(vertices, _)| vertices == self.vertices) {
            return;
        }
        *spec =
            FibreSpec { number: spec.number, spans: Some(self.spans.clone()), ..FibreSpec::through(&self.vertices) };
        spec.spacing = Some(Spacing::Given);
        spec.state_material(self.material.at_time(0.0));
    }

    fn elastic(&self) -> Option<&dyn Elastic> {
        Some(self)
    }

    fn elastic_mut(&mut self) -> Option<&mut dyn Elastic> {
        Some(self)
    }

    fn settings(&self) -> Values {
        Values { fibre: self.material.at_time(0.0), ..Values::default() }
    }

    fn default_settings(&self) -> Values {
        let fibre = FibreMaterial { rest_length: self.start_length, ..FibreMaterial::default() };
        Values { fibre, ..Values::default() }
    }

    fn set_settings(&mut self, values: &Values, time: f64) {
        self.material = values.fibre;
        self.set_time(time);
    }

    fn check_settings(&self, parameters: &Parameters) -> Result<(), SceneError> {
        self.material.check_along(parameters, &self.spans, self.time)
    }

    fn check_saved(&self, _: Grid, solids: &[Vec<Point>]) -> Result<(), SceneError> {
        let m = self.vertices.len();
        let is_whole = m >= 3
            && self.spans.len() == m - 1
            && self.spans.iter().chain([&self.start_length]).all(|&length| length > 0.0)
            && self.velocities.iter().all(|velocities| velocities.len() == m)
            && self.mounts.iter().all(|mount| mount.fits(solids));
        if is_whole { Ok(()) } else { Err(SceneError::new("is not valid")) }
    }

    fn fittings(&self) -> Vec<Fitting> {
        let mut fittings = Vec::new();
        for (end, at) in self.tips().into_iter().enumerate() {
            if let Some(direction) = self.mounts[end].direction {
                fittings.push(Fitting::Clamp { at, direction });
            } else if self.material.holds()[end] == Hold::Pinned {
                fittings.push(Fitting::Pin(at));
            }
        }
        fittings
    }

    fn stirring_force(&self, parameters: &Parameters) -> f64 {
        let pull = self.forces().iter().map(Point::norm).fold(0.0, f64::max);
        let weight = self.material.mass * Point::from(parameters.fluid.gravity).norm();
        pull.min(self.material.kappa * self.start_length) + weight
    }
}
