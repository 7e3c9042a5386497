//! What membranes and fibres have in common: a chain of material points, with springs between them.

use serde::{Deserialize, Serialize};
use smallvec::smallvec;

use super::{Body, Spring};
use crate::geometry::{Grid, Point};

/// A circle's bending pulls like a stiffness of (2π)²β, and a circle's stiffness presses with 2π times itself.
pub const BENDING_PRESSURE: f64 = 250.0;
/// A chain has shrunk to a point once it is under this share of its usual size.
pub const COLLAPSED_SHARE: f64 = 1e-6;

/// What remeshing remembers of the vertices that a chain started with.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Given {
    /// Without remeshing, edges are not split until one outgrows this. It is zero once the vertices have changed.
    pub tolerated_edge: f64,
    #[serde(default, rename = "given_count")]
    pub count: usize,
}

impl Given {
    pub fn new(count: usize, edges: impl Iterator<Item = (Point, Point)>) -> Self {
        Self { tolerated_edge: 1.01 * edges.map(|(start, end)| (end - start).norm()).fold(0.0, f64::max), count }
    }
}

pub trait Elastic: Body {
    /// Each edge's Δs. They add up to 1.
    fn spans(&self) -> &[f64];

    /// A length that turns s into a distance, and that no motion changes.
    fn nominal_length(&self) -> f64;

    fn tension(&self, edge: usize) -> f64;

    /// Minus the gradient of the energy, at each vertex.
    fn forces(&self) -> Vec<Point>;

    /// The quadratic part of the energy. The rest, −κL₀∫|Xₛ|, is concave, so a step may take it explicitly.
    fn springs(&self) -> Vec<Spring>;

    /// The energy's second derivative applied to `displacements`. Across an edge the stiffness is its tension over
    /// its length; a slack edge is given none, which keeps the operator positive.
    fn tangent_stiffness(&self, displacements: &[Point]) -> Vec<Point>;

    /// κ, with a surface tension counted over this `length`.
    fn stiffness(&self, length: f64) -> f64;

    fn has_bending(&self) -> bool;

    fn given(&self) -> Given;

    fn given_mut(&mut self) -> &mut Given;

    fn vertices_mut(&mut self) -> &mut [Point];

    /// Takes these `spans` for its own, and applies `change` to each list that has a point for every vertex.
    fn regroup(&mut self, spans: Vec<f64>, change: &dyn Fn(&[Point]) -> Vec<Point>);

    /// The size of the terms that cancel in its energy, and so the scale of that energy's round-off.
    fn gross_energy(&self) -> f64;

    /// How stiffly it resists a pull across itself that takes this `time`, in a box of this `height`.
    fn sideways_stiffness(&self, height: f64, time: f64) -> f64;

    /// What has happened, if it has shrunk too far for the run to go on.
    fn collapse(&self, grid: Grid) -> Option<String>;

    /// Whether it has only a surface tension. It then has no material, and s only numbers its vertices.
    fn is_a_drop(&self) -> bool {
        false
    }

    /// Whether a cautious solve treats it otherwise than any other does.
    fn has_a_cautious_form(&self) -> bool {
        false
    }

    /// Its first and its last vertex.
    fn tips(&self) -> [Point; 2] {
        [self.points()[0], self.points()[self.points().len() - 1]]
    }

    /// For its start and its end.
    fn are_held(&self) -> [bool; 2] {
        [false; 2]
    }

    /// Whether each of those stands on a wall or a solid.
    fn feet(&self) -> [bool; 2] {
        [false; 2]
    }

    /// Whether an end stands on the solid with this index.
    fn stands_on(&self, _solid: usize) -> bool {
        false
    }

    /// Finds out anew what its ends stand on, among `solids` with these outlines.
    fn remount(&mut self, _grid: Grid, _solids: &[Vec<Point>]) {}

    /// Puts each end that stands on a solid where that solid is, now that they have these outlines.
    fn follow_solids(&mut self, _grid: Grid, _solids: &[Vec<Point>]) {}

    /// The solid with this index has left the scene.
    fn forget_solid(&mut self, _removed: usize) {}

    fn is_held_at(&self, vertex: usize) -> bool {
        let [start, end] = self.are_held();
        (start && vertex == 0) || (end && vertex + 1 == self.points().len())
    }

    fn has_kept_its_area(&self) -> bool {
        true
    }

    /// Takes out any change in the area that it encloses. Returns false, and does nothing, if it cannot.
    fn restore_area(&mut self) -> bool {
        true
    }

    /// The material coordinate s of each vertex.
    fn material_coordinates(&self) -> Vec<f64> {
        let mut coordinates = vec![0.0];
        for (j, span) in self.spans().iter().enumerate() {
            coordinates.push(coordinates[j] + span);
        }
        coordinates.truncate(self.points().len());
        coordinates
    }

    /// A vertex's share of s: half of each span beside it.
    fn share_of(&self, vertex: usize) -> f64 {
        let m = self.points().len();
        let span = |edge: usize| self.spans().get(edge).unwrap_or(&0.0);
        0.5 * (span((vertex + m - 1) % m) + span(vertex))
    }

    /// The forces of the edges' tensions on the vertices.
    fn forces_of_tension(&self) -> Vec<Point> {
        let m = self.points().len();
        let mut forces = vec![Point::zeros(); m];
        for (j, (start, end)) in self.edges().enumerate() {
            let pull = self.tension(j) * (end - start).try_normalize(0.0).unwrap_or_default();
            forces[j] += pull;
            forces[(j + 1) % m] -= pull;
        }
        forces
    }

    /// The edges' part of the [tangent stiffness](Self::tangent_stiffness).
    fn stiffness_of_edges(&self, kappa: f64, displacements: &[Point]) -> Vec<Point> {
        let m = self.points().len();
        let mut result = vec![Point::zeros(); m];
        for (j, (start, end)) in self.edges().enumerate() {
            let edge = end - start;
            let change = displacements[(j + 1) % m] - displacements[j];
            let along = edge * edge.dot(&change) / edge.norm_squared();
            let pull = kappa / self.spans()[j] * along + self.tension(j).max(0.0) / edge.norm() * (change - along);
            result[j] -= pull;
            result[(j + 1) % m] += pull;
        }
        result
    }

    /// ½β |Xₛ(after) − Xₛ(before)|² / Δs at a vertex between two edges, with Δs the mean of their spans.
    fn bending_spring(&self, vertex: usize, bending: f64) -> Spring {
        let m = self.points().len();
        let before = (vertex + m - 1) % m;
        let mean = self.share_of(vertex);
        let first = mean / self.spans()[before];
        let second = mean / self.spans()[vertex];
        let stencil = smallvec![(before, first), (vertex, -first - second), ((vertex + 1) % m, second)];
        Spring { stiffness: bending / mean.powi(3), stencil }
    }

    /// The vertex nearest to the material coordinate `s`.
    fn vertex_at(&self, s: f64) -> usize {
        let distances = self.material_coordinates().into_iter().map(|coordinate| (coordinate - s).abs()).enumerate();
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(j, _)| j)
    }

    fn length(&self) -> f64 {
        self.edges().map(|(start, end)| (end - start).norm()).sum()
    }

    fn has_overstretched_edge(&self, h: f64) -> bool {
        self.edges().any(|(start, end)| (end - start).norm() > h.max(self.given().tolerated_edge))
    }
}
