//! Finding what earlier windows have left.

use std::path::{Path, PathBuf};

use web_time::SystemTime;

use super::index::{INDEX_FILES, Index, Unreadable};
use crate::base::disk;
use crate::window::experiment::Work;

pub const LOCK_FILE: &str = "lock";
/// Present once the user has taken the work up, or said no to it.
const ANSWERED_FILE: &str = "answered";
/// How many windows' work is kept: of those in which something was changed, and of those that were only watched.
const MOST_KEPT: [usize; 2] = [10, 2];

#[derive(Clone, Debug)]
pub struct Earlier {
    pub folder: PathBuf,
    pub title: String,
    /// Simulated time.
    pub time: f64,
    /// How many things the user did.
    pub actions: usize,
    pub saved: SystemTime,
    pub is_answered: bool,
}

/// The actions and steps that lead to the present.
fn progress(work: &Work) -> (usize, u64) {
    let steps = work.history.present.runs.iter().map(|run| work.past[run.tip].record.step);
    (work.history.undos.len(), steps.sum())
}

impl Earlier {
    fn in_folder(folder: PathBuf) -> Option<Self> {
        for path in INDEX_FILES.map(|name| folder.join(name)) {
            let index = match Index::open(&path) {
                Ok(index) => index,
                Err(Unreadable::Damaged) => continue,
                Err(Unreadable::Newer) => break,
            };
            return Some(Self {
                actions: index.actions(),
                title: index.title,
                time: index.time,
                saved: disk::modified(&path)?,
                is_answered: disk::exists(&folder.join(ANSWERED_FILE)),
                folder,
            });
        }
        None
    }

    /// The work, with notes on anything that is missing from it.
    pub fn read(&self) -> Result<(Work, Vec<String>), String> {
        let read = |name: &&str| Index::open(&self.folder.join(name)).ok()?.read(&self.folder);
        let mut fallback: Option<(Work, Vec<String>)> = None;
        for (work, notes) in INDEX_FILES.iter().filter_map(read) {
            // If the newest save is damaged, the one before it may hold more.
            if fallback.as_ref().is_none_or(|(newer, _)| progress(&work) > progress(newer)) {
                let earlier_notes = fallback.map(|(_, notes)| notes);
                fallback = Some((work, earlier_notes.unwrap_or(notes)));
            }
            if fallback.as_ref().is_some_and(|(_, notes)| notes.is_empty()) {
                break;
            }
        }
        fallback.ok_or_else(|| format!("That work is too damaged to open. Its files are in {}.", self.folder.display()))
    }

    /// Records that the user has restored or declined this work. It stays in the list, but is not offered at launch.
    pub fn mark_answered(&self) {
        drop(disk::write(&self.folder.join(ANSWERED_FILE), &[]));
    }
}

/// The work of windows that have closed, the latest first. The oldest is deleted; what cannot be read is left alone.
pub fn earlier_work(root: &Path) -> Vec<Earlier> {
    let folders = disk::list(root).into_iter().flatten();
    let mut found: Vec<Earlier> =
        folders.filter(|folder| !disk::is_locked(&folder.join(LOCK_FILE))).filter_map(Earlier::in_folder).collect();
    found.sort_by_key(|earlier| std::cmp::Reverse(earlier.saved));
    let mut counts = [0; 2];
    found.retain(|earlier| {
        let kind = usize::from(earlier.actions == 0);
        counts[kind] += 1;
        counts[kind] <= MOST_KEPT[kind] || disk::remove_folder(&earlier.folder).is_err()
    });
    found
}
