//! Reading a scene of any version. One of an earlier version keeps the defaults that it had, and so its numbers.

use serde::Deserialize;

use super::table::{self, Parameter};
use super::{BodySpec, Domain, Fluid, ProbeSpec, Scene, SolverSettings, Walls};

/// The newest version of the scene format.
pub const SCENE_VERSION: u32 = 3;

/// The keys of a table as they were given. JSON has a null for one that is off.
pub type GivenKeys = std::collections::BTreeMap<String, Option<toml::Value>>;

/// A scene as it is written. `Solver` is either the settings, or the plain table that shows which keys were given.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SceneFile<Solver> {
    pub version: Option<u32>,
    title: String,
    caption: String,
    #[serde(rename = "box")]
    domain: Domain,
    fluid: Fluid,
    walls: Walls,
    solver: Solver,
    obstacle: Vec<BodySpec>,
    probe: Vec<ProbeSpec>,
    membrane: Vec<BodySpec>,
}

impl SceneFile<GivenKeys> {
    /// The solver's parameters that the file states.
    pub fn given(&self) -> Vec<Parameter> {
        table::SolverSettings::ROWS.iter().copied().filter(|row| self.solver.contains_key(row.name())).collect()
    }
}

impl SceneFile<SolverSettings> {
    /// The scene in the newest version, with the same meaning.
    pub fn upgraded(self, given: &[Parameter]) -> Scene {
        let Self { version, title, caption, domain, fluid, walls, solver, obstacle, probe, membrane } = self;
        let (obstacles, probes, membranes) = (obstacle, probe, membrane);
        let mut scene = Scene {
            version: SCENE_VERSION,
            title,
            caption,
            domain,
            fluid,
            walls,
            solver,
            obstacles,
            probes,
            membranes,
        };
        scene.use_defaults_of_version(version.unwrap_or(SCENE_VERSION), given);
        scene
    }
}

impl TryFrom<SceneFile<GivenKeys>> for Scene {
    type Error = String;

    fn try_from(file: SceneFile<GivenKeys>) -> Result<Self, String> {
        let given = file.given();
        let SceneFile { version, title, caption, domain, fluid, walls, solver, obstacle, probe, membrane } = file;
        if let Some(version) = version.filter(|version| !(1..=SCENE_VERSION).contains(version)) {
            return Err(format!("`version` is {version}, but this program reads versions 1 to {SCENE_VERSION}"));
        }
        let solver: toml::Table = solver.into_iter().filter_map(|(key, value)| Some((key, value?))).collect();
        let solver = solver.try_into().map_err(|error: toml::de::Error| error.message().to_owned())?;
        Ok(SceneFile { version, title, caption, domain, fluid, walls, solver, obstacle, probe, membrane }
            .upgraded(&given))
    }
}
