//! What a cut cell consists of: its parts, and the boundaries between them.

use super::rim::{COINCIDENT, Rim};
use crate::geometry::{Axis, CellSide, CellWeights, Footprint, GAUSS, Gauss, Piece, Point};

/// The region outside every membrane: the paper's side 1.
pub const OUTSIDE: usize = 0;
/// The inside of any obstacle. Its parts have no unknowns, and their polynomials are zero.
pub const SOLID: usize = usize::MAX;

/// The region that a membrane encloses: the paper's side 2.
pub fn inside_of(membrane: usize) -> usize {
    membrane + 1
}

/// One connected piece of a region within one cell, or in the published method all of the region's share of the cell.
/// Each part carries its own polynomials.
#[derive(Clone, Debug)]
pub struct Part {
    pub cell: usize,
    pub region: usize,
    /// `None` in an uncut cell. It may have no area; the ghost penalty then holds the part's unknowns.
    pub footprint: Option<Box<Footprint>>,
}

impl Part {
    pub fn is_solid(&self) -> bool {
        self.region == SOLID
    }

    pub fn weights(&self) -> &CellWeights {
        self.footprint.as_deref().map_or(&GAUSS.whole_cell, Footprint::weights)
    }

    pub fn weights_for<const P: usize>(&self, rule: &Gauss<P>) -> CellWeights<P> {
        self.footprint.as_ref().map_or(rule.whole_cell, |shape| rule.weights_beneath(shape.segments().iter().copied()))
    }

    pub fn area_fraction(&self) -> f64 {
        self.footprint.as_ref().map_or(1.0, |shape| shape.area().clamp(0.0, 1.0))
    }

    /// Its centre of area, or the cell's centre if it has next to no area.
    pub fn centre(&self) -> Point {
        let moment: Point = GAUSS.cell(self.weights()).map(|(local, weight)| weight * local).sum();
        if self.area_fraction() > 1e-9 { moment / self.area_fraction() } else { Point::repeat(0.5) }
    }

    pub fn contains(&self, local: Point) -> bool {
        self.footprint.as_ref().is_none_or(|shape| shape.contains(local))
    }

    pub fn rim(&self) -> &[[f64; 2]] {
        self.footprint.as_ref().map_or(&[Rim::WHOLE], |shape| &shape.rim.0)
    }

    /// The ranges of x or y over which it reaches one side of its cell.
    pub fn openings(&self, side: CellSide) -> impl Iterator<Item = [f64; 2]> + '_ {
        Rim::openings(self.rim(), side)
    }

    /// Whether it touches a part of the next cell along `axis`. A single point will do, unless it `is_barred` by a fibre.
    pub fn touches(&self, next: &Self, axis: Axis, is_barred: impl Fn(f64) -> bool) -> bool {
        let [before, after] = CellSide::meeting_across(axis);
        let is_open = |from: f64, to: f64| from <= to + COINCIDENT && (from + COINCIDENT < to || !is_barred(from));
        self.openings(before).any(|[a, b]| next.openings(after).any(|[c, d]| is_open(a.max(c), b.min(d))))
    }
}

/// All of one membrane, or a stretch of a fibre, that lies between two parts of a cell.
#[derive(Clone, Debug)]
pub struct Crossing {
    pub cell: usize,
    /// The fibres count on after the membranes.
    pub membrane: usize,
    /// The parts outside and inside a membrane, or right and left of a fibre. Round a fibre's tip they are the same part.
    pub parts: [usize; 2],
    pub pieces: Vec<Piece>,
    /// The length of all of the membrane that lies in the cell, in this crossing or another.
    pub length_in_cell: f64,
}

impl Crossing {
    pub fn divides(&self) -> bool {
        self.parts[0] != self.parts[1]
    }
}

/// All of one obstacle's boundary that one part wets.
#[derive(Clone, Debug)]
pub struct ObstacleBoundary {
    pub cell: usize,
    pub obstacle: usize,
    pub part: usize,
    pub pieces: Vec<Piece>,
}

/// A face between two neighbouring parts of one region.
#[derive(Clone, Copy, Debug)]
pub struct Face {
    pub axis: Axis,
    /// The parts before and after the face.
    pub parts: [usize; 2],
}
