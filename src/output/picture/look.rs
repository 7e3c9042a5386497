//! What to draw of a frame.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Field, Theme};
use crate::geometry::Ends;
use crate::solver::state::Snapshot;

/// What may be drawn over the colours, in the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Layer {
    /// The cells that a body passes through.
    CutCells,
    /// The reach of Peskin's kernel.
    Kernel,
    /// The lines between the cells.
    Grid,
    /// The faces that have a ghost penalty.
    GhostFaces,
    /// Lines along the present flow.
    Streamlines,
    /// Dots that the flow has carried.
    Tracers,
    /// The velocity.
    Arrows,
    /// The shapes that the run started from.
    Start,
    /// The membranes and fibres.
    Membrane,
    /// The same, coloured by their tension.
    Tension,
    /// Their elastic forces.
    Forces,
    /// Where the repulsion between surfaces acts.
    Contact,
    /// The corners of their polygons.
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
