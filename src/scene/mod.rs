//! What to simulate: parameters, shapes and presets, and reading and checking their files.

mod domain;
mod file;
mod fixtures;
mod parameters;
mod placement;
mod polygons;
mod presets;
mod shape;
#[cfg(test)]
mod tests;
mod version;

pub use domain::{Domain, WallFlow, Walls};

pub use file::Draft;
pub use fixtures::ProbeSpec;
pub use parameters::{Fluid, Material, Method, Order, Parameters, Scheme, SolverSettings};
pub use placement::{check_layout, check_membranes, check_probe};
pub use polygons::Reading;
pub use presets::{OPENING_PRESET, preset_names};
pub use shape::{BodySpec, ShapeKind, Spacing};
pub use version::SCENE_VERSION;

use serde::{Deserialize, Serialize};

use crate::geometry::Point;
use crate::input::{SceneError, Table, limits};

/// Everything needed to start a run. Get one from a preset or from the text of a scene file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scene {
    pub(crate) version: u32,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) title: String,
    /// One line on what to watch for.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) caption: String,
    #[serde(rename = "box")]
    pub(crate) domain: Domain,
    pub(crate) fluid: Fluid,
    pub(crate) walls: Walls,
    pub(crate) solver: SolverSettings,
    #[serde(rename = "obstacle", skip_serializing_if = "Vec::is_empty")]
    pub(crate) obstacles: Vec<BodySpec>,
    #[serde(rename = "probe", skip_serializing_if = "Vec::is_empty")]
    pub(crate) probes: Vec<ProbeSpec>,
    #[serde(rename = "membrane", skip_serializing_if = "Vec::is_empty")]
    pub(crate) membranes: Vec<BodySpec>,
}

impl Default for Scene {
    fn default() -> Self {
        let Parameters { domain, fluid, walls, solver } = Parameters::default();
        let (title, caption) = (String::new(), String::new());
        Self {
            version: SCENE_VERSION,
            title,
            caption,
            domain,
            fluid,
            walls,
            solver,
            obstacles: Vec::new(),
            probes: Vec::new(),
            membranes: Vec::new(),
        }
    }
}

impl Scene {
    /// Restates a scene of version 1 in the newest version, with the same meaning. Its solver had the `given` keys.
    pub(crate) fn upgrade(&mut self, given: &[String]) {
        if self.version == 1 {
            self.solver.use_defaults_of_version_1(given);
        }
        self.version = SCENE_VERSION;
    }

    pub(crate) fn parameters(&self) -> Parameters {
        Parameters { domain: self.domain, fluid: self.fluid, walls: self.walls, solver: self.solver }
    }

    pub(crate) fn set_parameters(&mut self, parameters: Parameters) {
        Parameters { domain: self.domain, fluid: self.fluid, walls: self.walls, solver: self.solver } = parameters;
    }

    /// Checks every value and the geometry, and returns each membrane's starting vertices, counter-clockwise.
    pub(crate) fn polygons(&self) -> Result<Vec<Vec<Point>>, SceneError> {
        let parameters = self.parameters();
        parameters.check()?;
        limits::check_table_count(Table::Membrane, self.membranes.len())?;
        let mut polygons: Vec<Vec<Point>> = Vec::new();
        for (index, spec) in self.membranes.iter().enumerate() {
            let vertices = spec.material(self.fluid.mu).check().and_then(|()| spec.polygon(parameters.grid()));
            polygons.push(vertices.map_err(|error| error.in_membrane(index))?);
            limits::check_vertex_count(polygons.iter().map(Vec::len).sum())
                .map_err(|error| error.in_membrane(index))?;
        }
        let probes: Vec<Point> = self.probes.iter().map(|probe| probe.at.into()).collect();
        check_layout(&parameters, &polygons, &self.obstacle_polygons()?, &probes)?;
        Ok(polygons)
    }

    /// Each obstacle's vertices, counter-clockwise. Where they lie is not checked.
    pub(crate) fn obstacle_polygons(&self) -> Result<Vec<Vec<Point>>, SceneError> {
        limits::check_table_count(Table::Obstacle, self.obstacles.len())?;
        let polygon = |(index, spec): (usize, &BodySpec)| {
            spec.obstacle_polygon(self.parameters().grid()).map_err(|error| error.in_table(Table::Obstacle, index))
        };
        self.obstacles.iter().enumerate().map(polygon).collect()
    }
}
