//! A formula as a tree, which gives its value and its derivative in time.

use std::f64::consts::{E, PI};

use super::function::Function;
use super::wide::Wide;

/// What joins two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Mod,
    Atan2,
}

pub enum Node {
    Number(f64),
    Pi,
    E,
    Time,
    /// s, the material coordinate along a fibre.
    Place,
    Negative(Box<Node>),
    Call(Function, Box<Node>),
    Binary(Operation, Box<[Node; 2]>),
}

/// One term of the chain rule. What does not change adds nothing, even where its factor is infinite.
fn chained(factor: Wide, slope: Wide) -> Wide {
    if slope == Wide::ZERO { Wide::ZERO } else { factor * slope }
}

impl Operation {
    pub(super) fn value(self, a: Wide, b: Wide) -> Wide {
        // `min` and `max` would otherwise hide a side that is not a number.
        if a.is_nan() || b.is_nan() {
            return f64::NAN.into();
        }
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => a.pow(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Mod => {
                let remainder = a - b * Function::Floor.value(a / b);
                if remainder.is_nan() {
                    return remainder;
                }
                // Round-off may leave it just outside the range from 0 to b.
                remainder.max(b.min(Wide::ZERO)).min(b.max(Wide::ZERO))
            }
            Self::Atan2 => {
                let size = a.abs().max(b.abs());
                let unit = if size.is_extreme() { size } else { Wide::ONE };
                (a / unit).narrow().atan2((b / unit).narrow()).into()
            }
        }
    }

    /// The slope of the result, from the operands a and b and their slopes.
    fn slope(self, (a, da): (Wide, Wide), (b, db): (Wide, Wide)) -> Wide {
        match self {
            Self::Add => da + db,
            Self::Subtract => da - db,
            Self::Multiply => chained(b, da) + chained(a, db),
            Self::Divide => chained(Wide::ONE / b, da - chained(a / b, db)),
            Self::Power => chained(a.pow(b - Wide::ONE), chained(da, b)) + chained(a.ln(), chained(a.pow(b), db)),
            Self::Min if a <= b => da,
            Self::Max if a > b => da,
            Self::Min | Self::Max => db,
            Self::Mod => da - chained(Function::Floor.value(a / b), db),
            Self::Atan2 => chained(Wide::ONE / (a * a + b * b), chained(b, da) - chained(a, db)),
        }
    }
}

impl Node {
    pub(super) fn value(&self, s: f64, time: f64) -> Wide {
        match self {
            Self::Number(number) => (*number).into(),
            Self::Pi => PI.into(),
            Self::E => E.into(),
            Self::Time => time.into(),
            Self::Place => s.into(),
            Self::Negative(inner) => -inner.value(s, time),
            Self::Call(function, inner) => function.value(inner.value(s, time)),
            Self::Binary(operation, sides) => operation.value(sides[0].value(s, time), sides[1].value(s, time)),
        }
    }

    pub(super) fn value_and_slope(&self, s: f64, time: f64) -> (Wide, Wide) {
        match self {
            Self::Number(_) | Self::Pi | Self::E | Self::Place => (self.value(s, time), Wide::ZERO),
            Self::Time => (time.into(), Wide::ONE),
            Self::Negative(inner) => {
                let (x, dx) = inner.value_and_slope(s, time);
                (-x, -dx)
            }
            Self::Call(function, inner) => {
                let (x, dx) = inner.value_and_slope(s, time);
                let slope = if function.is_whole() { Wide::ZERO } else { chained(function.derivative(x), dx) };
                (function.value(x), slope)
            }
            Self::Binary(operation, sides) => {
                let left = sides[0].value_and_slope(s, time);
                let right = sides[1].value_and_slope(s, time);
                (operation.value(left.0, right.0), operation.slope(left, right))
            }
        }
    }

    pub(super) fn varies(&self) -> bool {
        match self {
            Self::Number(_) | Self::Pi | Self::E | Self::Place => false,
            Self::Time => true,
            Self::Negative(inner) | Self::Call(_, inner) => inner.varies(),
            Self::Binary(_, sides) => sides.iter().any(Self::varies),
        }
    }
}
