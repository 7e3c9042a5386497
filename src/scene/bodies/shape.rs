//! A membrane as a scene describes it.

use std::f64::consts::TAU;
use std::path::PathBuf;

use nalgebra::Rotation2;

use serde::{Deserialize, Serialize};

use super::Spec;
use crate::base::input::{BodyId, Form, SceneError, limits};
use crate::geometry::{Grid, Point, polygon};
use crate::scene::file::given::{GivenValues, TableWithRows, WithRows, body_rows, table_with_rows};
use crate::scene::outline::{Background, YAxis};
use crate::scene::table::{self, Parameter, Value};
use crate::scene::{Parameters, Placed};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ShapeKind {
    #[default]
    Circle,
    Ellipse,
    Heart,
    StretchedCircle,
    Star,
    Polygon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Spacing {
    /// Equal arc length, so the tension starts even. The default for polygons and stars.
    Even,
    /// A polygon's own points, or equal steps of a curve's parameter.
    Given,
}

/// One `[[membrane]]` or `[[obstacle]]` table. `None` stands for a key that was left to its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub struct BodySpec {
    /// The number that users know it by. By default it follows that of the body before it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<u32>,
    pub shape: ShapeKind,
    pub center: Option<[f64; 2]>,
    pub radius: Option<f64>,
    pub semi_axes: Option<[f64; 2]>,
    /// A star's radius between its arms.
    pub inner_radius: Option<f64>,
    pub arms: Option<usize>,
    /// A factor on the size, about the centre.
    pub scale: Option<f64>,
    /// Degrees counter-clockwise, about the centre.
    pub angle: Option<f64>,
    pub spacing: Option<Spacing>,
    pub vertices: Option<usize>,
    /// A membrane's material, or an obstacle's mounting.
    #[serde(flatten, skip_deserializing)]
    pub material: GivenValues,
    /// Loading a scene reads this outline into `points`.
    pub file: Option<PathBuf>,
    /// Which way y runs in the file or the points, and which of the file's loops to take. Loading applies both.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y_axis: Option<YAxis>,
    #[serde(rename = "loop", skip_serializing_if = "Option::is_none")]
    pub loop_number: Option<usize>,
    /// Which colour of a mask is not an object. Loading applies it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub background: Option<Background>,
    pub points: Option<Vec<[f64; 2]>>,
    /// With given points: each edge's share of s, where they are not all equal.
    pub spans: Option<Vec<f64>>,
    /// With given points: where each is tethered, if that is not where it starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anchors: Option<Vec<[f64; 2]>>,
}

table_with_rows!(body BodySpec, "a table with a `shape`", body_rows());

/// Samples of a smooth curve that stand in for it when measuring arc length.
const CURVE_SAMPLES: usize = 40_000;

impl BodySpec {
    pub fn new(shape: ShapeKind) -> Self {
        Self { shape, ..Self::default() }
    }

    pub fn from_points(points: &[Point], spacing: Spacing) -> Self {
        let points = Some(points.iter().map(|&point| point.into()).collect());
        Self { points, spacing: Some(spacing), ..Self::new(ShapeKind::Polygon) }
    }

    /// Gives one of the body's parameters a value.
    pub fn set(&mut self, parameter: Parameter, value: impl Into<Value>) {
        match value.into() {
            Value::Number(count) if parameter == table::VERTICES => self.vertices = Some(count as usize),
            value => self.material.set(parameter, value),
        }
    }

    pub(super) fn spacing(&self) -> Spacing {
        let has_corners = matches!(self.shape, ShapeKind::Polygon | ShapeKind::Star);
        self.spacing.unwrap_or(if has_corners { Spacing::Even } else { Spacing::Given })
    }

