//! What a snapshot looks like, apart from any window or file format. The window and the exports both draw this.

mod chart;
mod field;
mod frame;
mod gauge;
mod layers;
mod look;
mod mark;
mod measures;
mod numbers;
mod palette;
mod profile;
mod record;
mod sparsity;
mod spectrum;
mod streamlines;
#[cfg(test)]
mod tests;
mod tracers;

pub use chart::{Chart, Series, Stroke};
pub use field::{ColourRange, Field};
pub use frame::Frame;
pub use gauge::Gauge;
pub use layers::copies_in_view;
pub use look::{Layer, Look};
pub use mark::{Mark, Rgba, arrow, faded};
pub use measures::ShapeRecord;
pub use numbers::{figure, ticks};
pub use palette::{Palette, Theme};
pub use profile::profile_charts;
pub use record::{Plot, Record};
pub use sparsity::Sparsity;
pub use spectrum::spectrum_chart;
pub use tracers::Tracers;

pub const TEXT_FONT: &[u8] = include_bytes!("../../assets/fonts/Inter-Regular.otf");
pub const SYMBOL_FONT: &[u8] = include_bytes!("../../assets/fonts/DejaVuSans-Symbols.ttf");
