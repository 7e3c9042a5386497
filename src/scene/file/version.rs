//! Reading a scene of any version.

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::given::{TableWithRows, WithRows, table_with_rows};
use super::migration;
use crate::base::input::{SceneError, with_kinds};
use crate::scene::table::{self, Parameter, Values};
use crate::scene::{Domain, Fluid, InkSpec, Parameters, SCENE_VERSION, Scene, SolverSettings, Walls};

/// The keys of a table as they were given. JSON has a null for one that is off.
pub type GivenKeys = std::collections::BTreeMap<String, Option<toml::Value>>;

macro_rules! scene_file {
    ($($kind:ident = $place:literal, $table:literal, $list:ident: $spec:ident, $form:ident, $most:literal;)+) => {
        /// A scene as it is written. `Solver` is either the settings, or the plain table that shows which keys were given.
        #[derive(Default, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct SceneFile<Solver> {
            pub version: Option<u32>,
            title: String,
            caption: String,
            #[serde(rename = "box")]
            domain: Domain,
            fluid: WithRows<Fluid>,
            walls: WithRows<Walls>,
            pub solver: Solver,
            $(#[serde(rename = $table)] $list: Vec<crate::scene::$spec>,)+
            ink: Vec<InkSpec>,
        }

        /// The headings by which a scene file is known, whatever its name.
        pub const TABLES: &[&str] = &[$(concat!("[[", $table, "]]"),)+ "[[ink]]", "[box]", "[fluid]", "[walls]", "[solver]"];

        impl<Solver> SceneFile<Solver> {
            /// The scene with the default parameters, and the two tables whose keys have still to be applied.
            fn into_parts(self) -> (Scene, WithRows<Fluid>, WithRows<Walls>) {
                let Self { title, caption, $($list,)+ ink, fluid, walls, .. } = self;
                (Scene { title, caption, $($list,)+ ink, ..Scene::default() }, fluid, walls)
            }
        }
    };
}
with_kinds!(scene_file);

table_with_rows!(Fluid, "a table", vec![table::MU, table::VISCOSITY]);
table_with_rows!(Walls, "a table", vec![table::RATE]);

impl SceneFile<GivenKeys> {
    /// The solver's parameters that the file states.
    pub fn given(&self) -> Vec<Parameter> {
        table::SolverSettings::ROWS.iter().copied().filter(|row| self.solver.contains_key(row.name())).collect()
    }
}

impl<Solver> SceneFile<Solver> {
    /// The scene in the newest version, with the same meaning. Of its `solver` settings, the file states those `given`.
    pub fn upgraded(self, solver: SolverSettings, given: &[Parameter]) -> Result<Scene, SceneError> {
        let domain = self.domain;
        let (mut scene, WithRows(fluid, of_fluid), WithRows(walls, of_walls)) = self.into_parts();
        let values =
            of_fluid.over(Values { domain, fluid, walls, solver, ..Values::default() }, Fluid::rows().into_iter());
        let parameters = Parameters::of(of_walls.over(values, Walls::rows().into_iter()));
        scene.set_parameters(parameters);
        if let Some(viscosity) = of_fluid.get(table::VISCOSITY) {
            if of_fluid.get(table::MU).is_some() {
                return Err(SceneError::of_key(
                    "fluid.viscosity",
                    "cannot be given together with `mu`, which is twice it",
                ));
            }
            parameters.check_value(table::VISCOSITY, viscosity)?;
            if parameters.has_own_units() {
                scene.scale_defaults(&[given, of_walls.get(table::RATE).map(|_| table::RATE).as_slice()].concat());
            }
        }
        Ok(scene)
    }
}

impl<'de> Deserialize<'de> for Scene {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let file = SceneFile::<GivenKeys>::deserialize(deserializer)?;
        let given = file.given();
        let version = file.version;
        if let Some(version) = version.filter(|version| !(1..=SCENE_VERSION).contains(version)) {
            let problem = format!("`version` is {version}, but this program reads versions 1 to {SCENE_VERSION}");
            return Err(Error::custom(problem));
        }
        let mut solver: toml::Table =
            file.solver.clone().into_iter().filter_map(|(key, value)| Some((key, value?))).collect();
        if migration::may_hold_retired_keys(version) {
            solver.retain(|key, _| migration::retired_key(key).is_none());
        } else if let Some(key) = solver.keys().find_map(|key| migration::retired_key(key)) {
            return Err(Error::custom(migration::refuse_retired(key)));
        }
        let solver = solver.try_into().map_err(|error: toml::de::Error| Error::custom(error.message()))?;
        file.upgraded(solver, &given).map_err(Error::custom)
    }
}
