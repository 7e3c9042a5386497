//! The grid, polygons and polylines, and exact integration on the cells that they cut.

mod contact;
mod cut;
mod disjoint_sets;
mod footing;
mod grid;
mod mend;
mod placement;
pub mod polygon;
pub mod polyline;
mod proximity;
mod simd;
mod sketch;
#[cfg(test)]
pub mod tests;
mod union;

pub use contact::{Contact, find_crossing, find_overlap, find_overlap_among};
pub use cut::cut_grid::{CutGrid, CutRules};
pub use cut::footprint::Footprint;
pub use cut::part::{Crossing, Face, OUTSIDE, ObstacleBoundary, Part, SOLID};
pub use cut::pieces::Piece;
pub use cut::quadrature::{CellWeights, FINE_GAUSS, GAUSS, GAUSS_4, GAUSS_7, Gauss};
pub use cut::solids::{Gap, Solids};
pub use disjoint_sets::DisjointSets;
pub use footing::{Footing, SEATING_REACH, nearest_footing, seat_ends, trimmed_to_the_fluid, without_held_ends};
pub use grid::{Axis, CellSide, Ends, Grid};
pub use mend::{Flaw, Mended, Unmendable, is_simple, mend, without_repeats};
pub use placement::{MOST_LAPS, find_contact_among, find_contact_in, find_contact_of_obstacle, laps_in_view};
pub use proximity::{CellIndex, first_passage};
pub use simd::{add_multiple, dot, vectorised};
pub use sketch::smoothed;
#[cfg(test)]
pub use tests::find_contact;

/// A position or a vector in the plane. The box's lower-left corner is the origin.
pub type Point = nalgebra::Vector2<f64>;
/// How a rigid body has moved, or its rate: to the right, upward, and counter-clockwise in radians.
pub type Pose = nalgebra::Vector3<f64>;
