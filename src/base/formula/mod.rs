//! Formulas in time, such as `10*(1 + 0.3*sin(40*t))`. A formula is arithmetic, and can do nothing else.

mod bounds;
mod function;
mod parser;
mod search;
#[cfg(test)]
mod tests;
mod tree;
mod wide;

pub use search::Guess;
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use tree::{Node, Operation};

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Every formula that has been read, without s and with it. Each is kept once and for good, so that settings which hold
/// one stay plain values.
static KNOWN: Mutex<[BTreeMap<&str, &Node>; 2]> = Mutex::new([BTreeMap::new(), BTreeMap::new()]);

#[derive(Clone, Copy)]
pub struct Formula {
    text: &'static str,
    root: &'static Node,
}

impl Formula {
    pub const ZERO: Self = Self { text: "0", root: &Node::Number(0.0) };

    /// The error continues a sentence that starts with the key, and points at the place.
    pub fn parse(text: &str) -> Result<Self, String> {
        Self::read(text, false)
    }

    fn read(text: &str, is_along_a_fibre: bool) -> Result<Self, String> {
        let (text, mut known) = (text.trim(), KNOWN.lock().unwrap_or_else(PoisonError::into_inner));
        let known = &mut known[usize::from(is_along_a_fibre)];
        if let Some((&text, &root)) = known.get_key_value(text) {
            return Ok(Self { text, root });
        }
        let root: &Node = Box::leak(Box::new(parser::parse(text, is_along_a_fibre)?));
        let text: &str = text.to_owned().leak();
        known.insert(text, root);
        Ok(Self { text, root })
    }

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn root(self) -> &'static Node {
        self.root
    }

    pub fn at(self, time: f64) -> f64 {
        self.root.value(0.0, time).narrow()
    }

    /// Its exact derivative.
    pub fn slope_at(self, time: f64) -> f64 {
        self.root.value_and_slope(0.0, time).1.narrow()
    }

    /// A lower and an upper bound, to round-off, on its values at the place `s` over the times `from..=to`. They close
    /// in as the times do. They are infinite if those times may hold a pole, or a point where it has no value.
    pub fn bounds(self, s: f64, from: f64, to: f64) -> [f64; 2] {
        match self.root.bounds(s, from, to) {
            Some(interval) => [interval.low.narrow(), interval.high.narrow()],
            None => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }

    /// Whether it has a `t` in it.
    pub fn varies(self) -> bool {
        self.root.varies()
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.text)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(out)
    }
}

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.text)
    }
}

/// What a file may have in the place of a formula.
pub enum NumberOrFormula {
    Number(f64),
    Formula(Formula),
}

impl NumberOrFormula {
    fn into_formula<E: Error>(self) -> Result<Formula, E> {
        match self {
            Self::Formula(formula) => Ok(formula),
            Self::Number(number) => Formula::parse(&super::input::limits::short(number)).map_err(Error::custom),
        }
    }
}

struct Reader {
    is_along_a_fibre: bool,
}

impl Visitor<'_> for Reader {
    type Value = NumberOrFormula;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a number, or a formula in quotes")
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<NumberOrFormula, E> {
        Ok(NumberOrFormula::Number(number))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<NumberOrFormula, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<NumberOrFormula, E> {
        self.visit_f64(number as f64)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<NumberOrFormula, E> {
        Formula::read(text, self.is_along_a_fibre)
            .map(NumberOrFormula::Formula)
            .map_err(|problem| E::custom(format!("this {problem}")))
    }
}

impl<'de> Deserialize<'de> for NumberOrFormula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader { is_along_a_fibre: false })
    }
}

impl<'de> Deserialize<'de> for Formula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        NumberOrFormula::deserialize(deserializer)?.into_formula()
    }
}

/// A formula in the time t and the place s along a fibre.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct FormulaAlong(pub Formula);

impl FormulaAlong {
    pub fn parse(text: &str) -> Result<Self, String> {
        Formula::read(text, true).map(Self)
    }

    pub fn at(self, s: f64, time: f64) -> f64 {
        self.0.root.value(s, time).narrow()
    }
}

impl<'de> Deserialize<'de> for FormulaAlong {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader { is_along_a_fibre: true })?.into_formula().map(Self)
    }
}
