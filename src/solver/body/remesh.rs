//! Keeping the edges of a membrane or a fibre near the size of a cell: splitting, merging, and smoothing what the fluid cannot feel.

use super::{Elastic, split_edges};
use crate::geometry::{Point, polygon};

// Lengths are in cells.

/// Two edges become one if together they are shorter than this. Splitting gives halves of at least 0.5, so merging and
/// splitting never undo each other.
const MERGED_LENGTH: f64 = 0.6;
/// A body that has never been split keeps the vertices that it was given, until two edges shrink to this share of
/// its longest.
const GIVEN_MERGED_SHARE: f64 = 0.12;
/// A merge may cut no deeper than this into a smooth curve.
const DEEPEST_CUT: f64 = 0.03;
const FEWEST_VERTICES: usize = 12;
/// A bend of fewer radians than this is no part of a wrinkle.
const LEAST_BEND: f64 = 0.02;
/// A wrinkle bends back within this distance to each side.
const WRINKLE_REACH: f64 = 0.75;
/// How many vertices on each side are searched for a wrinkle, at most.
const WIDEST_SEARCH: usize = 64;
const MOST_RELAXATIONS: usize = 12;
/// The share of a full Jacobi step that a relaxation takes, at most.
const JACOBI_DAMPING: f64 = 0.5;

/// A membrane or a fibre being remeshed, with what has to follow its vertices.
pub struct Remesh<'a> {
    pub body: &'a mut dyn Elastic,
    /// For each earlier step that the run keeps, how far each vertex has moved since then.
    pub moves: Vec<Vec<Point>>,
    /// How far each vertex may be moved or cut off without coming near anything.
    pub leeway: Vec<f64>,
    /// The material coordinate by which it is being pulled.
    pub held: Option<f64>,
    pub h: f64,
}

impl Remesh<'_> {
    fn is_an_end(&self, j: usize) -> bool {
        !self.body.is_closed() && (j == 0 || j + 1 == self.body.points().len())
    }

    fn neighbours(&self, j: usize) -> (Point, Point) {
        let vertices = self.body.points();
        let m = vertices.len();
        (vertices[(j + m - 1) % m], vertices[(j + 1) % m])
    }

    /// From a vertex straight to the line through its neighbours.
    fn to_chord(&self, j: usize) -> Point {
        let (before, after) = self.neighbours(j);
        let normal = polygon::left_of(after - before).try_normalize(0.0).unwrap_or_default();
        normal * (before - self.body.points()[j]).dot(&normal)
    }

    /// Whether the curve soon bends the other way than at vertex j. A `step` of 1 looks ahead, and one of m − 1 behind.
    fn bends_back(&self, bends: &[f64], j: usize, step: usize) -> bool {
        let vertices = self.body.points();
        let m = vertices.len();
        let mut walked = 0.0;
        let mut k = j;
        for _ in 0..WIDEST_SEARCH.min(m / 3) {
            let next = (k + step) % m;
            walked += (vertices[next] - vertices[k]).norm();
            if walked > WRINKLE_REACH * self.h || self.is_an_end(next) {
                return false;
            } else if bends[next] * bends[j].signum() < -LEAST_BEND {
                return true;
            }
            k = next;
        }
        false
    }

    /// Whether each vertex is in a wrinkle: within about a cell, the curve bends one way, the other, and back.
    fn wrinkles(&self) -> Vec<bool> {
        let vertices = self.body.points();
        let m = vertices.len();
        let edges: Vec<Point> = polygon::edges(vertices).map(|(start, end)| end - start).collect();
        let bend = |j: usize| if self.is_an_end(j) { 0.0 } else { polygon::turn(edges[(j + m - 1) % m], edges[j]) };
        let bends: Vec<f64> = (0..m).map(bend).collect();
        let bends_back = |j: usize| self.bends_back(&bends, j, 1) && self.bends_back(&bends, j, m - 1);
        (0..m).map(|j| bends[j].abs() > LEAST_BEND && bends_back(j)).collect()
    }

    /// Moves each wrinkled vertex half-way to its chord. Returns whether there was one.
    fn smooth(&mut self, wrinkles: &[bool]) -> bool {
        let wrinkled = (0..wrinkles.len()).filter(|&j| wrinkles[j]);
        let moves: Vec<(usize, Point)> =
            wrinkled.map(|j| (j, (0.5 * self.to_chord(j)).cap_magnitude(self.leeway[j]))).collect();
        for &(j, by) in &moves {
            self.body.vertices_mut()[j] += by;
        }
        !moves.is_empty()
    }

    /// Drops vertices between short edges, but never two in a row, the first, an end, or the one that is held.
    /// The merged edge gets both shares of s. Returns whether any was dropped.
    fn merge(&mut self, wrinkles: &[bool]) -> bool {
        let vertices = self.body.points();
        let m = wrinkles.len();
        let tolerated_edge = self.body.tolerated_edge();
        let held = self.held.map(|s| self.body.vertex_at(s));
        let mut is_kept = vec![true; m];
        let mut count = m;
        for j in (1..m).filter(|&j| Some(j) != held && !self.is_an_end(j)) {
            let (before, after) = self.neighbours(j);
            let length = (vertices[j] - before).norm() + (after - vertices[j]).norm();
            let longest = if tolerated_edge > 0.0 && !wrinkles[j] {
                GIVEN_MERGED_SHARE * tolerated_edge.min(self.h)
            } else {
                MERGED_LENGTH * self.h
            };
            let deepest = if wrinkles[j] { self.leeway[j] } else { self.leeway[j].min(DEEPEST_CUT * self.h) };
            if length < longest && is_kept[j - 1] && count > FEWEST_VERTICES && self.to_chord(j).norm() < deepest {
                is_kept[j] = false;
                count -= 1;
            }
        }
        if count == m {
            return false;
        }
        let mut spans = self.body.spans().to_vec();
        for j in (1..m).filter(|&j| !is_kept[j]) {
            spans[j - 1] += spans[j];
        }
        self.body.regroup(kept(&spans, &is_kept), &|points| kept(points, &is_kept));
        for moves in &mut self.moves {
            *moves = kept(moves, &is_kept);
        }
        true
    }

    /// Smooths, merges and splits, adding at most `spare` vertices, and restores the area. Returns whether it changed.
    pub fn improve(&mut self, spare: usize) -> bool {
        let wrinkles = self.wrinkles();
        let mut has_changed = self.smooth(&wrinkles);
        has_changed |= self.merge(&wrinkles);
        if has_changed {
            self.body.restore_area();
        }
        if spare > 0 && self.body.has_overstretched_edge(self.h) {
            let counts = self.body.split_long_edges(self.h, spare);
            for moves in &mut self.moves {
                *moves = split_edges(moves, &counts);
            }
            has_changed = true;
        }
        has_changed
    }
}

