//! The material's keys in a `[[membrane]]` table. They are rows of the table of parameters, not struct fields.

use std::collections::BTreeMap;

use serde::de::value::StringDeserializer;
use serde::de::{DeserializeSeed, Error, MapAccess};
use serde::{Deserialize, Deserializer, Serialize};

use super::table::{self, MU_INSIDE, Parameter, VISCOSITY_RATIO, Value};
use super::{Material, Parameters};
use crate::input::SceneError;

/// The values that were given, by name.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct GivenMaterial(BTreeMap<&'static str, f64>);

fn rows() -> impl Iterator<Item = Parameter> {
    Material::ROWS.iter().copied().chain([MU_INSIDE])
}

impl GivenMaterial {
    /// States κ, and whatever else differs from its default.
    pub fn of(material: Material) -> Self {
        let is_stated = |row: &&Parameter| **row == table::KAPPA || material.get(row) != Material::default().get(row);
        let entry = |row: &Parameter| Some((row.name(), material.get(row).number()?));
        Self(Material::ROWS.iter().filter(is_stated).filter_map(entry).collect())
    }

    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        self.0.get(parameter.name()).copied()
    }

    /// One way of stating the viscosity inside takes the place of the other.
    pub fn set(&mut self, parameter: Parameter, value: f64) {
        if [MU_INSIDE, VISCOSITY_RATIO].contains(&parameter) {
            self.0.retain(|name, _| ![MU_INSIDE.name(), VISCOSITY_RATIO.name()].contains(name));
        }
        self.0.insert(parameter.name(), value);
    }

    pub fn first_key(&self) -> Option<&'static str> {
        rows().map(|row| row.name()).find(|name| self.0.contains_key(name))
    }

    /// With the defaults for whatever was not given.
    pub fn resolved(&self, parameters: &Parameters) -> Material {
        let mut material = Material::default();
        for (row, value) in rows().filter_map(|row| Some((row, self.get(row)?))) {
            material.set(row, Value::Number(value), parameters);
        }
        material
    }

    pub fn check(&self, parameters: &Parameters) -> Result<(), SceneError> {
        let material = self.resolved(parameters);
        if self.get(MU_INSIDE).is_some() {
            if self.get(VISCOSITY_RATIO).is_some() {
                return Err(SceneError::of_key("mu_inside", "cannot be given together with `viscosity_ratio`"));
            }
            if VISCOSITY_RATIO.check("mu_inside", material.get(VISCOSITY_RATIO)).is_err() {
                let (ratio, allowed) = (material.viscosity_ratio, &VISCOSITY_RATIO.allowed);
                let problem = format!("is {ratio} times fluid.mu, but must be from {allowed} times");
                return Err(SceneError::of_key("mu_inside", problem));
            }
        }
        material.check()
    }
}

/// A body's table as serde's derived reader sees it: the material's keys are taken out on the way, into `material`.
pub(super) struct WithoutMaterial<'a, Map> {
    pub table: Map,
    pub material: &'a mut GivenMaterial,
}

/// Reads one key. It gives the row if the key is the material's, and otherwise lets the derived reader name the field.
struct SortKey<'a, Seed>(&'a mut Option<Seed>);

impl<'de, Seed: DeserializeSeed<'de>> DeserializeSeed<'de> for SortKey<'_, Seed> {
    type Value = Result<Seed::Value, Parameter>;

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<Self::Value, D::Error> {
        let name = String::deserialize(key)?;
        if let Some(row) = rows().find(|row| row.name() == name) {
            return Ok(Err(row));
        }
        let seed = self.0.take().ok_or_else(|| Error::custom("a key was read twice"))?;
        // The error lists the known keys, from which the nearest is suggested, so the material's are added.
        seed.deserialize(StringDeserializer::new(name)).map(Ok).map_err(|error: serde::de::value::Error| {
            Error::custom(rows().fold(error.to_string(), |text, row| format!("{text}, `{}`", row.name())))
        })
    }
}

impl<'de, Map: MapAccess<'de>> MapAccess<'de> for WithoutMaterial<'_, Map> {
    type Error = Map::Error;

    fn next_key_seed<Seed: DeserializeSeed<'de>>(&mut self, seed: Seed) -> Result<Option<Seed::Value>, Map::Error> {
        let mut seed = Some(seed);
        loop {
            match self.table.next_key_seed(SortKey(&mut seed))? {
                None => return Ok(None),
                Some(Ok(field)) => return Ok(Some(field)),
                // Checkpoints up to version 2 have a null for each key that was left out.
                Some(Err(row)) => {
                    self.material.0.extend(self.table.next_value::<Option<f64>>()?.map(|value| (row.name(), value)))
                }
            }
        }
    }

    fn next_value_seed<Seed: DeserializeSeed<'de>>(&mut self, seed: Seed) -> Result<Seed::Value, Map::Error> {
        self.table.next_value_seed(seed)
    }
}
