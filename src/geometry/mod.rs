//! The grid, polygons and polylines, and exact integration on the cells that they cut.

mod components;
mod contact;
mod cut_grid;
mod cutting;
mod disjoint_sets;
mod footing;
mod footprint;
mod grid;
mod mend;
mod part;
mod pieces;
mod placement;
pub mod polygon;
pub mod polyline;
mod proximity;
mod quadrature;
mod rim;
mod simd;
mod sketch;
mod slits;
mod solids;
mod sweep;
#[cfg(test)]
pub mod tests;
mod union;

pub use contact::{Contact, find_crossing, find_overlap, find_overlap_among};
pub use cut_grid::{CutGrid, CutRules};
pub use disjoint_sets::DisjointSets;
pub use footing::{Footing, SEATING_REACH, nearest_footing, seat_ends, trimmed_to_the_fluid, without_held_ends};
pub use footprint::Footprint;
pub use grid::{Axis, Ends, Grid};
pub use mend::{Flaw, Mended, Unmendable, is_simple, mend, without_repeats};
pub use part::{Crossing, Face, OUTSIDE, ObstacleBoundary, Part, SOLID};
pub use pieces::Piece;
#[cfg(test)]
pub use placement::find_contact;
pub use placement::{MOST_LAPS, find_contact_among, find_contact_in, find_contact_of_obstacle, laps_in_view};
pub use proximity::{CellIndex, first_passage};
pub use quadrature::{CellWeights, FINE_GAUSS, GAUSS, GAUSS_4, GAUSS_7, Gauss};
pub use rim::CellSide;
pub use simd::{add_multiple, dot, vectorised};
pub use sketch::smoothed;
pub use solids::{Gap, Solids};

/// A position or a vector in the plane. The box's lower-left corner is the origin.
pub type Point = nalgebra::Vector2<f64>;
/// How a rigid body has moved, or its rate: to the right, upward, and counter-clockwise in radians.
pub type Pose = nalgebra::Vector3<f64>;
