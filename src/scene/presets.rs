//! The scenes built into the program.

use super::Scene;
use super::table::{MU_INSIDE, VISCOSITY_RATIO};
use crate::input::SceneError;

/// The scene that the window opens with.
pub const OPENING_PRESET: &str = "ringing";

macro_rules! presets {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../assets/", $folder, "/", $name, ".toml")))),*]
    };
}

type Presets = &'static [(&'static str, &'static str)];

/// Each group with its heading.
const GROUPS: &[(&str, Presets)] = &[
    (
        "Relaxing in a still box",
        presets!["scenes": "ringing", "ellipse", "heart", "stretched-circle", "circle", "blow-up", "star"],
    ),
    ("Capsules and cells in shear", presets!["scenes": "tank-treading", "tumbling", "red-cell", "passing", "cavity"]),
    ("Through a vessel", presets!["scenes": "parachute", "narrowing", "suspension", "baffle", "capillary"]),
    ("Wakes", presets!["scenes": "backward-step", "tethered", "vortex-street", "airfoil", "spring-cylinder"]),
    (
        "Driven in time, falling and rising",
        presets!["scenes": "beating-heart", "resonance", "stirrer", "falling-ellipse", "bubble"],
    ),
    ("Fibres: things with ends", presets!["scenes": "plucked-string", "flag", "pennant",  "valve", "cilia", "swimmer"]),
];

/// Those whose shapes or box differ from what a lesson of version 1 was written for.
const EARLIER: Presets = presets!["scenes/version-1": "star", "tank-treading", "tumbling", "passing"];

pub fn preset_groups() -> impl Iterator<Item = (&'static str, impl Iterator<Item = &'static str>)> {
    GROUPS.iter().map(|(heading, presets)| (*heading, presets.iter().map(|(name, _)| *name)))
}

pub fn preset_names() -> impl Iterator<Item = &'static str> {
    preset_groups().flat_map(|(_, names)| names)
}

impl Scene {
    /// A preset as it was for lessons of this `version`. In version 1 some had other shapes or another box, and up to
    /// version 2 they stated `mu_inside`, so that a lesson's μ changed their ratio.
    pub(crate) fn preset_for_lesson(name: &str, version: Option<u32>) -> Result<Self, SceneError> {
        let earlier = EARLIER.iter().find(|(known, _)| *known == name && version == Some(1));
        let mut scene = earlier.map_or_else(|| Self::preset(name), |(_, text)| Self::from_toml(text))?;
        for spec in scene.membranes.iter_mut().filter(|_| version.is_some_and(|version| version <= 2)) {
            if let Some(ratio) = spec.material.number(VISCOSITY_RATIO) {
                spec.set(MU_INSIDE, ratio * scene.fluid.mu);
            }
        }
        Ok(scene)
    }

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
