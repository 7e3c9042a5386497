//! The value of any parameter, and reading it from text.

use std::fmt;
use std::ops::RangeInclusive;

use super::sides::Sides;
use crate::base::formula::{Formula, FormulaAlong, NumberOrFormula};
use crate::base::input::limits;
use crate::base::input::spelling::did_you_mean;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Value {
    Number(f64),
    Pair([f64; 2]),
    Switch(bool),
    Word(&'static str),
    Formula(Formula),
    Formulas([Formula; 2]),
    Sides(Sides),
}

impl Value {
    pub fn number(self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    pub fn formula(self) -> Option<Formula> {
        if let Self::Formula(formula) = self { Some(formula) } else { None }
    }
}

/// A formula with no `t` in it is only a number.
impl From<NumberOrFormula> for Value {
    fn from(given: NumberOrFormula) -> Self {
        match given {
            NumberOrFormula::Formula(formula) if formula.varies() => Self::Formula(formula),
            NumberOrFormula::Formula(formula) => Self::Number(formula.at(0.0)),
            NumberOrFormula::Number(number) => Self::Number(number),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(number) => out.write_str(&limits::short(number)),
            Self::Pair([first, second]) => write!(out, "[{}, {}]", limits::short(first), limits::short(second)),
            Self::Switch(is_on) => out.write_str(if is_on { "on" } else { "off" }),
            Self::Word(word) => out.write_str(word),
            Self::Formula(formula) => write!(out, "{formula}"),
            Self::Formulas([first, second]) => write!(out, "[{first}, {second}]"),
            Self::Sides(sides) => write!(out, "{sides}"),
        }
    }
}

/// A type that a parameter may have.
pub trait ParameterType: Into<Value> {
    /// `None` if the value is of another type.
    fn from_value(value: Value) -> Option<Self>;
}

/// Implements the conversion each way: to the `Value`, and from those that match the pattern.
macro_rules! parameter_type {
    ($kind:ty: $given:ident => $value:expr, $($pattern:pat => $converted:expr),+) => {
        impl From<$kind> for Value {
            fn from($given: $kind) -> Self {
                $value
            }
        }

        impl ParameterType for $kind {
            fn from_value(value: Value) -> Option<Self> {
                match value {
                    $($pattern => Some($converted),)+
                    _ => None,
                }
            }
        }
    };
}
pub(crate) use parameter_type;

/// Makes an enum a parameter's type, with the word that a file or a flag has for each variant.
macro_rules! words {
    ($kind:ident { $($variant:ident $word:literal),+ }) => {
        impl $kind {
            pub(crate) const WORDS: &[&str] = &[$($word),+];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word),+
                }
            }
        }

        parameter_type!($kind: choice => Value::Word(choice.name()), $(Value::Word($word) => Self::$variant),+);
    };
}
pub(crate) use words;

parameter_type!(f64: number => Value::Number(number),
    Value::Number(number) => number, Value::Formula(formula) => formula.at(0.0));
parameter_type!(Formula: formula => Value::Formula(formula), Value::Formula(formula) => formula);
parameter_type!(FormulaAlong: along => Value::Formula(along.0), Value::Formula(formula) => FormulaAlong(formula));
parameter_type!([Formula; 2]: pair => Value::Formulas(pair), Value::Formulas(pair) => pair);
parameter_type!(Sides: sides => Value::Sides(sides), Value::Sides(sides) => sides);
parameter_type!(Option<f64>: number => number.map_or(Value::Word("off"), Value::Number),
    Value::Number(number) => Some(number), Value::Word("off") => None);
parameter_type!(usize: count => Value::Number(count as f64), Value::Number(number) => number as usize);
parameter_type!([f64; 2]: pair => Value::Pair(pair), Value::Pair(pair) => pair);
parameter_type!(bool: is_on => Value::Switch(is_on), Value::Switch(is_on) => is_on);

/// The values that a parameter may take.
#[derive(Clone, Debug, PartialEq)]
pub enum Allowed {
    Numbers(RangeInclusive<f64>),
    NumbersOrOff(RangeInclusive<f64>),
    /// Numbers, or a formula that gives them.
    Varying(RangeInclusive<f64>),
    WholeNumbers(RangeInclusive<f64>),
    Pairs(RangeInclusive<f64>),
    OnOrOff,
    Words(&'static [&'static str]),
    AnyFormula,
    /// One in t and s.
    AlongAFibre,
    TwoFormulas,
    SomeSides,
}

