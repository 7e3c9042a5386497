//! The rim of a cell, and the stretches of it through which a part meets the next cells.
//!
//! A place on the rim is its distance from the lower-left corner, counter-clockwise, from 0 to 4.

use crate::geometry::{CellSide, Point};

/// Two places this close, in cell widths, are the same place but for round-off.
pub const COINCIDENT: f64 = 1e-9;

/// The place on the rim that is nearest to a point of the cell.
pub fn place_of(local: Point) -> f64 {
    let sides =
        [(local.y, local.x), (1.0 - local.x, 1.0 + local.y), (1.0 - local.y, 3.0 - local.x), (local.x, 4.0 - local.y)];
    sides.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, place)| place)
}

/// Stretches of the rim, each from one place counter-clockwise to another, which may be past 4.
#[derive(Clone, Debug, Default)]
pub struct Rim(pub Vec<[f64; 2]>);

impl Rim {
    pub const WHOLE: [f64; 2] = [0.0, 4.0];

    /// Where these `stretches` lie on one side, as ranges of x or y. One that only touches the side has no length.
    pub fn openings(stretches: &[[f64; 2]], side: CellSide) -> impl Iterator<Item = [f64; 2]> + '_ {
        let corner = side as usize as f64;
        let laps = stretches.iter().flat_map(|&[from, to]| [-4.0, 0.0, 4.0].map(|lap| [from + lap, to + lap]));
        laps.filter(move |&[from, to]| from <= corner + 1.0 + COINCIDENT && to >= corner - COINCIDENT).map(
            move |ends| {
                let [from, to] = ends.map(|place| (place - corner).clamp(0.0, 1.0));
                if matches!(side, CellSide::Bottom | CellSide::Right) { [from, to] } else { [1.0 - to, 1.0 - from] }
            },
        )
    }

    /// How alike two sets of stretches are: the share of them that they have in common, less the distance between
    /// their middles, which decides only where they have nothing in common.
    pub fn likeness(first: &[[f64; 2]], second: &[[f64; 2]]) -> f64 {
        let (mut common, mut distance) = (0.0, 2.0f64);
        for (&[a, b], &[c, d]) in first.iter().flat_map(|first| second.iter().map(move |second| (first, second))) {
            common += [-4.0, 0.0, 4.0].map(|lap| (b.min(d + lap) - a.max(c + lap)).max(0.0)).iter().sum::<f64>();
            let apart = (0.5 * (a + b - c - d)).rem_euclid(4.0);
            distance = distance.min(apart).min(4.0 - apart);
        }
        let total: f64 = first.iter().chain(second).map(|[from, to]| to - from).sum();
        common / (total - common).max(COINCIDENT) - 1e-3 * distance
    }
}
