//! Opening scene and outline files, and writing scenes.

pub mod given;
pub mod migration;
pub mod polygons;
pub mod version;

use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use self::polygons::Loader;
use self::version::{GivenKeys, SceneFile, TABLES};
use super::outline::{FITTED_SPAN, Outline, Reading, Shapes, has_extension};
use super::{BodySpec, SCENE_VERSION, Scene, ShapeKind, SolverSettings, Spacing};
use crate::base::input::{SceneError, Table, limits, text, toml_text};
use crate::geometry::{Point, polygon};

/// A scene as read, before it is checked, so that overrides and fitting can still mend it.
#[derive(Clone, Debug)]
pub struct Draft {
    pub scene: Scene,
    /// What the user should know about how the files were read.
    pub notes: Vec<String>,
    /// The outline files that its shapes were read from.
    pub linked_files: Vec<PathBuf>,
    file: Option<PathBuf>,
    toml: Option<String>,
}

impl From<Scene> for Draft {
    fn from(scene: Scene) -> Self {
        Self { scene, notes: Vec::new(), linked_files: Vec::new(), file: None, toml: None }
    }
}

/// Takes the retired keys out of a scene of any version, and returns them.
fn drop_retired_keys(_version: Option<u32>, scene: &mut DeTable<'_>) -> Vec<&'static str> {
    let mut dropped = Vec::new();
    if let Some(DeValue::Table(solver)) = scene.get_mut("solver").map(|value| value.get_mut()) {
        migration::drop_retired_keys(solver, &mut dropped);
    }
    dropped
}

/// The bodies that the tables of one kind give, in their order.
fn load_each<Spec>(
    table: Table,
    specs: Vec<Spec>,
    mut load: impl FnMut(Spec) -> Result<Vec<Spec>, SceneError>,
) -> Result<Vec<Spec>, SceneError> {
    limits::check_table_count(table, specs.len())?;
    let mut loaded = Vec::new();
    for (index, spec) in specs.into_iter().enumerate() {
        loaded.extend(load(spec).map_err(|error| error.in_table(table, index))?);
    }
    Ok(loaded)
}

impl Draft {
    /// Whether a file is a scene, by its name or its tables.
    pub fn is_scene_file(path: &Path) -> bool {
        has_extension(path, "toml") || text::read_text(path).is_ok_and(|text| toml_text::has_table(&text, TABLES))
    }

    /// Reads a scene file or an outline file.
    pub fn open(path: &Path, reading: Reading) -> Result<Self, SceneError> {
        let draft = if Self::is_scene_file(path) {
            Self::from_toml(toml_text::read(path)?, path.parent().unwrap_or(Path::new("")), reading)
        } else {
            Self::from_outline(path, reading)
        };
        Ok(Self { file: Some(path.to_owned()), ..draft.map_err(|error| error.in_file(path))? })
    }

    fn from_outline(path: &Path, reading: Reading) -> Result<Self, SceneError> {
        let Shapes { polygons, notes, .. } = reading.shapes(&Outline::open(path, reading.background)?)?;
        let membranes = polygons.iter().map(|points| BodySpec::from_points(points, Spacing::Even)).collect();
        let title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { notes, ..Scene { title, membranes, ..Scene::default() }.into() })
    }

    /// Outline files are looked for relative to `folder`. One with several loops gives a membrane for each.
    pub fn from_toml(text: String, folder: &Path, reading: Reading) -> Result<Self, SceneError> {
        Self::read_toml(&text, folder, reading).map_err(|error| toml_text::locate(&text, error))
    }

    fn read_toml(text: &str, folder: &Path, reading: Reading) -> Result<Self, SceneError> {
        let (file, dropped): (SceneFile<SolverSettings>, _) = toml_text::parse(text, SCENE_VERSION, drop_retired_keys)?;
        if !dropped.is_empty() && !migration::may_hold_retired_keys(file.version) {
            return Err(migration::refuse_retired(dropped[0]));
        }
        let (keys, _): (SceneFile<GivenKeys>, _) = toml_text::parse(text, SCENE_VERSION, drop_retired_keys)?;
        let version = file.version.unwrap_or(SCENE_VERSION);
        let solver = file.solver;
        let mut scene = file.upgraded(solver, &keys.given())?;
        if text.lines().all(|line| line.trim().is_empty() || line.trim_start().starts_with('#')) {
            return Err(SceneError::new("this scene is empty: there is no membrane, obstacle or setting in it"));
        }
        reading.check_applies(&[&scene.membranes[..], &scene.obstacles].concat())?;

        let tables = scene.bodies().len();
        let notes = Vec::from_iter(migration::note_on_dropping(&dropped));
        let mut loader = Loader { folder, version, overrides: reading, notes, linked_files: Vec::new() };
        scene.membranes = load_each(Table::Membrane, scene.membranes, |spec| loader.load(spec))?;
        scene.obstacles = load_each(Table::Obstacle, scene.obstacles, |spec| loader.load(spec))?;
        scene.fibres = load_each(Table::Fibre, scene.fibres, |spec| loader.load_fibres(spec))?;
        // Lines are found by a shape's index, which holds only if each table gave one shape.
        let toml = if scene.bodies().len() == tables { Some(text.to_owned()) } else { None };
        Ok(Self { scene, notes: loader.notes, linked_files: loader.linked_files, file: None, toml })
    }

    fn locate(&self, error: SceneError) -> SceneError {
        let error = match &self.toml {
            Some(text) => toml_text::locate(text, error),
            None => error,
        };
        SceneError { file: self.file.clone(), ..error }
    }

    /// Scales and centres all the membranes together into the box. Obstacles stay where they are.
    pub fn fit(&mut self) -> Result<(), SceneError> {
        self.scene.parameters().check().map_err(|error| self.locate(error))?;
        let grid = self.scene.parameters().grid();
        let size = grid.size();
        let mut outlines = Vec::new();
        for (index, spec) in self.scene.membranes.iter().enumerate() {
            let outline = spec.centred_in(grid).outline();
            outlines.push(outline.map_err(|error| self.locate(error.in_table(Table::Membrane, index)))?);
        }
        let (low, high) = polygon::bounds(&outlines.concat());
        let factor = (FITTED_SPAN * size).component_div(&(high - low)).min();
        let fitted = |point: Point| ((point - (low + high) / 2.0) * factor + size / 2.0).into();
        for (spec, outline) in self.scene.membranes.iter_mut().zip(outlines) {
            if spec.shape == ShapeKind::Polygon {
                spec.center = None;
                spec.scale = None;
                spec.angle = None;
                spec.points = Some(outline.into_iter().map(fitted).collect());
                spec.anchors.iter_mut().flatten().for_each(|anchor| *anchor = fitted((*anchor).into()));
            } else {
                spec.center = Some(fitted(spec.center.map_or(size / 2.0, Point::from)));
                spec.scale = Some(factor * spec.scale.unwrap_or(1.0));
            }
        }
        Ok(())
    }

    pub fn checked(&self) -> Result<Scene, SceneError> {
        self.scene.polygons().map(|_| self.scene.clone()).map_err(|error| self.locate(error))
    }
}

impl Scene {
    /// Reads and checks the text of a scene file. Outline files are looked for in the working folder.
    pub fn from_toml(text: &str) -> Result<Self, SceneError> {
        Draft::from_toml(text.to_owned(), Path::new(""), Reading::default())?.checked()
    }

    /// Reads and checks a scene file or an outline file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, SceneError> {
        Draft::open(path.as_ref(), Reading::default())?.checked()
    }

    /// The text of a scene file that gives this scene back exactly.
    pub fn to_toml(&self) -> std::io::Result<String> {
        toml::to_string(self).map_err(std::io::Error::other)
    }
}
