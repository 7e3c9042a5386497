//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::overrides::OverrideArguments;
use crate::base::input::limits;
use crate::library::study::Study;
use crate::library::study::bench::Case;
use crate::output::export::SIZES;
use crate::output::picture::{Field, Layer, Theme};
use crate::scene::Method;
use crate::scene::outline::{Background, YAxis};

/// An elastic membrane in a viscous fluid, solved with cut finite elements. With no command, opens the window.
#[derive(Debug, Parser)]
#[command(name = "membrane-lab", version, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Subcommands>,
    #[command(flatten)]
    pub window: WindowArguments,
}

#[derive(Debug, Subcommand)]
pub enum Subcommands {
    /// Simulate a scene with no window
    Run(Box<RunArguments>),
    /// Run a scene with every combination of some settings
    Sweep(Box<SweepArguments>),
    /// Show what is read from an outline file, and run nothing
    Outline(OutlineArguments),
    /// Repeat one of the paper's experiments, or a classic flow
    Study(StudyArguments),
    /// Time 50 steps of the default method
    Bench(BenchArguments),
    /// List every parameter with its default, range and meaning
    Parameters {
        /// Print the list as JSON
        #[arg(long)]
        json: bool,
    },
    /// List the built-in scenes
    Presets,
    /// Print the script that completes this program's arguments in a shell
    Completions {
        /// The shell that will load it
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Debug, Args)]
pub struct WindowArguments {
    /// A preset's name, a scene file, an outline file, a checkpoint or a shared link
    pub scene: Option<PathBuf>,
    /// Start a lesson, by name or from a file
    #[arg(long, value_name = "NAME")]
    pub lesson: Option<PathBuf>,
    /// Colours of the window [default: as last time]
    #[arg(long)]
    pub theme: Option<Theme>,
    /// The field to show first
    #[arg(long)]
    pub field: Option<Field>,
    /// The layers to show first, separated by commas
    #[arg(long, value_delimiter = ',')]
    pub layers: Option<Vec<Layer>>,
    /// The window's size [default: as last time]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = window_size)]
    pub window_size: Option<[u32; 2]>,
    /// Save a picture of the whole window, and quit
    #[arg(long, value_name = "FILE.png")]
    pub screenshot: Option<PathBuf>,
    /// Pause, or take the screenshot, at this simulated time
    #[arg(long, value_name = "T", value_parser = time, allow_hyphen_values = true)]
    pub until: Option<f64>,
    /// Print the time that drawing takes, every ten seconds
    #[arg(long)]
    pub frame_times: bool,
    /// Replace the screenshot if it exists
    #[arg(long)]
    pub overwrite: bool,
    #[command(flatten)]
    pub overrides: OverrideArguments,
}

#[derive(Debug, Args)]
pub struct RunArguments {
    /// A preset's name, a scene file, an outline file or a checkpoint
    pub scene: PathBuf,
    /// Take this many steps [default: 100]
    #[arg(long, value_name = "N", conflicts_with = "until", allow_hyphen_values = true)]
    pub steps: Option<u64>,
    /// Run to this simulated time
    #[arg(long, value_name = "T", value_parser = time, allow_hyphen_values = true)]
    pub until: Option<f64>,
    /// Write the history, the fields, the scene and a checkpoint into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Write the fields, and a frame of the GIF, every K steps [default: about 20 fields and 150 frames a run]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..))]
    pub every: Option<u64>,
    /// Write the last step's system matrix, in Matrix Market form
    #[arg(long, value_name = "FILE.mtx")]
    pub matrix: Option<PathBuf>,
    /// Print the summary as JSON
    #[arg(long)]
    pub json: bool,
    /// Replace earlier results
    #[arg(long)]
    pub overwrite: bool,
    #[command(flatten)]
    pub overrides: OverrideArguments,
    #[command(flatten)]
    pub pictures: PictureArguments,
}

