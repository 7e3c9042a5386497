//! Writing a run's files, so that a failed write costs a warning and not the run.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::output::{Failure, remark};
use crate::output::export::{ExportError, Results, rescue, save};
use crate::solver::state::Snapshot;

#[derive(Default)]
pub(super) struct Saving {
    results: Option<Results>,
    /// Each kind of file and cause is warned of once.
    warned: HashSet<String>,
    /// What had still not been written where it belongs when the run ended.
    failures: Vec<String>,
    /// Where the last state is.
    checkpoint: Option<PathBuf>,
}

impl Saving {
    pub fn new(results: Option<Results>) -> Self {
        Self { results, ..Self::default() }
    }

    /// Adds a state to the results. Returns a warning, if a write has failed in a new way.
    pub fn record(&mut self, state: &Snapshot, with_fields: bool) -> Option<String> {
        let error = self.results.as_mut()?.record(state, with_fields).err()?;
        let kind = error.to_string().replace(|c: char| c.is_ascii_digit(), "");
        self.warned
            .insert(kind)
            .then(|| format!("warning: {error}. The run goes on, and tries again at its next save."))
    }

    /// Writes the results of a run that ends in `state`, in their own folder or else in another.
    pub fn finish(&mut self, state: &Snapshot) {
        let Some(mut results) = self.results.take() else { return };
        if let Err(error) = results.finish(state) {
            let rescued = results.rescue(state);
            let place =
                rescued.map_or(String::new(), |(what, folder)| format!("; saved {what} in {}", folder.display()));
            self.failures.push(format!("{error}{place}"));
        } else if !self.warned.is_empty() && results.lost_frames() == 0 {
            remark("The files that could not be written earlier have all been written now.");
        }
        match results.lost_frames() {
            0 => {}
            1 => self.failures.push("1 of the field files was lost, and is not in the series".to_owned()),
            lost => self.failures.push(format!("{lost} of the field files were lost, and are not in the series")),
        }
        self.checkpoint = results.checkpoint_of(state);
        if self.checkpoint.is_none() {
            self.failures.push("no folder would take the last checkpoint".to_owned());
        }
    }

    /// Saves a picture or another single file, in its own place or else in another.
    pub fn file(&mut self, path: &Path, contents: io::Result<impl AsRef<[u8]>>) {
        let failure = match contents {
            Err(cause) => ExportError::at(path)(cause).to_string(),
            Ok(contents) => {
                let Err(error) = save(path, Ok(&contents)) else { return };
                let name = path.file_name().unwrap_or("file".as_ref());
                match rescue(path.parent().unwrap_or(path), &[(name, contents)]) {
                    Some(folder) => format!("{error}; saved it as {}", folder.join(name).display()),
                    None => error.to_string(),
                }
            }
        };
        self.failures.push(failure);
    }

    /// A failure that lists what went wrong, `besides` too, and where to resume from; or nothing if all is well.
    pub fn outcome(mut self, besides: Option<String>) -> Result<(), Failure> {
        self.failures.extend(besides);
        if self.failures.is_empty() {
            return Ok(());
        }
        let resume = self.checkpoint.map(|path| format!("; resume from {}", path.display()));
        Err(Failure::Other(self.failures.join("\nerror: ") + &resume.unwrap_or_default()))
    }
}
