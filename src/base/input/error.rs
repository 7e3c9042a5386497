//! The error for input that cannot be simulated.

use std::fmt;
use std::path::{Path, PathBuf};

use super::kinds::{BodyId, Table};

/// Bad input. Its text names the cause and, where they are known, the file, line and key.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SceneError {
    pub(crate) problem: String,
    pub(crate) file: Option<PathBuf>,
    pub(crate) line: Option<usize>,
    /// The body at fault, by its index.
    pub(crate) entry: Option<(Table, usize)>,
    /// Its id, where that may differ from its index. Users know it by this, counted from 1.
    pub(crate) id: Option<u32>,
    /// Such as `solver.dt`, or `kappa` within a membrane.
    pub(crate) key: Option<&'static str>,
    /// Scaling and centring the shapes would help.
    pub(crate) needs_fit: bool,
}

impl SceneError {
    pub(crate) fn new(problem: impl Into<String>) -> Self {
        Self { problem: problem.into(), ..Self::default() }
    }

    /// `problem` continues a sentence that starts with the key.
    pub(crate) fn of_key(key: &'static str, problem: impl Into<String>) -> Self {
        Self { key: Some(key), ..Self::new(problem) }
    }

    pub(crate) fn in_table(self, table: Table, index: usize) -> Self {
        Self { entry: Some((table, index)), ..self }
    }

    /// The `index` is its place in its table, by which its line is found.
    pub(crate) fn in_body(self, body: BodyId, index: usize) -> Self {
        let (table, id) = body.table_and_id();
        Self { id: Some(id), ..self.in_table(table, index) }
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { file: self.file.or_else(|| Some(path.to_owned())), ..self }
    }

    pub(crate) fn cured_by_fitting(self) -> Self {
        Self { needs_fit: true, ..self }
    }
}

impl BodyId {
    /// Says that the error is this body's.
    pub fn blame(self, error: SceneError) -> SceneError {
        error.in_body(self, 0)
    }
}

impl fmt::Display for SceneError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(out, "{}, line {line}: ", file.display())?,
            (Some(file), None) => write!(out, "{}: ", file.display())?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        let entry = self.entry.map(|(table, index)| (table, self.id.map_or(index, |id| id as usize)));
        match (entry, self.key) {
            (Some((table, index)), Some(key)) => write!(out, "{} {}: `{key}` ", table.name(), index + 1)?,
            (Some((table, index)), None) => write!(out, "{} {} ", table.name(), index + 1)?,
            (None, Some(key)) => write!(out, "`{key}` ")?,
            (None, None) => {}
        }
        write!(out, "{}{}", self.problem, if self.needs_fit { "; --fit scales it to fit" } else { "" })
    }
}

impl std::error::Error for SceneError {}
