//! An elastic membrane in a box of viscous fluid, solved with the cut finite element method of Dunn, Lui and Sarkis.
//!
//! Get a [`Scene`] from a preset, a file or a [`SceneBuilder`], and run it as a [`Simulation`]. Turn off the default
//! `gui` feature to build without the window.
//!
//! ```
//! use membrane_lab::{Ends, Scene, Setting, Shape, Simulation, WallFlow};
//!
//! let scene = Scene::builder()
//!     .set(Setting::BoxSize([2.0, 1.0]))
//!     .set(Setting::Ends(Ends::Periodic))
//!     .set(Setting::Walls(WallFlow::Poiseuille, 1.0))
//!     .set(Setting::Grid(12))
//!     .membrane(Shape::circle([0.5, 0.5], 0.2).kappa(5.0))
//!     .obstacle(Shape::circle([1.4, 0.0], 0.3))
//!     .build()?;
//! let mut simulation = Simulation::new(&scene)?;
//! simulation.run_until(0.1)?;
//! simulation.set(Setting::Kappa(1.0))?;
//! simulation.run_until(0.2)?;
//!
//! let summary = simulation.summary();
//! assert!(summary.membranes[0].centroid[0] > 0.5 && summary.obstacles[0].force[0] > 0.0);
//! assert!(simulation.sample([1.4, 0.6])?.velocity[0] > 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod base;
#[cfg(not(target_arch = "wasm32"))]
mod cli;
mod geometry;
mod library;
mod output;
mod scene;
mod solver;
#[cfg(feature = "gui")]
mod window;

pub use base::input::SceneError;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub use cli::main as command_line;
pub use geometry::Ends;
pub use library::commands::{OutlineLoops, read_outline, study, sweep};
pub use library::{
    BodyNumber, EdgeTraction, HistoryTable, ParameterInfo, ParameterValue, Patch, PictureStyle, Pictures, PointSample,
    ResultsFolder, RunHistory, SceneBuilder, Setting, Shape, parameters,
};
pub use output::picture::{Field, Layer, Theme};
pub use output::quantity::{FibreSummary, MembraneSummary, ObstacleSummary, ProbeSummary, Summary};
pub use scene::{Method, Order, Scene, Scheme, WallFlow};
pub use solver::course::Length;
pub use solver::simulation::Simulation;
pub use solver::step::{Status, Stop};
