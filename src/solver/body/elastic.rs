//! What membranes and fibres have in common: a chain of material points, with springs between them.

use super::{Body, Spring};
use crate::geometry::{Grid, Point, polygon};

/// A circle's bending pulls like a stiffness of (2π)²β, and a circle's stiffness presses with 2π times itself.
pub const BENDING_PRESSURE: f64 = 250.0;
/// A chain has shrunk to a point once it is under this share of its usual size.
pub const COLLAPSED_SHARE: f64 = 1e-6;

/// The chain with each edge cut into its count of equal parts. An open one has a count less than it has points.
pub fn split_edges(points: &[Point], counts: &[usize]) -> Vec<Point> {
    let mut split = Vec::new();
    for ((start, end), &count) in polygon::edges(points).zip(counts) {
        split.extend((0..count).map(|k| start + (end - start) * (k as f64 / count as f64)));
    }
    split.extend(points.get(counts.len()));
    split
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

    /// Edges are not split until one outgrows this, so a shape given with long edges keeps them while at rest.
    fn tolerated_edge(&self) -> f64;

    fn vertices_mut(&mut self) -> &mut [Point];

    /// Takes these `spans` for its own, and applies `change` to each list that has a point for every vertex.
    fn regroup(&mut self, spans: Vec<f64>, change: &dyn Fn(&[Point]) -> Vec<Point>);

    /// From now on no long edge is tolerated.
    fn note_splitting(&mut self);

    /// The size of the terms that cancel in its energy, and so the scale of that energy's round-off.
    fn gross_energy(&self) -> f64;

    /// How stiffly it resists a pull across itself that takes this `time`, in a box of this `height`.
    fn sideways_stiffness(&self, height: f64, time: f64) -> f64;

    /// What has happened, if it has shrunk too far for the run to go on.
    fn collapse(&self, grid: Grid) -> Option<String>;

    fn surface_tension(&self) -> f64 {
        0.0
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
        let stencil = vec![(before, first), (vertex, -first - second), ((vertex + 1) % m, second)];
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
        self.edges().any(|(start, end)| (end - start).norm() > h.max(self.tolerated_edge()))
    }

    /// Cuts each edge longer than `h` into equal parts, adding at most `spare` vertices. The spans are cut alike,
    /// so the shape and the stretching energy stay as they were. Returns each old edge's count of parts.
    fn split_long_edges(&mut self, h: f64, mut spare: usize) -> Vec<usize> {
        let mut counts = Vec::new();
        let mut spans = Vec::new();
        for ((start, end), span) in self.edges().zip(self.spans()) {
            let count = (((end - start).norm() / h).ceil() as usize).clamp(1, spare + 1);
            spare -= count - 1;
            counts.push(count);
            spans.extend(std::iter::repeat_n(span / count as f64, count));
        }
        self.regroup(spans, &|points| split_edges(points, &counts));
        self.note_splitting();
        counts
    }
}
