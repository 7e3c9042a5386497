//! The result that every reader fills in, so that each object of a file ends up as a loop or in a note.
//!
//! A reader cannot take back what it has added, and does not write the notes on what it leaves out. It goes through
//! a file's objects with [`Findings::read_each`], which counts any object that the reader passes over.

use std::collections::BTreeMap;

use super::paths::{OpenPaths, has_its_ends_apart};
use super::trace::{Outline, Role, TracedLoop, YAxis, check_point_count};
use super::{frames, segments};
use crate::base::input::{SceneError, limits};
use crate::geometry::{Point, polygon, without_repeats};

const LARGEST_COORDINATE: f64 = 1e15;

/// A kind of object that gives no loop. These are the words for one of them, and for several.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Omission(pub &'static str, pub &'static str);

impl Omission {
    pub const HOLE: Self =
        Self("a hole: a membrane is a shape's outer edge alone", "holes: a membrane is a shape's outer edge alone");
    pub const OPEN_PATH: Self =
        Self("an open path: only a closed one can be a membrane", "open paths: only a closed one can be a membrane");
    const PAPER: Self = Self("the rectangle that fills the page", "rectangles that fill the page");
    const TOO_SHORT: Self =
        Self("a loop with fewer than 3 different points", "loops with fewer than 3 different points");
    const PASSED_OVER: Self =
        Self("an object with no outline that could be read", "objects with no outline that could be read");
}

#[derive(Default)]
pub struct Findings {
    /// All that the file says beside its loops, which [`Findings::finish`] puts in.
    pub outline: Outline,
    /// A table does not say whether a list of points is closed.
    pub is_a_table: bool,
    /// Chains of springs, whose points are counted as left out.
    pub chains: Vec<Vec<Point>>,
    loops: Vec<TracedLoop>,
    open_paths: Vec<TracedLoop>,
    omissions: BTreeMap<Omission, usize>,
    /// How many objects have been added or left out so far.
    entries: usize,
    points: usize,
}

impl Findings {
    /// Counts a path's points against the limit, and refuses wild numbers.
    fn admit(&mut self, path: &TracedLoop) -> Result<(), SceneError> {
        let is_tame = |point: &Point| point.iter().all(|value| value.abs() <= LARGEST_COORDINATE);
        if let Some(index) = path.points.iter().position(|point| !is_tame(point)) {
            let problem = format!("a coordinate is not a number, or is past the limit of {LARGEST_COORDINATE:e}");
            return Err(SceneError { line: path.lines.get(index).copied(), ..SceneError::new(problem) });
        }
        self.entries += 1;
        self.points += path.points.len().max(1);
        check_point_count(self.points)
    }

    pub fn add(&mut self, trace: TracedLoop) -> Result<(), SceneError> {
        self.admit(&trace).map(|()| self.loops.push(trace))
    }

    /// Adds a path whose ends do not meet. It may still close a loop together with others.
    pub fn add_open(&mut self, path: TracedLoop) -> Result<(), SceneError> {
        self.admit(&path).map(|()| self.open_paths.push(path))
    }

    /// Tells the user what was assumed in reading.
    pub fn note(&mut self, text: impl Into<String>) {
        self.outline.notes.push(text.into());
    }

    pub fn leave_out(&mut self, count: usize, kind: Omission) {
        self.entries += count;
        *self.omissions.entry(kind).or_default() += count;
    }

    /// Reads a list of objects, and counts those for which `read` neither adds nor leaves out anything. If that is
    /// all of them, the list itself has been passed over, and is counted once among its own siblings.
    pub fn read_each<T>(
        &mut self,
        objects: impl IntoIterator<Item = T>,
        mut read: impl FnMut(&mut Self, T) -> Result<(), SceneError>,
    ) -> Result<(), SceneError> {
        let (before_list, mut passed_over) = (self.entries, 0);
        for object in objects {
            let before_object = self.entries;
            read(self, object)?;
            passed_over += usize::from(self.entries == before_object);
        }
        self.leave_out(if self.entries > before_list { passed_over } else { 0 }, Omission::PASSED_OVER);
        Ok(())
    }

    /// The open paths that close no loop. In a table they are the lists whose ends are apart.
    pub fn into_open_paths(self) -> Result<OpenPaths, SceneError> {
        let Self { outline, open_paths, loops, chains, is_a_table, .. } = self;
        let Outline { mut notes, y_axis, page, .. } = outline;
        let is_used = segments::join(&open_paths).1;
        let loose = open_paths.into_iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|(trace, _)| trace);
        let is_open = |trace: &TracedLoop| {
            is_a_table && (has_its_ends_apart(&trace.points) || (trace.points.len() > 2 && trace.seems_open()))
        };
        let (listed, closed): (Vec<_>, Vec<_>) = loops.into_iter().partition(is_open);
        if !closed.is_empty() {
            notes.push("Left out the closed loops: only an open path can be a fibre.".to_owned());
        }
        let mut paths: Vec<Vec<Point>> = loose.chain(listed).map(|trace| trace.points).chain(chains).collect();
        paths.retain(|points| polygon::size(points) > 0.0);
        limits::check_outline_points(paths.iter().map(Vec::len).sum())?;
        if paths.is_empty() {
            return Err(SceneError::new("holds no open path"));
        }
        Ok(OpenPaths { paths, notes, y_axis, page })
    }

    /// Joins the open paths, sets aside the frames, and writes the notes on whatever was left out.
    pub fn finish(mut self) -> Result<Outline, SceneError> {
        let (joined, is_used) = segments::join(&self.open_paths);
        let used = is_used.iter().filter(|&&is_used| is_used).count();
        if used > 0 {
            self.note(format!("Joined {used} open paths that meet end to end."));
        }
        self.leave_out(self.open_paths.len() - used, Omission::OPEN_PATH);
        self.loops.sort_by_key(|trace| trace.is_numbered_last);
        let all = self.loops.drain(..).chain(joined);
        let (mut loops, short): (Vec<_>, Vec<_>) = all.partition(|trace| without_repeats(&trace.points).len() >= 3);
        self.leave_out(short.len(), Omission::TOO_SHORT);
        if loops.len() > 1 && loops[0].role == Role::Paper {
            loops.remove(0);
            self.leave_out(1, Omission::PAPER);
        }

        for (Omission(one, several), count) in std::mem::take(&mut self.omissions) {
            match count {
                0 => {}
                1 => self.note(format!("Left out {one}.")),
                _ => self.note(format!("Left out {count} {several}.")),
            }
        }
        if loops.is_empty() {
            let notes = self.outline.notes.join(" ");
            return Err(SceneError::new(format!("holds no closed outline. {notes}").trim_end()));
        }
        // A table of plain coordinates has no page, so a rectangle in it is meant as a shape.
        if self.outline.y_axis == Some(YAxis::Down) {
            frames::set_aside(&mut loops, self.outline.page);
        }
        let are_all_set_aside = loops.iter().all(|trace| trace.role.reason().is_some());
        if are_all_set_aside && let Role::SetAside(reason) = loops[0].role {
            self.note(format!("Took loop 1, {reason}, and any like it, since the file has no other."));
            for trace in &mut loops {
                trace.role = Role::Shape;
            }
        }
        Ok(Outline { loops, ..self.outline })
    }
}
