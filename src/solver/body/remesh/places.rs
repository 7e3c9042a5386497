//! Where along a chain its vertices ought to be.

use super::curve::{Curve, Place};
use super::surroundings::Surroundings;
use crate::scene::Fineness;

// These are multiples of the ideal length. Splitting gives two edges that are too long to merge, so neither undoes the other.

/// An edge is split once it is this long.
const SPLIT_LENGTH: f64 = 1.5;
/// Two edges become one if together they are shorter than this.
const MERGED_LENGTH: f64 = 0.9;
/// A drop gets another number of vertices once its edges leave this range.
const DROP_LENGTHS: std::ops::Range<f64> = 0.7..1.25;

/// A drop's vertices are spread anew once its edges differ by this share. Uneven edges stir the fluid a little, so near rest
/// the share is only the capillary number.
const MOST_UNEVEN: f64 = 0.1;
/// Two edges are crowded if together they are under this share of the mean edge.
const CROWDED_SHARE: f64 = 0.12;
/// Needless vertices stay until they are this share of all. Otherwise a travelling wave would be remeshed at every step.
const WORTH_MERGING: f64 = 0.25;
const FEWEST_VERTICES: usize = 12;

/// Each edge cut into its count of equal parts. An open chain has a count less than it has vertices.
pub fn divided(counts: &[usize], vertex_count: usize) -> Vec<Place> {
    let mut places = Vec::new();
    for (edge, &count) in counts.iter().enumerate() {
        places.extend((0..count).map(|k| Place { edge, along: k as f64 / count as f64 }));
    }
    places.extend((counts.len()..vertex_count).map(Place::of_vertex));
    places
}

/// What decides where the vertices of one chain go.
pub struct Spacer<'a> {
    pub curve: &'a Curve,
    pub fineness: Fineness,
    pub surroundings: &'a Surroundings<'a>,
    /// For each vertex, whether it is in a wrinkle or is pressed against something. Short edges do harm there.
    pub is_unresolved: Vec<bool>,
    /// The vertex by which it is being pulled.
    pub held: Option<usize>,
    /// The number of vertices that it may fall to only for such a reason, and the most that it may have.
    pub fewest: usize,
    pub most: usize,
}

