//! The energy ½κ∫(|Xₛ| − L₀)² ds + ½β∫|Xₛₛ|² ds + ½k∫|X − X⁰|² ds + σ∫|Xₛ| ds of a polygon, and its derivatives.

use smallvec::smallvec;

use super::Membrane;
use crate::geometry::{Grid, Point, polygon};
use crate::scene::Material;
use crate::solver::body::elastic::COLLAPSED_SHARE;
use crate::solver::body::{Elastic, Given, Spring};

impl Membrane {
    fn next(&self, j: usize) -> usize {
        (j + 1) % self.vertices.len()
    }

    fn edge(&self, j: usize) -> Point {
        self.vertices[self.next(j)] - self.vertices[j]
    }

    /// Surface tension is a spring of stiffness σ/length. Its energy touches σ × length now, and is above it elsewhere.
    fn stretching_springs(&self) -> Vec<Spring> {
        let Material { kappa, tension, .. } = self.material;
        if kappa + tension == 0.0 {
            return Vec::new();
        }
        let of_edge = |j: usize| Spring {
            stiffness: kappa / self.spans[j] + tension / self.edge(j).norm(),
            stencil: smallvec![(j, -1.0), (self.next(j), 1.0)],
        };
        (0..self.vertices.len()).map(of_edge).collect()
    }

    fn bending_springs(&self) -> Vec<Spring> {
        if self.material.bending == 0.0 {
            return Vec::new();
        }
        (0..self.vertices.len()).map(|j| self.bending_spring(self.next(j), self.material.bending)).collect()
    }

    /// k Δs at each vertex, if there is a tether.
    fn tether_springs(&self) -> Vec<Spring> {
        let of_vertex =
            |j: usize| Spring { stiffness: self.material.tether * self.share_of(j), stencil: smallvec![(j, 1.0)] };
        (0..self.anchors.len()).map(of_vertex).collect()
    }

    pub fn elastic_energy(&self) -> f64 {
        let mut stretching = 0.0;
        for (j, span) in self.spans.iter().enumerate() {
            stretching += span * (self.edge(j).norm() / span - self.material.rest_length).powi(2);
        }
        let mut bending = 0.0;
        for spring in self.bending_springs() {
            bending += spring.stiffness * spring.stretch(&self.vertices).norm_squared();
        }
        let mut tethers = 0.0;
        for (j, anchor) in self.anchors.iter().enumerate() {
            tethers += self.material.tether * self.share_of(j) * (self.vertices[j] - anchor).norm_squared();
        }
        0.5 * (self.material.kappa * stretching + bending + tethers) + self.material.tension * self.length()
    }

    /// F(X*) − K (X̂ − X*): the force at the `starts` X̂, linearised about the `predicted` X*. At first order both are Xⁿ,
    /// and this is the paper's F.
    pub fn forces_at(&self, starts: &[Point], predicted: &[Point], springs: &[Spring]) -> Vec<Point> {
        let mut forces = Self { vertices: predicted.to_vec(), ..self.clone() }.forces();
        let shifts: Vec<Point> = starts.iter().zip(predicted).map(|(start, guess)| start - guess).collect();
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
        let mut forces = self.forces_of_tension();
        for spring in self.bending_springs() {
            spring.spread(-spring.stiffness * spring.stretch(&self.vertices), &mut forces);
        }
        for (j, anchor) in self.anchors.iter().enumerate() {
            forces[j] += self.material.tether * self.share_of(j) * (anchor - self.vertices[j]);
        }
        forces
    }

    fn springs(&self) -> Vec<Spring> {
        [self.stretching_springs(), self.bending_springs(), self.tether_springs()].into_iter().flatten().collect()
    }

    fn tangent_stiffness(&self, displacements: &[Point]) -> Vec<Point> {
        let mut result = self.stiffness_of_edges(self.material.kappa, displacements);
        for spring in self.bending_springs().into_iter().chain(self.tether_springs()) {
            spring.spread(spring.stiffness * spring.stretch(displacements), &mut result);
        }
        result
    }

    fn stiffness(&self, length: f64) -> f64 {
        self.material.kappa + self.material.tension / length
    }

    fn has_bending(&self) -> bool {
        self.material.bending > 0.0
    }

    fn given(&self) -> Given {
        self.given
    }

    fn given_mut(&mut self) -> &mut Given {
        &mut self.given
    }

    fn vertices_mut(&mut self) -> &mut [Point] {
        &mut self.vertices
    }

    fn regroup(&mut self, spans: Vec<f64>, change: &dyn Fn(&[Point]) -> Vec<Point>) {
        self.spans = spans;
        self.vertices = change(&self.vertices);
        if !self.anchors.is_empty() {
            self.anchors = change(&self.anchors);
        }
        // Left alone, a drop's s would be swept to one end of it. The rest would lose its repulsion, which is shared out by s.
        if self.is_a_drop() {
            self.spans = vec![1.0 / self.spans.len() as f64; self.spans.len()];
        }
    }

    fn gross_energy(&self) -> f64 {
        self.material.kappa * self.length().powi(2)
    }

    fn sideways_stiffness(&self, height: f64, _time: f64) -> f64 {
        self.stiffness(height)
    }

    fn collapse(&self, grid: Grid) -> Option<String> {
        let is_collapsed = self.area() < (COLLAPSED_SHARE * grid.size().y.min(1.0)).powi(2);
        is_collapsed.then(|| "a membrane shrank to a point or turned inside out".to_owned())
    }

    fn is_a_drop(&self) -> bool {
        let Material { kappa, bending, tether, tension, .. } = self.material;
        tension > 0.0 && [kappa, bending, tether] == [0.0; 3] && !self.material.has_formulas()
    }

    fn has_kept_its_area(&self) -> bool {
        (self.area() / self.held_area - 1.0).abs() < 1e-12
    }

    /// Takes out the O(Δt²) change in area that is left once the fluxes are exact. All vertices move one common distance d
    /// along their unit normals N, where d is the small root of A(X) − d Σ|νⱼ| + d² A(N) = A₀.
    fn restore_area(&mut self) -> bool {
        let weighted: Vec<Point> =
            (0..self.vertices.len()).map(|j| polygon::vertex_normal(&self.vertices, j)).collect();
        let normals: Vec<Point> = weighted.iter().map(|nu| nu.try_normalize(0.0).unwrap_or_default()).collect();
        let excess = self.area() - self.held_area;
        let slope = weighted.iter().map(Point::norm).sum::<f64>();
        let distance = 2.0 * excess / (slope + (slope * slope - 4.0 * polygon::signed_area(&normals) * excess).sqrt());
        if distance.is_finite() {
            for (vertex, normal) in self.vertices.iter_mut().zip(normals) {
                *vertex += distance * normal;
            }
        }
        distance.is_finite()
    }
}
