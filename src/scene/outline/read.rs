//! Choosing a reader by a file's first bytes.

use std::path::Path;

use super::background::Background;
use super::findings::Findings;
use super::formats::{archive, json, mask, roi, springs, svg, table};
use super::paths::OpenPaths;
use super::trace::Outline;
use crate::base::disk;
use crate::base::input::text::{self, SAVE_AS_UTF_8, STRAY_BYTE};
use crate::base::input::{SceneError, limits};

const DXF: &str = "is a DXF drawing; save it as SVG";
/// Files that people bring by mistake, and what to do with each.
const OTHER_FORMATS: [(&[u8], &str); 13] = [
    (b"\xff\xd8\xff", "is a JPEG image; save the mask as PNG or TIFF"),
    (b"GIF8", "is a GIF image; save the mask as PNG or TIFF"),
    (b"RIFF", "is a WebP image or a video; save the mask as PNG or TIFF"),
    (b"%PDF", "is a PDF; save the drawing as SVG"),
    (b"%!PS", "is PostScript; save the drawing as SVG"),
    (b"AutoCAD Binary DXF", DXF),
    (b"ISO-10303", "is a STEP model; save a section of it as SVG"),
    (b"\x1f\x8b", "is compressed with gzip; unpack it first"),
    (b"\x93NUMPY", "is a NumPy array; write it with numpy.savetxt, or save the mask as PNG or TIFF"),
    (b"MATLAB 5.0 MAT", "is a MATLAB file; write the points with writematrix"),
    (b"\x89HDF", "is an HDF5 file; save the points as CSV, or the mask as PNG or TIFF"),
    (b"\xd0\xcf\x11\xe0", "is an Office document; save the sheet as CSV"),
    (b"\0\0\x27\x0a", "is a shapefile; save it as GeoJSON"),
];

pub fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// The text, if it starts as JSON with objects does. Any lines of comment above that are emptied.
fn as_json(text: &str) -> Option<String> {
    let is_comment = |line: &&str| line.trim().is_empty() || line.trim_start().starts_with(['#', '/']);
    let comments: Vec<&str> = text.split_inclusive('\n').take_while(is_comment).collect();
    let body = &text[comments.concat().len()..];
    let (before, first_key) = body.split_once('{')?;
    let starts_with_object = before.chars().all(|c| c == '[' || c.is_whitespace());
    if starts_with_object && first_key.trim_start().starts_with(['"', '“', '„']) {
        Some("\n".repeat(comments.len()) + body)
    } else {
        None
    }
}

fn read_text<'a>(text: &'a str, findings: &mut Findings) -> Result<(), SceneError> {
    // Text copied from a chat or a notebook may come in a Markdown fence. Its lines are emptied and not removed, so
    // that an error names the right line.
    let unfenced = |line: &'a str| if line.starts_with("```") { "\n" } else { line };
    let text = &text.split_inclusive('\n').map(unfenced).collect::<String>();
    let start = text.trim_start();
    if let Some(json) = as_json(text) {
        json::read(&json, findings)
    } else if start.starts_with('<') {
        svg::read(text, findings)
    } else if start.starts_with(['0', '9']) && start.lines().take(50).any(|line| line.trim() == "SECTION") {
        Err(SceneError::new(DXF))
    } else {
        // JSON with other text before it comes here too, and the JSON reader gives the better reason for refusing it.
        let is_json = text.contains('{') && text.contains("\":");
        findings.is_a_table = true;
        table::read(text, findings).map_err(|error| is_json.then(|| json::parse(text).err()).flatten().unwrap_or(error))
    }
}

/// A stray byte may be why the line at fault, or the file, could not be read.
fn with_advice_on_encoding(mut error: SceneError, text: &str) -> SceneError {
    let at_fault = error.line.and_then(|line| text.lines().nth(line.saturating_sub(1))).unwrap_or(text);
    if at_fault.contains(STRAY_BYTE) {
        error.problem += &format!("; some characters are in another encoding, so {SAVE_AS_UTF_8}");
    }
    error
}

/// How large a file that starts with these bytes may be.
fn most_megabytes(start: &[u8]) -> u64 {
    if mask::is_picture(start) { limits::PICTURE_MEGABYTES } else { limits::FILE_MEGABYTES }
}

/// Only a `.vertex` file leads to another being opened.
fn findings_in_file(path: &Path, background: Option<Background>) -> Result<Findings, SceneError> {
    if has_extension(path, "spring") {
        Err(SceneError::new("holds links, not points; open the .vertex file beside it"))
    } else if has_extension(path, "vertex") {
        let mut findings = Findings::default();
        springs::read(path, &mut findings).map(|()| findings)
    } else {
        // A file that cannot be read is refused by the second reading, with the reason.
        let start = if disk::is_file(path) { disk::read(path, 4).unwrap_or_default() } else { Vec::new() };
        findings_in(&text::read_bytes(path, most_megabytes(&start))?, background)
    }
}

pub(super) fn findings_in(bytes: &[u8], background: Option<Background>) -> Result<Findings, SceneError> {
    let megabytes = most_megabytes(bytes);
    if bytes.len() as u64 > megabytes << 20 {
        return Err(SceneError::new(format!("is larger than the limit of {megabytes} MB")));
    }
    if let Some((_, advice)) = OTHER_FORMATS.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(SceneError::new(*advice));
    }
    let mut findings = Findings::default();
    match bytes.get(..4).unwrap_or_default() {
        start if mask::is_picture(start) => mask::read(bytes, background, &mut findings),
        b"PK\x03\x04" => archive::read(bytes, &mut findings),
        roi::SIGNATURE => roi::read(bytes, &mut None, &mut findings),
        [b'B', b'M', ..] if bytes.contains(&0) => Err(SceneError::new("is a BMP image; save the mask as PNG or TIFF")),
        [b'A', b'C', b'1', b'0'] if bytes.contains(&0) => Err(SceneError::new("is a DWG drawing; save it as SVG")),
        _ => {
            let text = text::decode(bytes)?.text;
            read_text(&text, &mut findings).map_err(|error| with_advice_on_encoding(error, &text))
        }
    }?;
    Ok(findings)
}

impl Outline {
    /// Reads a file of any of the formats.
    pub fn open(path: &Path, background: Option<Background>) -> Result<Self, SceneError> {
        let read = findings_in_file(path, background).and_then(Findings::finish);
        let mut outline = Self { file: Some(path.to_owned()), ..read.map_err(|error| error.in_file(path))? };
        if background.is_some() && outline.backgrounds.is_empty() {
            outline.notes.push("This file is no mask, so the choice of a background does not apply to it.".to_owned());
        }
        Ok(outline)
    }

    /// Reads a file's contents, or pasted text.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SceneError> {
        findings_in(bytes, None)?.finish()
    }
}

impl OpenPaths {
    pub fn open(path: &Path) -> Result<Self, SceneError> {
        findings_in_file(path, None).and_then(Findings::into_open_paths).map_err(|error| error.in_file(path))
    }

    /// Reads a file's contents, or pasted text.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SceneError> {
        findings_in(bytes, None)?.into_open_paths()
    }
}
