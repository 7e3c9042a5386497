//! The grid, closed polygons, and exact integration on the cells that they cut.

mod contact;
mod cut_grid;
mod footprint;
mod grid;
mod mend;
mod pieces;
mod placement;
pub mod polygon;
mod proximity;
mod quadrature;
mod simd;
mod sketch;
mod sweep;
#[cfg(test)]
pub mod tests;

pub use contact::{Contact, find_crossing, find_overlap};
pub use cut_grid::{Crossing, CutGrid, GhostFace, OUTSIDE, ObstacleBoundary, Part, SOLID};
pub use footprint::Footprint;
pub use grid::{Axis, Ends, Grid};
pub use mend::{Flaw, Mended, Unmendable, is_simple, mend, without_repeats};
pub use pieces::Piece;
#[cfg(test)]
pub use placement::find_contact;
pub use placement::{find_contact_in, laps_in_view};
pub use proximity::{CellIndex, first_passage};
pub use quadrature::{CellWeights, FINE_GAUSS, GAUSS, GAUSS_4, GAUSS_7, Gauss};
pub use simd::{add_multiple, dot, vectorised};
pub use sketch::smoothed;

/// A position or a vector in the plane. The box's lower-left corner is the origin.
pub type Point = nalgebra::Vector2<f64>;
