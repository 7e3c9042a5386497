//! What to simulate: parameters, shapes and presets, and reading and checking their files.

mod assignment;
mod bodies;
pub mod file;
pub mod outline;
pub mod overrides;
mod parameters;
mod placement;
mod presets;
mod room;
mod start;
pub mod table;
#[cfg(test)]
mod tests;

pub use assignment::{Assignment, find_parameter};
pub use table::{
    Advection, Domain, FibreMaterial, Fluid, Hold, Material, Method, Mounting, Order, Scheme, SolverSettings, WallFlow,
    Walls,
};

pub use bodies::fibre::FibreSpec;
pub use bodies::fixtures::{InkSpec, ProbeSpec};
pub use bodies::shape::{BodySpec, ShapeKind, Spacing};
pub use file::Draft;
pub use file::given::GivenValues;
pub use outline::Reading;
pub use parameters::Parameters;
pub use parameters::wall_velocity::WallVelocity;
pub use placement::{Layout, check_fibre_alone, check_membranes, check_obstacle_shape, check_probe, is_wholly_outside};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use presets::{OPENING_PRESET, preset_groups, preset_names};
pub use start::BodyId;

use serde::{Serialize, Serializer};

use crate::base::input::{SceneError, Table, limits};
use crate::geometry::{Point, polyline};

/// The newest version of the scene format.
pub const SCENE_VERSION: u32 = 4;

/// A scene is upgraded as it is read, so it is always written as [`SCENE_VERSION`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct NewestVersion;

impl Serialize for NewestVersion {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(SCENE_VERSION)
    }
}

/// Everything needed to start a run. Get one from a preset or from the text of a scene file.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Scene {
    pub(crate) version: NewestVersion,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) title: String,
    /// One line on what to watch for.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) caption: String,
    #[serde(rename = "box")]
    pub(crate) domain: Domain,
    pub(crate) fluid: Fluid,
    #[serde(serialize_with = "file::given::write_walls")]
    pub(crate) walls: Walls,
    pub(crate) solver: SolverSettings,
    #[serde(rename = "obstacle", skip_serializing_if = "Vec::is_empty")]
    pub(crate) obstacles: Vec<BodySpec>,
    #[serde(rename = "probe", skip_serializing_if = "Vec::is_empty")]
    pub(crate) probes: Vec<ProbeSpec>,
    #[serde(rename = "membrane", skip_serializing_if = "Vec::is_empty")]
    pub(crate) membranes: Vec<BodySpec>,
    #[serde(rename = "fibre", skip_serializing_if = "Vec::is_empty")]
    pub(crate) fibres: Vec<FibreSpec>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) ink: Vec<InkSpec>,
}

fn check_numbers(table: Table, numbers: Vec<Option<u32>>) -> Result<(), SceneError> {
    let mut last = 0;
    for (index, number) in numbers.into_iter().enumerate() {
        let number = number.map_or(last + 1, |number| number as usize);
        limits::check_count("number", number, last + 1..=limits::BODY_NUMBER)
            .map_err(|error| error.in_table(table, index))?;
        last = number;
    }
    Ok(())
}

impl Scene {
    /// Its name in the window. It may be empty.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// One line on what to watch for. It may be empty.
    pub fn caption(&self) -> &str {
        &self.caption
    }

    /// The number that each body of one table states, if it does.
    fn stated_numbers(&self, table: Table) -> Vec<Option<u32>> {
        match table {
            Table::Membrane => self.membranes.iter().map(|spec| spec.number).collect(),
            Table::Fibre => self.fibres.iter().map(|spec| spec.number).collect(),
            Table::Obstacle => self.obstacles.iter().map(|spec| spec.number).collect(),
            Table::Probe => self.probes.iter().map(|spec| spec.number).collect(),
        }
    }

    /// A body's id is its number less one. A body that states no number comes next after the one before it.
    pub(crate) fn ids(&self, table: Table) -> Vec<u32> {
        let next = |last: &mut u32, number: Option<u32>| {
            *last = number.unwrap_or(last.saturating_add(1));
            Some(last.saturating_sub(1))
        };
        self.stated_numbers(table).into_iter().scan(0, next).collect()
    }

    pub(crate) fn membrane_ids(&self) -> Vec<u32> {
        self.ids(Table::Membrane)
    }

    pub(crate) fn parameters(&self) -> Parameters {
        Parameters { domain: self.domain, fluid: self.fluid, walls: self.walls, solver: self.solver }
    }

