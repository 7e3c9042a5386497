//! Files in a browser: they are picked into the page's store, and downloaded from it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::DeflateEncoder;
use rawzip::{CompressionMethod, ZipArchiveWriter};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::base::disk;

/// The store does not keep this folder across a reload.
const DOWNLOADS: &str = "downloads";

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    fn pick();
    fn download(name: &str, contents: &[u8]);
    #[wasm_bindgen(js_name = workBeforeReload)]
    fn work_before_reload() -> Option<String>;
}

pub fn settings_folder() -> Option<PathBuf> {
    Some(PathBuf::new())
}

pub fn data_folder() -> Option<PathBuf> {
    Some(PathBuf::new())
}

/// The autosave that this tab wrote before it was reloaded.
pub fn interrupted_work() -> Option<PathBuf> {
    work_before_reload().map(PathBuf::from)
}

pub fn starting_folder() -> PathBuf {
    PathBuf::new()
}

pub fn place_to_save(path: PathBuf) -> PathBuf {
    Path::new(DOWNLOADS).join(path.file_name().unwrap_or("membrane".as_ref()))
}

fn zipped(folder: &Path) -> Result<Vec<u8>, Box<dyn std::error::Error + Send + Sync>> {
    let mut bytes = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bytes);
    for file in disk::files_under(folder) {
        let name = file.strip_prefix(DOWNLOADS)?.to_string_lossy();
        let (mut entry, config) = archive.new_file(&*name).compression_method(CompressionMethod::DEFLATE).start()?;
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
        writer.write_all(&disk::read(&file, u64::MAX)?)?;
        let (encoder, descriptor) = writer.finish()?;
        encoder.finish()?;
        entry.finish(descriptor)?;
    }
    archive.finish()?;
    Ok(bytes)
}

/// Downloads a file, or a folder as a zip archive, and returns its name.
pub fn hand_over(path: &Path) -> io::Result<String> {
    let name = path.strip_prefix(DOWNLOADS).unwrap_or(path).to_string_lossy().replace('/', "-");
    let (name, contents) = match disk::is_file(path) {
        true => (name, disk::read(path, u64::MAX)?),
        false => (name + ".zip", zipped(path).map_err(io::Error::other)?),
    };
    download(&name, &contents);
    disk::remove_file(path).and(disk::remove_folder(path)).map(|()| name)
}

/// Opens the browser's picker. What is picked arrives later, as an event.
pub fn choose_file(_: &Path, _: Option<Option<&str>>) -> Option<PathBuf> {
    pick();
    None
}