    fn check(&self) -> Result<(), SceneError> {
        use ShapeKind::{Circle, Ellipse, Polygon, Star, StretchedCircle};
        let keys: [(&'static str, bool, &[ShapeKind]); 11] = [
            ("radius", self.radius.is_some(), &[Circle, StretchedCircle, Star]),
            ("semi_axes", self.semi_axes.is_some(), &[Ellipse]),
            ("inner_radius", self.inner_radius.is_some(), &[Star]),
            ("arms", self.arms.is_some(), &[Star]),
            ("points", self.points.is_some(), &[Polygon]),
            ("file", self.file.is_some(), &[Polygon]),
            ("y_axis", self.y_axis.is_some(), &[Polygon]),
            ("loop", self.loop_number.is_some(), &[Polygon]),
            ("background", self.background.is_some(), &[Polygon]),
            ("spans", self.spans.is_some(), &[Polygon]),
            ("anchors", self.anchors.is_some(), &[Polygon]),
        ];
        if let Some((key, ..)) = keys.iter().find(|(_, given, shapes)| *given && !shapes.contains(&self.shape)) {
            return Err(SceneError::of_key(key, "does not apply to this shape"));
        }
        let [first_axis, second_axis] = self.semi_axes.map_or([None; 2], |axes| axes.map(Some));
        let sizes = [
            ("radius", self.radius),
            ("inner_radius", self.inner_radius),
            ("semi_axes", first_axis),
            ("semi_axes", second_axis),
            ("scale", self.scale),
        ];
        for (key, size) in sizes {
            size.map_or(Ok(()), |size| limits::check(key, size, 1e-15..=1e15))?;
        }
        self.center.iter().flatten().try_for_each(|&value| limits::check("center", value, -1e15..=1e15))?;
        self.points.iter().flatten().flatten().try_for_each(|&value| limits::check("points", value, -1e15..=1e15))?;
        self.anchors.iter().flatten().flatten().try_for_each(|&value| limits::check("anchors", value, -1e15..=1e15))?;
        self.spans.iter().flatten().try_for_each(|&span| limits::check("spans", span, 1e-12..=1e12))?;
        limits::check("angle", self.angle.unwrap_or(0.0), -360.0..=360.0)?;
        limits::check_count("arms", self.arms.unwrap_or(5), 2..=100)?;
        limits::check_outline_points(self.points.as_ref().map_or(0, Vec::len))?;
        limits::check_count("vertices", self.vertices.unwrap_or(3), 3..=limits::VERTICES)
    }

    /// Scales and turns an offset from the centre, and puts it in the box.
    fn placed(&self, offset: Point, default_center: Point) -> Point {
        let turn = Rotation2::new(self.angle.unwrap_or(0.0).to_radians());
        self.center.map_or(default_center, Point::from) + turn * offset * self.scale.unwrap_or(1.0)
    }

    /// X(j/m) for a smooth shape.
    pub fn sample_curve(&self, m: usize) -> Vec<Point> {
        let direction = |s: f64| Point::new((TAU * s).cos(), (TAU * s).sin());
        let radius = self.radius.unwrap_or(0.25);
        let offset = |s: f64| match self.shape {
            ShapeKind::Ellipse => direction(s).component_mul(&Point::from(self.semi_axes.unwrap_or([0.3, 0.4]))),
            ShapeKind::StretchedCircle => radius * direction(s * (16.0 * s * s - 24.0 * s + 13.0) / 5.0),
            ShapeKind::Heart => {
                let [cos, sin]: [f64; 2] = direction(s).into();
                let x = cos * (7.0 * (1.0 - sin) + 3.0 * (1.0 - cos));
                let y = sin * (3.0 * (1.0 - sin) + 7.0 * (1.0 - cos));
                // The paper's heart is (x + 24, y + 24)/40; as printed, with 1/20, it leaves the box.
                Point::new(x + 4.0, y + 4.0) / 40.0
            }
            ShapeKind::Circle | ShapeKind::Star | ShapeKind::Polygon => radius * direction(s),
        };
        (0..m).map(|j| self.placed(offset(j as f64 / m as f64), Point::repeat(0.5))).collect()
    }

    fn star_corners(&self) -> Vec<Point> {
        let outer = self.radius.unwrap_or(0.35);
        let radii = [outer, self.inner_radius.unwrap_or(0.45 * outer)];
        let corners = 2 * self.arms.unwrap_or(5);
        let corner = |k: usize| Rotation2::new(TAU * k as f64 / corners as f64) * Point::y() * radii[k % 2];
        (0..corners).map(|k| self.placed(corner(k), Point::repeat(0.5))).collect()
    }

    /// A polygon's points, counter-clockwise from the first and without repeats.
    fn polygon_corners(&self) -> Result<Vec<Point>, SceneError> {
        let points =
            self.points.as_ref().ok_or_else(|| SceneError::new("is a polygon, so it needs `points` or `file`"))?;
        let mut corners: Vec<Point> = points.iter().map(|&point| point.into()).collect();
        let (low, high) = polygon::bounds(&corners);
        let coincide = |a: &Point, b: &Point| (a - b).amax() <= 1e-12 * (high - low).amax();
        corners.dedup_by(|a, b| coincide(a, b));
        while corners.len() > 1 && coincide(&corners[0], &corners[corners.len() - 1]) {
            corners.pop();
        }
        if corners.len() < 3 {
            return Err(SceneError::of_key("points", "must hold at least 3 different points"));
        }
        if polygon::signed_area(&corners) < 0.0 {
            corners[1..].reverse();
        }
        if self.center.is_some() || self.scale.is_some() || self.angle.is_some() {
            let middle = (low + high) / 2.0;
            for corner in corners.iter_mut() {
                *corner = self.placed(*corner - middle, middle);
            }
        }
        Ok(corners)
    }

    /// The shape in the box before vertices are chosen on it: its corners, or a fine sampling of a smooth curve.
    pub fn outline(&self) -> Result<Vec<Point>, SceneError> {
        self.check()?;
        Ok(match self.shape {
            ShapeKind::Polygon => self.polygon_corners()?,
            ShapeKind::Star => self.star_corners(),
            _ => self.sample_curve(if self.spacing() == Spacing::Even { CURVE_SAMPLES } else { 512 }),
        })
    }

    /// A shape with no centre of its own lies in the middle of the box. A polygon stays where its points are.
    pub fn centred_in(&self, grid: Grid) -> Self {
        let middle = (self.shape != ShapeKind::Polygon).then(|| (grid.size() / 2.0).into());
        Self { center: self.center.or(middle), ..self.clone() }
    }
}

/// The same keys describe a closed chain and a solid.
impl Spec for BodySpec {
    fn stated_mut(&mut self) -> Option<&mut GivenValues> {
        Some(&mut self.material)
    }

