//! A run's folder of results. It holds the files of one run at all times, whenever the program is stopped.

use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};

use web_time::{Duration, Instant};

use super::rescue::rescue;
use super::tables::{self, Log};
use super::vtk;
use super::writing::{ExportError, remove_files, save};
use crate::base::disk::{self, create_folder};
use crate::base::input::Table;
use crate::scene::Scene;
use crate::solver::checkpoint;
use crate::solver::state::Snapshot;

pub const CHECKPOINT_FILE: &str = "final.checkpoint";
const HISTORY_FILE: &str = "history.csv";
const MEMBRANE_FILE: &str = "membrane.csv";
const FIBRE_VERTICES_FILE: &str = "fibre-vertices.csv";
const INK_FILE: &str = "ink.csv";
const INDEX_FILE: &str = "fields.pvd";
const SCENE_FILE: &str = "scene.toml";
/// All but the series of fields.
pub const RESULT_FILES: [&str; 10] = [
    HISTORY_FILE,
    "fibres.csv",
    FIBRE_VERTICES_FILE,
    "obstacles.csv",
    "probes.csv",
    INK_FILE,
    MEMBRANE_FILE,
    INDEX_FILE,
    SCENE_FILE,
    CHECKPOINT_FILE,
];
/// A long run brings its files up to date this often, so that even a crash loses little.
const SAVE_INTERVAL: Duration = Duration::from_secs(20);
/// This many states are kept in memory while their fields cannot be written.
const MOST_WAITING_FRAMES: usize = 32;

/// What to do about results that are in the folder already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Refuse,
    Replace,
    /// The run resumes from this folder's own checkpoint.
    Extend,
}

/// The files of results that are in a folder, with the checkpoint first.
fn results_in(folder: &Path) -> Result<Vec<PathBuf>, ExportError> {
    let mut paths = disk::list(folder).map_err(ExportError::at(folder))?;
    paths.retain(|path| RESULT_FILES.iter().any(|name| path.ends_with(name)) || step_of_fields(path).is_some());
    paths.sort();
    paths.sort_by_key(|path| !path.ends_with(CHECKPOINT_FILE));
    Ok(paths)
}

/// The step that a file of fields is of. `None` for any other file.
fn step_of_fields(path: &Path) -> Option<u64> {
    vtk::step_of(path.file_name()?.to_str()?)
}

/// Removes a run's results from a folder, and leaves any other files. The checkpoint goes first, so that nothing can
/// resume into a history that is half removed.
pub fn remove_results(folder: &Path) -> Result<(), ExportError> {
    remove_files(results_in(folder)?)
}

#[derive(Clone, Debug)]
pub struct Results {
    folder: PathBuf,
    logs: [Log; 4],
    scene: Scene,
    /// The step and time of each field file that is written.
    frames: Vec<(u64, f64)>,
    waiting: VecDeque<Snapshot>,
    lost_frames: usize,
    /// The step and place of the last checkpoint that was written.
    checkpoint: Option<(u64, PathBuf)>,
    saved: Instant,
}

impl Results {
    /// Prepares `folder` for a run from `start`, which is not itself recorded.
    pub fn create(folder: &Path, start: &Snapshot, existing: Existing) -> Result<Self, ExportError> {
        create_folder(folder).map_err(ExportError::at(folder))?;
        let mut results = Self {
            folder: folder.to_owned(),
            logs: Log::all(),
            scene: start
                .reset()
                .ok()
                .filter(|_| start.step > 0)
                .map_or_else(|| start.present_scene(), |(state, _)| state.present_scene()),
            frames: Vec::new(),
            waiting: VecDeque::new(),
            lost_frames: 0,
            checkpoint: None,
            saved: Instant::now(),
        };
        match existing {
            Existing::Refuse => {
                if let Some(earlier) = results_in(folder)?.into_iter().next() {
                    return Err(ExportError::Exists(earlier));
                }
            }
            Existing::Replace => remove_results(folder)?,
            Existing::Extend => results.take_over_up_to(start.step)?,
        }
        if existing != Existing::Extend || !disk::exists(&folder.join(SCENE_FILE)) {
            save(&folder.join(SCENE_FILE), results.scene.to_toml())?;
        }
        Ok(results)
    }

    /// Takes over the tables and the series as far as the checkpoint. A run that was killed may have left later rows and
    /// fields. They are removed, since the resumed run may have other settings.
    fn take_over_up_to(&mut self, last_step: u64) -> Result<(), ExportError> {
        let read = |path: &Path| {
            if path.exists() { fs::read_to_string(path).map_err(ExportError::at(path)) } else { Ok(String::new()) }
        };
        for log in &mut self.logs {
            let path = self.folder.join(log.file);
            let text = read(&path)?;
            log.take_over(&text, last_step).ok_or_else(|| ExportError::Exists(path.clone()))?;
            if text.lines().count() > log.text().lines().count() {
                save(&path, Ok(log.text()))?;
            }
        }

        let index = self.folder.join(INDEX_FILE);
        let listed = vtk::frames_in(&read(&index)?);
        self.frames = listed.iter().copied().filter(|&(step, _)| step <= last_step).collect();
        if listed.len() > self.frames.len() {
            save(&index, Ok(vtk::pvd(&self.frames)))?;
        }
        let is_later = |path: &PathBuf| step_of_fields(path).is_some_and(|step| step > last_step);
        remove_files(results_in(&self.folder)?.into_iter().filter(is_later))
    }

