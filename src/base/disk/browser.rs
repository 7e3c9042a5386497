//! Files in the store of `web/site/store.js`. A folder is only the start of its files' paths.

use std::io;
use std::path::{Path, PathBuf};

use web_time::{Duration, SystemTime, UNIX_EPOCH};

mod store {
    use wasm_bindgen::prelude::wasm_bindgen;

    #[wasm_bindgen(js_namespace = ["host", "store"])]
    extern "C" {
        pub fn size(path: &str) -> Option<f64>;
        /// In milliseconds since 1970.
        pub fn modified(path: &str) -> Option<f64>;
        pub fn read(path: &str, most: f64) -> Option<Vec<u8>>;
        pub fn write(path: &str, contents: &[u8]);
        pub fn remove(path: &str);
        /// At any depth.
        pub fn under(folder: &str) -> Vec<String>;
    }
}

/// Tabs do not lock their files. Each has a folder of its own, and makes it again if another has removed it.
pub struct Lock;

fn name(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

fn missing() -> io::Error {
    io::Error::new(io::ErrorKind::NotFound, "the page has no such file; pick or drop it together with the others")
}

pub fn exists(path: &Path) -> bool {
    is_file(path) || is_folder(path)
}

pub fn is_file(path: &Path) -> bool {
    store::size(&name(path)).is_some()
}

pub fn is_folder(path: &Path) -> bool {
    !files_under(path).is_empty()
}

pub fn size(path: &Path) -> io::Result<Option<u64>> {
    store::size(&name(path)).map(|bytes| Some(bytes as u64)).ok_or_else(missing)
}

pub fn modified(path: &Path) -> Option<SystemTime> {
    Some(UNIX_EPOCH + Duration::from_millis(store::modified(&name(path))? as u64))
}

pub fn read(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    store::read(&name(path), most as f64).ok_or_else(missing)
}

pub fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    store::write(&name(path), contents);
    Ok(())
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    store::under(&name(folder)).into_iter().map(PathBuf::from).collect()
}

pub fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entry = |file: &PathBuf| Some(folder.join(file.strip_prefix(folder).ok()?.iter().next()?));
    let mut entries: Vec<PathBuf> = files_under(folder).iter().filter_map(entry).collect();
    entries.sort();
    entries.dedup();
    Ok(entries)
}

pub fn remove_file(path: &Path) -> io::Result<()> {
    store::remove(&name(path));
    Ok(())
}

pub fn remove_folder(folder: &Path) -> io::Result<()> {
    files_under(folder).iter().try_for_each(|file| remove_file(file))
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    write(to, &read(from, u64::MAX)?).and_then(|()| remove_file(from))
}

pub fn create_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn new_folder(parent: &Path, prefix: &str) -> io::Result<PathBuf> {
    Ok(parent.join(format!("{prefix}{:016x}", getrandom::u64().map_err(|error| io::Error::other(error.to_string()))?)))
}

pub fn lock(path: &Path) -> io::Result<Lock> {
    write(path, &[]).map(|()| Lock)
}

pub fn is_locked(_: &Path) -> bool {
    false
}
