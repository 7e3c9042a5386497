//! Files on the system's disk.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// While it lives, other windows can tell that its file is in use.
pub type Lock = File;

pub fn exists(path: &Path) -> bool {
    path.exists()
}

pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

/// `None` for a folder or a device.
pub fn size(path: &Path) -> io::Result<Option<u64>> {
    path.metadata().map(|metadata| metadata.is_file().then_some(metadata.len()))
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

/// The start of a file, of so many bytes at `most`.
pub fn read(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

/// Replaces the file whole, or leaves it as it was.
pub fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    // Follow links and refuse devices, since the rename below would replace the link or the device itself.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |name: &Path| File::create_new(name);
    let mut file = tempfile::Builder::new().prefix(".partial-").make_in(folder, create)?;
    if let Ok(earlier) = path.metadata() {
        // Some file systems have no permissions to set, and the contents matter more.
        let _ = file.as_file().set_permissions(earlier.permissions());
    }
    file.as_file_mut().write_all(contents)?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// The files and folders in a folder.
pub fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    Ok(fs::read_dir(folder)?.flatten().map(|entry| entry.path()).collect())
}

pub fn remove_file(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

pub fn remove_folder(folder: &Path) -> io::Result<()> {
    fs::remove_dir_all(folder)
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

pub fn create_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path).map_err(|error| match path.ancestors().find(|above| above.is_file()) {
        Some(file) => {
            io::Error::new(io::ErrorKind::NotADirectory, format!("{} is a file, not a folder", file.display()))
        }
        None => error,
    })
}

/// Makes a folder with a name that nothing else has.
pub fn new_folder(parent: &Path, prefix: &str) -> io::Result<PathBuf> {
    Ok(tempfile::Builder::new().prefix(prefix).tempdir_in(parent)?.keep())
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn lock(path: &Path) -> io::Result<Lock> {
    let file = File::create(path)?;
    // Where files cannot be locked, going on unlocked is better than failing.
    drop(file.lock());
    Ok(file)
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn is_locked(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}
