//! What to draw of a frame.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Field, Theme};
use crate::geometry::Ends;
use crate::simulation::Snapshot;

/// In the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Layer {
    CutCells,
    Kernel,
    Grid,
    GhostFaces,
    Streamlines,
    Tracers,
    Arrows,
    Start,
    Membrane,
    Tension,
    Forces,
    Contact,
    Vertices,
}

/// The viewer's choices.
#[derive(Clone, Debug, PartialEq)]
pub struct Look {
    pub field: Field,
    pub layers: BTreeSet<Layer>,
    pub theme: Theme,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            field: Field::Pressure,
            layers: [Layer::Membrane, Layer::Start, Layer::Arrows].into(),
            theme: Theme::Dark,
        }
    }
}

impl Look {
    /// What shows a scene best: a wake by its vorticity, a channel by its speed, ink by itself, and anything else by its pressure.
    pub fn suited_to(state: &Snapshot, theme: Theme) -> Self {
        let parameters = &state.parameters;
        match (parameters.domain.ends, parameters.fluid.convection) {
            _ if !state.start.ink.is_empty() => Self { field: Field::None, layers: [Layer::Membrane].into(), theme },
            (Ends::Walls, true) if state.parameters.fluid.gravity != [0.0; 2] => {
                Self { field: Field::Vorticity, layers: [Layer::Membrane].into(), theme }
            }
            (Ends::Walls, _) => Self { theme, ..Self::default() },
            (_, true) => Self { field: Field::Vorticity, layers: [Layer::Membrane, Layer::Tracers].into(), theme },
            (_, false) => Self { field: Field::Speed, layers: [Layer::Membrane, Layer::Tracers].into(), theme },
        }
    }
}
