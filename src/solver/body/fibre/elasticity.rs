//! The energy ½κ∫(|Xₛ| − L₀)² ds + ½β∫|Xₛₛ − L₀²c n|² ds of a fibre, and its derivatives.
//!
//! c is its preferred curvature, and n the unit normal to its left.

use smallvec::smallvec;

use super::Fibre;
use super::mount::Mount;
use crate::geometry::{Footing, Grid, Point, polygon, polyline, seat_ends};
use crate::scene::{FibreMaterial, Hold};
use crate::solver::body::elastic::COLLAPSED_SHARE;
use crate::solver::body::{Body, Elastic, Given, ScalarSpring, Spring};

/// A pull across a fibre feels at most this share of κ, and this share of its mass.
const SIDEWAYS_KAPPA: f64 = 0.1;
const SIDEWAYS_MASS: f64 = 0.25;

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
        let normal = polygon::left_of(chord).normalize();
        let turning = self.preferred / chord.norm() * normal;
        let mut along = self.spring.along(chord.normalize());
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
        let mut bends = Vec::new();
        if self.material.bending == 0.0 {
            return bends;
        }
        for (j, s) in self.material_coordinates().into_iter().enumerate().take(self.spans.len()).skip(1) {
            let spring = self.bending_spring(j, self.material.bending);
            let normal = polygon::vertex_normal(&self.vertices, j).try_normalize(0.0).unwrap_or_default();
            let preferred = self.share_of(j).powi(2) * self.preferred_bend(s);
            bends.push(Bend { excess: spring.stretch(&self.vertices) - preferred * normal, spring, preferred });
        }
        bends
    }

    /// At a clamped end: how far the first edge strays sideways from the clamp's direction, over half of its span.
    pub(super) fn clamp(&self, end: usize) -> Option<Bend> {
        if self.material.bending == 0.0 {
            return None;
        }
        let normal = polygon::left_of(self.mounts[end].direction?);
        let [tip, neighbour] = polyline::end_and_neighbour(self.vertices.len(), end);
        let span = self.spans[tip.min(neighbour)];
        let stencil = smallvec![(tip, -1.0), (neighbour, 1.0)];
        let spring = Spring { stiffness: 2.0 * self.material.bending / span.powi(3), stencil };
        // Seen from its far end, a fibre curves the other way.
        let preferred = 0.5 * span * span * [1.0, -1.0][end] * self.preferred_bend(end as f64);
        Some(Bend { excess: (spring.stretch(&self.vertices).dot(&normal) - preferred) * normal, spring, preferred })
    }

    fn all_bends(&self) -> impl Iterator<Item = Bend> + '_ {
        self.bends().into_iter().chain((0..2).filter_map(|end| self.clamp(end)))
    }

    pub(super) fn stretching_spring(&self, j: usize) -> Spring {
        Spring { stiffness: self.material.kappa / self.spans[j], stencil: smallvec![(j, -1.0), (j + 1, 1.0)] }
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
        let mut forces = self.forces_of_tension();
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
        let mut result = self.stiffness_of_edges(self.material.kappa, displacements);
        for Bend { spring, .. } in self.bends() {
            spring.spread(spring.stiffness * spring.stretch(displacements), &mut result);
        }
        // A clamp resists only across its direction.
        for end in 0..2 {
            let (Some(Bend { spring, .. }), Some(direction)) = (self.clamp(end), self.mounts[end].direction) else {
                continue;
            };
            let normal = polygon::left_of(direction);
            spring.spread(spring.stiffness * spring.stretch(displacements).dot(&normal) * normal, &mut result);
        }
        result
    }

    fn stiffness(&self, _length: f64) -> f64 {
        self.material.kappa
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
        self.velocities = self.velocities.each_ref().map(|velocities| change(velocities));
    }

    fn gross_energy(&self) -> f64 {
        let of_bends = self.material.bending * (self.spans.len() as f64).powi(2);
        (self.material.kappa + of_bends) * self.length().powi(2)
    }

    /// A fibre has no pressure inside to pull against, and is bent far more easily than it is stretched.
    fn sideways_stiffness(&self, _height: f64, time: f64) -> f64 {
        let FibreMaterial { kappa, bending, mass, .. } = self.material;
        let tension = (0..self.spans.len()).map(|edge| self.tension(edge)).fold(0.0, f64::max);
        (tension / self.length()).min(SIDEWAYS_KAPPA * kappa) + bending + SIDEWAYS_MASS * mass / time.powi(2)
    }

    fn collapse(&self, _: Grid) -> Option<String> {
        let is_collapsed = self.length() < COLLAPSED_SHARE * self.start_length;
        is_collapsed.then(|| format!("{} shrank to a point, since it has no rest length", self.id()))
    }

    fn has_a_cautious_form(&self) -> bool {
        true
    }

    fn are_held(&self) -> [bool; 2] {
        self.material.are_held()
    }

    fn feet(&self) -> [bool; 2] {
        self.mounts.map(|mount| mount.footing.is_some())
    }

    fn stands_on(&self, solid: usize) -> bool {
        self.mounts.iter().any(|mount| mount.obstacle() == Some(solid))
    }

    /// A clamp that is new holds the direction that the fibre now has.
    fn remount(&mut self, grid: Grid, solids: &[Vec<Point>]) {
        let footings = seat_ends(grid, solids, &mut self.vertices, self.material.are_held());
        for (end, mount) in self.mounts.iter_mut().enumerate() {
            let [tip, neighbour] = polyline::end_and_neighbour(self.vertices.len(), end).map(|j| self.vertices[j]);
            let is_clamped = self.material.holds()[end] == Hold::Clamped;
            let direction = is_clamped.then(|| mount.direction.unwrap_or((neighbour - tip).normalize()));
            *mount = Mount::new(footings[end], direction, solids);
        }
    }

    fn follow_solids(&mut self, grid: Grid, solids: &[Vec<Point>]) {
        for (end, mount) in self.mounts.iter_mut().enumerate() {
            if let Some(solid) = mount.obstacle() {
                let [tip, _] = polyline::end_and_neighbour(self.vertices.len(), end);
                (*mount, self.vertices[tip]) = mount.carried(grid, &solids[solid], self.vertices[tip]);
            }
        }
    }

    fn forget_solid(&mut self, removed: usize) {
        for mount in &mut self.mounts {
            match &mut mount.footing {
                Some(Footing::Obstacle { index, .. }) if *index > removed => *index -= 1,
                Some(Footing::Obstacle { index, .. }) if *index == removed => mount.footing = None,
                _ => {}
            }
        }
    }
}
