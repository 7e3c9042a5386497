//! Reading text files as people save them: any byte-order mark, UTF-16, a Windows code page, any line ends.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{SceneError, limits};
use crate::disk;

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

/// A scene, lesson or outline file as text with `\n` line ends.
pub fn read_text(path: &Path) -> Result<String, SceneError> {
    decode(&read_bytes(path, limits::FILE_MEGABYTES)?).map_err(|error| error.in_file(path))
}

pub fn decode(bytes: &[u8]) -> Result<String, SceneError> {
    let zeros_at = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match () {
        () if 4 * zeros_at(1) > bytes.len() => (UTF_16LE, 0),
        () if 4 * zeros_at(0) > bytes.len() => (UTF_16BE, 0),
        () if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        // Numbers and keys read the same in every Windows code page; only titles and comments could differ.
        () => (WINDOWS_1252, 0),
    });
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text.trim_end_matches('\x1a').replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    let line_of = |found: char| text.find(found).map(|offset| line_at(&text, offset));
    if let Some(line) = line_of('\0') {
        return Err(SceneError::new("this is not plain text; save it as UTF-8 or CSV").at_line(line));
    }
    match line_of(char::REPLACEMENT_CHARACTER).filter(|_| is_malformed) {
        Some(line) => {
            Err(SceneError::new(format!("the {} text is damaged or cut short", encoding.name())).at_line(line))
        }
        None => Ok(text.replace('\u{feff}', "")),
    }
}

/// The line, from 1, that holds a byte offset.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}
