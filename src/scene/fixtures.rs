//! What a scene holds that never moves: obstacles and probes.

use serde::{Deserialize, Serialize};

use super::{BodySpec, ShapeKind, Spacing};
use crate::geometry::{Grid, Point, polygon};
use crate::input::SceneError;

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

impl BodySpec {
    /// The vertices of an obstacle of this shape. It carries no material points, so by default it keeps its corners.
    pub fn obstacle_polygon(&self, grid: Grid) -> Result<Vec<Point>, SceneError> {
        let elastic = [("spans", self.spans.is_some()), ("anchors", self.anchors.is_some())];
        if let Some(key) =
            self.material.first_key().or(elastic.into_iter().find_map(|(key, is_given)| is_given.then_some(key)))
        {
            return Err(SceneError::of_key(key, "does not apply to an obstacle, which is rigid"));
        }
        let spec = self.centred_in(grid);
        let outline = spec.outline()?;
        let has_corners = matches!(self.shape, ShapeKind::Polygon | ShapeKind::Star);
        Ok(match self.vertices {
            None if has_corners => outline,
            count if has_corners || self.spacing == Some(Spacing::Even) => {
                polygon::resample(&outline, count.unwrap_or(SMOOTH_VERTICES))
            }
            count => spec.sample_curve(count.unwrap_or(SMOOTH_VERTICES)),
        })
    }
}