    /// Adds a state to the history and, `with_fields`, to the series. What cannot be written now is kept, and tried
    /// again at the next save, so the caller may go on after an error.
    pub fn record(&mut self, state: &Snapshot, with_fields: bool) -> Result<(), ExportError> {
        for log in self.logs.iter_mut() {
            log.record(state);
        }
        if with_fields {
            self.queue_frame(state);
        }
        match self.saved.elapsed() > SAVE_INTERVAL {
            true => self.save_all(state),
            false if with_fields => self.restore_folder().and_then(|()| self.save_frames()),
            false => Ok(()),
        }
    }

    fn queue_frame(&mut self, state: &Snapshot) {
        let last_step = self.waiting.back().map(|last| last.step).or(self.frames.last().map(|&(step, _)| step));
        if last_step < Some(state.step) {
            if self.waiting.len() == MOST_WAITING_FRAMES {
                self.waiting.pop_front();
                self.lost_frames += 1;
            }
            self.waiting.push_back(state.clone());
        }
    }

    fn save_frames(&mut self) -> Result<(), ExportError> {
        while let Some(state) = self.waiting.front() {
            save(&self.folder.join(vtk::vtu_name(state.step)), Ok(vtk::vtu(state)))?;
            self.frames.push((state.step, state.time));
            self.waiting.pop_front();
        }
        Ok(())
    }

    /// Makes the folder again if it has vanished, and forgets the field files that went with it.
    fn restore_folder(&mut self) -> Result<(), ExportError> {
        if !disk::is_folder(&self.folder) {
            create_folder(&self.folder).map_err(ExportError::at(&self.folder))?;
            self.lost_frames += std::mem::take(&mut self.frames).len();
        }
        let path = self.folder.join(SCENE_FILE);
        if disk::exists(&path) { Ok(()) } else { save(&path, self.scene.to_toml()) }
    }

    /// The name and text of the history, and of each other log that has rows.
    fn log_files(&self) -> impl Iterator<Item = (&'static str, String)> {
        let logs = self.logs.iter().filter(|log| log.file == HISTORY_FILE || !log.rows.is_empty());
        logs.map(|log| (log.file, log.text()))
    }

    /// Tries every file, even if an earlier one fails. The history goes before the checkpoint, since resuming can drop
    /// rows that are ahead of the checkpoint but cannot fill in missing ones. The large field files go after it.
    fn save_all(&mut self, state: &Snapshot) -> Result<(), ExportError> {
        self.saved = Instant::now();
        let folder = self.restore_folder();
        let saves = self.log_files().map(|(file, text)| save(&self.folder.join(file), Ok(text)));
        let history = saves.fold(Ok(()), Result::and);
        let path = self.folder.join(CHECKPOINT_FILE);
        let checkpoint = save(&path, checkpoint::encode(state));
        if checkpoint.is_ok() {
            self.checkpoint = Some((state.step, path));
        }
        let membranes = save(&self.folder.join(MEMBRANE_FILE), Ok(tables::vertex_table(state, Table::Membrane)));
        let ink = state.ink.first().map_or(Ok(()), |_| save(&self.folder.join(INK_FILE), Ok(tables::ink_table(state))));
        let path = self.folder.join(FIBRE_VERTICES_FILE);
        let fibres =
            state.start.fibres.first().map_or(Ok(()), |_| save(&path, Ok(tables::vertex_table(state, Table::Fibre))));
        let fields = self.save_frames();
        let index = save(&self.folder.join(INDEX_FILE), Ok(vtk::pvd(&self.frames)));
        folder.and(history).and(checkpoint).and(membranes).and(fibres).and(ink).and(fields).and(index)
    }

    /// Writes everything for a run that ends in `state`.
    pub fn finish(&mut self, state: &Snapshot) -> Result<(), ExportError> {
        self.queue_frame(state);
        self.save_all(state)
    }

    /// After a failed [`Self::finish`], saves as much as it can in another folder. Returns what, and where.
    #[cfg_attr(target_arch = "wasm32", allow(dead_code))]
    pub fn rescue(&mut self, state: &Snapshot) -> Option<(&'static str, PathBuf)> {
        let mut files = vec![
            (CHECKPOINT_FILE, checkpoint::encode(state).ok()?),
            (MEMBRANE_FILE, tables::vertex_table(state, Table::Membrane)),
            (SCENE_FILE, self.scene.to_toml().ok()?),
        ];
        files.extend(self.log_files());
        let rescued = rescue(&self.folder, &files).map(|folder| ("the checkpoint, the tables and the scene", folder));
        let rescued = match rescued {
            None if self.checkpoint_of(state).is_none() => {
                rescue(&self.folder, &files[..1]).map(|folder| ("only the checkpoint", folder))
            }
            rescued => rescued,
        };
        if let Some((_, folder)) = &rescued {
            self.checkpoint = Some((state.step, folder.join(CHECKPOINT_FILE)));
            // The fields that were waiting make a series of their own there.
            self.folder = folder.clone();
            self.frames.clear();
            if self.save_frames().is_ok() && !self.frames.is_empty() {
                // A failure is ignored, since the field files can still be opened one by one without the index.
                let _ = save(&folder.join(INDEX_FILE), Ok(vtk::pvd(&self.frames)));
            }
        }
        rescued
    }

    /// Where the checkpoint of this state was written, if anywhere.
    #[cfg_attr(target_arch = "wasm32", allow(dead_code))]
    pub fn checkpoint_of(&self, state: &Snapshot) -> Option<PathBuf> {
        self.checkpoint.clone().filter(|(step, _)| *step == state.step).map(|(_, path)| path)
    }

    /// How many field files vanished, or have not been written.
    #[cfg_attr(target_arch = "wasm32", allow(dead_code))]
    pub fn lost_frames(&self) -> usize {
        self.lost_frames + self.waiting.len()
    }
}
