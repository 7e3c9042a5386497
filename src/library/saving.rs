//! Checkpoints, pictures, fields and results of a run, as files.

use std::io;
use std::path::Path;
use std::sync::Arc;

use super::{PictureStyle, Pictures};
use crate::base::input::SceneError;
use crate::output::export::{self, Existing, Results};
use crate::solver::checkpoint;
use crate::solver::matrix::SystemMatrix;
use crate::solver::simulation::Simulation;

fn save(path: &Path, contents: io::Result<impl AsRef<[u8]>>) -> io::Result<()> {
    Ok(export::make_room([path], true).and_then(|()| export::save(path, contents))?)
}

/// The folder that `membrane-lab run --out` writes: the tables, a series of fields, the scene and a checkpoint.
#[derive(Clone, Debug)]
pub struct ResultsFolder {
    results: Results,
    last_step: u64,
}

impl ResultsFolder {
    /// Starts the folder with the present state. Earlier results in it are refused, unless you `overwrite` them. Then
    /// they are all removed at once.
    pub fn create(path: impl AsRef<Path>, simulation: &Simulation, overwrite: bool) -> io::Result<Self> {
        let existing = if overwrite { Existing::Replace } else { Existing::Refuse };
        let results = Results::create(path.as_ref(), simulation.state(), existing)?;
        let mut folder = Self { results, last_step: simulation.steps() };
        folder.record(simulation, true).map(|()| folder)
    }

    /// Refuses a simulation that has gone back, as after a reset, since that is another run.
    fn follow(&mut self, simulation: &Simulation) -> io::Result<()> {
        let (step, last_step) = (simulation.steps(), self.last_step);
        if step < last_step {
            let message = format!("the folder holds a run up to step {last_step}, so step {step} needs a new folder");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        }
        self.last_step = step;
        Ok(())
    }

    /// Adds the present state to the tables and, `with_fields`, to the series. After an error it may be called again.
    /// A step before the last one recorded is refused.
    pub fn record(&mut self, simulation: &Simulation, with_fields: bool) -> io::Result<()> {
        self.follow(simulation)?;
        Ok(self.results.record(simulation.state(), with_fields)?)
    }

    /// Writes all that is left, for a run that ends in the present state.
    pub fn finish(&mut self, simulation: &Simulation) -> io::Result<()> {
        self.follow(simulation)?;
        Ok(self.results.finish(simulation.state())?)
    }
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

    /// The text of a checkpoint file.
    pub fn to_checkpoint(&self) -> io::Result<String> {
        checkpoint::encode(self.state())
    }

    /// Carries on from the text of a checkpoint file.
    pub fn from_checkpoint_text(text: &str) -> Result<Self, SceneError> {
        Ok(Self::resume(Arc::new(checkpoint::decode(text.as_bytes())?)))
    }

    /// Saves the present flow as a VTU file, for ParaView, meshio or VTK. It replaces any file that is there.
    pub fn save_vtu(&self, path: impl AsRef<Path>) -> io::Result<()> {
        save(path.as_ref(), Ok(export::vtu(self.state())))
    }

    /// Saves the linear system of the next step in Matrix Market form. It replaces any file that is there.
    pub fn save_matrix(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let matrix = SystemMatrix::of_step_from(self.state()).ok_or_else(|| io::Error::other("no step can be solved"));
        save(path.as_ref(), matrix.map(|matrix| matrix.to_matrix_market()))
    }

    /// Saves the present state as a picture, if the path ends in `.png`, or as a drawing of its lines, if in `.svg`.
    /// It replaces any file that is there.
    pub fn save_picture(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        let pictures = Pictures::new(self, PictureStyle::default()).map_err(io::Error::other)?;
        match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("png") => save(path, pictures.png()),
            Some("svg") => save(path, Ok(pictures.svg())),
            _ => {
                Err(io::Error::new(io::ErrorKind::InvalidInput, format!("{} must end in .png or .svg", path.display())))
            }
        }
    }
}
