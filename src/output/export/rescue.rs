//! A last place for files that could not be written where they belong.

use std::path::{Path, PathBuf};

use super::writing::save;
use crate::base::disk;

/// Saves the files, each a name and its contents, in a new folder, and returns it. The folder is made in the first
/// of these that takes them all: `near`, the working folder, the home folder and the temporary folder.
pub fn rescue(near: &Path, files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Option<PathBuf> {
    let places =
        [Some(near.to_owned()), std::env::current_dir().ok(), std::env::home_dir(), Some(std::env::temp_dir())];
    places.into_iter().flatten().find_map(|place| {
        let folder = disk::new_folder(&place, "membrane-lab-rescued-").ok()?;
        if files.iter().all(|(name, contents)| save(&folder.join(name), Ok(contents)).is_ok()) {
            return Some(folder);
        }
        drop(disk::remove_folder(&folder));
        None
    })
}
