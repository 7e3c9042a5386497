//! A formula as a tree, which gives its value and its derivative together.

use std::f64::consts::{LN_10, PI};

/// A function of one argument: its name, its value and its derivative.
pub type Function = (&'static str, fn(f64) -> f64, fn(f64) -> f64);

pub(super) const FUNCTIONS: &[Function] = &[
    ("sin", f64::sin, f64::cos),
    ("cos", f64::cos, |x| -x.sin()),
    ("tan", f64::tan, |x| x.cos().powi(-2)),
    ("asin", f64::asin, |x| 1.0 / (1.0 - x * x).sqrt()),
    ("acos", f64::acos, |x| -1.0 / (1.0 - x * x).sqrt()),
    ("atan", f64::atan, |x| 1.0 / (1.0 + x * x)),
    ("sinh", f64::sinh, f64::cosh),
    ("cosh", f64::cosh, f64::sinh),
    ("tanh", f64::tanh, |x| x.cosh().powi(-2)),
    ("exp", f64::exp, f64::exp),
    ("ln", f64::ln, f64::recip),
    ("log", f64::ln, f64::recip),
    ("log10", f64::log10, |x| 1.0 / (LN_10 * x)),
    ("sqrt", f64::sqrt, |x| 0.5 / x.sqrt()),
    ("abs", f64::abs, sign),
    ("sign", sign, |_| 0.0),
    ("floor", f64::floor, |_| 0.0),
    ("ceil", f64::ceil, |_| 0.0),
];

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

pub enum Node {
    Number(f64),
    Pi,
    Time,
    /// s, the material coordinate along a fibre.
    Place,
    Negative(Box<Node>),
    Call(&'static Function, Box<Node>),
    Binary(Operation, Box<[Node; 2]>),
}

/// One term of the chain rule. What does not change adds nothing, even where its factor is infinite.
fn chained(factor: f64, slope: f64) -> f64 {
    if slope == 0.0 { 0.0 } else { factor * slope }
}

impl Node {
    pub(super) fn value_and_slope(&self, s: f64, time: f64) -> (f64, f64) {
        match self {
            Self::Number(number) => (*number, 0.0),
            Self::Pi => (PI, 0.0),
            Self::Time => (time, 1.0),
            Self::Place => (s, 0.0),
            Self::Negative(inner) => {
                let (x, dx) = inner.value_and_slope(s, time);
                (-x, -dx)
            }
            Self::Call((_, value, derivative), inner) => {
                let (x, dx) = inner.value_and_slope(s, time);
                (value(x), chained(derivative(x), dx))
            }
            Self::Binary(operation, sides) => {
                let [(a, da), (b, db)] = sides.each_ref().map(|side| side.value_and_slope(s, time));
                match operation {
                    // `min` and `max` would otherwise hide a side that is not a number.
                    _ if a.is_nan() || b.is_nan() => (f64::NAN, f64::NAN),
                    Operation::Add => (a + b, da + db),
                    Operation::Subtract => (a - b, da - db),
                    Operation::Multiply => (a * b, chained(b, da) + chained(a, db)),
                    Operation::Divide => (a / b, chained(1.0 / b, da) - chained(a / (b * b), db)),
                    Operation::Power => (a.powf(b), chained(b * a.powf(b - 1.0), da) + chained(a.powf(b) * a.ln(), db)),
                    Operation::Min | Operation::Max if (a <= b) == (*operation == Operation::Min) => (a, da),
                    Operation::Min | Operation::Max => (b, db),
                }
            }
        }
    }

    pub(super) fn varies(&self) -> bool {
        match self {
            Self::Number(_) | Self::Pi | Self::Place => false,
            Self::Time => true,
            Self::Negative(inner) | Self::Call(_, inner) => inner.varies(),
            Self::Binary(_, sides) => sides.iter().any(Self::varies),
        }
    }
}
