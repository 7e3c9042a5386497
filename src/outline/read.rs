//! Choosing a reader by a file's first bytes.

use std::path::Path;

use super::table::{self, springs};
use super::trace::{Outline, TracedLoop, check_point_count};
use super::{json, mask, roi, svg};
use crate::geometry::{Point, is_simple, without_repeats};
use crate::input::{SceneError, limits, text};

const LARGEST_COORDINATE: f64 = 1e15;
/// Files that people bring by mistake, and what to do with each.
const OTHER_FORMATS: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "is a zip archive or a workbook; unpack its .roi files, or save the sheet as CSV"),
    (b"II*\0", "is a TIFF image; save the mask as PNG"),
    (b"MM\0*", "is a TIFF image; save the mask as PNG"),
    (b"\xff\xd8\xff", "is a JPEG image; save the mask as PNG"),
    (b"GIF8", "is a GIF image; save the mask as PNG"),
    (b"%PDF", "is a PDF; save the drawing as SVG"),
    (b"\x1f\x8b", "is compressed with gzip; unpack it first"),
    (b"\x93NUMPY", "is a NumPy array; write it with numpy.savetxt, or save the mask as PNG"),
];

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn from_text<'a>(text: &'a str) -> Result<Outline, SceneError> {
    // Text copied from a chat or a notebook may come in a Markdown fence. Its lines stay, empty, to keep the count.
    let unfenced = |line: &'a str| if line.starts_with("```") { "\n" } else { line };
    let text = &text.split_inclusive('\n').map(unfenced).collect::<String>();
    let start = text.trim_start();
    let first_key = start.split_once('{').filter(|(before, _)| before.chars().all(|c| c == '[' || c.is_whitespace()));
    if first_key.is_some_and(|(_, rest)| rest.trim_start().starts_with(['"', '“', '„'])) {
        json::read(text)
    } else if start.starts_with('<') {
        svg::read(text)
    } else {
        table::read(text)
    }
}

fn from_bytes(bytes: &[u8]) -> Result<Outline, SceneError> {
    if let Some((_, advice)) = OTHER_FORMATS.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        Err(SceneError::new(*advice))
    } else if bytes.starts_with(mask::SIGNATURE) {
        mask::read(bytes)
    } else if bytes.starts_with(roi::SIGNATURE) {
        roi::read(bytes)
    } else {
        from_text(&text::decode(bytes)?)
    }
}

/// The loops of a `.vertex` file, which a `.spring` file beside it tells apart.
fn from_vertices(path: &Path, text: &str) -> Result<Outline, SceneError> {
    let mut loops = table::read_plainly(text)?;
    let springs = ["spring", "SPRING"].map(|extension| path.with_extension(extension));
    if let Some(springs) = springs.iter().find(|path| path.exists()) {
        let points: Vec<Point> = loops.iter().flat_map(|trace| trace.points.iter().copied()).collect();
        let lines: Vec<usize> = loops.iter().flat_map(|trace| trace.lines.iter().copied()).collect();
        let traced =
            springs::trace_loops(&text::read_text(springs)?, points.len()).map_err(|error| error.in_file(springs))?;
        let trace = |indices: &Vec<usize>| TracedLoop {
            points: indices.iter().map(|&index| points[index]).collect(),
            lines: indices.iter().map(|&index| lines[index]).collect(),
        };
        loops = traced.iter().map(trace).collect();
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let note = format!("Only the geometry is taken from {name}: stiffnesses, rest lengths and the box are not.");
    Ok(Outline { loops, notes: vec![note], ..Outline::default() })
}

impl Outline {
    /// Reads a file of any of the formats. Only a `.vertex` file leads to another being opened.
    pub fn open(path: &Path) -> Result<Self, SceneError> {
        let read = if has_extension(path, "spring") {
            Err(SceneError::new("holds links, not points; open the .vertex file beside it"))
        } else if has_extension(path, "vertex") {
            from_vertices(path, &text::read_text(path)?).and_then(Self::checked)
        } else {
            Self::from_bytes(&text::read_bytes(path, limits::FILE_MEGABYTES)?)
        };
        Ok(Self { file: Some(path.to_owned()), ..read.map_err(|error| error.in_file(path))? })
    }

    /// Reads a file's contents, or pasted text.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SceneError> {
        if bytes.len() as u64 > limits::FILE_MEGABYTES << 20 {
            return Err(SceneError::new(format!("is larger than the limit of {} MB", limits::FILE_MEGABYTES)));
        }
        from_bytes(bytes)?.checked()
    }

    /// Refuses wild numbers, and leaves out the loops that have too few points.
    fn checked(mut self) -> Result<Self, SceneError> {
        check_point_count(self.loops.iter().map(|trace| trace.points.len()).sum())?;
        let is_tame = |point: &Point| point.iter().all(|value| value.abs() <= LARGEST_COORDINATE);
        for trace in &self.loops {
            if let Some(index) = trace.points.iter().position(|point| !is_tame(point)) {
                let problem = format!("a coordinate is not a number, or is past the limit of {LARGEST_COORDINATE:e}");
                return Err(SceneError { line: trace.lines.get(index).copied(), ..SceneError::new(problem) });
            }
        }
        let count = self.loops.len();
        self.loops.retain(|trace| without_repeats(&trace.points).len() >= 3);
        let reason = "with fewer than 3 different points";
        self.note_left_out(count - self.loops.len(), &format!("a loop {reason}"), &format!("loops {reason}"));
        match self.loops.is_empty() {
            true => Err(SceneError::new(format!("holds no closed outline. {}", self.notes.join(" ")).trim_end())),
            false => Ok(self),
        }
    }
}

/// The points that a scene of version 1 takes from a file, if they are usable as they are.
pub fn as_version_1(path: &Path) -> Option<Vec<Vec<Point>>> {
    let text = text::read_text(path).ok()?;
    let loops = if has_extension(path, "vertex") {
        from_vertices(path, &text).ok()?.loops
    } else {
        table::read_plainly(&text).ok()?
    };
    let loops: Vec<Vec<Point>> = loops.into_iter().map(|trace| trace.points).collect();
    let is_usable = loops.len() <= limits::MEMBRANES
        && loops.concat().len() <= limits::VERTICES
        && loops.iter().all(|points| is_simple(points));
    (is_usable && !loops.is_empty()).then_some(loops)
}
