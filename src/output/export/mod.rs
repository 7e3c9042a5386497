//! Snapshots to files. Every file is written beside its place and then renamed, so none is ever half there.

mod contact_sheet;
mod raster;
mod rescue;
mod results;
mod svg;
mod svg_chart;
mod svg_stage;
mod tables;
#[cfg(test)]
mod tests;
mod timelapse;
mod vtk;
mod writing;

pub use contact_sheet::{Thumbnail, contact_sheet};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use raster::{MOST_GIF_FRAMES, encode_png, gif, png};
#[cfg(not(target_arch = "wasm32"))]
pub use rescue::rescue;
#[cfg(not(target_arch = "wasm32"))]
pub use results::CHECKPOINT_FILE;
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use results::{Existing, RESULT_FILES, Results, remove_results};
pub use svg_chart::charts_svg;
pub use svg_stage::{Figure, SIZES};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use tables::{Log, chart_table};
pub use timelapse::Timelapse;
pub use vtk::{fluid_patches, vtu};
pub use writing::{ExportError, make_room, remove_files, save, spare_inputs};
