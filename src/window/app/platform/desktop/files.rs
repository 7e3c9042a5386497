//! Where a desktop keeps files, and its file chooser.

use std::io;
use std::path::{Path, PathBuf};

use directories::ProjectDirs;

pub fn settings_folder() -> Option<PathBuf> {
    Some(ProjectDirs::from("", "", "membrane-lab")?.config_dir().to_owned())
}

pub fn data_folder() -> Option<PathBuf> {
    Some(ProjectDirs::from("", "", "membrane-lab")?.data_local_dir().to_owned())
}

/// The autosave to carry on from without asking. A desktop always asks.
pub fn interrupted_work() -> Option<PathBuf> {
    None
}

/// Where the program was started, unless a desktop's launcher started it in the root.
pub fn starting_folder() -> PathBuf {
    let here = std::env::current_dir().ok().filter(|folder| folder.parent().is_some());
    here.or_else(std::env::home_dir).unwrap_or_default()
}

/// Where a file goes that the user has given this `path`.
pub fn place_to_save(path: PathBuf) -> PathBuf {
    path
}

/// Gives the user a file or a folder that was saved, and returns what to call it. Here they have it already.
pub fn hand_over(path: &Path) -> io::Result<String> {
    Ok(path.display().to_string())
}

/// Waits for the desktop's own chooser. `saved` is `None` to open a file, and otherwise holds the extension of the file
/// to save, if it is no folder.
pub fn choose_file(path: &Path, saved: Option<Option<&str>>) -> Option<PathBuf> {
    // A bare name has an empty parent, which macOS takes for a folder.
    let folder = std::path::absolute(path).ok().and_then(|path| Some(path.parent()?.to_owned()));
    let folder = folder.filter(|folder| folder.is_dir()).unwrap_or_else(starting_folder);
    let chooser = rfd::FileDialog::new().set_directory(folder);
    match saved {
        None => chooser.pick_file(),
        Some(None) => chooser.pick_folder(),
        Some(Some(extension)) => chooser
            .add_filter(extension, &[extension])
            .set_file_name(path.file_name().unwrap_or_default().to_string_lossy())
            .save_file(),
    }
}
