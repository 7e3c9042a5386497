//! From the loops of a file to polygons for a scene: choose, mend, flip, smooth and fit.

use std::collections::BTreeMap;

use super::background::Background;
use super::mending::{ALLOWANCE, smoothed_simply};
use super::trace::{Outline, YAxis};
use crate::base::input::{SceneError, Table, limits};
use crate::geometry::{Contact, Point, Unmendable, find_crossing, mend, polygon};

/// Fitted shapes span this much of the box, which leaves them room to round off.
pub const FITTED_SPAN: f64 = 0.7;
/// Full smoothing blurs a loop over this share of its size.
const WIDEST_BLUR: f64 = 0.04;
/// Of the notes on single loops, this many are given, and the rest are counted.
const MOST_LOOP_NOTES: usize = 12;

/// What the user may decide about an outline.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choices {
    /// Rising indices into [`Outline::loops`]. `None` takes all but those that are set aside.
    pub loops: Option<Vec<usize>>,
    /// `None` goes by the format, and else takes y to run up.
    pub y_axis: Option<YAxis>,
    /// From 0, for none, to 1.
    pub smoothing: f64,
    /// Scale and centre the loops into a box of this size.
    pub fit: Option<Point>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shapes {
    /// Each is simple, and runs the way that it does in the file.
    pub polygons: Vec<Vec<Point>>,
    /// Which of the file's loops each polygon is.
    pub indices: Vec<usize>,
    /// Everything that was assumed, mended or left out, in reading too.
    pub notes: Vec<String>,
    /// Why these polygons cannot be in one scene: there are too many, or they overlap.
    pub conflict: Option<SceneError>,
    /// Flipping keeps the loops in their place. Adding this to y puts them where they are on the upright page.
    pub page_offset: f64,
}

/// How to read outlines, whatever the scene says: `--y-axis`, `--loop` and `--background`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reading {
    pub y_axis: Option<YAxis>,
    /// Counted from 1.
    pub loop_number: Option<usize>,
    pub background: Option<Background>,
}

impl Reading {
    pub fn choices(self) -> Result<Choices, SceneError> {
        limits::check_count("--loop", self.loop_number.unwrap_or(1), 1..=limits::FILE_POINTS)?;
        let loops = self.loop_number.map(|number| vec![number - 1]);
        Ok(Choices { loops, y_axis: self.y_axis, ..Choices::default() })
    }

    /// The polygons of an outline file, if they can be in one scene.
    pub fn shapes(self, outline: &Outline) -> Result<Shapes, SceneError> {
        let mut shapes = outline.shapes(&self.choices()?)?;
        shapes.conflict.take().map_or(Ok(shapes), Err)
    }
}

/// A mended loop, with its index in the file.
type Numbered = (usize, Vec<Point>);

impl Outline {
    /// A refusal names the place by its line, and in the file's own coordinates.
    pub fn shapes(&self, choices: &Choices) -> Result<Shapes, SceneError> {
        let in_file = |error: SceneError| SceneError { file: self.file.clone(), ..error };
        let mut notes = self.notes.clone();
        let mut loops = self.mended(choices, &mut notes).map_err(in_file)?;
        let conflict = self.set_side_by_side(&mut loops, &mut notes).err().map(in_file);
        let (indices, mut polygons): (Vec<usize>, Vec<Vec<Point>>) = loops.into_iter().unzip();

        let (low, high) =
            polygon::bounds(&self.loops.iter().flat_map(|trace| trace.points.clone()).collect::<Vec<_>>());
        let mut page_offset = 0.0;
        if choices.y_axis.or(self.y_axis) == Some(YAxis::Down) {
            // Shapes within the unit box are mirrored about its middle, and others about the middle of their bounds.
            let twice_middle = if low.y >= 0.0 && high.y <= 1.0 { 1.0 } else { low.y + high.y };
            page_offset = self.page.map_or(0.0, |(low, high)| low.y + high.y - twice_middle);
            for point in polygons.iter_mut().flatten() {
                point.y = twice_middle - point.y;
            }
        }
        match (choices.y_axis, self.y_axis) {
            (None, Some(YAxis::Down)) => {
                notes.push("Took y to run down, as in an image; --y-axis up says otherwise.".to_owned())
            }
            (None, None) if low.min() >= 0.0 && high.max() >= 10.0 => notes.push(
                "These look like pixels, but y was taken to run up. If they come from an image, give --y-axis down."
                    .to_owned(),
            ),
            _ => {}
        }
        if choices.smoothing > 0.0 {
            let width = |points: &[Point]| choices.smoothing.min(1.0) * WIDEST_BLUR * polygon::size(points);
            polygons = polygons.iter().map(|points| smoothed_simply(points.clone(), width(points))).collect();
        }
        if let Some(size) = choices.fit {
            let (low, high) = polygon::bounds(&polygons.concat());
            let factor = FITTED_SPAN / (high - low).component_div(&size).max();
            for point in polygons.iter_mut().flatten() {
                *point = (*point - (low + high) / 2.0) * factor + size / 2.0;
            }
        }
        Ok(Shapes { polygons, indices, notes, conflict, page_offset })
    }

