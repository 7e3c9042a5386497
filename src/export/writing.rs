//! Writing a file so that it is whole or absent.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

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
    let write = || -> io::Result<()> {
        // Follow links and refuse devices, since the rename below would replace the link or the device itself.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = |name: &Path| std::fs::File::create_new(name);
        let mut file = tempfile::Builder::new().prefix(".partial-").make_in(folder, create)?;
        if let Ok(earlier) = path.metadata() {
            // Some file systems have no permissions to set, and the contents matter more.
            let _ = file.as_file().set_permissions(earlier.permissions());
        }
        file.as_file_mut().write_all(contents?.as_ref())?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(ExportError::at(path))
}

pub fn create_folder(path: &Path) -> io::Result<()> {
    std::fs::create_dir_all(path).map_err(|error| match path.ancestors().find(|above| above.is_file()) {
        Some(file) => {
            io::Error::new(io::ErrorKind::NotADirectory, format!("{} is a file, not a folder", file.display()))
        }
        None => error,
    })
}

/// Refuses files that exist, unless they may be replaced, and makes their folders. Call it before a long computation,
/// so that a refusal wastes none of it.
pub fn make_room(paths: impl IntoIterator<Item = impl AsRef<Path>>, may_replace: bool) -> Result<(), ExportError> {
    paths.into_iter().try_for_each(|path| match path.as_ref() {
        path if path.exists() && !may_replace => Err(ExportError::Exists(path.to_owned())),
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
