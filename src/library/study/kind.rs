//! The studies that there are.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Study {
    Convergence,
    Energy,
    Area,
    Time,
    Stability,
    Cylinder,
    Cavity,
    Couplings,
    Bubble,
}

impl Study {
    pub const ALL: [Self; 9] = [
        Self::Convergence,
        Self::Energy,
        Self::Area,
        Self::Time,
        Self::Stability,
        Self::Cylinder,
        Self::Cavity,
        Self::Couplings,
        Self::Bubble,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Convergence => "convergence",
            Self::Energy => "energy",
            Self::Area => "area",
            Self::Time => "time",
            Self::Stability => "stability",
            Self::Cylinder => "cylinder",
            Self::Cavity => "cavity",
            Self::Couplings => "couplings",
            Self::Bubble => "bubble",
        }
    }

    /// Whether it runs the one method that it is asked for. The others choose their own.
    pub fn takes_a_method(self) -> bool {
        !matches!(self, Self::Cylinder | Self::Cavity | Self::Couplings | Self::Bubble)
    }

    /// The paper's grids, or those that meet a benchmark's tolerances.
    pub fn default_grids(self) -> &'static [usize] {
        match self {
            Self::Convergence => &[8, 16, 32, 64, 128],
            Self::Area => &[16, 32, 64],
            Self::Energy | Self::Time | Self::Stability => &[32],
            Self::Cylinder => &[41],
            Self::Cavity => &[48],
            Self::Bubble => &[64],
            Self::Couplings => &[8, 16, 32, 64],
        }
    }
}
