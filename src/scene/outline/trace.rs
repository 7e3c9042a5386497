//! What a reader finds in a file, before anything is chosen, mended or moved.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::background::Background;
use crate::base::input::{SceneError, limits};
use crate::geometry::{Point, polygon};

/// Which way y runs in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum YAxis {
    /// As in a plot
    Up,
    /// As in an image
    Down,
}

/// What a loop is to the others of its file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Role {
    #[default]
    Shape,
    /// One of the loops of a shape with holes, which is never a frame.
    Part,
    /// A rectangle that fills the page under everything else. It is a shape only if the drawing has no other.
    Paper,
    /// An area that was marked out by hand, perhaps round the shapes.
    Region,
    /// A loop that is taken only if the user picks it. The words say what it is.
    SetAside(&'static str),
}

impl Role {
    pub fn reason(self) -> Option<&'static str> {
        if let Self::SetAside(reason) = self { Some(reason) } else { None }
    }
}

/// One loop, in the file's own coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TracedLoop {
    pub points: Vec<Point>,
    /// The line of each point. Empty if the format has no lines.
    pub lines: Vec<usize>,
    pub role: Role,
    /// Joined paths, run-length masks, VIA's basic shapes, QuPath's child objects and dim objects are numbered after
    /// the other loops. Saved scenes pick loops by number, so this order must stay.
    pub is_numbered_last: bool,
}

impl From<Vec<Point>> for TracedLoop {
    fn from(points: Vec<Point>) -> Self {
        Self { points, ..Self::default() }
    }
}

impl TracedLoop {
    pub fn on_line(points: Vec<Point>, line: usize) -> Self {
        Self { lines: vec![line; points.len()], ..points.into() }
    }

    /// The index of the nearer end of the edge that passes closest to `at`.
    pub fn point_near(&self, at: Point) -> usize {
        let mut nearest = (f64::INFINITY, 0);
        for (j, edge) in polygon::edges(&self.points).enumerate() {
            let (distance, t) = polygon::distance_to_edge(edge, at);
            if distance < nearest.0 {
                nearest = (distance, (j + usize::from(t > 0.5)) % self.points.len());
            }
        }
        nearest.1
    }

    /// A place as the file would write it: whole numbers as they are, others to about four digits of the loop's size.
    pub fn coordinates(&self, at: Point) -> String {
        let is_whole = at.iter().all(|value| value.fract() == 0.0);
        let decimals = if is_whole { 0.0 } else { (4.0 - polygon::size(&self.points).log10().ceil()).clamp(1.0, 20.0) };
        format!("({:.2$}, {:.2$})", at.x, at.y, decimals as usize)
    }
}

/// The loops of a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outline {
    pub loops: Vec<TracedLoop>,
    /// What was assumed or left out in reading.
    pub notes: Vec<String>,
    /// Which way y runs, if the format says.
    pub y_axis: Option<YAxis>,
    /// The lowest and highest corner of the drawing's page or of the picture.
    pub page: Option<(Point, Point)>,
    /// For a mask, the colour that was taken for the background, and then others that could be.
    pub backgrounds: Vec<Background>,
    /// For a picture that was taken for a saved plot, the colour round its panel.
    pub margin: Option<Background>,
    /// For labels that are shown with 0 as white, the indices of the loops from the darkest to the lightest.
    pub loops_by_shade: Vec<usize>,
    pub file: Option<PathBuf>,
}

pub fn check_point_count(count: usize) -> Result<(), SceneError> {
    match count {
        0..=limits::FILE_POINTS => Ok(()),
        _ => Err(SceneError::new(format!("has more points than the limit of {}", limits::FILE_POINTS))),
    }
}

pub fn too_deep() -> SceneError {
    SceneError::new(format!("is nested deeper than the limit of {} levels", limits::NESTING))
}

/// The start of some of the user's text, for a message.
pub fn excerpt(text: &str) -> String {
    text.chars().filter(|c| !c.is_control()).take(40).collect()
}
