//! Carrying a weightless particle along with a flow, as ink and tracers are.

use crate::geometry::{Point, Solids};

/// Where a particle goes in a `time`, in a number of equal `moves` by the midpoint rule. It stops short of any `solids`.
/// `velocity` takes a place, and the share of the time that has passed.
pub fn carry_particle(
    mut at: Point,
    time: f64,
    moves: f64,
    solids: Option<&Solids>,
    velocity: impl Fn(Point, f64) -> Point,
) -> Point {
    let dt = time / moves;
    let going = |from: Point, by: Point| solids.map_or(from + by, |solids| solids.stopped_short(from, from + by));
    for done in (0..moves as u32).map(f64::from) {
        let middle = going(at, 0.5 * dt * velocity(at, done / moves));
        at = going(at, dt * velocity(middle, (done + 0.5) / moves));
    }
    at
}
