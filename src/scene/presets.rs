//! The scenes built into the program.

use super::Scene;
use crate::base::input::SceneError;

/// The scene that the window opens with.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub const OPENING_PRESET: &str = "ringing";

macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../assets/scenes/", $name, ".toml")))),*]
    };
}

type Presets = &'static [(&'static str, &'static str)];

/// Each group with its heading.
const GROUPS: &[(&str, Presets)] = &[
    (
        "Relaxing in a still box",
        presets!["ringing", "ellipse", "heart", "stretched-circle", "circle", "blow-up", "star"],
    ),
    ("Capsules and cells in shear", presets!["tank-treading", "tumbling", "red-cell", "passing", "cavity"]),
    ("Through a vessel", presets!["parachute", "narrowing", "suspension", "baffle", "capillary"]),
    ("Wakes", presets!["backward-step", "tethered", "vortex-street", "airfoil", "spring-cylinder"]),
    (
        "Driven in time, falling and rising",
        presets!["beating-heart", "resonance", "stirrer", "falling-ellipse", "bubble"],
    ),
    ("Fibres: things with ends", presets!["plucked-string", "flag", "pennant", "valve", "cilia", "swimmer"]),
];

pub fn preset_groups() -> impl Iterator<Item = (&'static str, impl Iterator<Item = &'static str>)> {
    GROUPS.iter().map(|(heading, presets)| (*heading, presets.iter().map(|(name, _)| *name)))
}

pub fn preset_names() -> impl Iterator<Item = &'static str> {
    preset_groups().flat_map(|(_, names)| names)
}

impl Scene {
    /// The names of the built-in scenes.
    pub fn presets() -> impl Iterator<Item = &'static str> {
        preset_names()
    }

    /// A built-in scene, by one of the names in [`Self::presets`].
    pub fn preset(name: &str) -> Result<Self, SceneError> {
        let Some((_, text)) = GROUPS.iter().flat_map(|(_, presets)| *presets).find(|(known, _)| *known == name) else {
            let known = preset_names().collect::<Vec<_>>().join(", ");
            return Err(SceneError::new(format!("there is no preset `{name}`; the presets are {known}")));
        };
        Self::from_toml(text)
    }
}
