//! A reader for each format of outline file.

pub mod archive;
pub mod json;
pub mod mask;
pub mod roi;
pub mod springs;
pub mod svg;
pub mod table;
