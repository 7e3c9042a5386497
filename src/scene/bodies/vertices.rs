//! The vertices that a membrane starts with.

use std::f64::consts::TAU;

use super::fineness::Fineness;
use super::shape::{BodySpec, ShapeKind, Spacing};
use crate::base::input::{BodyId, SceneError, limits};
use crate::geometry::{Point, is_simple, polygon, polyline};
use crate::scene::{Method, Parameters};

/// Fewer vertices than this would reach only some of the corners, and give a sliver of the shape.
const FEWEST_FOR_CORNERS: usize = 12;

/// The vertices that `resample` gives for this `count`, or for more if chords that long would cross in a thin arm or a
/// narrow gap.
fn resampled_simply(resample: impl Fn(usize) -> Vec<Point>, count: usize, multiple: usize) -> Vec<Point> {
    let counts = std::iter::successors(Some(count), |count| Some((count + count / 16 + 1).next_multiple_of(multiple)));
    let mut attempts = counts.take_while(|&count| count <= limits::VERTICES).map(&resample);
    attempts.find(|vertices| is_simple(vertices)).unwrap_or_else(|| resample(count))
}

impl BodySpec {
    /// The starting vertices. By default they are the paper's: the fewest, a multiple of 4, with every edge under h/2.
    /// The conservative method is accurate enough to gain from more on a small shape, and keeps a polygon's corners.
    pub fn polygon(&self, parameters: &Parameters) -> Result<Vec<Point>, SceneError> {
        self.centred_in(parameters.grid()).choose_vertices(parameters)
    }

    fn keeps_corners(&self, parameters: &Parameters) -> bool {
        let is_resampled = self.shape == ShapeKind::Polygon && self.spacing() == Spacing::Even;
        is_resampled && self.vertices.is_none() && parameters.solver.method == Method::Conservative
    }

    /// The Δs of each edge between the starting `vertices`. Edges between corners differ in length, but start equally taut.
    pub fn spans_of(&self, vertices: &[Point], parameters: &Parameters) -> Vec<f64> {
        let spans = match &self.spans {
            Some(spans) => spans.clone(),
            None if self.keeps_corners(parameters) => polygon::edges(vertices).map(|(a, b)| (b - a).norm()).collect(),
            None => vec![1.0; vertices.len()],
        };
        let total: f64 = spans.iter().sum();
        spans.into_iter().map(|span| span / total).collect()
    }

    fn choose_vertices(&self, parameters: &Parameters) -> Result<Vec<Point>, SceneError> {
        let grid = parameters.grid();
        let outline = self.outline()?;
        let has_corners = matches!(self.shape, ShapeKind::Polygon | ShapeKind::Star);
        // Check the outline before resampling it: that could hide a small loop or a corner beyond a wall, and a huge
        // shape would ask for too many vertices.
        if has_corners || polygon::perimeter(&outline) > 8.0 * grid.size().y {
            crate::scene::check_alone(grid, BodyId::Membrane(0), &outline)?;
        }
        let longest = grid.h() / 2.0;
        let perimeter = polygon::perimeter(&outline);
        let edges_needed = (perimeter / longest) as usize;
        // A star has only straight sides, and its vertices are exact.
        let gains_from_more = parameters.solver.method == Method::Conservative && self.shape != ShapeKind::Star;
        let fineness = Fineness::new(perimeter, self.material.resolved(parameters).bending > 0.0, grid.h());
        let fewest = if gains_from_more { fineness.starting_edges(TAU) } else { 0 };
        let vertices = match self.spacing() {
            Spacing::Even => {
                // A star's count is a multiple of its corners too, which keeps its tips.
                let multiple = if self.shape == ShapeKind::Star { 2 * outline.len() } else { 4 };
                let count = self.vertices.unwrap_or((edges_needed + 1).max(fewest).next_multiple_of(multiple));
                limits::check_vertex_count(count)?;
                match self.vertices {
                    Some(_) => polygon::resample(&outline, count),
                    None if self.keeps_corners(parameters) && count >= FEWEST_FOR_CORNERS => {
                        let path = [&outline[..], &outline[..1]].concat();
                        let resample = |m: usize| polyline::resample_with_corners(&path, m + 1, longest)[..m].to_vec();
                        resampled_simply(resample, count, multiple)
                    }
                    None => resampled_simply(|m| polygon::resample(&outline, m), count, multiple),
                }
            }
            Spacing::Given if has_corners => outline,
            Spacing::Given => {
                let first = ((edges_needed / 4).max(2) * 4 - 4).max(fewest.next_multiple_of(4));
                let mut counts = (first..limits::VERTICES).step_by(4);
                let is_fine = |&m: &usize| polygon::longest_edge(&self.sample_curve(m)) < longest;
                self.sample_curve(self.vertices.or_else(|| counts.find(is_fine)).unwrap_or(limits::VERTICES))
            }
        };
        if self.vertices.is_some_and(|count| count != vertices.len()) {
            let problem =
                format!("must be left out with spacing = \"given\": the {} points are the vertices", vertices.len());
            return Err(SceneError::of_key("vertices", problem));
        }
        let given: Vec<Point> = self.points.iter().flatten().map(|&point| point.into()).collect();
        let is_as_given =
            self.spacing() == Spacing::Given && given.len() == vertices.len() && polygon::signed_area(&given) > 0.0;
        for (key, count) in
            [("spans", self.spans.as_ref().map(Vec::len)), ("anchors", self.anchors.as_ref().map(Vec::len))]
        {
            if count.is_some_and(|count| !is_as_given || count != vertices.len()) {
                let problem =
                    "needs spacing = \"given\" and one value for each point, counter-clockwise and unrepeated";
                return Err(SceneError::of_key(key, problem));
            }
        }
        Ok(vertices)
    }
}
