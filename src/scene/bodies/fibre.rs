//! A fibre as a scene describes it, and the vertices that follow from that.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::Spec;
use super::fineness::Fineness;
use crate::base::input::{BodyId, SceneError, limits};
use crate::geometry::{Grid, Point, polygon, polyline, seat_ends, trimmed_to_the_fluid};
use crate::scene::file::given::{GivenValues, TableWithRows, WithRows, table_with_rows};
use crate::scene::outline::YAxis;
use crate::scene::table::{self, Values};
use crate::scene::{FibreMaterial, Parameters, Placed, Spacing};

const FEWEST_VERTICES: usize = 3;
/// However short a fibre is, by default it gets this many.
const USUAL_FEWEST_VERTICES: usize = 5;

/// One `[[fibre]]` table. `None` stands for a key that was left to its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self", default, deny_unknown_fields)]
pub struct FibreSpec {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<u32>,
    pub spacing: Option<Spacing>,
    pub vertices: Option<usize>,
    #[serde(flatten, skip_deserializing)]
    pub material: GivenValues,
    /// Loading a scene reads this file into `points`, and applies the five keys after it.
    #[serde(skip_serializing)]
    pub file: Option<PathBuf>,
    #[serde(skip_serializing)]
    pub y_axis: Option<YAxis>,
    /// Which of the file's open paths to take, from 1.
    #[serde(skip_serializing)]
    pub path: Option<usize>,
    #[serde(skip_serializing)]
    pub center: Option<[f64; 2]>,
    #[serde(skip_serializing)]
    pub scale: Option<f64>,
    #[serde(skip_serializing)]
    pub angle: Option<f64>,
    pub points: Vec<[f64; 2]>,
    /// With given points: each edge's share of s, where they are not all equal.
    pub spans: Option<Vec<f64>>,
}

table_with_rows!(body FibreSpec, "a table with `points` or a `file`", FibreMaterial::ROWS.to_vec());

/// The fewest vertices along a `path` with every edge under h/2, or more if it bends sharply.
fn default_vertices(path: &[Point], material: FibreMaterial, h: f64) -> Result<Vec<Point>, SceneError> {
    let length = polyline::length(path);
    let with_edges = |edges: usize| {
        let count = (edges.next_multiple_of(2) + 1).max(USUAL_FEWEST_VERTICES);
        limits::check_vertex_count(count)?;
        Ok(polyline::resample_with_corners(path, count, 0.5 * h))
    };
    let edges = (2.0 * length / h) as usize + 1;
    // One that bends itself gets all that it may need at once. New vertices in mid-stroke would make the way back differ.
    let has_bending = material.bending > 0.0;
    let bends_itself = has_bending && material.curvature != FibreMaterial::default().curvature;
    let turning = if bends_itself { f64::INFINITY } else { polyline::smooth_turning(&with_edges(edges)?) };
    with_edges(edges.max(Fineness::new(length, has_bending, h).starting_edges(turning)))
}

impl FibreSpec {
    pub fn through(points: &[Point]) -> Self {
        Self { points: points.iter().map(|&point| point.into()).collect(), ..Self::default() }
    }

    pub fn state_material(&mut self, material: FibreMaterial) {
        let values = Values { fibre: material, ..Values::default() };
        self.material = GivenValues::stating(FibreMaterial::ROWS, table::FIBRE_KAPPA, &values);
        self.material.set(table::FIBRE_REST_LENGTH, material.get(table::FIBRE_REST_LENGTH));
    }

    pub fn are_held(&self) -> [bool; 2] {
        self.material.of_fibre(0.0).are_held()
    }

    /// Its points, without repeats.
    pub fn corners(&self) -> Result<Vec<Point>, SceneError> {
        self.points.iter().flatten().try_for_each(|&value| limits::check("points", value, -1e15..=1e15))?;
        limits::check_outline_points(self.points.len())?;
        let mut corners: Vec<Point> = self.points.iter().map(|&point| point.into()).collect();
        let size = polygon::size(&corners);
        corners.dedup_by(|a, b| (*a - *b).amax() <= 1e-12 * size);
        match corners.len() {
            0 => Err(SceneError::new("needs `points` or a `file`")),
            1 => Err(SceneError::of_key("points", "must hold at least 2 different points")),
            _ => Ok(corners),
        }
    }

