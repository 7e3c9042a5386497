//! The index of an autosave: the line `membrane-lab autosave VERSION CRC32`, then one JSON object.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::input::text;
use crate::output::picture::Record;
use crate::scene::{BodyId, Scene};
use crate::solver::checkpoint;
use crate::solver::state::Snapshot;
use crate::window::experiment::{Bookmark, Entry, History, Moment, MomentId, Past, Run, State, Work};
use crate::window::lesson::Lesson;
use crate::window::view::View;

const SIGNATURE: &str = "membrane-lab autosave ";
const VERSION: u32 = 2;
const MOST_MEGABYTES: u64 = 256;
/// The newest first.
pub const INDEX_FILES: [&str; 2] = ["index", "previous-index"];

pub fn state_file(folder: &Path, id: MomentId) -> PathBuf {
    folder.join(format!("{id}.checkpoint"))
}

#[derive(Serialize, Deserialize)]
struct SavedMoment {
    id: MomentId,
    parent: Option<MomentId>,
    has_state: bool,
    record: Record,
    /// In version 1 it is also an index into the starts.
    #[serde(alias = "start")]
    arrangement: usize,
    mark: Option<String>,
    surplus: f64,
}

#[derive(Serialize, Deserialize)]
struct SavedEntry {
    action: String,
    runs: Vec<Run>,
    chosen: usize,
    selected: Option<BodyId>,
    /// A lesson's name or path, and the index of its page.
    lesson: Option<(String, usize)>,
    pause_at: Option<f64>,
    view: Option<View>,
}

#[derive(Serialize, Deserialize)]
pub struct Index {
    pub title: String,
    pub time: f64,
    #[serde(default, skip_serializing)]
    starts: Vec<EarlierStart>,
    moments: Vec<SavedMoment>,
    present: SavedEntry,
    undos: Vec<SavedEntry>,
    redos: Vec<SavedEntry>,
}

/// Version 1 held what Reset gives here, and not in each checkpoint.
#[derive(Deserialize)]
struct EarlierStart {
    scene: Scene,
    /// Of the scene's membranes.
    ids: Vec<u32>,
}

pub enum Unreadable {
    Damaged,
    /// Written by a later release. It is left untouched, so that release can still read it.
    Newer,
}

impl SavedEntry {
    fn new(action: &str, state: &State, view: Option<&View>) -> Self {
        let lesson = |open: &Bookmark| (open.lesson.source.to_string_lossy().into_owned(), open.index);
        Self {
            action: action.to_owned(),
            runs: state.runs.clone(),
            chosen: state.chosen,
            selected: state.selected,
            lesson: state.bookmark.as_ref().map(lesson),
            pause_at: state.pause_at,
            view: view.cloned(),
        }
    }
}

/// What has been read so far, while an index is turned back into [`Work`].
struct IndexReader {
    past: Past,
    /// For each saved moment, the nearest one at or before it whose state could be read.
    nearest: BTreeMap<MomentId, MomentId>,
    lessons: BTreeMap<String, Option<Arc<Lesson>>>,
    notes: BTreeSet<String>,
}

impl IndexReader {
    fn bookmark(&mut self, source: &str, index: usize) -> Option<Bookmark> {
        let open = || Lesson::open(source.as_ref()).ok().map(Arc::new);
        let lesson = self.lessons.entry(source.to_owned()).or_insert_with(open).clone();
        let lesson = lesson.filter(|lesson| index < lesson.pages.len());
        if lesson.is_none() {
            self.notes.insert(format!("The lesson {source} has changed or gone, so its text is not shown."));
        }
        Some(Bookmark { lesson: lesson?, index })
    }

    fn entry(&mut self, saved: &SavedEntry) -> Option<Entry> {
        let run = |run: &Run| Some(Run { at: *self.nearest.get(&run.at)?, tip: *self.nearest.get(&run.tip)? });
        let state = State {
            runs: saved.runs.iter().map(run).collect::<Option<Vec<Run>>>()?,
            chosen: saved.chosen,
            selected: saved.selected,
            bookmark: saved.lesson.as_ref().and_then(|(source, index)| self.bookmark(source, *index)),
            is_playing: false,
            pause_at: saved.pause_at,
        };
        Some(Entry { action: saved.action.clone(), state, view: saved.view.clone() })
    }
}

impl Index {
    /// `written` are the moments whose states are in files.
    pub fn new(Work { past, history }: &Work, written: &BTreeSet<MomentId>) -> Self {
        let mut moments = Vec::new();
        for Moment { id, parent, record, arrangement, mark, surplus, .. } in past.moments().iter().cloned() {
            moments.push(SavedMoment {
                id,
                parent,
                has_state: written.contains(&id),
                record,
                arrangement,
                mark,
                surplus,
            });
        }
        let entries = |entries: &[Entry]| {
            entries.iter().map(|entry| SavedEntry::new(&entry.action, &entry.state, entry.view.as_ref())).collect()
        };
        let shown = &past[history.present.runs[0].at];
        Self {
            title: shown.state.as_ref().map(|state| state.start.title.clone()).unwrap_or_default(),
            time: shown.record.time,
            starts: Vec::new(),
            moments,
            present: SavedEntry::new("", &history.present, Some(&history.view)),
            undos: entries(&history.undos),
            redos: entries(&history.redos),
        }
    }

