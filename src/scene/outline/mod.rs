//! Outline files: reading the loops and open paths of any format, and making them into shapes for a scene.

mod background;
mod curves;
mod findings;
mod formats;
mod frames;
mod mending;
mod paths;
mod read;
mod segments;
mod shapes;
#[cfg(test)]
mod tests;
mod trace;

pub use background::Background;
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use mending::close_stroke;
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use paths::{OpenPaths, has_its_ends_apart, smoothed_stroke};
pub use read::has_extension;
pub use shapes::{Choices, FITTED_SPAN, Reading, Shapes};
pub use trace::{Outline, Role, YAxis};