    /// The starting vertices, and each edge's Δs. A held end that lies in a wall or an obstacle, or just off one, is put
    /// on its surface.
    pub fn vertices_and_spans(
        &self,
        grid: Grid,
        obstacles: &[Vec<Point>],
    ) -> Result<(Vec<Point>, Vec<f64>), SceneError> {
        limits::check_count("vertices", self.vertices.unwrap_or(FEWEST_VERTICES), FEWEST_VERTICES..=limits::VERTICES)?;
        self.spans.iter().flatten().try_for_each(|&span| limits::check("spans", span, 1e-12..=1e12))?;
        let mut corners = trimmed_to_the_fluid(grid, obstacles, &self.corners()?, self.are_held());
        let is_given = self.spacing == Some(Spacing::Given);
        let mut vertices = if is_given {
            corners
        } else {
            // Look at the path before resampling it, which could hide a small loop or a corner beyond a wall.
            crate::scene::check_alone(grid, BodyId::Fibre(0), &polyline::shortened(&corners, [1e-6; 2]))?;
            let mut seated = corners.clone();
            seat_ends(grid, obstacles, &mut seated, [true; 2]);
            for end in (0..2).filter(|&end| self.are_held()[end]).map(|end| end * (seated.len() - 1)) {
                corners[end] = seated[end];
            }
            match self.vertices {
                Some(count) => polyline::resample(&corners, count),
                None => default_vertices(&corners, self.material.of_fibre(0.0), grid.h())?,
            }
        };
        if vertices.len() < FEWEST_VERTICES || self.vertices.is_some_and(|count| count != vertices.len()) {
            let problem = format!(
                "is \"given\", which needs at least {FEWEST_VERTICES} points, and no other number of `vertices`"
            );
            return Err(SceneError::of_key("spacing", problem));
        }
        seat_ends(grid, obstacles, &mut vertices, self.are_held());
        let lengths: Vec<f64> = polyline::edges(&vertices).map(|(start, end)| (end - start).norm()).collect();
        if !lengths.iter().all(|&length| length > 1e-9 * grid.h()) {
            return Err(SceneError::new("is too short, or has points too close together"));
        }
        let spans = match self.spans.clone() {
            Some(spans) if is_given && spans.len() == lengths.len() => spans,
            Some(_) => {
                return Err(SceneError::of_key("spans", "needs spacing = \"given\" and one value for each edge"));
            }
            None if is_given => vec![1.0; lengths.len()],
            None => lengths,
        };
        // Spans that a run has saved add up to 1 already, and come back to the last bit.
        let total = Some(spans.iter().sum::<f64>()).filter(|total| (total - 1.0).abs() > 1e-12).unwrap_or(1.0);
        Ok((vertices, spans.into_iter().map(|span| span / total).collect()))
    }
}

impl Spec for FibreSpec {
    fn stated_mut(&mut self) -> Option<&mut GivenValues> {
        Some(&mut self.material)
    }

    fn shift(&mut self, by: Point, _: Grid) {
        self.points.iter_mut().for_each(|point| *point = (Point::from(*point) + by).into());
    }

    fn sketch(&self, id: BodyId, parameters: &Parameters, solids: &[Vec<Point>]) -> Placed {
        let vertices = self.vertices_and_spans(parameters.grid(), solids).map(|(vertices, _)| vertices);
        let path = vertices.or_else(|_| self.corners());
        Placed { are_held: self.are_held(), ..Placed::new(id, path.unwrap_or_default()) }
    }

    fn place(&self, id: BodyId, parameters: &Parameters, solids: &[Vec<Point>]) -> Result<Placed, SceneError> {
        let (vertices, spans) = self.vertices_and_spans(parameters.grid(), solids)?;
        self.material.of_fibre(polyline::length(&vertices)).check_along(parameters, &spans, 0.0)?;
        Ok(Placed { are_held: self.are_held(), ..Placed::new(id, vertices) })
    }

    fn held_ends(&self) -> Vec<Point> {
        let ends = self.points.first().into_iter().chain(self.points.last());
        ends.zip(self.are_held()).filter(|(_, is_held)| *is_held).map(|(&end, _)| end.into()).collect()
    }
}
