//! What a row of the table says, and the macro that makes a struct's field and its row from one declaration.

use super::value::{Allowed, Value};
use crate::input::{SceneError, limits};

/// Where the window shows a parameter by itself, as a slider or a checkbox.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Membranes,
    Advanced,
}

/// One row. `Values` is the struct that holds a value for every row.
pub struct Row<Values> {
    /// Its path in a scene file, such as `fluid.mu`.
    pub key: &'static str,
    pub help: &'static str,
    pub allowed: Allowed,
    pub get: fn(&Values) -> Value,
    /// A value of the wrong type is ignored.
    pub set: fn(&mut Values, Value),
    /// Its flag on the command line, without the dashes, if it has one beside `--set`.
    pub flag: Option<&'static str>,
    /// What the window calls it: in full beside its control, and briefly on the timeline.
    pub label: &'static str,
    pub symbol: &'static str,
    pub fold: Option<Fold>,
    /// Its slider is logarithmic, with this as the smallest value above zero.
    pub logarithmic_from: Option<f64>,
    /// Scenes up to this version have this default instead. Only a row of `[solver]` can have one.
    pub earlier_default: Option<(u32, Value)>,
}

impl<Values> Row<Values> {
    /// What a row is wherever it says nothing.
    pub const PLAIN: Self = Self {
        key: "",
        help: "",
        allowed: Allowed::OnOrOff,
        get: |_| Value::Switch(false),
        set: |_, _| (),
        flag: None,
        label: "",
        symbol: "",
        fold: None,
        logarithmic_from: None,
        earlier_default: None,
    };

    /// Its key within its own table, such as `mu`.
    pub fn name(&self) -> &'static str {
        self.key.split_once('.').map_or(self.key, |(_, name)| name)
    }

    /// The ends of its range, or zeros if it is no number.
    pub fn bounds(&self) -> (f64, f64) {
        self.allowed.range().map_or((0.0, 0.0), |range| range.into_inner())
    }

    /// Whether each membrane has a value of its own.
    pub fn is_per_membrane(&self) -> bool {
        self.key.starts_with("membrane.")
    }

    /// Refuses a value that is out of range, and calls the parameter `name` in the error.
    pub fn check(&self, name: &'static str, value: Value) -> Result<(), SceneError> {
        let numbers = match value {
            Value::Number(number) => [number; 2],
            Value::Pair(pair) => pair,
            Value::Switch(_) | Value::Word(_) => return Ok(()),
        };
        let Some(range) = self.allowed.range() else { return Ok(()) };
        numbers.into_iter().try_for_each(|number| limits::check(name, number, range.clone()))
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
macro_rules! rows {
    (
        $(#[doc = $about:literal])*
        struct $struct:ident in $place:ident as $table:literal {$(
            $(#[doc = $help:literal])+
            $field:ident: $kind:ty = $default:expr => $constant:ident { $($name:ident: $value:expr),* $(,)? }
        )+}
    ) => {
        $(#[doc = $about])*
        #[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $struct {
            $($(#[doc = $help])+ pub $field: $kind,)+
        }

        impl Default for $struct {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        impl $struct {
            pub const ROWS: &[Parameter] = &[$($constant),+];
        }

        $(pub const $constant: Parameter = &Row {
            key: concat!($table, ".", stringify!($field)),
            help: concat!($($help),+).trim_ascii(),
            get: |values| values.$place.$field.into(),
            set: |values, value| {
                values.$place.$field = ParameterType::from_value(value).unwrap_or(values.$place.$field);
            },
            $($name: $value,)*
            ..Row::PLAIN
        };)+
    };
}
pub(super) use rows;
