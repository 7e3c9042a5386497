//! The readings and the charts that only the window shows.

mod gauge;
mod profile;
mod sparsity;
mod spectrum;

pub use gauge::Gauge;
pub use profile::profile_charts;
pub use sparsity::Sparsity;
pub use spectrum::spectrum_chart;
