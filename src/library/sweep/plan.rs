//! The cases of a sweep. All are checked before any is run.

use std::path::{Path, PathBuf};

use crate::base::input::SceneError;
use crate::library::source::{self, Opened};
use crate::scene::overrides::Overrides;
use crate::solver::course::{Course, Length};
use crate::solver::state::Snapshot;

const MOST_CASES: usize = 10_000;

/// One setting that is varied.
pub struct VariedSetting {
    /// As the user wrote it, and by the name that all its spellings share.
    pub key: String,
    pub setting: String,
    /// Each as written.
    pub values: Vec<String>,
}

impl VariedSetting {
    /// Each value is read exactly as `--set` would read it.
    pub fn new<'a>(key: &str, values: impl Iterator<Item = &'a str>) -> Result<Self, SceneError> {
        let mut varied = Self { key: key.to_owned(), setting: String::new(), values: Vec::new() };
        for value in values.map(|value| value.trim().replace('−', "-")) {
            varied.setting = Overrides::default().set(key, &value)?;
            varied.values.push(value);
        }
        if varied.values.is_empty() { Err(SceneError::new(format!("`{key}` is given no values"))) } else { Ok(varied) }
    }
}

pub struct SweepPlan {
    scene: PathBuf,
    base: Overrides,
    pub(super) axes: Vec<VariedSetting>,
    /// By case.
    pub(super) courses: Vec<Course>,
    /// A checksum of all that the results depend on.
    pub(super) fingerprint: u32,
    /// What the user should know about how the scene was read.
    pub notes: Vec<String>,
    pub(super) inputs: Vec<PathBuf>,
}

impl SweepPlan {
    pub fn new(scene: &Path, base: Overrides, axes: Vec<VariedSetting>, length: Length) -> Result<Self, SceneError> {
        for (index, axis) in axes.iter().enumerate() {
            if axes[..index].iter().any(|earlier| earlier.setting == axis.setting) {
                return Err(SceneError::new(format!(
                    "`{}` is varied twice; give all its values in one list",
                    axis.key
                )));
            }
        }
        let count = axes.iter().fold(1, |count: usize, axis| count.saturating_mul(axis.values.len()));
        if count > MOST_CASES {
            return Err(SceneError::new(format!("that makes {count} cases, past the limit of {MOST_CASES}")));
        }
        let mut plan = Self {
            scene: scene.to_owned(),
            base,
            axes,
            courses: Vec::new(),
            fingerprint: 0,
            notes: Vec::new(),
            inputs: Vec::new(),
        };
        let mut hasher = crc32fast::Hasher::new();
        for case in 0..count {
            let Opened { state, notes, inputs } = plan.open(case)?;
            plan.inputs = inputs;
            plan.courses.push(Course::new(&state, length));
            let Snapshot { parameters, bodies, diagnostics, ink, .. } = state;
            let inputs = (plan.label(case, |_| true), plan.courses[case], parameters, bodies, diagnostics, ink);
            hasher.update(&serde_json::to_vec(&inputs).unwrap_or_default());
            for note in notes {
                if !plan.notes.contains(&note) {
                    plan.notes.push(note);
                }
            }
        }
        Ok(Self { fingerprint: hasher.finalize(), ..plan })
    }

    /// Which value each axis has in a case. The last axis changes fastest.
    pub(super) fn choices(&self, mut case: usize) -> Vec<usize> {
        let mut choices = vec![0; self.axes.len()];
        for (choice, axis) in choices.iter_mut().zip(&self.axes).rev() {
            *choice = case % axis.values.len();
            case /= axis.values.len();
        }
        choices
    }

    /// Such as "kappa = 10, dt = 0.01", of the axes whose index is `wanted`.
    pub(super) fn label(&self, case: usize, wanted: impl Fn(usize) -> bool) -> String {
        let chosen = self.axes.iter().zip(self.choices(case)).enumerate().filter(|(index, _)| wanted(*index));
        let words: Vec<String> =
            chosen.map(|(_, (axis, choice))| format!("{} = {}", axis.key, axis.values[choice])).collect();
        words.join(", ")
    }

    pub(super) fn open(&self, case: usize) -> Result<Opened, SceneError> {
        let mut overrides = self.base.clone();
        for (axis, choice) in self.axes.iter().zip(self.choices(case)) {
            overrides.set(&axis.key, &axis.values[choice])?;
        }
        source::open(&self.scene, &overrides)
            .map_err(|error| SceneError::new(format!("with {}: {error}", self.label(case, |_| true))))
    }
}
