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
// Parts of the solver, such as the pointer's forces, have no caller but the window.
// Others have none but the command line, which a browser lacks.
#![cfg_attr(any(not(feature = "gui"), target_arch = "wasm32"), allow(dead_code, unused_imports))]

#[cfg(feature = "gui")]
mod app;
mod autosave;
mod body;
mod checkpoint;
#[cfg(not(target_arch = "wasm32"))]
mod cli;
mod contact;
mod course;
mod disk;
mod experiment;
mod export;
mod fem;
mod formula;
mod geometry;
mod input;
mod lesson;
mod library;
mod linear;
mod link;
mod outline;
mod overrides;
#[cfg(all(target_arch = "wasm32", feature = "gui"))]
mod page;
mod picture;
mod scene;
#[cfg(not(target_arch = "wasm32"))]
mod signals;
mod simulation;
mod source;
mod study;
mod sweep;
mod view;
mod warning;
mod worker;

#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub use cli::main as command_line;
pub use course::Length;
pub use geometry::Ends;
pub use input::SceneError;
pub use library::{
    BodyNumber, EdgeTraction, HistoryTable, OutlineLoops, ParameterInfo, ParameterValue, Patch, PictureStyle, Pictures,
    PointSample, ResultsFolder, RunHistory, SceneBuilder, Setting, Shape, parameters, read_outline, study, sweep,
};
pub use picture::{Field, Layer, Theme};
pub use scene::{Method, Order, Scene, Scheme, WallFlow};
pub use simulation::{FibreSummary, MembraneSummary, ObstacleSummary, ProbeSummary, Simulation, Status, Stop, Summary};
