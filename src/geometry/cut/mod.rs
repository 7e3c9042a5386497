//! Cutting the grid into parts by polygons, and exact quadrature on those parts.

pub mod components;
pub mod cut_grid;
pub mod cutting;
pub mod footprint;
pub mod part;
pub mod pieces;
pub mod quadrature;
pub mod rim;
pub mod slits;
pub mod solids;
pub mod sweep;
