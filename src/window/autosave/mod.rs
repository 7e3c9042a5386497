//! Work that outlives the window. Each window has a folder of its own, which it keeps locked.
//!
//! A state is written once, as a checkpoint named for its moment. An index names the states, and holds all the rest.
//! The index before it stays too, so a save that is cut short or damaged leaves the one before.

mod folders;
mod index;
mod saver;
#[cfg(test)]
mod tests;

pub use folders::{Earlier, earlier_work};
pub use saver::{Extent, Saver};
