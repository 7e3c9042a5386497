//! What a run shows and writes.

pub mod export;
pub mod picture;
pub mod quantity;
