//! Ink: specks that the flow carries, and that do nothing to it.

use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::geometry::{Ends, Point};
use crate::solver::fem::{Flow, carry_particle};

/// A speck crosses at most this share of a cell in one move, unless that would take more moves than this.
const LONGEST_MOVE: f64 = 0.5;
const MOST_MOVES: f64 = 64.0;
/// A speck that strays out of the box by less than this share of a cell is put back, except through an open end.
const FARTHEST_STRAY: f64 = 0.05;
/// Fewer specks than this are not worth a thread.
const SPECKS_PER_TASK: usize = 256;

/// The specks of one blob or stroke, which share a colour.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Blob {
    pub specks: Vec<Point>,
}

impl Blob {
    /// Carries it through one step, in which the flow changes evenly. Specks that leave the box are dropped.
    pub fn advance(&mut self, [before, after]: [&Flow; 2], dt: f64, top_speed: f64) {
        let grid = after.cut.grid;
        let moves = (dt * top_speed / (LONGEST_MOVE * grid.h())).ceil().clamp(1.0, MOST_MOVES);
        // An obstacle that moves carries along any speck that strays into it. One that stands may be too thin for that.
        let standing = if Arc::ptr_eq(&before.cut.solids, &after.cut.solids) { Some(&*after.cut.solids) } else { None };
        let velocity = |at: Point, share: f64| before.velocity(at).lerp(&after.velocity(at), share);
        let moved = |&speck: &Point| {
            let at = grid.wrapped(carry_particle(speck, dt, moves, standing, velocity));
            let within = at.sup(&Point::zeros()).inf(&grid.size());
            let has_passed_an_end = grid.ends == Ends::Open && at.x != within.x;
            let has_left = has_passed_an_end || (at - within).norm() > FARTHEST_STRAY * grid.h();
            if has_left || !at.norm().is_finite() { None } else { Some(within) }
        };
        self.specks = self.specks.par_iter().with_min_len(SPECKS_PER_TASK).filter_map(moved).collect();
    }
}
