//! Keys of a scene file that are read as rows of the table of parameters, and not as the fields of a struct.

use std::collections::BTreeMap;

use serde::de::value::{MapAccessDeserializer, StringDeserializer};
use serde::de::{DeserializeSeed, Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::formula::{FormulaAlong, NumberOrFormula};
use crate::base::input::SceneError;
use crate::scene::table::{self, Allowed, MU_INSIDE, Parameter, VISCOSITY_RATIO, Value, Values};
use crate::scene::{FibreMaterial, Material, Mounting, Parameters, Walls};

/// The values that were given in one table, by name.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct GivenValues(BTreeMap<&'static str, Value>);

fn membrane_rows() -> impl Iterator<Item = Parameter> {
    Material::ROWS.iter().copied().chain([MU_INSIDE])
}

pub fn body_rows() -> Vec<Parameter> {
    membrane_rows().chain(Mounting::ROWS.iter().copied()).collect()
}

impl GivenValues {
    /// States one row `always`, and of the others whatever differs from its default.
    pub fn stating(rows: &[Parameter], always: Parameter, values: &Values) -> Self {
        let is_stated = |row: &&Parameter| **row == always || (row.get)(values) != (row.get)(&Values::default());
        Self(rows.iter().filter(is_stated).map(|row| (row.name(), (row.get)(values))).collect())
    }

    pub fn of(material: Material) -> Self {
        Self::stating(Material::ROWS, table::KAPPA, &Values { material, ..Values::default() })
    }

    pub fn get(&self, parameter: Parameter) -> Option<Value> {
        self.0.get(parameter.name()).copied()
    }

    pub fn number(&self, parameter: Parameter) -> Option<f64> {
        self.get(parameter)?.number()
    }

    /// One way of stating the viscosity inside takes the place of the other.
    pub fn set(&mut self, parameter: Parameter, value: Value) {
        if [MU_INSIDE, VISCOSITY_RATIO].contains(&parameter) {
            self.0.retain(|name, _| ![MU_INSIDE.name(), VISCOSITY_RATIO.name()].contains(name));
        } else if Mounting::ROWS.contains(&parameter) {
            self.0.entry(table::FREE.name()).or_insert(Value::Switch(false));
        }
        self.0.insert(parameter.name(), value);
    }

    /// These `rows` as they were given, over the `values`.
    pub fn over(&self, mut values: Values, rows: impl Iterator<Item = Parameter>) -> Values {
        rows.filter_map(|row| Some((row, self.get(row)?))).for_each(|(row, value)| (row.set)(&mut values, value));
        values
    }

    /// A membrane's material, with the defaults for whatever was not given.
    pub fn resolved(&self, parameters: &Parameters) -> Material {
        self.over(parameters.with(Values::default()), membrane_rows()).material
    }

    pub fn mounting(&self) -> Mounting {
        self.over(Values::default(), Mounting::ROWS.iter().copied()).mounting
    }

    /// The material of a fibre that starts with this `length`.
    pub fn of_fibre(&self, length: f64) -> FibreMaterial {
        let fibre = FibreMaterial { rest_length: length, ..FibreMaterial::default() };
        self.over(Values { fibre, ..Values::default() }, FibreMaterial::ROWS.iter().copied()).fibre
    }

    fn first_key_beyond(&self, rows: &[Parameter]) -> Option<&'static str> {
        body_rows()
            .iter()
            .map(|row| row.name())
            .find(|name| self.0.contains_key(name) && rows.iter().all(|row| row.name() != *name))
    }

    /// For a membrane.
    pub fn check(&self, parameters: &Parameters) -> Result<(), SceneError> {
        if let Some(key) = self.first_key_beyond(&Vec::from_iter(membrane_rows())) {
            return Err(SceneError::of_key(key, "does not apply to a membrane, which always moves with the fluid"));
        }
        let material = self.resolved(parameters);
        if self.get(MU_INSIDE).is_some() {
            if self.get(VISCOSITY_RATIO).is_some() {
                return Err(SceneError::of_key("mu_inside", "cannot be given together with `viscosity_ratio`"));
            }
            if parameters.check_value(VISCOSITY_RATIO, material.get(VISCOSITY_RATIO)).is_err() {
                let (ratio, allowed) = (material.viscosity_ratio, &VISCOSITY_RATIO.allowed);
                let problem = format!("is {ratio} times fluid.mu, but must be from {allowed} times");
                return Err(SceneError::of_key("mu_inside", problem));
            }
        }
        material.check(parameters)
    }

    pub fn check_for_obstacle(&self, parameters: &Parameters) -> Result<(), SceneError> {
        if let Some(key) = self.first_key_beyond(Mounting::ROWS) {
            return Err(SceneError::of_key(key, "does not apply to an obstacle, which is rigid"));
        }
        match self.first_key_beyond(&[table::SHIFT, table::TURN]).filter(|_| self.get(table::FREE).is_none()) {
            Some(key) => Err(SceneError::of_key(key, "does not apply to an obstacle unless it has `free = true`")),
            None => self.mounting().check(parameters),
        }
    }
}

/// Writes a rate that follows a formula as that formula.
pub fn write_walls<S: Serializer>(walls: &Walls, serializer: S) -> Result<S::Ok, S::Error> {
    let values = Values { walls: *walls, ..Values::default() };
    serializer.collect_map(Walls::ROWS.iter().map(|row| (row.name(), (row.get)(&values))))
}

