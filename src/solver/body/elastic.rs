//! What membranes and fibres have in common: a chain of material points, with springs between them.

use super::{Body, Spring};
use crate::geometry::{Point, polygon};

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

    fn is_held_at(&self, _vertex: usize) -> bool {
        false
    }

    /// Takes out any change in the area that it encloses. Returns false, and does nothing, if it cannot.
    fn restore_area(&mut self) -> bool {
        true
    }

    /// The material coordinate s of each vertex.
    fn material_coordinates(&self) -> Vec<f64> {
        let later = self.spans().iter().scan(0.0, |s, span| {
            *s += span;
            Some(*s)
        });
        std::iter::once(0.0).chain(later).take(self.points().len()).collect()
    }

    /// A vertex's share of s: half of each span beside it.
    fn share_of(&self, vertex: usize) -> f64 {
        let (spans, m) = (self.spans(), self.points().len());
        0.5 * (spans.get((vertex + m - 1) % m).unwrap_or(&0.0) + spans.get(vertex).unwrap_or(&0.0))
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
        let (mut counts, mut spans) = (Vec::new(), Vec::new());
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