/// The two halves of `a, b`, in square brackets or not. A comma within round brackets belongs to its half.
fn halves(text: &str) -> Option<[&str; 2]> {
    let (text, mut depth) = (text.trim().trim_matches(['[', ']']), 0);
    let (first, second) = text.split_once(|character: char| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        [',', ';'].contains(&character) && depth == 0
    })?;
    Some([first, second].map(unquoted))
}

fn unquoted(text: &str) -> &str {
    text.trim().trim_matches(['"', '\''])
}

impl Allowed {
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        match self {
            Self::Numbers(range)
            | Self::NumbersOrOff(range)
            | Self::Varying(range)
            | Self::WholeNumbers(range)
            | Self::Pairs(range) => Some(range.clone()),
            _ => None,
        }
    }

    /// Reads a value as it would be typed on a command line. Its range is not checked.
    /// The error continues a sentence that starts with the key.
    pub fn parse(&self, text: &str) -> Result<Value, String> {
        let typed = unquoted(text).replace('−', "-").to_lowercase();
        let number = |text: &str| text.trim().parse::<f64>().ok();
        let value = match self {
            Self::NumbersOrOff(_) if typed == "off" => Some(Value::Word("off")),
            Self::Numbers(_) | Self::NumbersOrOff(_) => number(&typed).map(Value::Number),
            Self::Varying(_) if typed.trim().is_empty() || number(&typed).is_some() => {
                number(&typed).map(Value::Number)
            }
            Self::Varying(_) => Some(NumberOrFormula::Formula(Formula::parse(unquoted(text))?).into()),
            Self::AnyFormula => Some(Value::Formula(Formula::parse(unquoted(text))?)),
            Self::AlongAFibre => Some(FormulaAlong::parse(unquoted(text))?.into()),
            Self::TwoFormulas => match halves(unquoted(text)) {
                Some([first, second]) => Some(Value::Formulas([Formula::parse(first)?, Formula::parse(second)?])),
                None => None,
            },
            Self::SomeSides => Sides::parse(&typed).map(Value::Sides),
            Self::WholeNumbers(_) => number(&typed).filter(|number| number.fract() == 0.0).map(Value::Number),
            Self::Pairs(_) => {
                let halves = typed.trim_matches(['[', ']']).split_once([',', 'x', '×']);
                halves.and_then(|(first, second)| Some(Value::Pair([number(first)?, number(second)?])))
            }
            Self::OnOrOff => match typed.as_str() {
                "on" | "true" | "yes" | "t" | "y" | "1" => Some(Value::Switch(true)),
                "off" | "false" | "no" | "f" | "n" | "0" => Some(Value::Switch(false)),
                _ => None,
            },
            Self::Words(words) => words.iter().find(|word| **word == typed).map(|word| Value::Word(word)),
        };
        value.ok_or_else(|| {
            let expected = match self {
                Self::Numbers(_) | Self::Varying(_) => format!("a number from {self}"),
                Self::NumbersOrOff(_) => format!("off, or a number from {self}"),
                Self::WholeNumbers(_) => format!("a whole number from {self}"),
                Self::Pairs(_) => "two numbers, as in 2x1".to_owned(),
                Self::AnyFormula | Self::AlongAFibre | Self::TwoFormulas | Self::SomeSides | Self::OnOrOff => {
                    self.to_string()
                }
                Self::Words(words) => format!("one of {self}{}", did_you_mean(&typed, words.iter().copied())),
            };
            format!("is `{text}`, but must be {expected}")
        })
    }
}

impl fmt::Display for Allowed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.range()) {
            (_, Some(range)) => write!(out, "{} to {}", limits::short(*range.start()), limits::short(*range.end())),
            (Self::Words(words), _) => out.write_str(&words.join(", ")),
            (Self::AnyFormula, _) => out.write_str("a formula"),
            (Self::AlongAFibre, _) => out.write_str("a formula in s and t"),
            (Self::TwoFormulas, _) => out.write_str("two formulas, with a comma between them"),
            (Self::SomeSides, _) => out.write_str("none, or any of left, right, bottom and top"),
            _ => out.write_str("on or off"),
        }
    }
}
