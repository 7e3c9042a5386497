//! The energy ½κ∫(|Xₛ| − L₀)² ds + ½β∫|Xₛₛ|² ds + ½k∫|X − X⁰|² ds + σ∫|Xₛ| ds of a polygon, and its derivatives.

use super::Membrane;
use crate::geometry::{Point, polygon};
use crate::solver::body::{Elastic, Spring};

impl Membrane {
    fn next(&self, j: usize) -> usize {
        (j + 1) % self.vertices.len()
    }

    fn edge(&self, j: usize) -> Point {
        self.vertices[self.next(j)] - self.vertices[j]
    }

    /// Surface tension is a spring of stiffness σ/length. Its energy touches σ × length now, and is above it elsewhere.
    fn stretching_springs(&self) -> impl Iterator<Item = Spring> + '_ {
        let count = if self.material.kappa + self.material.tension > 0.0 { self.vertices.len() } else { 0 };
        (0..count).map(|j| Spring {
            stiffness: self.material.kappa / self.spans[j] + self.material.tension / self.edge(j).norm(),
            stencil: vec![(j, -1.0), (self.next(j), 1.0)],
        })
    }

    /// ½β |Xₛ(after) − Xₛ(before)|² / Δs at each vertex, with Δs the mean of its two spans.
    fn bending_springs(&self) -> impl Iterator<Item = Spring> + '_ {
        let count = if self.material.bending > 0.0 { self.vertices.len() } else { 0 };
        (0..count).map(|before| {
            let (middle, after) = (self.next(before), self.next(self.next(before)));
            let mean = 0.5 * (self.spans[before] + self.spans[middle]);
            let first = mean / self.spans[before];
            let second = mean / self.spans[middle];
            let stencil = vec![(before, first), (middle, -first - second), (after, second)];
            Spring { stiffness: self.material.bending / mean.powi(3), stencil }
        })
    }

    /// k Δs at vertex j, with Δs the mean of its two spans.
    fn tether_stiffness(&self, j: usize) -> f64 {
        let before = (j + self.spans.len() - 1) % self.spans.len();
        self.material.tether * 0.5 * (self.spans[before] + self.spans[j])
    }

    fn tether_springs(&self) -> impl Iterator<Item = Spring> + '_ {
        (0..self.anchors.len()).map(|j| Spring { stiffness: self.tether_stiffness(j), stencil: vec![(j, 1.0)] })
    }

    pub fn elastic_energy(&self) -> f64 {
        let Self { material, spans, vertices, .. } = self;
        let strain = |j: usize| spans[j] * (self.edge(j).norm() / spans[j] - material.rest_length).powi(2);
        let bending: f64 =
            self.bending_springs().map(|spring| spring.stiffness * spring.stretch(vertices).norm_squared()).sum();
        let tether = |(j, anchor): (usize, &Point)| self.tether_stiffness(j) * (vertices[j] - anchor).norm_squared();
        let tethers: f64 = self.anchors.iter().enumerate().map(tether).sum();
        0.5 * (material.kappa * (0..spans.len()).map(strain).sum::<f64>() + bending + tethers)
            + material.tension * polygon::perimeter(vertices)
    }

    /// The forces with the vertices at `positions`: −K X from the [`Elastic::springs`], and the rest-length term as it
    /// is at `frozen`.
    pub fn forces_at(&self, positions: &[Point], frozen: &[Point], springs: &[Spring]) -> Vec<Point> {
        let mut forces = Self { vertices: frozen.to_vec(), ..self.clone() }.forces();
        let shifts: Vec<Point> = positions.iter().zip(frozen).map(|(position, frozen)| position - frozen).collect();
        for spring in springs {
            spring.spread(-spring.stiffness * spring.stretch(&shifts), &mut forces);
        }
        forces
    }
}

impl Elastic for Membrane {
    fn spans(&self) -> &[f64] {
        &self.spans
    }

    /// The perimeter of the circle with its area.
    fn nominal_length(&self) -> f64 {
        (4.0 * std::f64::consts::PI * self.start_area).sqrt()
    }

    /// κ(|Xₛ| − L₀) + σ on edge j.
    fn tension(&self, j: usize) -> f64 {
        self.material.kappa * (self.edge(j).norm() / self.spans[j] - self.material.rest_length) + self.material.tension
    }

    fn forces(&self) -> Vec<Point> {
        let mut forces = vec![Point::zeros(); self.vertices.len()];
        for j in 0..self.vertices.len() {
            let pull = self.tension(j) * self.edge(j).try_normalize(0.0).unwrap_or_default();
            forces[j] += pull;
            forces[self.next(j)] -= pull;
        }
        for spring in self.bending_springs() {
            spring.spread(-spring.stiffness * spring.stretch(&self.vertices), &mut forces);
        }
        for (j, anchor) in self.anchors.iter().enumerate() {
            forces[j] += self.tether_stiffness(j) * (anchor - self.vertices[j]);
        }
        forces
    }

    fn springs(&self) -> Vec<Spring> {
        self.stretching_springs().chain(self.bending_springs()).chain(self.tether_springs()).collect()
    }

    fn tangent_stiffness(&self, displacements: &[Point]) -> Vec<Point> {
        let mut result = vec![Point::zeros(); self.vertices.len()];
        for j in 0..self.vertices.len() {
            let edge = self.edge(j);
            let change = displacements[self.next(j)] - displacements[j];
            let along = edge * edge.dot(&change) / edge.norm_squared();
            let pull =
                self.material.kappa / self.spans[j] * along + self.tension(j).max(0.0) / edge.norm() * (change - along);
            result[j] -= pull;
            result[self.next(j)] += pull;
        }
        for spring in self.bending_springs().chain(self.tether_springs()) {
            spring.spread(spring.stiffness * spring.stretch(displacements), &mut result);
        }
        result
    }

    fn stiffness(&self, length: f64) -> f64 {
        self.material.kappa + self.material.tension / length
    }

    fn tolerated_edge(&self) -> f64 {
        self.tolerated_edge
    }

    fn vertices_mut(&mut self) -> &mut [Point] {
        &mut self.vertices
    }

    fn regroup(&mut self, spans: Vec<f64>, change: &dyn Fn(&[Point]) -> Vec<Point>) {
        (self.spans, self.vertices, self.anchors) = (spans, change(&self.vertices), change(&self.anchors));
        self.relabel_if_a_drop();
    }

    fn note_splitting(&mut self) {
        self.tolerated_edge = 0.0;
    }

    fn restore_area(&mut self) -> bool {
        self.regain_held_area()
    }
}
