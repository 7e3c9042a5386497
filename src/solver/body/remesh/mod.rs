//! Keeping the outline of a membrane or a fibre as accurate as the fluid. New places are chosen along it, and all that has
//! a value at each vertex is read at those places, on the smooth curve through the old ones.

mod curve;
mod places;
mod relax;
mod ripples;
mod surroundings;
mod wrinkles;

pub use relax::relax_to;
pub use surroundings::Surroundings;

use self::curve::{Curve, Place};
use self::places::Spacer;
use super::Elastic;
use crate::geometry::{Point, polygon};
use crate::scene::Fineness;

/// A membrane or a fibre being remeshed, with what has to follow its vertices.
pub struct Remesh<'a> {
    pub body: &'a mut dyn Elastic,
    /// For each earlier step that the run keeps, how far each vertex has moved since then.
    pub moves: Vec<Vec<Point>>,
    /// How many vertices it may gain.
    pub spare: usize,
}

/// The share of s from each of the `places` to the next.
fn spans_between(places: &[Place], spans: &[f64], is_closed: bool) -> Vec<f64> {
    let mut between = Vec::new();
    for k in 0..if is_closed { places.len() } else { places.len() - 1 } {
        let [mut from, to] = [places[k], places[(k + 1) % places.len()]];
        let mut span = 0.0;
        while from.edge != to.edge {
            span += (1.0 - from.along) * spans[from.edge];
            from = Place::of_vertex(if is_closed { (from.edge + 1) % spans.len() } else { from.edge + 1 });
        }
        if to.along > 0.0 {
            span += (to.along - from.along) * spans[to.edge];
        }
        between.push(span);
    }
    between
}

impl Remesh<'_> {
    /// Puts the vertices at these `places`, which keep their material coordinates.
    fn move_to(&mut self, places: &[Place], read: impl Fn(&[Point], Place) -> Point) {
        let at_the_places = |values: &[Point]| places.iter().map(|&place| read(values, place)).collect();
        let spans = spans_between(places, self.body.spans(), self.body.is_closed());
        self.body.regroup(spans, &at_the_places);
        self.body.given_mut().tolerated_edge = 0.0;
        for moves in &mut self.moves {
            *moves = at_the_places(moves);
        }
    }

    /// Moves each wrinkled vertex half-way to the chord between its neighbours.
    fn smooth(&mut self, curve: &Curve, wrinkles: &[bool], surroundings: &Surroundings<'_>) {
        let vertices = self.body.points().to_vec();
        for j in (0..vertices.len()).filter(|&j| wrinkles[j]) {
            let normal = polygon::vertex_normal(&vertices, j).try_normalize(0.0).unwrap_or_default();
            let to_chord = normal * (vertices[curve.before(j)] - vertices[j]).dot(&normal);
            self.body.vertices_mut()[j] += (0.5 * to_chord).cap_magnitude(surroundings.leeway(j));
        }
    }

    /// Smooths what the fluid cannot feel, puts vertices where the shape needs them, and restores the area. It keeps the
    /// `fewest` vertices even if the shape needs less. Returns whether it changed.
    pub fn improve(&mut self, surroundings: &Surroundings<'_>, fewest: usize) -> bool {
        let mut curve = Curve::through(self.body.points(), self.body.is_closed());
        let wrinkles = wrinkles::find(&curve, surroundings.h);
        let is_wrinkled = wrinkles.contains(&true);
        // A polygon that is at rest is exact as it is.
        if surroundings.are_at_rest() && !is_wrinkled {
            return false;
        }
        let has_moved = ripples::relax(self.body, &curve, surroundings) || is_wrinkled;
        if has_moved {
            self.smooth(&curve, &wrinkles, surroundings);
            curve = Curve::through(self.body.points(), self.body.is_closed());
        }
        let spacer = Spacer {
            curve: &curve,
            fineness: Fineness::new(curve.length, self.body.has_bending(), surroundings.h),
            surroundings,
            is_unresolved: (0..wrinkles.len()).map(|j| wrinkles[j] || surroundings.is_pressed(j)).collect(),
            held: surroundings.held.map(|s| self.body.vertex_at(s)),
            fewest,
            most: wrinkles.len() + self.spare,
        };
        let places =
            if self.body.is_a_drop() { spacer.evenly_spread(self.body.tension(0)) } else { spacer.split_and_merged() };
        if let Some(places) = &places {
            self.move_to(places, |values, place| curve.read(values, place));
        }
        let has_changed = has_moved || places.is_some();
        if has_changed {
            self.body.restore_area();
        }
        has_changed
    }

    /// Cuts each edge longer than `h` into equal parts. The shape and the stretching energy stay as they were.
    pub fn split_long_edges(&mut self, h: f64) {
        let mut counts = Vec::new();
        for (start, end) in self.body.edges() {
            let count = (((end - start).norm() / h).ceil() as usize).clamp(1, self.spare + 1);
            self.spare -= count - 1;
            counts.push(count);
        }
        self.move_to(&places::divided(&counts, self.body.points().len()), |values, place| place.on_chord(values));
    }
}
