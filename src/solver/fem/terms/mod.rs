//! The terms of the weak form, one to a file.

pub mod characteristics;
pub mod convection;
pub mod drive;
pub mod ghost;
pub mod inertia;
pub mod interface;
pub mod nitsche;
pub mod outlet;
pub mod volume;
pub mod walls;

/// The label on a block of the matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Viscosity,
    Pressure,
    Ghost,
    Nitsche,
    Membrane,
}

impl Term {
    pub const ALL: [Self; 5] = [Self::Viscosity, Self::Pressure, Self::Ghost, Self::Nitsche, Self::Membrane];

    pub fn name(self) -> &'static str {
        match self {
            Self::Viscosity => "mass and viscosity",
            Self::Pressure => "pressure",
            Self::Ghost => "ghost penalty",
            Self::Nitsche => "Nitsche",
            Self::Membrane => "semi-implicit term",
        }
    }
}

impl From<Term> for u8 {
    fn from(term: Term) -> Self {
        term as Self
    }
}