#[derive(Debug, Args)]
pub struct SweepArguments {
    /// A preset's name, a scene file, an outline file or a checkpoint
    pub scene: PathBuf,
    /// A parameter's key, such as kappa or membrane.2.tether, and its values; give this once for each setting to vary
    #[arg(long, value_name = "KEY=V1,V2,...", required = true)]
    pub vary: Vec<String>,
    /// Take this many steps in each case [default: 100]
    #[arg(long, value_name = "N", conflicts_with = "until", allow_hyphen_values = true)]
    pub steps: Option<u64>,
    /// Run each case to this simulated time
    #[arg(long, value_name = "T", value_parser = time, allow_hyphen_values = true)]
    pub until: Option<f64>,
    /// Write the table, the plots and the final shapes into this folder; the same sweep carries on in it
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Start afresh, replacing earlier results
    #[arg(long)]
    pub overwrite: bool,
    #[command(flatten)]
    pub overrides: OverrideArguments,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Pictures")]
pub struct PictureArguments {
    /// Save the last state, with its colour bar
    #[arg(long, value_name = "FILE")]
    pub png: Option<PathBuf>,
    /// Save the last state's layers as a drawing
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Save an animation of the run
    #[arg(long, value_name = "FILE")]
    pub gif: Option<PathBuf>,
    /// Save every plot that applies as SVG
    #[arg(long, value_name = "FILE")]
    pub plots: Option<PathBuf>,
    /// Height of the PNG and the GIF [default: 700, or less for a long box]
    #[arg(long, value_name = "PIXELS")]
    #[arg(value_parser = clap::value_parser!(u32).range(i64::from(*SIZES.start())..=i64::from(*SIZES.end())))]
    pub size: Option<u32>,
    /// Draw only the box, with bolder lines and no heading or colour bar, as for a thumbnail
    #[arg(long)]
    pub bare: bool,
    /// The field that colours the box [default: pressure; in a channel speed, or with convection vorticity]
    #[arg(long)]
    pub field: Option<Field>,
    /// Separated by commas [default: membrane,start,arrows; in a channel membrane,tracers; in the SVG, membrane,grid,cut-cells]
    #[arg(long, value_delimiter = ',')]
    pub layers: Option<Vec<Layer>>,
    /// Colours of the pictures
    #[arg(long, default_value = "light")]
    pub theme: Theme,
}

#[derive(Debug, Args)]
pub struct OutlineArguments {
    /// A table, JSON, an SVG drawing, a PNG or TIFF mask, ImageJ selections or an airfoil
    pub file: PathBuf,
    /// Scale and centre the loops into the unit box
    #[arg(long)]
    pub fit: bool,
    /// Which way y runs in the file [default: as its format says, or up]
    #[arg(long, value_name = "WAY", ignore_case = true)]
    pub y_axis: Option<YAxis>,
    /// Take only the Kth loop, counted from 1
    #[arg(long = "loop", value_name = "K", allow_hyphen_values = true)]
    pub loop_number: Option<usize>,
    /// A mask's background: black, white, transparent, a grey value or '#rrggbb' [default: judged from the picture]
    #[arg(long, value_name = "COLOUR")]
    pub background: Option<Background>,
    /// Print the points and the notes as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct StudyArguments {
    pub study: Study,
    /// Grid sizes, separated by commas [default: the paper's]
    #[arg(long, value_delimiter = ',', value_parser = grid)]
    pub grids: Vec<usize>,
    /// The method to study
    #[arg(long, default_value = "published")]
    pub method: Method,
    /// Write the table, the JSON and SVG plots into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,
    /// Replace earlier results
    #[arg(long)]
    pub overwrite: bool,
}

#[derive(Debug, Args)]
pub struct BenchArguments {
    /// Cells across the height
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = grid)]
    pub grid: usize,
    /// What to time
    #[arg(long, default_value = "ellipse")]
    pub case: Case,
    /// Print the timings as JSON
    #[arg(long)]
    pub json: bool,
}

fn grid(text: &str) -> Result<usize, String> {
    let (low, high) = limits::GRID.into_inner();
    text.trim()
        .parse()
        .ok()
        .filter(|n| limits::GRID.contains(n))
        .ok_or(format!("a grid must be a whole number from {low} to {high}"))
}

fn time(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|time: &f64| time.is_finite() && *time >= 0.0)
        .ok_or("a time must be a finite number, 0 or more")
}

fn window_size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |text: &str| text.parse().ok().filter(|side| (200..=8192).contains(side));
    let size = text.split_once(['x', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or("give two sizes from 200 to 8192, as in 1280x800")
}
