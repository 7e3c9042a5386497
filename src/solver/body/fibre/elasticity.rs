//! The energy ½κ∫(|Xₛ| − L₀)² ds + ½β∫|Xₛₛ − L₀²c n|² ds of a fibre, and its derivatives.
//!
//! c is its preferred curvature, and n the unit normal to its left.

use super::Fibre;
use crate::geometry::{Point, polygon, polyline};
use crate::solver::body::{Elastic, ScalarSpring, Spring};

/// The bending at one vertex, whose energy is half the spring's stiffness times the square of the `excess`.
pub(super) struct Bend {
    pub spring: Spring,
    /// The spring's stretch, less what the preferred curvature asks for.
    pub excess: Point,
    /// How much it asks for, along the normal.
    preferred: f64,
}

impl Bend {
    /// For a bend between two edges with these `vertices`: how the excess changes, across the fibre and along it, as they
    /// move. The normal turns with the chord between the two neighbours, so turning the whole fibre changes neither.
    pub fn linearised(&self, vertices: &[Point]) -> [ScalarSpring; 2] {
        let chord = vertices[self.spring.stencil[2].0] - vertices[self.spring.stencil[0].0];
        let (tangent, normal) = (chord.normalize(), polygon::left_of(chord).normalize());
        let (mut along, turning) = (self.spring.along(tangent), self.preferred / chord.norm() * normal);
        along.stencil[0].1 -= turning;
        along.stencil[2].1 += turning;
        [self.spring.along(normal), along]
    }
}

impl Fibre {
    pub(super) fn edge(&self, j: usize) -> Point {
        self.vertices[j + 1] - self.vertices[j]
    }

    /// L₀²c
    fn preferred_bend(&self, s: f64) -> f64 {
        self.material.rest_length.powi(2) * self.material.curvature.at(s.min(1.0), self.time)
    }

    /// At each vertex but the ends: Δs (Xₛ(after) − Xₛ(before)), with Δs the mean of its two spans.
    pub(super) fn bends(&self) -> Vec<Bend> {
        let coordinates = if self.material.bending > 0.0 { self.material_coordinates() } else { Vec::new() };
        let bend = |(j, &s): (usize, &f64)| {
            let mean = self.share_of(j);
            let (first, second) = (mean / self.spans[j - 1], mean / self.spans[j]);
            let stencil = vec![(j - 1, first), (j, -first - second), (j + 1, second)];
            let spring = Spring { stiffness: self.material.bending / mean.powi(3), stencil };
            let normal = polygon::vertex_normal(&self.vertices, j).try_normalize(0.0).unwrap_or_default();
            let preferred = mean * mean * self.preferred_bend(s);
            Bend { excess: spring.stretch(&self.vertices) - preferred * normal, spring, preferred }
        };
        coordinates.iter().enumerate().take(self.spans.len()).skip(1).map(bend).collect()
    }

    /// At a clamped end: how far the first edge strays sideways from the clamp's direction, over half of its span.
    pub(super) fn clamp(&self, end: usize) -> Option<Bend> {
        let normal = polygon::left_of(self.mounts[end].direction.filter(|_| self.material.bending > 0.0)?);
        let [tip, neighbour] = polyline::end_and_neighbour(self.vertices.len(), end);
        let span = self.spans[tip.min(neighbour)];
        let stencil = vec![(tip, -1.0), (neighbour, 1.0)];
        let spring = Spring { stiffness: 2.0 * self.material.bending / span.powi(3), stencil };
        // Seen from its far end, a fibre curves the other way.
        let preferred = 0.5 * span * span * [1.0, -1.0][end] * self.preferred_bend(end as f64);
        Some(Bend { excess: (spring.stretch(&self.vertices).dot(&normal) - preferred) * normal, spring, preferred })
    }

