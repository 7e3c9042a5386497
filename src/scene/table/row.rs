//! What a row of the table says, and the macro that makes a struct's field and its row from one declaration.

use std::ops::RangeInclusive;

use super::value::{Allowed, Value};
use crate::base::input::{SceneError, Table, limits};

/// Where the window shows a parameter by itself, as a slider or a checkbox.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Membranes,
    Fibres,
    FreeObstacles,
    Fluid,
    Advanced,
}

/// One row. `Values` is the struct that holds a value for every row.
pub struct Row<Values> {
    /// Its path in a scene file, such as `fluid.mu`.
    pub key: &'static str,
    pub help: &'static str,
    /// Its range is that of a scene in the paper's units.
    pub allowed: Allowed,
    /// Its powers of length, time and density.
    pub dimension: [i32; 3],
    pub get: fn(&Values) -> Value,
    /// A value of the wrong type is ignored.
    pub set: fn(&mut Values, Value),
    /// Its flag on the command line, without the dashes, if it has one beside `--set`.
    pub flag: Option<&'static str>,
    /// What the window calls it: in full beside its control, and briefly on the timeline.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub label: &'static str,
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub symbol: &'static str,
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fold: Option<Fold>,
    /// Its slider is logarithmic, with this as the smallest value above zero.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub logarithmic_from: Option<f64>,
    /// Its default in words, where that depends on the body.
    pub default_in_words: Option<&'static str>,
}

impl<Values> Row<Values> {
    /// What a row is wherever it says nothing.
    pub const PLAIN: Self = Self {
        key: "",
        help: "",
        allowed: Allowed::OnOrOff,
        dimension: [0; 3],
        get: |_| Value::Switch(false),
        set: |_, _| (),
        flag: None,
        label: "",
        symbol: "",
        fold: None,
        logarithmic_from: None,
        default_in_words: None,
    };

    /// Its key within its own table, such as `mu`.
    pub fn name(&self) -> &'static str {
        self.key.split_once('.').map_or(self.key, |(_, name)| name)
    }

    /// The ends of its range, or zeros if it is no number.
    pub fn bounds(&self) -> (f64, f64) {
        self.allowed.range().map_or((0.0, 0.0), |range| range.into_inner())
    }

    /// The kind of body that has a value of its own, unless the whole scene has one.
    pub fn body(&self) -> Option<Table> {
        Table::all().into_iter().find(|table| self.key.starts_with(table.name()))
    }

    /// Refuses a value that is outside the `range`, and calls the parameter `name` in the error. A formula is judged by
    /// what it gives at the start.
    pub fn check(
        &self,
        name: &'static str,
        value: Value,
        range: Option<RangeInclusive<f64>>,
    ) -> Result<(), SceneError> {
        let numbers = match value {
            Value::Number(number) => [number; 2],
            Value::Pair(pair) => pair,
            Value::Formula(formula) => [formula.at(0.0); 2],
            Value::Formulas(pair) => pair.map(|formula| formula.at(0.0)),
            Value::Switch(_) | Value::Word(_) | Value::Sides(_) => return Ok(()),
        };
        let checked =
            numbers.into_iter().try_for_each(|it| limits::check(name, it, range.clone().unwrap_or(-1e30..=1e30)));
        checked.map_err(|error| match value {
            Value::Formula(_) | Value::Formulas(_) => SceneError::of_key(name, format!("at t = 0 {}", error.problem)),
            _ => error,
        })
    }
}

impl<Values: Default> Row<Values> {
    /// As the manual gives it: in words, where it depends on the body.
    pub fn default_value(&self) -> Value {
        self.default_in_words.map_or((self.get)(&Values::default()), Value::Word)
    }
}

impl<Values> PartialEq for Row<Values> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<Values> std::fmt::Debug for Row<Values> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.key)
    }
}

/// Declares the struct of one table of a scene file. Each field is written once, as
/// `name: type = default => CONSTANT { the rest of its row }`, and its doc comment is its help.
/// With `type | other_name` it may follow a formula: that second field holds it, and the first its present value.
macro_rules! rows {
    (
        $(#[doc = $about:literal])*
        struct $struct:ident in $place:ident as $table:literal {$(
            $(#[doc = $help:literal])+
            $field:ident: $kind:ty $(| $formula:ident)? = $default:expr => $constant:ident { $($name:ident: $value:expr),* $(,)? }
        )+}
    ) => {
        $(#[doc = $about])*
        #[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $struct {
            $($(#[doc = $help])+ pub $field: $kind,)+
            $($(#[serde(skip_serializing_if = "Option::is_none")] pub $formula: Option<Formula>,)?)+
        }

        impl Default for $struct {
            fn default() -> Self {
                Self { $($field: $default, $($formula: None,)?)+ }
            }
        }

        #[allow(unused, reason = "not every table has formulas, or is read by itself")]
        impl $struct {
            pub const ROWS: &[Parameter] = &[$($constant),+];

            pub fn get(self, parameter: Parameter) -> Value {
                (parameter.get)(&Values { $place: self, ..Values::default() })
            }

            /// With the value that each formula has at this time.
            pub fn at_time(mut self, time: f64) -> Self {
                $($(self.$field = self.$formula.map_or(self.$field, |formula| formula.at(time));)?)+
                self
            }
        }

        $(pub const $constant: Parameter = &Row {
            key: concat!($table, ".", stringify!($field)),
            help: concat!($($help),+).trim_ascii(),
            get: |values| {
                $(if let Some(formula) = values.$place.$formula {
                    return Value::Formula(formula);
                })?
                values.$place.$field.into()
            },
            set: |values, value| {
                values.$place.$field = ParameterType::from_value(value).unwrap_or(values.$place.$field);
                $(values.$place.$formula = value.formula();)?
            },
            $($name: $value,)*
            ..Row::PLAIN
        };)+
    };
}
pub(super) use rows;
