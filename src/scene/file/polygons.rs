//! Giving each polygon and fibre of a scene its points: from its file or its own list, chosen, mended and upright.

use std::path::{Path, PathBuf};

use nalgebra::Rotation2;

use super::migration;
use crate::base::input::{SceneError, limits};
use crate::geometry::{Point, is_simple, polygon};
use crate::scene::outline::{OpenPaths, Outline, Reading, Shapes, YAxis};
use crate::scene::{BodySpec, FibreSpec, ShapeKind};

impl Reading {
    /// Refuses an override that none of these shapes would heed.
    pub fn check_applies(self, specs: &[BodySpec]) -> Result<(), SceneError> {
        if self.loop_number.is_some() && specs.iter().all(|spec| spec.file.is_none()) {
            return Err(SceneError::of_key("--loop", "applies only to an outline file, or a scene that reads one"));
        }
        if self.background.is_some() && specs.iter().all(|spec| spec.file.is_none()) {
            return Err(SceneError::of_key("--background", "applies only to a mask, or a scene that reads one"));
        }
        if self.y_axis.is_some() && specs.iter().all(|spec| spec.shape != ShapeKind::Polygon) {
            return Err(SceneError::of_key("--y-axis", "applies only to an outline file, or a scene file's polygons"));
        }
        Ok(())
    }
}

/// The `center` of each of a file's loops, such that the table's `center`, `scale` and `angle` move them as one.
/// With no `center`, `scale` multiplies the coordinates, so a picture's bottom left corner stays at the box's.
fn centers_together(spec: &BodySpec, shapes: &Shapes) -> Vec<Point> {
    let middle = |points: &[Point]| {
        let (low, high) = polygon::bounds(points);
        (low + high) / 2.0
    };
    let (common, scale) = (middle(&shapes.polygons.concat()), spec.scale.unwrap_or(1.0));
    let center = spec.center.map_or(scale * (common + shapes.page_offset * Point::y()), Point::from);
    let turn = Rotation2::new(spec.angle.unwrap_or(0.0).to_radians());
    shapes.polygons.iter().map(|points| center + turn * (middle(points) - common) * scale).collect()
}

/// Blames a `key` for an error in what it gives.
fn unusable(key: &'static str) -> impl Fn(SceneError) -> SceneError {
    move |error| SceneError::of_key(key, format!("could not be used: {error}"))
}

/// What the polygons of one scene file share.
pub struct Loader<'a> {
    /// Files are looked for relative to this.
    pub folder: &'a Path,
    pub version: u32,
    pub overrides: Reading,
    pub notes: Vec<String>,
    pub linked_files: Vec<PathBuf>,
}