    fn assign(&mut self, parameter: Parameter, value: Value) {
        self.set(parameter, value);
    }

    /// Moves the shape, together with its tether, in a box with this `grid`.
    fn shift(&mut self, by: Point, grid: Grid) {
        let moved = |point: [f64; 2]| (Point::from(point) + by).into();
        self.center = self.centred_in(grid).center.map(moved);
        let points = self.points.iter_mut().flatten().filter(|_| self.center.is_none());
        for point in points.chain(self.anchors.iter_mut().flatten()) {
            *point = moved(*point);
        }
    }

    fn sketch(&self, id: BodyId, parameters: &Parameters, _: &[Vec<Point>]) -> Placed {
        let grid = parameters.grid();
        if id.form() == Form::Solid {
            return Placed::solid(id, self.obstacle_polygon(grid).unwrap_or_default(), self.material.mounting());
        }
        Placed::new(id, self.polygon(parameters).or_else(|_| self.centred_in(grid).outline()).unwrap_or_default())
    }

    fn place(&self, id: BodyId, parameters: &Parameters, _: &[Vec<Point>]) -> Result<Placed, SceneError> {
        if id.form() == Form::Solid {
            self.material.check_for_obstacle(parameters)?;
            return Ok(Placed::solid(id, self.obstacle_polygon(parameters.grid())?, self.material.mounting()));
        }
        self.material.check(parameters)?;
        Ok(Placed::new(id, self.polygon(parameters)?))
    }
}
