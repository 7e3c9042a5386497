//! Interval arithmetic: bounds on the values that a formula takes over a stretch of time.
//!
//! Each function here gives `None` if its arguments may hold a pole, or a point where it has no value.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::function::Function;
use super::tree::{Node, Operation};
use super::wide::Wide;

#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub low: Wide,
    pub high: Wide,
}

impl Interval {
    /// The smallest interval that holds all the values.
    fn around(values: &[Wide]) -> Option<Self> {
        let mut interval = Self { low: values[0], high: values[0] };
        for &value in values {
            if !value.is_finite() {
                return None;
            }
            interval.low = interval.low.min(value);
            interval.high = interval.high.max(value);
        }
        Some(interval)
    }

    fn is_point(self) -> bool {
        self.low == self.high
    }

    fn holds_zero(self) -> bool {
        self.low <= Wide::ZERO && Wide::ZERO <= self.high
    }

    /// Whether it holds `phase` + k × `period` for some whole number k.
    fn holds_phase(self, phase: f64, period: f64) -> bool {
        let first = (self.low.narrow() - phase) / period;
        let last = (self.high.narrow() - phase) / period;
        first.ceil() <= last.floor()
    }
}

/// A function's extremes lie at the ends of the interval, or where it turns round. Its domain is an interval, so it has
/// values throughout if it has them at both ends. Only the tangent has poles between.
fn of_function(function: Function, x: Interval) -> Option<Interval> {
    let mut values = vec![function.value(x.low), function.value(x.high)];
    match function {
        _ if x.is_point() => {}
        Function::Sin | Function::Cos => {
            let crest = if function == Function::Sin { FRAC_PI_2 } else { 0.0 };
            if x.holds_phase(crest, TAU) {
                values.push(Wide::ONE);
            }
            if x.holds_phase(crest + PI, TAU) {
                values.push(-Wide::ONE);
            }
        }
        Function::Tan if x.holds_phase(FRAC_PI_2, PI) => return None,
        Function::Cosh | Function::Abs if x.holds_zero() => values.push(function.value(Wide::ZERO)),
        _ => {}
    }
    Interval::around(&values)
}

/// For an operation that only rises or only falls with each operand, while the other is held.
fn at_corners(operation: Operation, a: Interval, b: Interval) -> Option<Interval> {
    let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
    Interval::around(&corners.map(|(a, b)| operation.value(a, b)))
}

/// A negative base has powers only for an exponent that is a whole number.
fn of_power(base: Interval, exponent: Interval, is_exponent_whole: bool) -> Option<Interval> {
    if base.holds_zero() && exponent.low < Wide::ZERO {
        return None;
    }
    if base.low >= Wide::ZERO {
        at_corners(Operation::Power, base, exponent)
    } else if exponent.is_point() {
        let nearest_zero = Wide::ZERO.max(base.low).min(base.high);
        Interval::around(&[base.low, nearest_zero, base.high].map(|x| x.pow(exponent.low)))
    } else if is_exponent_whole {
        let size = at_corners(Operation::Power, of_function(Function::Abs, base)?, exponent)?;
        Interval::around(&[-size.high, size.high])
    } else {
        None
    }
}

/// mod(a, b) = a − b floor(a/b), and it lies between 0 and b.
fn of_mod(a: Interval, b: Interval) -> Option<Interval> {
    let turns = of_function(Function::Floor, of_operation(Operation::Divide, a, b)?)?;
    let remainder = at_corners(Operation::Subtract, a, at_corners(Operation::Multiply, b, turns)?)?;
    let range = Interval::around(&[Wide::ZERO, b.low, b.high])?;
    Interval::around(&[remainder.low, remainder.high].map(|end| end.max(range.low).min(range.high)))
}

fn of_operation(operation: Operation, a: Interval, b: Interval) -> Option<Interval> {
    match operation {
        _ if a.is_point() && b.is_point() => at_corners(operation, a, b),
        Operation::Divide if b.holds_zero() => None,
        Operation::Mod => of_mod(a, b),
        // The angle jumps across the negative x axis.
        Operation::Atan2 if a.holds_zero() && b.low <= Wide::ZERO => Interval::around(&[(-PI).into(), PI.into()]),
        _ => at_corners(operation, a, b),
    }
}

impl Node {
    /// Whether its form shows that it is always a whole number, as the exponent of `(-1)^floor(t)` is.
    fn is_whole(&self) -> bool {
        match self {
            Self::Number(number) => number.fract() == 0.0,
            Self::Pi | Self::E | Self::Time | Self::Place => false,
            Self::Negative(inner) => inner.is_whole(),
            Self::Call(function, _) => function.is_whole(),
            Self::Binary(Operation::Divide | Operation::Power | Operation::Atan2, _) => false,
            Self::Binary(_, sides) => sides.iter().all(Self::is_whole),
        }
    }

    pub(super) fn bounds(&self, s: f64, from: f64, to: f64) -> Option<Interval> {
        match self {
            Self::Number(_) | Self::Pi | Self::E | Self::Place => Interval::around(&[self.value(s, from)]),
            Self::Time => Interval::around(&[from.into(), to.into()]),
            Self::Negative(inner) => {
                let x = inner.bounds(s, from, to)?;
                Some(Interval { low: -x.high, high: -x.low })
            }
            Self::Call(function, inner) => of_function(*function, inner.bounds(s, from, to)?),
            Self::Binary(operation, sides) => {
                let a = sides[0].bounds(s, from, to)?;
                let b = sides[1].bounds(s, from, to)?;
                match operation {
                    Operation::Power => of_power(a, b, sides[1].is_whole()),
                    _ => of_operation(*operation, a, b),
                }
            }
        }
    }
}
