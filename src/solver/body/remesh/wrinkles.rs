//! Wrinkles finer than a cell. The fluid cannot feel them, so nothing else would smooth them.

use super::curve::Curve;

/// A bend of fewer radians than this is no part of a wrinkle.
const LEAST_BEND: f64 = 0.02;
/// A wrinkle bends back within this many cells to each side.
const REACH: f64 = 0.75;
/// How many vertices on each side are searched, at most.
const WIDEST_SEARCH: usize = 64;

/// Whether the curve soon bends the other way than at a `vertex`, either ahead of it or behind it.
fn bends_back(curve: &Curve, vertex: usize, is_ahead: bool, h: f64) -> bool {
    let mut walked = 0.0;
    let mut at = vertex;
    for _ in 0..WIDEST_SEARCH.min(curve.turns.len() / 3) {
        let next = if is_ahead { curve.after(at) } else { curve.before(at) };
        walked += curve.lengths[if is_ahead { at } else { next }];
        if walked > REACH * h || curve.is_an_end(next) {
            return false;
        } else if curve.turns[next] * curve.turns[vertex].signum() < -LEAST_BEND {
            return true;
        }
        at = next;
    }
    false
}

/// Whether each vertex is in a wrinkle: within about a cell, the curve bends one way, the other, and back.
pub fn find(curve: &Curve, h: f64) -> Vec<bool> {
    let mut wrinkles = Vec::new();
    for (j, turn) in curve.turns.iter().enumerate() {
        wrinkles.push(turn.abs() > LEAST_BEND && bends_back(curve, j, true, h) && bends_back(curve, j, false, h));
    }
    wrinkles
}
