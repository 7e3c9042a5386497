//! Notes for the results, on bodies that are gone and on settings that do not do what the user may expect.

use serde::{Deserialize, Serialize};

use crate::base::input::limits;
use crate::solver::body::BodyId;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Note {
    pub text: String,
    /// The key of a setting that has no effect. The note goes once it has one.
    pub idle_key: Option<String>,
}

/// A body that is in the start, and not in the scene.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Departure {
    pub body: BodyId,
    pub time: f64,
    /// For a body that Reset found no place for, the rule that it broke. Any other has left by an open end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cannot_start: Option<String>,
}

impl Departure {
    pub fn note(&self) -> String {
        let mut name = self.body.to_string();
        name[..1].make_ascii_uppercase();
        match &self.cannot_start {
            Some(rule) => format!("{name} cannot start, and is left out: {rule}."),
            None => format!("{name} reached an open end and left the scene at t = {}.", limits::rounded(self.time)),
        }
    }
}