    fn all_bends(&self) -> impl Iterator<Item = Bend> + '_ {
        self.bends().into_iter().chain((0..2).filter_map(|end| self.clamp(end)))
    }

    pub(super) fn stretching_spring(&self, j: usize) -> Spring {
        Spring { stiffness: self.material.kappa / self.spans[j], stencil: vec![(j, -1.0), (j + 1, 1.0)] }
    }

    pub fn elastic_energy(&self) -> f64 {
        let strain =
            |j: usize| self.spans[j] * (self.edge(j).norm() / self.spans[j] - self.material.rest_length).powi(2);
        let bending: f64 = self.all_bends().map(|bend| bend.spring.stiffness * bend.excess.norm_squared()).sum();
        0.5 * (self.material.kappa * (0..self.spans.len()).map(strain).sum::<f64>() + bending)
    }
}

impl Elastic for Fibre {
    fn spans(&self) -> &[f64] {
        &self.spans
    }

    fn nominal_length(&self) -> f64 {
        self.start_length
    }

    /// κ(|Xₛ| − L₀)
    fn tension(&self, j: usize) -> f64 {
        self.material.kappa * (self.edge(j).norm() / self.spans[j] - self.material.rest_length)
    }

    fn forces(&self) -> Vec<Point> {
        let mut forces = vec![Point::zeros(); self.vertices.len()];
        for j in 0..self.spans.len() {
            let pull = self.tension(j) * self.edge(j).try_normalize(0.0).unwrap_or_default();
            forces[j] += pull;
            forces[j + 1] -= pull;
        }
        for (index, Bend { spring, excess, preferred }) in self.all_bends().enumerate() {
            spring.spread(-spring.stiffness * excess, &mut forces);
            if spring.stencil.len() == 3 && preferred != 0.0 {
                // The normal turns with the chord between the two neighbours.
                let chord = self.vertices[index + 2] - self.vertices[index];
                let turning = spring.stiffness * preferred * excess.dot(&chord) / chord.norm().powi(3);
                forces[index] += turning * polygon::left_of(chord);
                forces[index + 2] -= turning * polygon::left_of(chord);
            }
        }
        forces
    }

    fn springs(&self) -> Vec<Spring> {
        let stretching = (0..self.spans.len()).map(|j| self.stretching_spring(j));
        stretching.chain(self.all_bends().map(|bend| bend.spring)).collect()
    }

    fn tangent_stiffness(&self, displacements: &[Point]) -> Vec<Point> {
        let mut result = vec![Point::zeros(); self.vertices.len()];
        for j in 0..self.spans.len() {
            let (edge, spring) = (self.edge(j), self.stretching_spring(j));
            let change = spring.stretch(displacements);
            let along = edge * edge.dot(&change) / edge.norm_squared();
            spring.spread(
                spring.stiffness * along + self.tension(j).max(0.0) / edge.norm() * (change - along),
                &mut result,
            );
        }
        for Bend { spring, .. } in self.bends() {
            spring.spread(spring.stiffness * spring.stretch(displacements), &mut result);
        }
        // A clamp resists only across its direction.
        for (Bend { spring, .. }, direction) in (0..2).filter_map(|end| self.clamp(end).zip(self.mounts[end].direction))
        {
            let normal = polygon::left_of(direction);
            spring.spread(spring.stiffness * spring.stretch(displacements).dot(&normal) * normal, &mut result);
        }
        result
    }

    fn stiffness(&self, _length: f64) -> f64 {
        self.material.kappa
    }

    fn tolerated_edge(&self) -> f64 {
        self.tolerated_edge
    }

    fn vertices_mut(&mut self) -> &mut [Point] {
        &mut self.vertices
    }

    fn regroup(&mut self, spans: Vec<f64>, change: &dyn Fn(&[Point]) -> Vec<Point>) {
        (self.spans, self.vertices) = (spans, change(&self.vertices));
        self.velocities = self.velocities.each_ref().map(|velocities| change(velocities));
    }

    fn note_splitting(&mut self) {
        self.tolerated_edge = 0.0;
    }

    fn is_held_at(&self, vertex: usize) -> bool {
        let [start, end] = self.material.are_held();
        (start && vertex == 0) || (end && vertex == self.spans.len())
    }
}