impl Loader<'_> {
    /// Finds a file that the scene names, and lists it among the `linked_files`.
    fn link(&mut self, file: &Path) -> PathBuf {
        let path = self.folder.join(file.to_string_lossy().replace('\\', "/"));
        self.linked_files.push(path.clone());
        path
    }

    /// The polygons that a table takes from its `file`.
    fn shapes_in_file(&mut self, file: &Path, spec: &BodySpec) -> Result<Shapes, SceneError> {
        let path = self.link(file);
        let background = self.overrides.background.or(spec.background);
        let outline = Outline::open(&path, background)?;
        let stated_loop = spec.loop_number.map(|number| migration::loop_meant(self.version, &outline, number));
        let reading = Reading {
            y_axis: self.overrides.y_axis.or(spec.y_axis),
            loop_number: self.overrides.loop_number.or(stated_loop),
            background,
        };
        match migration::bodies_meant(self.version, &path, &outline, reading) {
            Some(shapes) => Ok(shapes),
            None => reading.shapes(&outline),
        }
    }

    /// The table itself, or one table for each open path of its file, scaled, turned and placed as one.
    pub fn load_fibres(&mut self, spec: FibreSpec) -> Result<Vec<FibreSpec>, SceneError> {
        let mut found = match (&spec.file, spec.points.is_empty()) {
            (Some(_), false) => return Err(SceneError::of_key("file", "cannot be given together with `points`")),
            (Some(file), true) => OpenPaths::open(&self.link(file)).map_err(unusable("file"))?,
            (None, _) => OpenPaths { paths: vec![spec.corners()?], ..OpenPaths::default() },
        };
        let mut paths = found.upright(spec.y_axis);
        self.notes.append(&mut found.notes);
        if let Some(number) = spec.path {
            limits::check_count("path", number, 1..=paths.len())?;
            paths = vec![paths.swap_remove(number - 1)];
        }
        limits::check("scale", spec.scale.unwrap_or(1.0), 1e-15..=1e15)?;
        limits::check("angle", spec.angle.unwrap_or(0.0), -360.0..=360.0)?;
        spec.center.iter().flatten().try_for_each(|&value| limits::check("center", value, -1e15..=1e15))?;
        if spec.center.is_some() || spec.scale.is_some() || spec.angle.is_some() {
            let ((low, high), scale) = (polygon::bounds(&paths.concat()), spec.scale.unwrap_or(1.0));
            let (middle, turn) = ((low + high) / 2.0, Rotation2::new(spec.angle.unwrap_or(0.0).to_radians()));
            // As for loops, a file's coordinates are multiplied by the scale unless it is given a centre.
            let center = spec.center.map_or(if spec.file.is_some() { scale * middle } else { middle }, Point::from);
            paths.iter_mut().flatten().for_each(|point| *point = center + turn * (*point - middle) * scale);
        }
        let FibreSpec { number, spacing, vertices, material, spans, .. } = spec;
        let with_points = |(index, path): (usize, &Vec<Point>)| FibreSpec {
            number: if index == 0 { number } else { None },
            spacing,
            vertices,
            material: material.clone(),
            spans: spans.clone(),
            ..FibreSpec::through(path)
        };
        Ok(paths.iter().enumerate().map(with_points).collect())
    }

    /// The table itself, or one table for each loop of its file. The caller adds the table's index to any error.
    pub fn load(&mut self, spec: BodySpec) -> Result<Vec<BodySpec>, SceneError> {
        if spec.shape != ShapeKind::Polygon {
            return Ok(vec![spec]);
        }
        limits::check_count("loop", spec.loop_number.unwrap_or(1), 1..=limits::FILE_POINTS)?;
        let y_axis = self.overrides.y_axis.or(spec.y_axis);
        if spec.background.is_some() && spec.file.is_none() {
            return Err(SceneError::of_key("background", "applies only to a mask, which `file` names"));
        }
        let mut shapes = match (&spec.file, &spec.points) {
            (Some(_), Some(_)) => return Err(SceneError::of_key("file", "cannot be given together with `points`")),
            (Some(file), None) => self.shapes_in_file(file, &spec).map_err(unusable("file"))?,
            (None, Some(points)) => {
                let points: Vec<Point> = points.iter().map(|&point| point.into()).collect();
                // Points that are unusable in other ways are refused by the scene's own checks.
                let is_usable = spec.spans.is_none() && spec.outline().is_ok();
                if is_usable && (y_axis == Some(YAxis::Down) || spec.loop_number.is_some() || !is_simple(&points)) {
                    let reading =
                        Reading { y_axis: y_axis.or(Some(YAxis::Up)), loop_number: spec.loop_number, background: None };
                    let outline = Outline { loops: vec![points.into()], ..Outline::default() };
                    reading.shapes(&outline).map_err(unusable("points"))?
                } else if spec.spans.is_some() && y_axis == Some(YAxis::Down) {
                    return Err(SceneError::of_key("spans", "cannot be given for points that are to be flipped"));
                } else {
                    Shapes { polygons: vec![points], ..Shapes::default() }
                }
            }
            (None, None) => return Ok(vec![spec]),
        };
        self.notes.append(&mut shapes.notes);
        let is_placed = spec.center.is_some() || spec.scale.is_some() || spec.angle.is_some();
        let centers =
            if is_placed && shapes.polygons.len() > 1 { centers_together(&spec, &shapes) } else { Vec::new() };
        let with_points = |(index, points): (usize, Vec<Point>)| BodySpec {
            // A file's later loops are numbered on from its first.
            number: if index == 0 { spec.number } else { None },
            center: centers.get(index).map(|&center| center.into()).or(spec.center),
            points: Some(points.into_iter().map(Into::into).collect()),
            file: None,
            y_axis: None,
            loop_number: None,
            background: None,
            ..spec.clone()
        };
        Ok(shapes.polygons.into_iter().enumerate().map(with_points).collect())
    }
}
