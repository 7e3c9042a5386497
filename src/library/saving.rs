//! Checkpoints and pictures of a run.

use std::io;
use std::path::Path;
use std::sync::Arc;

use crate::checkpoint;
use crate::export::{self, ExportError, Figure};
use crate::input::SceneError;
use crate::picture::{Frame, Layer, Look, Theme};
use crate::simulation::Simulation;

fn save(path: &Path, contents: io::Result<impl AsRef<[u8]>>) -> io::Result<()> {
    export::make_room([path], true).and_then(|()| export::save(path, contents)).map_err(|error| match &error {
        ExportError::Write { source, .. } => io::Error::new(source.kind(), error.to_string()),
        ExportError::Exists(_) | ExportError::IsInput(_) => {
            io::Error::new(io::ErrorKind::AlreadyExists, error.to_string())
        }
    })
}

impl Simulation {
    /// Carries on from a checkpoint, exactly as the run that saved it would have.
    ///
    /// ```
    /// # use membrane_lab::{Scene, Simulation};
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("heart.checkpoint");
    /// let mut simulation = Simulation::new(&Scene::preset("heart")?)?;
    /// simulation.step()?;
    /// simulation.save_checkpoint(&path)?;
    /// assert_eq!(Simulation::from_checkpoint(&path)?.time(), simulation.time());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_checkpoint(path: impl AsRef<Path>) -> Result<Self, SceneError> {
        Ok(Self::resume(Arc::new(checkpoint::open(path.as_ref())?)))
    }

    /// Saves the whole state, which the window and `membrane-lab run` open too. It replaces any file that is there.
    pub fn save_checkpoint(&self, path: impl AsRef<Path>) -> io::Result<()> {
        save(path.as_ref(), checkpoint::encode(self.state()))
    }

    /// Saves the present state as a picture, if the path ends in `.png`, or as a drawing of its lines, if in `.svg`.
    /// It replaces any file that is there.
    pub fn save_picture(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        let frame = || Frame::new(self.state().clone(), None);
        let mut look = Look::suited_to(self.state(), Theme::Light);
        // Tracers need the run's whole past.
        if look.layers.remove(&Layer::Tracers) {
            look.layers.insert(Layer::Streamlines);
        }
        let figure = Figure::covering(look, 0, std::iter::once(frame())).at_natural_size();
        match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("png") => save(path, export::png(&figure, &[frame()])),
            Some("svg") => save(path, Ok(figure.svg(&[frame()]))),
            _ => {
                Err(io::Error::new(io::ErrorKind::InvalidInput, format!("{} must end in .png or .svg", path.display())))
            }
        }
    }
}
