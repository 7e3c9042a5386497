//! Writing a file so that it is whole or absent.

use std::io;
use std::path::{Path, PathBuf};

use crate::base::disk::{self, create_folder};

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("cannot write {}: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
    #[error("{} exists already; choose another place, or pass --overwrite to replace it", .0.display())]
    Exists(PathBuf),
    #[error("{} is this run's own input, which is never written over; choose another place", .0.display())]
    IsInput(PathBuf),
}

impl ExportError {
    pub fn at(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        |source| Self::Write { path: path.to_owned(), source }
    }
}

impl From<ExportError> for io::Error {
    fn from(error: ExportError) -> Self {
        match &error {
            ExportError::Write { source, .. } => Self::new(source.kind(), error.to_string()),
            ExportError::Exists(_) | ExportError::IsInput(_) => {
                Self::new(io::ErrorKind::AlreadyExists, error.to_string())
            }
        }
    }
}

/// Replaces `path` with the `contents`, or leaves it as it was.
pub fn save(path: &Path, contents: io::Result<impl AsRef<[u8]>>) -> Result<(), ExportError> {
    contents.and_then(|contents| disk::write(path, contents.as_ref())).map_err(ExportError::at(path))
}

/// Removes those of these files that exist, in order. Files that belong together are all removed before any is written
/// anew, so that a kill or a full disk cannot leave old ones beside new ones.
pub fn remove_files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(), ExportError> {
    for path in paths {
        let path = path.as_ref();
        if disk::is_file(path) {
            disk::remove_file(path).map_err(ExportError::at(path))?;
        }
    }
    Ok(())
}

/// Refuses files that exist, unless they may be replaced, and makes their folders. Call it before a long computation,
/// so that a refusal wastes none of it.
pub fn make_room(paths: impl IntoIterator<Item = impl AsRef<Path>>, may_replace: bool) -> Result<(), ExportError> {
    paths.into_iter().try_for_each(|path| match path.as_ref() {
        path if disk::exists(path) && !may_replace => Err(ExportError::Exists(path.to_owned())),
        path => path.parent().map_or(Ok(()), create_folder).map_err(ExportError::at(path)),
    })
}

/// Refuses any of the `outputs` that is one of the `inputs`, by whatever path or link.
pub fn spare_inputs(
    inputs: &[PathBuf],
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<(), ExportError> {
    let inputs: Vec<PathBuf> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
    let clash =
        outputs.into_iter().find(|output| output.as_ref().canonicalize().is_ok_and(|output| inputs.contains(&output)));
    clash.map_or(Ok(()), |output| Err(ExportError::IsInput(output.as_ref().to_owned())))
}
