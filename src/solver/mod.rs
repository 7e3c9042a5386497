//! The method: from a [`Simulation`](simulation::Simulation), through its `state` and its `step`, down to the terms in `fem`.

pub mod body;
pub mod checkpoint;
pub mod contact;
pub mod course;
pub mod fem;
pub mod linear;
pub mod matrix;
pub mod simulation;
pub mod state;
pub mod step;
#[cfg(test)]
pub mod tests;
pub mod warning;
