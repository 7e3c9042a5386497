//! What a scene holds beside membranes: obstacles, probes and ink.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Spec;
use crate::base::input::{BodyId, SceneError, limits};
use crate::geometry::{Grid, Point, polygon};
use crate::scene::{BodySpec, Parameters, Placed, ShapeKind, Spacing};

/// A smooth obstacle gets this many vertices whatever the grid, which makes a circle's area right to 1e-4.
const SMOOTH_VERTICES: usize = 256;

/// One `[[probe]]` table.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProbeSpec {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<u32>,
    pub at: [f64; 2],
}

impl Spec for ProbeSpec {
    fn shift(&mut self, by: Point, grid: Grid) {
        self.at = grid.wrapped(Point::from(self.at) + by).into();
    }

    fn sketch(&self, id: BodyId, _: &Parameters, _: &[Vec<Point>]) -> Placed {
        Placed::new(id, vec![self.at.into()])
    }
}

impl BodySpec {
    /// The starting vertices of an obstacle of this shape. It carries no material points, so by default it keeps its corners.
    pub fn obstacle_polygon(&self, grid: Grid) -> Result<Vec<Point>, SceneError> {
        if self.spans.is_some() {
            return Err(SceneError::of_key("spans", "does not apply to an obstacle, which is rigid"));
        } else if self.anchors.as_ref().is_some_and(|anchors| anchors.len() != 1) {
            return Err(SceneError::of_key(
                "anchors",
                "does not apply to an obstacle, unless it is the one end of its spring",
            ));
        }
        let spec = self.centred_in(grid);
        let outline = spec.outline()?;
        let has_corners = matches!(self.shape, ShapeKind::Polygon | ShapeKind::Star);
        let vertices = match self.vertices {
            None if has_corners => outline,
            count if has_corners || self.spacing == Some(Spacing::Even) => {
                polygon::resample(&outline, count.unwrap_or(SMOOTH_VERTICES))
            }
            count => spec.sample_curve(count.unwrap_or(SMOOTH_VERTICES)),
        };
        Ok(polygon::moved(&vertices, self.material.mounting().pose_at(0.0)))
    }
}

/// One `[[ink]]` table: a round blob, or a stroke through some points.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct InkSpec {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub center: Option<[f64; 2]>,
    pub points: Vec<[f64; 2]>,
    /// Half the width of the brush. At 0 the points are the specks themselves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
}

impl InkSpec {
    /// The brush's usual radius, and the distance between specks, as shares of the shorter side of the box.
    pub const RADIUS: f64 = 0.04;
    const SPACING: f64 = 0.005;

    /// The specks of a hexagonal lattice that the brush covers.
    pub fn specks(&self, grid: Grid) -> Result<Vec<Point>, SceneError> {
        let (size, path): (_, Vec<Point>) =
            (grid.size(), self.center.iter().chain(&self.points).map(|&at| at.into()).collect());
        let radius = self.radius.unwrap_or(Self::RADIUS * size.min());
        limits::check("radius", radius, 0.0..=size.min())?;
        limits::check_count(
            "points",
            path.len(),
            1..=if radius > 0.0 { limits::STROKE_POINTS } else { limits::SPECKS },
        )?;
        if path.iter().any(|at| !(*at >= Point::zeros() && *at <= size * (1.0 + 1e-12))) {
            return Err(SceneError::of_key(
                if self.points.is_empty() { "center" } else { "points" },
                "must lie in the box",
            ));
        } else if radius == 0.0 {
            return Ok(path);
        }
        let pitch = Self::SPACING * size.min() * Point::new(1.0, 0.75f64.sqrt());
        let mut covered = BTreeSet::new();
        for (&from, &to) in path.iter().zip(path[1..].iter().chain(path.last())) {
            let [first, last] = [from.inf(&to).add_scalar(-radius), from.sup(&to).add_scalar(radius)]
                .map(|corner| corner.sup(&Point::zeros()).inf(&size).component_div(&pitch).map(|index| index as u32));
            for (row, column) in (first.y..=last.y).flat_map(|row| (first.x..=last.x).map(move |column| (row, column)))
            {
                let at = lattice_point(row, column, pitch);
                let distance =
                    if from == to { (at - from).norm() } else { polygon::distance_to_edge((from, to), at).0 };
                if distance <= radius && at < size {
                    covered.insert((row, column));
                    limits::check_speck_count(covered.len())?;
                }
            }
        }
        Ok(covered.into_iter().map(|(row, column)| lattice_point(row, column, pitch)).collect())
    }
}

fn lattice_point(row: u32, column: u32, pitch: Point) -> Point {
    Point::new(f64::from(column) + 0.25 + 0.5 * f64::from(row % 2), f64::from(row) + 0.5).component_mul(&pitch)
}
