//! The charts of the window: which are on, drawing one, and measuring with it.

mod chart;
pub mod instrument;
pub mod plots;
