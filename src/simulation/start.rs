//! The start that a run keeps, which Reset goes back to, and the scenes that a run can be saved as.

use std::sync::Arc;

use super::snapshot::Snapshot;
use crate::body::{Blob, Body, BodyId};
use crate::geometry::{Ends, Point, polygon};
use crate::input::SceneError;
use crate::scene::{GivenValues, InkSpec, Scene};

impl Snapshot {
    /// The starting shapes with the present settings.
    pub fn start_scene(&self) -> Scene {
        let mut scene = Scene::clone(&self.start);
        scene.set_parameters(self.parameters.at_time(0.0));
        for (spec, id) in scene.membranes.iter_mut().zip(self.start.membrane_ids()) {
            let given = spec.material.resolved(&self.start.parameters());
            let material = self.index_of(id).map_or(given, |index| self.membranes[index].material.at_time(0.0));
            if spec.material.resolved(&self.parameters) != material {
                spec.material = GivenValues::of(material);
            }
        }
        for fibre in &self.fibres {
            let (material, index) = (fibre.material.at_time(0.0), self.start.index_of(fibre.id()));
            let spec = index.map(|index| &mut scene.fibres[index]);
            spec.into_iter()
                .filter(|spec| spec.material.of_fibre(fibre.start_length) != material)
                .for_each(|spec| spec.state_material(material));
        }
        for (spec, obstacle) in scene.obstacles.iter_mut().zip(&self.obstacles) {
            if spec.material.mounting() != obstacle.mounting {
                spec.material = GivenValues::of_mounting(obstacle.mounting);
            }
        }
        scene
    }

    /// Whether the start lists this state's bodies, in order, and no others but those that have left.
    pub fn has_its_start(&self) -> bool {
        let mut listed: Vec<BodyId> = self.start.membrane_ids().into_iter().map(BodyId::Membrane).collect();
        listed.extend(self.start.fibre_ids().into_iter().map(BodyId::Fibre));
        listed.retain(|&body| self.departures.iter().all(|departure| departure.body() != body));
        listed.extend(self.start.obstacle_ids().into_iter().map(BodyId::Obstacle));
        listed.extend(self.start.probe_ids().into_iter().map(BodyId::Probe));
        let are_unused = self.next_ids.iter().zip(self.start.unused_ids()).all(|(&next, unused)| next >= unused);
        are_unused && listed.is_sorted_by(|a, b| a < b) && self.bodies().map(|(_, body)| body.id()).eq(listed)
    }

    /// The start, ready to be edited.
    pub(super) fn start_mut(&mut self) -> &mut Scene {
        self.start = Arc::new(self.start_scene());
        Arc::make_mut(&mut self.start)
    }

    /// What Reset gives, and the bodies that had to start aside because their places are taken.
    pub fn reset(&self) -> Result<(Self, Vec<BodyId>), SceneError> {
        let (start, mut scene) = (Arc::new(self.start_scene()), self.start_scene());
        let shifted = scene.make_room()?;
        Ok((Self { start, next_ids: self.next_ids, ..Self::new(&scene)? }, shifted))
    }

    /// A scene that starts, from rest, with the present shapes and settings.
    pub fn present_scene(&self) -> Scene {
        let (mut scene, grid) = (self.start_scene(), self.parameters.grid());
        for departure in &self.departures {
            scene.remove(departure.body());
        }
        for (spec, membrane) in scene.membranes.iter_mut().zip(&self.membranes) {
            *spec = membrane.restated(spec, grid);
        }
        for (spec, obstacle) in scene.obstacles.iter_mut().zip(&self.obstacles) {
            *spec = obstacle.restated(spec, grid);
        }
        for (spec, fibre) in scene.fibres.iter_mut().zip(&self.fibres) {
            *spec = fibre.restated(spec, grid, &self.obstacle_polygons());
        }
        // An obstacle that has left the box is no part of a scene that starts here.
        let is_gone = |vertices: &[Point]| grid.ends == Ends::Open && polygon::bounds(vertices).0.x >= grid.size().x;
        self.obstacles
            .iter()
            .filter(|it| is_gone(&it.vertices))
            .for_each(|obstacle| scene.remove(BodyId::Obstacle(obstacle.id)));
        if self.step > 0 {
            let restated = |blob: &Blob| InkSpec {
                center: None,
                points: blob.specks.iter().map(|&at| at.into()).collect(),
                radius: Some(0.0),
            };
            scene.ink = self.ink.iter().filter(|blob| !blob.specks.is_empty()).map(restated).collect();
        }
        scene
    }
}
