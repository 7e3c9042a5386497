//! Ink: specks that the flow carries, and that do nothing to it.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::geometry::{Ends, Point};
use crate::solver::fem::Flow;

/// A speck crosses at most this share of a cell in one move, unless that would take more moves than this.
const LONGEST_MOVE: f64 = 0.5;
const MOST_MOVES: f64 = 64.0;

/// The specks of one blob or stroke, which share a colour.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Blob {
    pub specks: Vec<Point>,
}

/// Where a speck goes in a time `dt`, by the midpoint rule, while the flow changes evenly from one to the other.
fn carried(mut at: Point, [before, after]: [&Flow; 2], dt: f64, moves: f64) -> Point {
    // An obstacle that moves carries along any speck that strays into it. One that stands may be too thin for that.
    let solids = Some(&after.cut.solids).filter(|solids| std::sync::Arc::ptr_eq(solids, &before.cut.solids));
    let going = |from: Point, by: Point| solids.map_or(from + by, |solids| solids.stopped_short(from, from + by));
    let velocity = |at: Point, share: f64| before.velocity(at).lerp(&after.velocity(at), share / moves);
    for done in (0..moves as u32).map(f64::from) {
        let middle = going(at, 0.5 * dt / moves * velocity(at, done));
        at = going(at, dt / moves * velocity(middle, done + 0.5));
    }
    at
}

impl Blob {
    /// Carries it through one step. Specks that the flow takes out of the box are dropped.
    pub fn advance(&mut self, flows: [&Flow; 2], dt: f64, top_speed: f64) {
        let grid = flows[1].cut.grid;
        let moves = (dt * top_speed / (LONGEST_MOVE * grid.h())).ceil().clamp(1.0, MOST_MOVES);
        let moved = |&speck: &Point| {
            let at = grid.wrapped(carried(speck, flows, dt, moves));
            let within = at.sup(&Point::zeros()).inf(&grid.size());
            let has_left = (at - within).norm() > 0.05 * grid.h() || (grid.ends == Ends::Open && at.x != within.x);
            (!has_left && at.norm().is_finite()).then_some(within)
        };
        self.specks = self.specks.par_iter().with_min_len(256).filter_map(moved).collect();
    }
}