/// A table as serde's derived reader sees it: the keys of the `rows` are taken out on the way, into `given`.
struct WithoutRows<'a, Map> {
    table: Map,
    rows: &'a [Parameter],
    given: &'a mut GivenValues,
}

/// Reads one key. It gives the row if the key is one's, and otherwise lets the derived reader name the field.
struct SortKey<'a, Seed>(&'a [Parameter], &'a mut Option<Seed>);

impl<'de, Seed: DeserializeSeed<'de>> DeserializeSeed<'de> for SortKey<'_, Seed> {
    type Value = Result<Seed::Value, Parameter>;

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<Self::Value, D::Error> {
        let (Self(rows, seed), name) = (self, String::deserialize(key)?);
        if let Some(row) = rows.iter().find(|row| row.name() == name) {
            return Ok(Err(row));
        }
        let seed = seed.take().ok_or_else(|| Error::custom("a key was read twice"))?;
        // The error lists the known keys, from which the nearest is suggested, so those of the rows are added.
        seed.deserialize(StringDeserializer::new(name)).map(Ok).map_err(|error: serde::de::value::Error| {
            Error::custom(rows.iter().fold(error.to_string(), |text, row| format!("{text}, `{}`", row.name())))
        })
    }
}

/// Reads one of the words that a row allows.
struct Word(Parameter);

impl<'de> DeserializeSeed<'de> for Word {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, word: D) -> Result<Value, D::Error> {
        self.0.allowed.parse(&String::deserialize(word)?).map_err(|problem| Error::custom(format!("this {problem}")))
    }
}

impl<'de, Map: MapAccess<'de>> MapAccess<'de> for WithoutRows<'_, Map> {
    type Error = Map::Error;

    fn next_key_seed<Seed: DeserializeSeed<'de>>(&mut self, seed: Seed) -> Result<Option<Seed::Value>, Map::Error> {
        let mut seed = Some(seed);
        loop {
            let row = match self.table.next_key_seed(SortKey(self.rows, &mut seed))? {
                None => return Ok(None),
                Some(Ok(field)) => return Ok(Some(field)),
                Some(Err(row)) => row,
            };
            // Checkpoints up to version 2 have a null for each key that was left out.
            let value = match row.allowed {
                Allowed::Varying(_) => self.table.next_value::<Option<NumberOrFormula>>()?.map(Value::from),
                Allowed::AnyFormula => Some(Value::Formula(self.table.next_value()?)),
                Allowed::AlongAFibre => Some(self.table.next_value::<FormulaAlong>()?.into()),
                Allowed::Words(_) => Some(self.table.next_value_seed(Word(row))?),
                Allowed::TwoFormulas => Some(Value::Formulas(self.table.next_value()?)),
                Allowed::OnOrOff => Some(Value::Switch(self.table.next_value()?)),
                _ => self.table.next_value::<Option<f64>>()?.map(Value::Number),
            };
            self.given.0.extend(value.map(|value| (row.name(), value)));
        }
    }

    fn next_value_seed<Seed: DeserializeSeed<'de>>(&mut self, seed: Seed) -> Result<Seed::Value, Map::Error> {
        self.table.next_value_seed(seed)
    }
}

/// A struct for a table, some of whose keys are read as rows.
pub trait TableWithRows: Sized {
    const EXPECTED: &str;

    fn rows() -> Vec<Parameter>;

    /// Reads the other keys.
    fn read_fields<'de, D: Deserializer<'de>>(fields: D) -> Result<Self, D::Error>;
}

#[derive(Default)]
pub struct WithRows<T>(pub T, pub GivenValues);

struct TableVisitor<T>(std::marker::PhantomData<T>);

impl<'de, T: TableWithRows> Visitor<'de> for TableVisitor<T> {
    type Value = WithRows<T>;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(T::EXPECTED)
    }

    fn visit_map<Map: MapAccess<'de>>(self, table: Map) -> Result<WithRows<T>, Map::Error> {
        let mut given = GivenValues::default();
        let fields =
            T::read_fields(MapAccessDeserializer::new(WithoutRows { table, rows: &T::rows(), given: &mut given }))?;
        Ok(WithRows(fields, given))
    }
}

impl<'de, T: TableWithRows> Deserialize<'de> for WithRows<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(TableVisitor(std::marker::PhantomData))
    }
}

/// Implements [`TableWithRows`]. For a `body`, it also reads and writes the whole table: the field `material` takes the keys
/// of the rows, and the other fields derive their code with `#[serde(remote = "Self")]`.
macro_rules! table_with_rows {
    ($table:ty, $expected:literal, $rows:expr) => {
        impl TableWithRows for $table {
            const EXPECTED: &str = $expected;

            fn rows() -> Vec<$crate::scene::table::Parameter> {
                $rows
            }

            fn read_fields<'de, D: serde::Deserializer<'de>>(fields: D) -> Result<Self, D::Error> {
                Self::deserialize(fields)
            }
        }
    };
    (body $table:ty, $expected:literal, $rows:expr) => {
        table_with_rows!($table, $expected, $rows);

        impl Serialize for $table {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                Self::serialize(self, serializer)
            }
        }

        impl<'de> Deserialize<'de> for $table {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                WithRows::deserialize(deserializer).map(|WithRows(spec, material)| Self { material, ..spec })
            }
        }
    };
}
pub(crate) use table_with_rows;