    /// How many things the user did.
    pub fn actions(&self) -> usize {
        self.undos.len() + self.redos.len()
    }

    pub fn encode(&self) -> io::Result<String> {
        let body = serde_json::to_string(self)?;
        Ok(format!("{SIGNATURE}{VERSION} {:08x}\n{body}\n", crc32fast::hash(body.as_bytes())))
    }

    pub fn open(path: &Path) -> Result<Self, Unreadable> {
        let bytes = text::read_bytes(path, MOST_MEGABYTES).map_err(|_| Unreadable::Damaged)?;
        let text = String::from_utf8_lossy(&bytes);
        let (header, body) = text.split_once('\n').ok_or(Unreadable::Damaged)?;
        let (version, checksum) =
            header.strip_prefix(SIGNATURE).and_then(|rest| rest.split_once(' ')).ok_or(Unreadable::Damaged)?;
        let is_whole = checksum.trim_end() == format!("{:08x}", crc32fast::hash(body.trim_end().as_bytes()));
        match version.parse::<u32>() {
            Ok(1..=VERSION) if is_whole => serde_json::from_str(body).map_err(|_| Unreadable::Damaged),
            Ok(newer) if newer > VERSION => Err(Unreadable::Newer),
            _ => Err(Unreadable::Damaged),
        }
    }

    /// The moments that lie between two readable states, or have one. So every root and every end has a state.
    fn read_past(&self, folder: &Path) -> IndexReader {
        let mut reader = IndexReader {
            past: Past::default(),
            nearest: BTreeMap::new(),
            lessons: BTreeMap::new(),
            notes: BTreeSet::new(),
        };
        let mut states: BTreeMap<MomentId, Snapshot> = BTreeMap::new();
        for saved in self.moments.iter().filter(|saved| saved.has_state) {
            match checkpoint::open(&state_file(folder, saved.id)) {
                Ok(state) => drop(states.insert(saved.id, state)),
                Err(_) => drop(reader.notes.insert("Part of that work was damaged. The rest is here.".to_owned())),
            }
        }
        let mut leads_to_state: BTreeSet<MomentId> = states.keys().copied().collect();
        for saved in self.moments.iter().rev() {
            if leads_to_state.contains(&saved.id) {
                leads_to_state.extend(saved.parent);
            }
        }

        let mut new_ids: BTreeMap<MomentId, MomentId> = BTreeMap::new();
        for saved in &self.moments {
            let parent = saved.parent.and_then(|parent| new_ids.get(&parent).copied());
            let mut state = states.remove(&saved.id);
            let mut nearest = saved.parent.and_then(|parent| reader.nearest.get(&parent).copied());
            if let Some((state, EarlierStart { scene, ids })) = state.as_mut().zip(self.starts.get(saved.arrangement)) {
                checkpoint::adopt_start(state, scene, ids);
            }
            // States of one run share their scene, which is how the stage knows that they belong together.
            if let Some((state, before)) = state.as_mut().zip(nearest.and_then(|id| reader.past[id].state.as_ref()))
                && state.start == before.start
            {
                state.start = before.start.clone();
            }
            if state.is_some() || (parent.is_some() && leads_to_state.contains(&saved.id)) {
                let has_state = state.is_some();
                let id = reader.past.add(Moment {
                    id: saved.id,
                    parent,
                    state: state.map(Arc::new),
                    record: saved.record.clone(),
                    arrangement: saved.arrangement,
                    mark: saved.mark.clone(),
                    surplus: saved.surplus,
                    growth: None,
                    ending: None,
                });
                new_ids.insert(saved.id, id);
                nearest = if has_state { Some(id) } else { nearest };
            }
            reader.nearest.extend(nearest.map(|nearest| (saved.id, nearest)));
        }
        reader
    }

    /// As much of the work as can be read, with notes on what could not.
    pub fn read(&self, folder: &Path) -> Option<(Work, Vec<String>)> {
        let mut reader = self.read_past(folder);
        let mut undos: Vec<Entry> = self.undos.iter().filter_map(|saved| reader.entry(saved)).collect();
        let redos: Vec<Entry> = self.redos.iter().filter_map(|saved| reader.entry(saved)).collect();
        let present = reader.entry(&self.present).or_else(|| undos.pop())?;
        let history = History { present: present.state, view: present.view.unwrap_or_default(), undos, redos };
        let work = Work { past: reader.past, history };
        work.check().is_ok().then(|| (work, reader.notes.into_iter().collect()))
    }
}
