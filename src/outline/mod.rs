//! Outline files: reading the loops of any format, and making them into polygons for a scene.

mod archive;
mod background;
mod curves;
mod findings;
mod frames;
mod json;
mod mask;
mod mending;
mod read;
mod roi;
mod segments;
mod shapes;
mod springs;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod trace;
mod versions;

pub use background::Background;
pub use mending::close_stroke;
pub use shapes::{Choices, FITTED_SPAN, Shapes};
pub use trace::{Outline, YAxis};
pub use versions::as_version_1;
