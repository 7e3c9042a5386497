//! Mending a traced loop that touches or crosses itself.
//!
//! 1. Put a node wherever the trace meets itself.
//! 2. Cut out the small loops between two visits to a node. A spur is such a loop, with no area.
//! 3. Walk round the outside of what is left, and push the two sides of each neck apart.
//!
//! The result is checked with exact predicates, so round-off can cause a refusal but never a tangled polygon.

mod faces;
mod flaw;
mod nodes;
mod small_loops;
#[cfg(test)]
mod tests;

pub use self::flaw::{Flaw, Repairs};
use self::nodes::Network;
use self::small_loops::Pruned;
use super::{Contact, Point, find_crossing, polygon};

/// Each side of a neck moves out by at most this share of the shape's size.
const WIDENING: f64 = 0.005;
/// How often the widening is halved in search of room.
const MOST_HALVINGS: i32 = 12;

#[derive(Clone, Debug, PartialEq)]
pub struct Mended {
    /// A simple polygon.
    pub points: Vec<Point>,
    pub repairs: Repairs,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unmendable {
    NoArea,
    CrossesItself { at: Point },
}

/// The points without those that repeat their neighbour, the last and the first included.
pub fn without_repeats(points: &[Point]) -> Vec<Point> {
    let tolerance = 1e-12 * polygon::size(points);
    let coincide = |a: &Point, b: &Point| (a - b).amax() <= tolerance;
    // Adding zero turns −0 into 0, which sorts as the same place.
    let mut points: Vec<Point> = points.iter().map(|point| point.add_scalar(0.0)).collect();
    points.dedup_by(|a, b| coincide(a, b));
    while points.len() > 1 && coincide(&points[0], &points[points.len() - 1]) {
        points.pop();
    }
    points
}

fn self_contact(points: &[Point]) -> Option<Point> {
    match find_crossing(&[points.to_vec()])? {
        Contact::Itself { at, .. } => Some(at),
        _ => points.first().copied(),
    }
}

/// Whether the points, repeats aside, are a polygon that neither touches nor crosses itself.
pub fn is_simple(points: &[Point]) -> bool {
    let points = without_repeats(points);
    points.len() >= 3 && self_contact(&points).is_none()
}

/// Where the trace starts to repeat its first points exactly, to its end.
fn second_lap(points: &[Point]) -> Option<usize> {
    let returns = (3..points.len()).filter(|&j| points[j] == points[0]);
    returns.take(16).find(|&j| points.starts_with(&points[j..]))
}

/// A simple polygon is left alone. `allowance` is the share of the area that mending may change.
pub fn mend(points: &[Point], allowance: f64) -> Result<Mended, Unmendable> {
    let mut points = without_repeats(points);
    let mut repairs = Vec::new();
    if let Some(end) = second_lap(&points) {
        repairs.push((Flaw::Overshoot, points[0]));
        points.truncate(end);
    }
    if points.len() < 3 {
        return Err(Unmendable::NoArea);
    }
    let Some(contact) = self_contact(&points) else { return Ok(Mended { points, repairs }) };

    let network = Network::new(&points).ok_or(Unmendable::CrossesItself { at: contact })?;
    let budget = allowance * polygon::signed_area(&points).abs();
    let pruned = small_loops::prune(&network, budget);
    if pruned.path.len() < 3 {
        return Err(Unmendable::NoArea);
    }
    repairs.extend(&pruned.repairs);
    let at = pruned.worst_junction.unwrap_or(contact);
    let (points, widened) = untangle(&network, &pruned, budget).ok_or(Unmendable::CrossesItself { at })?;
    repairs.extend(widened);
    if repairs.is_empty() {
        repairs.push((Flaw::SmallLoop, at));
    }
    Ok(Mended { points, repairs })
}

/// A simple polygon from the pruned trace, if there is one within the `budget` of area.
fn untangle(network: &Network, pruned: &Pruned, budget: f64) -> Option<(Vec<Point>, Repairs)> {
    let traced = network.points(&pruned.path);
    let area = polygon::signed_area(&traced);
    let is_acceptable = |points: &[Point]| {
        let change = (polygon::signed_area(points).abs() - area.abs()).abs();
        pruned.cut_area + change <= budget && is_simple(points)
    };
    if is_acceptable(&traced) {
        return Some((without_repeats(&traced), Vec::new()));
    }

    let [outside, inside] = faces::outermost_and_largest(&network.nodes, &pruned.path)?;
    let candidates = [(outside, Flaw::Neck), (inside, Flaw::ClosedGap)];
    // A large loop that runs backwards is a closed gap or a figure of eight, and not a neck. Walking round the outside
    // would hide it, so that candidate is skipped.
    for (walk, flaw) in &candidates[usize::from(pruned.has_large_backward_loop)..] {
        for halvings in 0..MOST_HALVINGS {
            let reach = WIDENING * polygon::size(&traced) * 0.5f64.powi(halvings);
            let (mut points, places) = faces::pushed_apart(&network.nodes, walk, reach);
            if is_acceptable(&points) {
                if polygon::signed_area(&points) * area < 0.0 {
                    points.reverse();
                }
                return Some((without_repeats(&points), places.into_iter().map(|at| (*flaw, at)).collect()));
            }
        }
    }
    None
}
