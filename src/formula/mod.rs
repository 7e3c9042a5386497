//! Formulas in time, such as `10*(1 + 0.3*sin(40*t))`. A formula is arithmetic, and can do nothing else.

mod parser;
#[cfg(test)]
mod tests;
mod tree;

pub use tree::{Node, Operation};

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Every formula that has been read. Each is kept once and for good, so that settings which hold one stay plain values.
static KNOWN: Mutex<BTreeMap<&str, &Node>> = Mutex::new(BTreeMap::new());

#[derive(Clone, Copy)]
pub struct Formula {
    text: &'static str,
    root: &'static Node,
}

impl Formula {
    pub const ZERO: Self = Self { text: "0", root: &Node::Number(0.0) };

    /// The error continues a sentence that starts with the key, and points at the place.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (text, mut known) = (text.trim(), KNOWN.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some((&text, &root)) = known.get_key_value(text) {
            return Ok(Self { text, root });
        }
        let root: &Node = Box::leak(Box::new(parser::parse(text)?));
        let text: &str = text.to_owned().leak();
        known.insert(text, root);
        Ok(Self { text, root })
    }

    pub fn root(self) -> &'static Node {
        self.root
    }

    pub fn at(self, time: f64) -> f64 {
        self.root.value_and_slope(time).0
    }

    /// Its exact derivative.
    pub fn slope_at(self, time: f64) -> f64 {
        self.root.value_and_slope(time).1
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

struct Reader;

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
        Formula::parse(text).map(NumberOrFormula::Formula).map_err(|problem| E::custom(format!("this {problem}")))
    }
}

impl<'de> Deserialize<'de> for NumberOrFormula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader)
    }
}

impl<'de> Deserialize<'de> for Formula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match NumberOrFormula::deserialize(deserializer)? {
            NumberOrFormula::Formula(formula) => Ok(formula),
            NumberOrFormula::Number(number) => Self::parse(&crate::input::limits::short(number)).map_err(Error::custom),
        }
    }
}
