//! Numbers with the digits of an `f64` and a far wider range.
//!
//! A smooth switch such as `1/(1 + exp(100*t))` or `ln(cosh(100*t))` has a modest value, but its parts soon pass 1e308.

use std::cmp::Ordering;
use std::f64::consts::LN_2;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// 2^256 and 2^512. Multiplying by a power of two loses no digits.
const ROOT_OF_BASE: f64 = f64::from_bits((1023 + 256) << 52);
const BASE: f64 = ROOT_OF_BASE * ROOT_OF_BASE;
const LN_BASE: f64 = 512.0 * LN_2;
/// Beyond this power of the base, a number counts as infinite or as zero.
const MOST_POWER: i64 = 1 << 40;

/// The number `digits` × BASE^`power`. The size of `digits` is from 2^−256 to 2^256, so that the product of two is
/// an ordinary number. Zero, infinity and NaN have the power 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wide {
    digits: f64,
    power: i64,
}

impl Wide {
    pub const ZERO: Self = Self { digits: 0.0, power: 0 };
    pub const ONE: Self = Self { digits: 1.0, power: 0 };

    fn new(mut digits: f64, mut power: i64) -> Self {
        if power > MOST_POWER {
            digits *= f64::INFINITY;
        } else if power < -MOST_POWER {
            digits *= 0.0;
        }
        if digits == 0.0 || !digits.is_finite() {
            return Self { digits, power: 0 };
        }
        while digits.abs() >= ROOT_OF_BASE {
            digits /= BASE;
            power += 1;
        }
        while digits.abs() < 1.0 / ROOT_OF_BASE {
            digits *= BASE;
            power -= 1;
        }
        Self { digits, power }
    }

    /// The nearest `f64`, which may be infinite or zero.
    pub fn narrow(self) -> f64 {
        let factor = if self.power > 0 { BASE } else { 1.0 / BASE };
        let mut number = self.digits;
        for _ in 0..self.power.abs().min(3) {
            number *= factor;
        }
        number
    }

    /// Whether it is too large or too small to be left to the functions of an `f64`.
    pub fn is_extreme(self) -> bool {
        self.power.abs() > 1
    }

    pub fn is_nan(self) -> bool {
        self.digits.is_nan()
    }

    pub fn is_finite(self) -> bool {
        self.digits.is_finite()
    }

    pub fn abs(self) -> Self {
        Self { digits: self.digits.abs(), ..self }
    }

    /// −1, 0 or 1.
    pub fn sign(self) -> Self {
        if self.digits == 0.0 { Self::ZERO } else { self.digits.signum().into() }
    }

    pub fn min(self, other: Self) -> Self {
        if self <= other { self } else { other }
    }

    pub fn max(self, other: Self) -> Self {
        if self >= other { self } else { other }
    }

    pub fn exp(self) -> Self {
        let x = self.narrow();
        let power = (x / LN_BASE).trunc();
        if power.abs() > MOST_POWER as f64 {
            return x.exp().into();
        }
        Self::new((x - power * LN_BASE).exp(), power as i64)
    }

    pub fn ln(self) -> Self {
        (self.digits.ln() + self.power as f64 * LN_BASE).into()
    }

    pub fn pow(self, exponent: Self) -> Self {
        let plain = self.narrow().powf(exponent.narrow());
        let is_in_range = plain.is_normal() && !self.is_extreme();
        if is_in_range || self == Self::ZERO || !self.is_finite() || !exponent.is_finite() {
            return plain.into();
        }
        // aᵇ = (±1)ᵇ exp(b ln|a|)
        let sign = self.digits.signum().powf(exponent.narrow());
        Self::from(sign) * (exponent * self.abs().ln()).exp()
    }
}

impl From<f64> for Wide {
    fn from(number: f64) -> Self {
        Self::new(number, 0)
    }
}

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self { digits: -self.digits, ..self }
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.power == other.power || !self.is_finite() || !other.is_finite() {
            return Self::new(self.digits + other.digits, self.power);
        }
        let is_the_larger = other == Self::ZERO || (self != Self::ZERO && self.power > other.power);
        let (large, small) = if is_the_larger { (self, other) } else { (other, self) };
        if large.power == small.power + 1 { Self::new(large.digits + small.digits / BASE, large.power) } else { large }
    }
}

impl Sub for Wide {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(self.digits * other.digits, self.power + other.power)
    }
}

impl Div for Wide {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::new(self.digits / other.digits, self.power - other.power)
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if self == other { Some(Ordering::Equal) } else { (*self - *other).digits.partial_cmp(&0.0) }
    }
}
