//! The functions of one argument, with their derivatives.

use std::f64::consts::{LN_2, LN_10};

use super::wide::Wide;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Exp,
    Ln,
    Log2,
    Log10,
    Sqrt,
    Abs,
    Sign,
    Step,
    Floor,
    Ceil,
}

pub(super) const FUNCTIONS: [(&str, Function); 23] = [
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("asin", Function::Asin),
    ("acos", Function::Acos),
    ("atan", Function::Atan),
    ("sinh", Function::Sinh),
    ("cosh", Function::Cosh),
    ("tanh", Function::Tanh),
    ("asinh", Function::Asinh),
    ("acosh", Function::Acosh),
    ("atanh", Function::Atanh),
    ("exp", Function::Exp),
    ("ln", Function::Ln),
    ("log", Function::Ln),
    ("log2", Function::Log2),
    ("log10", Function::Log10),
    ("sqrt", Function::Sqrt),
    ("abs", Function::Abs),
    ("sign", Function::Sign),
    ("step", Function::Step),
    ("floor", Function::Floor),
    ("ceil", Function::Ceil),
];

/// Beyond this, e^−|x| is lost beside e^|x|.
const FAR_FROM_ZERO: f64 = 40.0;

impl Function {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn name(self) -> &'static str {
        FUNCTIONS.iter().find(|(_, function)| *function == self).map_or("", |(name, _)| name)
    }

    /// Whether all its values are whole numbers.
    pub(super) fn is_whole(self) -> bool {
        matches!(self, Self::Sign | Self::Step | Self::Floor | Self::Ceil)
    }

    pub(super) fn value(self, wide: Wide) -> Wide {
        let x = wide.narrow();
        let is_huge = wide.is_extreme() && x.abs() > 1.0;
        let two = Wide::from(2.0);
        match self {
            _ if wide.is_nan() => wide,
            Self::Sinh if x.abs() > FAR_FROM_ZERO => wide.sign() * wide.abs().exp() / two,
            Self::Cosh if x.abs() > FAR_FROM_ZERO => wide.abs().exp() / two,
            Self::Asinh if is_huge => wide.sign() * (two * wide.abs()).ln(),
            Self::Acosh if is_huge => (two * wide).ln(),
            Self::Log2 if wide.is_extreme() => wide.ln() / LN_2.into(),
            Self::Log10 if wide.is_extreme() => wide.ln() / LN_10.into(),
            Self::Sqrt if wide.is_extreme() => wide.pow(0.5.into()),
            Self::Floor | Self::Ceil if is_huge => wide,
            Self::Sin => x.sin().into(),
            Self::Cos => x.cos().into(),
            Self::Tan => x.tan().into(),
            Self::Asin => x.asin().into(),
            Self::Acos => x.acos().into(),
            Self::Atan => x.atan().into(),
            Self::Sinh => x.sinh().into(),
            Self::Cosh => x.cosh().into(),
            Self::Tanh => x.tanh().into(),
            Self::Asinh => x.asinh().into(),
            Self::Acosh => x.acosh().into(),
            Self::Atanh => x.atanh().into(),
            Self::Exp => wide.exp(),
            Self::Ln => wide.ln(),
            Self::Log2 => x.log2().into(),
            Self::Log10 => x.log10().into(),
            Self::Sqrt => x.sqrt().into(),
            Self::Abs => wide.abs(),
            Self::Sign => wide.sign(),
            Self::Step if wide < Wide::ZERO => Wide::ZERO,
            Self::Step => Wide::ONE,
            Self::Floor => x.floor().into(),
            Self::Ceil => x.ceil().into(),
        }
    }

    pub(super) fn derivative(self, x: Wide) -> Wide {
        let one = Wide::ONE;
        let square = |y: Wide| y * y;
        match self {
            Self::Sin => Self::Cos.value(x),
            Self::Cos => -Self::Sin.value(x),
            Self::Tan => one / square(Self::Cos.value(x)),
            Self::Asin => one / Self::Sqrt.value(one - x * x),
            Self::Acos => -one / Self::Sqrt.value(one - x * x),
            Self::Atan => one / (one + x * x),
            Self::Sinh => Self::Cosh.value(x),
            Self::Cosh => Self::Sinh.value(x),
            Self::Tanh => one / square(Self::Cosh.value(x)),
            Self::Asinh => one / Self::Sqrt.value(x * x + one),
            Self::Acosh => one / Self::Sqrt.value(x * x - one),
            Self::Atanh => one / (one - x * x),
            Self::Exp => x.exp(),
            Self::Ln => one / x,
            Self::Log2 => one / (x * LN_2.into()),
            Self::Log10 => one / (x * LN_10.into()),
            Self::Sqrt => Wide::from(0.5) / Self::Sqrt.value(x),
            Self::Abs => x.sign(),
            Self::Sign | Self::Step | Self::Floor | Self::Ceil => Wide::ZERO,
        }
    }
}