    /// The loops that are taken unless the user picks others.
    pub fn usual_loops(&self) -> Vec<usize> {
        (0..self.loops.len()).filter(|&index| self.loops[index].role.reason().is_none()).collect()
    }

    /// A note for each kind of loop that is set aside and was not chosen.
    fn set_aside_notes(&self, chosen: &[usize]) -> Vec<String> {
        let mut numbers: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (index, trace) in self.loops.iter().enumerate().filter(|(index, _)| chosen.binary_search(index).is_err()) {
            trace.role.reason().into_iter().for_each(|reason| numbers.entry(reason).or_default().push(index + 1));
        }
        let note = |(reason, numbers): (&str, Vec<usize>)| match (numbers[0], numbers.len() - 1) {
            (first, 0) => format!("Left out loop {first}, {reason}; --loop {first} takes it alone."),
            (first, more) => format!("Left out loop {first} and {more} more, each {reason}; --loop takes one alone."),
        };
        numbers.into_iter().map(note).collect()
    }

    fn name_of(&self, index: usize) -> String {
        if self.loops.len() == 1 { "the outline".to_owned() } else { format!("loop {}", index + 1) }
    }

    fn mended(&self, choices: &Choices, notes: &mut Vec<String>) -> Result<Vec<Numbered>, SceneError> {
        let count = self.loops.len();
        let chosen = choices.loops.clone().unwrap_or_else(|| self.usual_loops());
        notes.extend(self.set_aside_notes(&chosen));
        let mut loops = Vec::new();
        let mut remarks = Vec::new();
        let mut flat = None;
        for &index in &chosen {
            let missing =
                || SceneError::new(format!("there is no loop {}: the file holds {count}", index.saturating_add(1)));
            let trace = self.loops.get(index).ok_or_else(missing)?;
            let name = self.name_of(index);
            limits::check_outline_points(trace.points.len())?;
            match mend(&trace.points, ALLOWANCE) {
                Ok(mended) => {
                    remarks.extend(trace.report(&mended).map(|deeds| format!("Mended {name}: {deeds}.")));
                    if trace.seems_open() {
                        remarks.push(format!(
                            "The ends of {name} are far apart, as an open path's are. A straight line joins them."
                        ));
                    }
                    loops.push((index, mended.points));
                }
                Err(Unmendable::NoArea) => {
                    remarks.push(format!("Left out {name}, which encloses no area."));
                    flat = flat.or_else(|| Some(trace.refusal(Unmendable::NoArea, &name)));
                }
                Err(why) => {
                    let mut error = trace.refusal(why, &name);
                    error.problem += if chosen.len() > 1 { "; --loop picks another" } else { "" };
                    return Err(error);
                }
            }
        }
        if loops.is_empty() {
            return Err(flat.unwrap_or_else(|| SceneError::new("no loop is chosen")));
        }
        if remarks.len() > MOST_LOOP_NOTES + 1 {
            let more = remarks.drain(MOST_LOOP_NOTES..).count();
            remarks.push(format!("There are {more} more such notes; --loop shows those of one loop."));
        }
        notes.extend(remarks);
        Ok(loops)
    }

    /// Leaves out the loops that lie within others, and refuses what a scene could not hold.
    fn set_side_by_side(&self, loops: &mut Vec<Numbered>, notes: &mut Vec<String>) -> Result<(), SceneError> {
        if loops.len() > Table::Membrane.most() {
            let (count, most) = (loops.len(), Table::Membrane.most());
            return Err(SceneError::new(format!(
                "there are {count} loops, past a scene's limit of {most}; --loop picks one"
            )));
        }
        let polygons: Vec<Vec<Point>> = loops.iter().map(|(_, points)| points.clone()).collect();
        limits::check_outline_points(polygons.iter().map(Vec::len).sum())?;
        if let Some(Contact::Other { membranes, at }) = find_crossing(&polygons) {
            let [first, second] = membranes.map(|k| loops[k].0);
            let trace = &self.loops[second];
            let place = trace.coordinates(at);
            let problem = format!("loop {} overlaps loop {} at {place}; --loop picks one", second + 1, first + 1);
            return Err(SceneError {
                line: trace.lines.get(trace.point_near(at)).copied(),
                ..SceneError::new(problem)
            });
        }
        let numbers: Vec<usize> = loops.iter().map(|(index, _)| index + 1).collect();
        loops.retain(|(index, points)| {
            let number = index + 1;
            let around =
                (0..polygons.len()).find(|&k| numbers[k] != number && polygon::contains(&polygons[k], points[0]));
            notes.extend(around.map(|k| {
                format!(
                    "Left out loop {number}, a hole or a shape nested in loop {}; --loop {number} takes it alone.",
                    numbers[k]
                )
            }));
            around.is_none()
        });
        Ok(())
    }
}
