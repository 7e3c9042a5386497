//! Mending a loop, and saying what was done or why it cannot be, in the file's own terms.

use super::trace::TracedLoop;
use crate::base::input::{SceneError, limits};
use crate::geometry::{Flaw, Mended, Point, Unmendable, mend, polygon, smoothed};

/// Mending may change this share of a loop's area.
pub const ALLOWANCE: f64 = 0.02;
/// A hand-drawn stroke may lose this larger share, because a hand overshoots and the user can see and undo the result.
const HAND_ALLOWANCE: f64 = 0.2;
/// A stroke is blurred over this share of its length.
const HAND_TREMOR: f64 = 0.009;

const WORDS: [(Flaw, &str, &str, &str); 5] = [
    (Flaw::Spur, "took out", "a spur", "spurs"),
    (Flaw::Overshoot, "cut off", "an overshoot", "overshoots"),
    (Flaw::SmallLoop, "untied", "a small loop", "small loops"),
    (Flaw::Neck, "widened", "a neck of no width", "necks of no width"),
    (Flaw::ClosedGap, "opened", "a gap of no width", "gaps of no width"),
];

impl TracedLoop {
    /// As in "(40, 20) on line 3".
    fn place(&self, at: Point) -> String {
        let index = self.point_near(at);
        match self.lines.get(index) {
            Some(line) => format!("{} on line {line}", self.coordinates(at)),
            None => format!("{} near point {}", self.coordinates(at), index + 1),
        }
    }

    /// The axis along which the points never turn back.
    fn sorted_by(&self) -> Option<&'static str> {
        let is_sorted = |axis: usize| {
            let values = || self.points.iter().map(|point| point[axis]);
            self.points.len() > 4 && (values().is_sorted() || values().rev().is_sorted())
        };
        [(0, "x"), (1, "y")].into_iter().find(|&(axis, _)| is_sorted(axis)).map(|(_, name)| name)
    }

    /// `subject` starts the sentence, as "the outline" does.
    pub(super) fn refusal(&self, why: Unmendable, subject: &str) -> SceneError {
        let (index, problem) = match (why, self.sorted_by()) {
            (Unmendable::NoArea, _) => (0, format!("{subject} encloses no area")),
            (_, Some(axis)) => {
                (0, format!("the points of {subject} are sorted by {axis}; list them in order along it"))
            }
            (Unmendable::CrossesItself { at }, None) => {
                let index = self.point_near(at);
                let near = if self.lines.is_empty() { format!(", near point {}", index + 1) } else { String::new() };
                let (at, percent) = (self.coordinates(at), 100.0 * ALLOWANCE);
                (
                    index,
                    format!(
                        "{subject} crosses itself at {at}{near}, and cannot be mended within {percent}% of its area"
                    ),
                )
            }
        };
        SceneError { line: self.lines.get(index).copied(), ..SceneError::new(problem) }
    }

    /// What was mended, as the rest of a sentence.
    pub(super) fn report(&self, mended: &Mended) -> Option<String> {
        let mut deeds = Vec::new();
        for (flaw, verb, one, several) in WORDS {
            let mut places = mended.repairs.iter().filter(|repair| repair.0 == flaw).map(|repair| repair.1);
            let Some(first) = places.next() else { continue };
            deeds.push(match places.count() {
                0 => format!("{verb} {one} at {}", self.place(first)),
                more => format!("{verb} {} {several}, the first at {}", more + 1, self.place(first)),
            });
        }
        (!deeds.is_empty()).then(|| deeds.join("; "))
    }

    /// Whether the way from the last point back to the first is far longer than any step between them.
    pub(super) fn seems_open(&self) -> bool {
        let steps = self.points.windows(2).map(|pair| (pair[1] - pair[0]).norm());
        let gap = (self.points[0] - self.points[self.points.len() - 1]).norm();
        gap > 4.0 * steps.fold(0.0, f64::max) && gap > 0.1 * polygon::size(&self.points)
    }
}

/// A simple polygon blurred over `width`. The width is halved until no thin part crosses itself.
pub(super) fn smoothed_simply(points: Vec<Point>, width: f64) -> Vec<Point> {
    let attempt = |halvings: i32| mend(&smoothed(&points, width * 0.5f64.powi(halvings)), ALLOWANCE).ok();
    (0..4).find_map(attempt).map_or(points, |mended| mended.points)
}

/// A hand-drawn stroke as a simple, smooth polygon.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn close_stroke(stroke: &[Point]) -> Result<Vec<Point>, SceneError> {
    limits::check_outline_points(stroke.len())?;
    match mend(stroke, HAND_ALLOWANCE) {
        Ok(Mended { points, .. }) => {
            let width = HAND_TREMOR * polygon::perimeter(&points);
            Ok(smoothed_simply(points, width))
        }
        Err(Unmendable::NoArea) => Err(SceneError::new("the stroke encloses nothing; draw a loop")),
        Err(Unmendable::CrossesItself { at }) => {
            Err(SceneError::new(format!("the stroke crosses itself at ({:.2}, {:.2}); draw a single loop", at.x, at.y)))
        }
    }
}
