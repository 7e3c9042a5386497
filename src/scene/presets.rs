//! The scenes built into the program.

use super::Scene;
use crate::input::SceneError;

/// The scene that the window opens with.
pub const OPENING_PRESET: &str = "ringing";

macro_rules! presets {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../assets/", $folder, "/", $name, ".toml")))),*]
    };
}

const PRESETS: &[(&str, &str)] = presets![
    "scenes":
    "ringing",
    "ellipse",
    "heart",
    "stretched-circle",
    "circle",
    "blow-up",
    "star",
    "tank-treading",
    "tumbling",
    "red-cell",
    "passing",
    "cavity",
    "parachute",
    "narrowing",
    "suspension",
    "tethered",
    "vortex-street",
    "airfoil"
];

/// Those whose shapes or box differ from what a lesson of version 1 was written for.
const EARLIER: &[(&str, &str)] = presets!["scenes/version-1": "star", "tank-treading", "tumbling", "passing"];

pub fn preset_names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|(name, _)| *name)
}

impl Scene {
    /// With the shapes and the box that it had for lessons of version 1.
    pub(crate) fn preset_of_version_1(name: &str) -> Result<Self, SceneError> {
        EARLIER
            .iter()
            .find(|(known, _)| *known == name)
            .map_or_else(|| Self::preset(name), |(_, text)| Self::from_toml(text))
    }

    /// A built-in scene, by the name that `membrane-lab presets` lists.
    pub fn preset(name: &str) -> Result<Self, SceneError> {
        let Some((_, text)) = PRESETS.iter().find(|(known, _)| *known == name) else {
            let known = preset_names().collect::<Vec<_>>().join(", ");
            return Err(SceneError::new(format!("there is no preset `{name}`; the presets are {known}")));
        };
        Self::from_toml(text)
    }
}