impl Spacer<'_> {
    fn ideal_length_of(&self, edge: usize) -> f64 {
        let is_unresolved = self.is_unresolved[edge] || self.is_unresolved[self.curve.after(edge)];
        self.fineness.ideal_edge(if is_unresolved { 0.0 } else { self.curve.curvature_of(edge) })
    }

    /// How deep a cut the chord between its neighbours would make, if a vertex were dropped.
    fn depth(&self, vertex: usize) -> f64 {
        let [arriving, leaving] = [self.curve.before(vertex), vertex].map(|edge| self.curve.lengths[edge]);
        self.curve.turns[vertex].abs() * arriving * leaving / (arriving + leaving)
    }

    fn is_harmful(&self, vertex: usize) -> bool {
        let mean_edge = self.curve.length / self.curve.lengths.len() as f64;
        self.is_unresolved[vertex] || self.curve.length_round(vertex) < CROWDED_SHARE * mean_edge
    }

    /// Whether the shape can do without a vertex that is not an end.
    fn is_needless(&self, vertex: usize) -> bool {
        let curve = self.curve;
        if Some(vertex) == self.held || (curve.is_a_corner(vertex) && !self.is_harmful(vertex)) {
            return false;
        }
        let ideal_length = self.ideal_length_of(curve.before(vertex)).min(self.ideal_length_of(vertex));
        curve.length_round(vertex) < MERGED_LENGTH * ideal_length
            && self.depth(vertex) < self.surroundings.leeway(vertex)
    }

    /// Which vertices to drop, from a chain that has this `count`: never the first, never two in a row, and those that
    /// matter least first.
    fn dropped(&self, mut count: usize) -> Vec<bool> {
        let curve = self.curve;
        let fewest = |vertex: usize| FEWEST_VERTICES.max(if self.is_harmful(vertex) { 0 } else { self.fewest });
        let mut needless: Vec<usize> = (1..curve.lengths.len()).collect();
        needless.retain(|&j| count > fewest(j) && self.is_needless(j));
        if (needless.len() as f64) < WORTH_MERGING * count as f64 {
            needless.retain(|&j| self.is_harmful(j));
        }
        needless.sort_by(|&a, &b| self.depth(a).total_cmp(&self.depth(b)));
        let mut is_dropped = vec![false; curve.turns.len()];
        for j in needless {
            if count > fewest(j) && !is_dropped[curve.before(j)] && !is_dropped[curve.after(j)] {
                is_dropped[j] = true;
                count -= 1;
            }
        }
        is_dropped
    }

    /// For a chain whose vertices are material points, which stay where they are: long edges are split, and short ones
    /// merged. `None` if there is nothing to do.
    pub fn split_and_merged(&self) -> Option<Vec<Place>> {
        let vertex_count = self.curve.turns.len();
        let mut spare = self.most.saturating_sub(vertex_count);
        let mut counts = Vec::new();
        for (edge, length) in self.curve.lengths.iter().enumerate() {
            let ideal_lengths = length / self.ideal_length_of(edge);
            let count = if ideal_lengths > SPLIT_LENGTH { (ideal_lengths.round() as usize).min(spare + 1) } else { 1 };
            spare -= count - 1;
            counts.push(count);
        }
        let mut places = divided(&counts, vertex_count);
        let was_split = places.len() > vertex_count;
        let is_dropped = self.dropped(places.len());
        places.retain(|place| place.along > 0.0 || !is_dropped[place.edge]);
        (was_split || places.len() < vertex_count).then_some(places)
    }

    /// The number of vertices for a drop: enough for its sharpest bend. A multiple of 4 keeps its symmetries.
    fn count_for_a_drop(&self) -> usize {
        let count = self.curve.turns.len();
        let ideal_length = (0..count).map(|edge| self.ideal_length_of(edge)).fold(f64::INFINITY, f64::min);
        let ideal_count = self.curve.length / ideal_length;
        if DROP_LENGTHS.contains(&(ideal_count / count as f64)) {
            return count;
        }
        (ideal_count as usize).next_multiple_of(4).max(self.fewest).max(FEWEST_VERTICES).min(self.most)
    }

    /// For a drop with this surface `tension`: places at equal distances round it. `None` if its vertices will do.
    pub fn evenly_spread(&self, tension: f64) -> Option<Vec<Place>> {
        let lengths = &self.curve.lengths;
        let perimeter = self.curve.length;
        let count = self.count_for_a_drop();
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        let most_uneven = MOST_UNEVEN.min(self.surroundings.mu * self.surroundings.speed / tension);
        if count <= lengths.len() && lengths.iter().all(|length| longest < (1.0 + most_uneven) * length) {
            return None;
        }

        // Each vertex is ahead of its even place by some distance. The new ones start so that the mean of that is zero,
        // or so that the vertex which is held stays where it is.
        let mut arcs = vec![0.0];
        for (j, length) in lengths.iter().enumerate() {
            arcs.push(arcs[j] + length);
        }
        let lead = |j: usize| arcs[j] - perimeter * j as f64 / lengths.len() as f64;
        let start = match self.held {
            Some(held) => lead(held),
            None => (0..lengths.len()).map(lead).sum::<f64>() / lengths.len() as f64,
        };
        let mut places = Vec::new();
        for k in 0..count {
            let arc = (start + perimeter * k as f64 / count as f64).rem_euclid(perimeter);
            let edge = arcs.partition_point(|&known| known <= arc).clamp(1, lengths.len()) - 1;
            places.push(Place { edge, along: (arc - arcs[edge]) / lengths[edge] });
        }
        Some(places)
    }
}
