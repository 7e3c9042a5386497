//! Reading text files: UTF-8, or UTF-16 with its byte-order mark, with any line ends.

use std::path::Path;

use super::{SceneError, limits};
use crate::base::disk;

/// What stands in the text for a byte that is not UTF-8, such as a letter of a Windows code page.
pub const STRAY_BYTE: char = char::REPLACEMENT_CHARACTER;
pub const SAVE_AS_UTF_8: &str = "save the file as UTF-8";

pub struct Decoded {
    /// With `\n` line ends.
    pub text: String,
    pub has_stray_bytes: bool,
}

/// Reads a whole file, unless it is larger than `megabytes`.
pub fn read_bytes(path: &Path, megabytes: u64) -> Result<Vec<u8>, SceneError> {
    let refuse = |problem: String| SceneError::new(problem).in_file(path);
    let unreadable = |error: std::io::Error| refuse(format!("cannot be read: {error}"));
    match disk::size(path).map_err(unreadable)? {
        None => Err(refuse("is a folder or a device, not a file".to_owned())),
        Some(bytes) if bytes > megabytes << 20 => Err(refuse(format!("is larger than the limit of {megabytes} MB"))),
        Some(_) => disk::read(path, megabytes << 20).map_err(unreadable),
    }
}

pub fn read(path: &Path) -> Result<Decoded, SceneError> {
    decode(&read_bytes(path, limits::FILE_MEGABYTES)?).map_err(|error| error.in_file(path))
}

/// The text of a file in which stray bytes do no harm.
pub fn read_text(path: &Path) -> Result<String, SceneError> {
    Ok(read(path)?.text)
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, SceneError> {
    let (text, _, has_stray_bytes) = encoding_rs::UTF_8.decode(bytes);
    let text = text.trim_end_matches('\x1a').replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    if let Some(offset) = text.find('\0') {
        let problem = format!("this is not plain text; {SAVE_AS_UTF_8}, or the sheet as CSV");
        return Err(SceneError::new(problem).at_line(line_at(&text, offset)));
    }
    // Files that were joined end to end have a byte-order mark at each seam.
    Ok(Decoded { text: text.replace('\u{feff}', ""), has_stray_bytes })
}

/// The line, from 1, that holds a byte offset.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}
