//! The open paths of an outline file, which can become fibres.

use super::trace::YAxis;
use crate::geometry::{Point, polygon, polyline};

/// A list of points, or a stroke, is open if its ends are at least this share of its length apart.
const OPEN_GAP: f64 = 0.3;
/// A stroke is smoothed at this many points, in so many passes.
const STROKE_SAMPLES: usize = 61;
const SMOOTHING_PASSES: usize = 6;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct OpenPaths {
    /// In the file's own coordinates.
    pub paths: Vec<Vec<Point>>,
    pub notes: Vec<String>,
    /// Which way y runs, if the format says.
    pub y_axis: Option<YAxis>,
    /// The lowest and highest corner of the drawing's page.
    pub page: Option<(Point, Point)>,
}

pub fn has_its_ends_apart(points: &[Point]) -> bool {
    points.len() > 1 && (points[points.len() - 1] - points[0]).norm() > OPEN_GAP * polyline::length(points)
}

/// A hand-drawn stroke without its tremor. Its ends stay where they are.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn smoothed_stroke(stroke: &[Point]) -> Vec<Point> {
    let mut points = polyline::resample(stroke, STROKE_SAMPLES);
    for _ in 0..SMOOTHING_PASSES {
        let blurred: Vec<Point> = points.windows(3).map(|three| (three[0] + 2.0 * three[1] + three[2]) / 4.0).collect();
        points[1..=blurred.len()].copy_from_slice(&blurred);
    }
    points
}

impl OpenPaths {
    /// With y running up. Unless `y_axis` says which way it runs in the file, the format does.
    pub fn upright(&self, y_axis: Option<YAxis>) -> Vec<Vec<Point>> {
        let (low, high) = self.page.unwrap_or_else(|| polygon::bounds(&self.paths.concat()));
        // Paths are mirrored about the middle of their page, or of the unit box if they lie in that, or else of their bounds.
        let twice_middle = if self.page.is_none() && low.y >= 0.0 && high.y <= 1.0 { 1.0 } else { low.y + high.y };
        let is_flipped = y_axis.or(self.y_axis) == Some(YAxis::Down);
        let upright = |point: &Point| if is_flipped { Point::new(point.x, twice_middle - point.y) } else { *point };
        self.paths.iter().map(|path| path.iter().map(upright).collect()).collect()
    }
}
