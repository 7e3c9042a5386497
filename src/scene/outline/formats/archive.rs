//! ImageJ's `RoiSet.zip`: a zip archive with a `.roi` file for each selection.

use std::io::Read;

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};

use super::roi;
use crate::base::input::{SceneError, limits};
use crate::scene::outline::findings::{Findings, Omission};
use crate::scene::outline::trace::excerpt;

const OTHER_FILE: Omission = Omission("a file that is no ImageJ selection", "files that are no ImageJ selections");

fn damaged(cause: impl std::fmt::Display) -> SceneError {
    SceneError::new(format!("the zip archive cannot be read: {cause}"))
}

pub fn read(bytes: &[u8], findings: &mut Findings) -> Result<(), SceneError> {
    let archive = ZipArchive::from_slice(bytes).map_err(damaged)?;
    let (mut room, mut first_slice) = (limits::FILE_MEGABYTES << 20, None);
    let mut selections = 0;
    findings.read_each(archive.entries(), |findings, record| {
        let record = record.map_err(damaged)?;
        let name = String::from_utf8_lossy(record.file_path().as_bytes());
        // For each file, macOS adds one of the same name that holds its attributes.
        if !name.to_lowercase().ends_with(".roi") || name.starts_with("__MACOSX/") {
            findings.leave_out(1, OTHER_FILE);
            return Ok(());
        }
        let too_large = || SceneError::new(format!("unpacks to more than the limit of {} MB", limits::FILE_MEGABYTES));
        // Entries may overlap, so the packed bytes are counted too. Otherwise the same ones could be read without end.
        let size = record.uncompressed_size_hint().max(record.compressed_size_hint());
        room = room.checked_sub(size).ok_or_else(too_large)?;
        let entry = archive.get_entry(record.wayfinder()).map_err(damaged)?;
        let unpacker: Box<dyn Read> = match record.compression_method() {
            CompressionMethod::STORE => Box::new(entry.data()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.data())),
            _ => return Err(damaged("it is packed by a method other than Deflate; save it again from ImageJ")),
        };
        let mut contents = Vec::new();
        entry.verifying_reader(unpacker).take(size + 1).read_to_end(&mut contents).map_err(damaged)?;
        selections += 1;
        roi::read(&contents, &mut first_slice, findings)
            .map_err(|error| SceneError::new(format!("in `{}`, {}", excerpt(&name), error.problem)))
    })?;
    match selections {
        0 => Err(SceneError::new(
            "is a zip archive or a workbook with no .roi files; unpack it, or save the sheet as CSV",
        )),
        _ => Ok(()),
    }
}
