//! What a row of the table of quantities says, and the macro that makes a struct's field and its row from one declaration.

use super::meter::Meter;
use crate::base::input::Table;
use crate::geometry::Point;

/// The value of a quantity. NaN stands for one that there is not.
#[derive(Clone, Copy)]
pub enum Reading {
    Count(u64),
    Number(f64),
    Vector(Point),
}

impl From<u64> for Reading {
    fn from(count: u64) -> Self {
        Self::Count(count)
    }
}

impl From<f64> for Reading {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<Option<f64>> for Reading {
    fn from(number: Option<f64>) -> Self {
        Self::Number(number.unwrap_or(f64::NAN))
    }
}

impl From<[f64; 2]> for Reading {
    fn from(vector: [f64; 2]) -> Self {
        Self::Vector(vector.into())
    }
}

pub struct Quantity {
    pub key: &'static str,
    /// The kind of body that has a value of its own, unless the whole run has one.
    pub of: Option<Table>,
    /// Its powers of length, time and density.
    pub dimension: [i32; 3],
    pub is_vector: bool,
    pub(super) value: fn(&Meter<'_>) -> Reading,
}

impl Quantity {
    /// It is NaN if the meter's body is not there.
    pub fn read(&self, meter: &Meter<'_>) -> Reading {
        match self.of {
            Some(kind) if meter.place >= meter.state.bodies.count(kind) => Reading::Vector(Point::repeat(f64::NAN)),
            _ => (self.value)(meter),
        }
    }

    /// A single number is the first component.
    pub fn vector(&self, meter: &Meter<'_>) -> Point {
        match self.read(meter) {
            Reading::Count(count) => Point::new(count as f64, 0.0),
            Reading::Number(number) => Point::new(number, 0.0),
            Reading::Vector(vector) => vector,
        }
    }

    pub fn number(&self, meter: &Meter<'_>) -> f64 {
        self.vector(meter).x
    }
}

/// Each line is `name: type as CONSTANT in DIMENSION = |meter| value;`, and its doc comment is its help.
macro_rules! quantities {
    (@row $constant:ident, $key:ident, $type:ty, $of:expr, $dimension:expr, $meter:ident, $value:expr) => {
        // Some are named only by the window's readings.
        #[cfg_attr(not(feature = "gui"), allow(dead_code))]
        pub const $constant: &Quantity = &Quantity {
            key: stringify!($key),
            of: $of,
            dimension: $dimension,
            is_vector: matches!(stringify!($type).as_bytes(), b"[f64; 2]"),
            value: |$meter| <$type as Into<Reading>>::into($value),
        };
    };
    (
        $(#[$about:meta])*
        struct $struct:ident of $of:expr => {
            $($(#[$help:meta])+ $field:ident: $type:ty $(as $constant:ident in $dimension:path)? = |$meter:ident| $value:expr;)+
        } also {
            $($key:ident: $other_type:ty as $other:ident in $other_dimension:path = |$other_meter:ident| $other_value:expr;)+
        }
    ) => {
        $(#[$about])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        #[non_exhaustive]
        pub struct $struct {
            $($(#[$help])+ pub $field: $type,)+
        }

        impl $struct {
            fn read(meter: &Meter<'_>) -> Self {
                Self { $($field: { let $meter = meter; $value },)+ }
            }
        }

        $($(quantities!(@row $constant, $field, $type, $of, $dimension, $meter, $value);)?)+
        $(quantities!(@row $other, $key, $other_type, $of, $other_dimension, $other_meter, $other_value);)+
    };
}
pub(super) use quantities;
