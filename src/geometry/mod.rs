//! The grid, closed polygons, and exact integration on the cells that they cut.

mod contact;
mod cut_grid;
mod footprint;
mod grid;
mod pieces;
pub mod polygon;
mod quadrature;
mod simd;
mod sketch;
#[cfg(test)]
pub mod tests;

pub use contact::{Contact, find_contact};
pub use cut_grid::{Crossing, CutGrid, GhostFace, OUTSIDE, Part};
pub use footprint::Footprint;
pub use grid::{Axis, Grid};
pub use pieces::Piece;
pub use quadrature::{CellWeights, FINE_GAUSS, GAUSS, Gauss};
pub use simd::{add_multiple, dot, vectorised};
pub use sketch::close_stroke;

/// A position or a vector in the plane. The box is the unit square.
pub type Point = nalgebra::Vector2<f64>;