    pub(crate) fn set_parameters(&mut self, parameters: Parameters) {
        Parameters { domain: self.domain, fluid: self.fluid, walls: self.walls, solver: self.solver } = parameters;
    }

    /// Checks every value and the geometry, and returns each membrane's starting vertices, counter-clockwise.
    pub(crate) fn polygons(&self) -> Result<Vec<Vec<Point>>, SceneError> {
        for table in [Table::Membrane, Table::Fibre, Table::Obstacle, Table::Probe] {
            check_numbers(table, self.stated_numbers(table))?;
        }
        let parameters = self.parameters();
        parameters.check()?;
        limits::check_table_count(Table::Membrane, self.membranes.len())?;
        let (membrane_ids, mut polygons) = (self.membrane_ids(), Vec::<Vec<Point>>::new());
        for (index, spec) in self.membranes.iter().enumerate() {
            let at_fault = |error: SceneError| error.in_membrane(index).numbered(membrane_ids[index]);
            polygons.push(
                spec.material.check(&parameters).and_then(|()| spec.polygon(parameters.grid())).map_err(at_fault)?,
            );
            limits::check_vertex_count(polygons.iter().map(Vec::len).sum()).map_err(at_fault)?;
        }
        let materials: Vec<Material> = self.membranes.iter().map(|spec| spec.material.resolved(&parameters)).collect();
        self.solver.check_method(
            materials.iter().any(|it| [it.viscosity_ratio, it.density_ratio] != [1.0; 2]),
            !self.obstacles.is_empty(),
        )?;
        let obstacles = self.obstacle_polygons()?;
        let layout = Layout {
            membranes: &polygons,
            fibres: self.fibre_paths(&obstacles)?,
            obstacles: &obstacles,
            mountings: self.obstacles.iter().map(|spec| spec.material.mounting()).collect(),
            have_travelled: vec![false; obstacles.len()],
            probes: &self.probes.iter().map(|probe| probe.at.into()).collect::<Vec<Point>>(),
            ids: [membrane_ids, self.ids(Table::Obstacle), self.ids(Table::Probe), self.ids(Table::Fibre)],
        };
        layout.check(&parameters)?;
        self.specks()?;
        Ok(polygons)
    }

    /// Each fibre's starting vertices, and whether each of its ends is held. Where they lie is not checked.
    fn fibre_paths(&self, obstacles: &[Vec<Point>]) -> Result<Vec<placement::HeldPath>, SceneError> {
        limits::check_table_count(Table::Fibre, self.fibres.len())?;
        let (parameters, ids) = (self.parameters(), self.ids(Table::Fibre));
        let path = |spec: &FibreSpec| {
            let (vertices, spans) = spec.vertices_and_spans(parameters.grid(), obstacles)?;
            spec.material.of_fibre(polyline::length(&vertices)).check_along(&parameters, &spans, 0.0)?;
            Ok((vertices, spec.are_held()))
        };
        let at_fault = |index: usize, error: SceneError| error.in_table(Table::Fibre, index).numbered(ids[index]);
        self.fibres.iter().enumerate().map(|(index, spec)| path(spec).map_err(|error| at_fault(index, error))).collect()
    }

    /// The specks of each blob of ink.
    pub(crate) fn specks(&self) -> Result<Vec<Vec<Point>>, SceneError> {
        let (mut blobs, mut count) = (Vec::new(), 0);
        for (number, spec) in (1..).zip(&self.ink) {
            let specks = spec
                .specks(self.parameters().grid())
                .map_err(|error| SceneError::new(format!("ink {number}: {error}")))?;
            count += specks.len().max(1);
            limits::check_speck_count(count)?;
            blobs.push(specks);
        }
        Ok(blobs)
    }

    /// Each obstacle's vertices, counter-clockwise. Where they lie is not checked.
    pub(crate) fn obstacle_polygons(&self) -> Result<Vec<Vec<Point>>, SceneError> {
        limits::check_table_count(Table::Obstacle, self.obstacles.len())?;
        let polygon = |(index, spec): (usize, &BodySpec)| {
            spec.material
                .check_for_obstacle(&self.parameters())
                .and_then(|()| spec.obstacle_polygon(self.parameters().grid()))
                .map_err(|error| error.in_table(Table::Obstacle, index))
        };
        self.obstacles.iter().enumerate().map(polygon).collect()
    }
}
