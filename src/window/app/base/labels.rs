//! The names and tooltips that more than one feature shows.

use crate::base::input::spelling::counted;
use crate::geometry::{OUTSIDE, SOLID};
use crate::library::study::Study;
use crate::output::picture::figure;
use crate::scene::Method;
use crate::solver::state::Snapshot;
use crate::window::autosave::Earlier;
use crate::window::view::Tool;

/// A value, its label and its tooltip.
pub type Choice<T> = (T, &'static str, &'static str);

/// In the order of their keys, from 1.
pub const TOOLS: [Choice<Tool>; 9] = [
    (
        Tool::Grab,
        "Grab",
        "Drag a body to pull it through the fluid, or elsewhere to pan. Click a fibre's end to hold or free it.",
    ),
    (Tool::Stir, "Stir", "Drag through the fluid to stir it."),
    (
        Tool::Draw,
        "Draw",
        "Draw a loop for a membrane, or an open stroke for a fibre. Click a fibre's end to hold or free it.",
    ),
    (Tool::Arrange, "Arrange", "Click a thing to select it, and drag to move it. Click free fluid to add a membrane."),
    (Tool::Profile, "Profile", "Drag a line across the box to plot pressure and velocity along it."),
    (Tool::Cell, "Cell", "Click a cut cell to see its parts, nodes and ghost faces."),
    (Tool::Obstacle, "Obstacle", "Click to add a round obstacle, or draw one. Drag an obstacle to move it."),
    (Tool::Probe, "Probe", "Click to add a probe, which plots the flow there. Drag a probe to move it."),
    (Tool::Ink, "Ink", "Click for a blob of ink, or paint a stroke. The flow carries it. The Edit menu wipes it away."),
];

pub const METHODS: [Choice<Method>; 4] = [
    (
        Method::Conservative,
        "Cut cells, conservative",
        "Keeps the area, rests when it should, and redoes a step that goes wrong.",
    ),
    (Method::Published, "Cut cells, as published", "The paper's method exactly, flaws included."),
    (
        Method::Peskin,
        "Peskin's kernel",
        "The classical method. It cuts no cells, and spreads the force over four. It is simpler, and its explicit step is cheaper.",
    ),
    (
        Method::Uncut,
        "Uncut finite elements",
        "Boffi and Gastaldi's method. It cuts no cells, and puts the force at a point. It is simpler, and its explicit step is cheaper.",
    ),
];

pub const STUDIES: [Choice<Study>; 6] = [
    (Study::Couplings, "Four methods", "The error of the cut and the classical methods, by grid and by time taken."),
    (Study::Convergence, "Convergence in space", "Errors against a known solution as the grid is refined."),
    (Study::Energy, "Energy of both schemes", "The ellipse and the heart, explicit and semi-implicit."),
    (
        Study::Area,
        "Area drift",
        "How much area is lost or gained, by grid and time step. The finest grid takes minutes.",
    ),
    (Study::Time, "Convergence in time", "How velocity, traction and position change as the step is halved."),
    (Study::Stability, "Stability map", "Real runs over κ and Δt, beside the predicted limit."),
];

/// A key with this system's command key, such as "Ctrl Z" or "Cmd Z".
pub fn chord(keys: &str) -> String {
    format!("{} {keys}", if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" })
}

/// A scene's title, fit for one line.
pub fn short_title(title: &str) -> String {
    let title: String = title.chars().filter(|c| !c.is_control()).take(60).collect();
    if title.is_empty() { "Untitled scene".to_owned() } else { title }
}

/// Such as "Heart at t = 0.4, with 3 changes, from 2 hours ago".
pub fn describe_work(earlier: &Earlier) -> String {
    let age = match earlier.saved.elapsed().unwrap_or_default().as_secs() / 60 {
        0 => "a moment".to_owned(),
        minutes @ 1..120 => counted(minutes, "minute"),
        minutes @ 120..2880 => counted(minutes / 60, "hour"),
        minutes => counted(minutes / 1440, "day"),
    };
    let changes = if earlier.actions > 0 {
        format!(", with {}", counted(earlier.actions as u64, "change"))
    } else {
        String::new()
    };
    format!("{} at t = {}{changes}, from {age} ago", short_title(&earlier.title), figure(earlier.time, 3))
}

pub fn region_name(region: usize, state: &Snapshot) -> String {
    match region {
        SOLID => "in an obstacle".to_owned(),
        OUTSIDE if state.flow.cut.crossings.is_empty() || state.bodies.membranes().is_empty() => "fluid".to_owned(),
        OUTSIDE => "outside".to_owned(),
        _ if state.bodies.membranes().len() == 1 => "inside".to_owned(),
        _ => format!("inside {}", u64::from(state.bodies.membranes()[region - 1].id) + 1),
    }
}

/// What the window can save.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Scene,
    Checkpoint,
    Results,
    Picture,
    Drawing,
    Plots,
    /// One plot's numbers.
    PlotTable,
    PlotDrawing,
    Animation,
    Study,
}

impl Output {
    /// Its title, its tooltip, and the end of its usual name. One with no dot is a folder.
    pub fn description(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Scene => {
                ("Save scene", "The shapes, with the settings on the screen. The scene starts from rest.", ".toml")
            }
            Self::Checkpoint => {
                ("Save checkpoint", "The whole state, flow included, to carry on from later.", ".checkpoint")
            }
            Self::Results => (
                "Export data",
                "A folder of CSV tables and VTU fields for ParaView, from the steps that the timeline holds.",
                "-results",
            ),
            Self::Picture => ("Export PNG", "The stage with its colour bar.", ".png"),
            Self::Drawing => {
                ("Export SVG of the stage", "The membranes and the layers that are on, as a vector drawing.", ".svg")
            }
            Self::Plots => ("Export SVG of the plots", "The plots that are on, as a vector drawing.", "-plots.svg"),
            Self::PlotTable => ("Save plot as CSV", "Every point of the plot, for a spreadsheet.", ".csv"),
            Self::PlotDrawing => ("Save plot as SVG", "The plot as it is shown, as a vector drawing.", ".svg"),
            Self::Animation => ("Export GIF", "A stretch of the timeline as an animation.", ".gif"),
            Self::Study => ("Save study", "The table, JSON and SVG plots, into a folder.", "-study"),
        }
    }

    /// What it makes of two compared runs.
    pub fn of_both_runs(self) -> Option<&'static str> {
        match self {
            Self::Scene | Self::Checkpoint => Some("Each run gets a file, with -A or -B added to this name."),
            Self::Results => Some("Each run gets a folder within this one, A or B."),
            Self::Study => None,
            _ => Some("It shows both runs."),
        }
    }

    pub fn extension(self) -> Option<&'static str> {
        Some(self.description().2.rsplit_once('.')?.1)
    }
}
