//! What a snapshot looks like, apart from any window or file format. The window and the exports both draw this.

mod field;
mod frame;
mod layers;
mod look;
mod mark;
mod numbers;
mod palette;
mod plots;
mod streamlines;
#[cfg(test)]
mod tests;
mod tracers;

pub use field::{ColourRange, Field};
pub use frame::Frame;
pub use layers::copies_in_view;
pub use look::{Layer, Look};
pub use mark::{Mark, Rgba, arrow, faded};
pub use numbers::{figure, ticks};
pub use palette::{Palette, Theme};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use plots::chart::{Chart, Series, Stroke};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use plots::plot::{PLOTS, Plot};
pub use plots::record::Record;
pub use tracers::Tracers;

pub const TEXT_FONT: &[u8] = include_bytes!("../../../assets/fonts/Inter-Regular.otf");
pub const SYMBOL_FONT: &[u8] = include_bytes!("../../../assets/fonts/DejaVuSans-Symbols.ttf");