/// Moves the vertices along their forces, at fixed area, until the elastic energy is down to `most`. These are
/// damped Jacobi steps, each limited so that to first order it removes at most twice the excess energy.
pub fn relax_to(body: &mut dyn Elastic, most: f64, h: f64) {
    for _ in 0..MOST_RELAXATIONS {
        let debt = body.energy() - most;
        if debt <= 0.0 {
            return;
        }
        // The diagonal of K, kept above zero.
        let mut diagonal = vec![f64::MIN_POSITIVE.sqrt(); body.points().len()];
        for spring in body.springs() {
            for &(j, weight) in &spring.stencil {
                diagonal[j] += spring.stiffness * weight * weight;
            }
        }
        let product = |a: &[Point], b: &[Point]| (0..a.len()).map(|j| a[j].dot(&b[j]) / diagonal[j]).sum::<f64>();
        let mut forces = body.forces();
        for (j, force) in forces.iter_mut().enumerate() {
            if body.is_held_at(j) {
                *force = Point::zeros();
            }
        }
        if body.is_closed() {
            // A pressure takes up the part of the forces that would change the area.
            let normals: Vec<Point> = (0..forces.len()).map(|j| polygon::vertex_normal(body.points(), j)).collect();
            let pressure = product(&forces, &normals) / product(&normals, &normals);
            for (force, normal) in forces.iter_mut().zip(&normals) {
                *force -= pressure * normal;
            }
        }
        let share = (2.0 * debt / product(&forces, &forces)).min(JACOBI_DAMPING);
        for (j, force) in forces.iter().enumerate() {
            body.vertices_mut()[j] += (share * force / diagonal[j]).cap_magnitude(DEEPEST_CUT * h);
        }
        body.restore_area();
    }
}

fn kept<T: Copy>(values: &[T], is_kept: &[bool]) -> Vec<T> {
    values.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept).map(|(value, _)| *value).collect()
}
