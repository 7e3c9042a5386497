//! The parameters that are a choice among a few named things.

use serde::{Deserialize, Serialize};

use super::value::{ParameterType, Value, parameter_type, words};
use crate::geometry::Ends;

/// Where the elastic force is taken: at the membrane's present position, or at its next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scheme {
    /// At the present position, which blows up if the step is too long.
    Explicit,
    /// At the next position, which is stable at any step.
    SemiImplicit,
}
words!(Scheme { Explicit "explicit", SemiImplicit "semi-implicit" });

/// How the membrane meets the fluid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The variant of the paper's method that keeps area and rests when it should.
    Conservative,
    /// The paper's method exactly.
    Published,
    /// Peskin's immersed-boundary method, which averages the velocity with a kernel four cells wide.
    Peskin,
    /// The finite element immersed-boundary method of Boffi and Gastaldi, which takes the velocity at a point.
    Uncut,
}
words!(Method { Conservative "conservative", Published "published", Peskin "peskin", Uncut "uncut" });

impl Method {
    /// The classical couplings cut no cells, so one polynomial serves both sides of a membrane.
    pub(crate) fn is_classical(self) -> bool {
        matches!(self, Self::Peskin | Self::Uncut)
    }
}

/// What drives the fluid, at some rate r.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WallFlow {
    /// Nothing does.
    #[default]
    Still,
    /// The walls move with r (y, 0), measured from the middle of the box.
    Shear,
    /// The walls move with r (x, −y), measured from the middle of a closed box.
    Extension,
    /// The top slides at speed r.
    Lid,
    /// The parabolic flow along a channel, with the rate as its centre speed.
    Poiseuille,
    /// A plug of speed r comes in at the inlet of an open box.
    Uniform,
}
words!(WallFlow { Still "still", Shear "shear", Extension "extension", Lid "lid", Poiseuille "poiseuille", Uniform "uniform" });

words!(Ends { Walls "walls", Periodic "periodic", Open "open" });

/// The order in time: backward Euler, or BDF2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "i64", into = "i64")]
#[non_exhaustive]
pub enum Order {
    /// Backward Euler.
    First = 1,
    /// BDF2.
    Second = 2,
}
parameter_type!(Order: order => Value::Number(order as i64 as f64),
    Value::Number(1.0) => Self::First, Value::Number(2.0) => Self::Second);

impl TryFrom<i64> for Order {
    type Error = String;

    fn try_from(number: i64) -> Result<Self, String> {
        Self::from_value(Value::Number(number as f64)).ok_or_else(|| format!("is {number}, but must be 1 or 2"))
    }
}

impl From<Order> for i64 {
    fn from(order: Order) -> Self {
        order as Self
    }
}

impl Order {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::First => "first order",
            Self::Second => "second order",
        }
    }
}

/// How the convective term is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Advection {
    Characteristics,
    Load,
}
words!(Advection { Characteristics "characteristics", Load "load" });

/// What holds one end of a fibre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Hold {
    Free,
    /// It stays in its place, and may turn.
    Pinned,
    /// It keeps its direction too.
    Clamped,
}
words!(Hold { Free "free", Pinned "pinned", Clamped "clamped" });
