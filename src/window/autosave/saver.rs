//! Writing one window's work.

use std::collections::BTreeSet;

use std::io;
use std::path::{Path, PathBuf};

use super::folders::LOCK_FILE;
use super::index::{INDEX_FILES, Index, state_file};
use crate::base::disk::{self, Lock};
use crate::output::export::{ExportError, save};
use crate::solver::checkpoint;
use crate::window::experiment::{MomentId, Survey, Work};

/// On closing, the timeline is saved in at most this many states, of this many bytes in all.
const TIMELINE_STATES: usize = 60;
const TIMELINE_BYTES: usize = 24 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// The states on the screen, those of undo and redo, and the ends of each branch.
    Anchors,
    /// Those, and enough of the timeline to look back along it.
    Timeline,
}

pub struct Saver {
    root: PathBuf,
    /// Made at the first save, with its lock.
    folder: Option<(PathBuf, Lock)>,
    /// The states that each of the two indexes names.
    written: [BTreeSet<MomentId>; 2],
}

fn wanted_states(work: &Work, extent: Extent) -> BTreeSet<MomentId> {
    let survey = Survey::new(&work.past, &work.history.held());
    let anchors = work.past.moments().iter().enumerate().filter(|(position, _)| survey.is_anchor(*position));
    let mut wanted: BTreeSet<MomentId> = anchors.map(|(_, moment)| moment.id).collect();
    if extent == Extent::Timeline {
        let lines = work.history.present.runs.iter().flat_map(|run| work.past.ancestry(run.tip));
        let kept: Vec<(MomentId, usize)> =
            lines.filter_map(|moment| Some((moment.id, moment.state.as_ref()?.bytes()))).collect();
        let bytes: usize = kept.iter().map(|(_, bytes)| bytes).sum();
        let stride = kept.len().div_ceil(TIMELINE_STATES).max(bytes.div_ceil(TIMELINE_BYTES)).max(1);
        wanted.extend(kept.iter().step_by(stride).map(|(id, _)| id));
    }
    wanted
}

fn locked_folder(root: &Path) -> io::Result<(PathBuf, Lock)> {
    disk::create_folder(root)?;
    let folder = disk::new_folder(root, "work-")?;
    disk::lock(&folder.join(LOCK_FILE)).map(|lock| (folder, lock))
}

impl Saver {
    pub fn new(root: PathBuf) -> Self {
        Self { root, folder: None, written: Default::default() }
    }

    /// If this fails, the last save is still whole.
    pub fn save(&mut self, work: &Work, extent: Extent) -> Result<(), ExportError> {
        let folder = match &self.folder {
            Some((folder, _)) if disk::is_folder(folder) => folder.clone(),
            _ => self.folder.insert(locked_folder(&self.root).map_err(ExportError::at(&self.root))?).0.clone(),
        };
        let mut wanted = wanted_states(work, extent);
        for &id in &wanted {
            let path = state_file(&folder, id);
            if let Some(state) = work.past[id].state.as_ref().filter(|_| !disk::exists(&path)) {
                save(&path, checkpoint::encode(state))?;
            }
        }
        wanted.retain(|&id| work.past[id].state.is_some());

        let [index, previous] = INDEX_FILES.map(|name| folder.join(name));
        let contents = Index::new(work, &wanted).encode();
        // Between the rename and the save there is only the previous index, which is enough.
        let has_moved = disk::rename(&index, &previous).is_ok();
        let older = if has_moved { self.written[0].clone() } else { self.written[1].clone() };
        let outdated = std::mem::replace(&mut self.written, [wanted, older]);
        save(&index, contents)?;
        for id in outdated.iter().flatten().filter(|id| self.written.iter().all(|named| !named.contains(id))) {
            drop(disk::remove_file(&state_file(&folder, *id)));
        }
        Ok(())
    }
}
