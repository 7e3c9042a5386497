//! What a second-order step needs to know of the steps before it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::geometry::Point;
use crate::solver::fem::Flow;

/// A run whose second-order steps keep failing tries again after this many steps at most.
const LONGEST_WAIT: u32 = 32;
/// Walls that start suddenly give a spike of pressure (a jolt). These steps are first order, since BDF2 across the jolt
/// would repeat the spike with the opposite sign.
const STEPS_AFTER_A_JOLT: u32 = 2;

/// The default is no past, so that the next step is first order.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct EarlierSteps {
    /// `None` in a first-order run without convection or step control, at the start, and after an edit.
    #[serde(skip)]
    pub last_step: Option<LastStep>,
    #[serde(rename = "caution")]
    pub backoff: Backoff,
    /// With step control, the length that the next step is to have.
    pub next_dt: Option<f64>,
}

/// The step from n − 1 to n.
#[derive(Clone, Debug)]
pub struct LastStep {
    pub dt: f64,
    /// Xⁿ⁻¹ of each elastic body, with a vertex for each of Xⁿ.
    pub polygons: Vec<Vec<Point>>,
    /// uⁿ⁻¹, on the regions that it was solved on.
    pub flow: Arc<Flow>,
    /// The energy that its sources supplied in it.
    pub work: f64,
    pub viscous_loss: f64,
    /// At step n − 1.
    pub kinetic_energy: f64,
    /// Kept only for step control.
    pub older: Option<OlderState>,
}

/// What the error estimate needs of step n − 2.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OlderState {
    /// The length of the step from it.
    pub dt: f64,
    /// With a vertex for each of Xⁿ.
    pub polygons: Vec<Vec<Point>>,
    /// At the middle of each cell.
    pub velocities: Vec<Point>,
}

/// A second-order step that fails costs a solve. Waiting longer after each failure keeps that cost small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Backoff {
    /// How many of the next steps go straight to first order.
    wait: u32,
    /// The wait that the next failure will bring.
    penalty: u32,
}

impl Backoff {
    pub fn allows_second_order(self) -> bool {
        self.wait == 0
    }

    /// Whether the wait is for a jolt to pass, and not for a failure.
    pub fn follows_a_jolt(self) -> bool {
        self.wait > 0 && self.penalty == 0
    }

    pub fn after_failure(self) -> Self {
        let wait = self.penalty.min(LONGEST_WAIT);
        Self { wait, penalty: (2 * wait + 2).min(LONGEST_WAIT) }
    }

    pub fn after_success(self) -> Self {
        Self { wait: 0, penalty: self.penalty.saturating_sub(1) }
    }

    pub fn after_waiting(self) -> Self {
        Self { wait: self.wait.saturating_sub(1), ..self }
    }

    /// Forgets the failures, since second order may succeed at the new Δt.
    pub fn after_new_dt(self) -> Self {
        Self { wait: self.wait.min(STEPS_AFTER_A_JOLT), penalty: 0 }
    }
}

impl EarlierSteps {
    /// The earlier vertices of one elastic body, at each step that is kept. Remeshing has to change them with the present ones.
    pub fn polygons_of(&mut self, body: usize) -> Vec<&mut Vec<Point>> {
        let mut polygons = Vec::new();
        if let Some(last) = &mut self.last_step {
            polygons.push(&mut last.polygons[body]);
            if let Some(older) = &mut last.older {
                polygons.push(&mut older.polygons[body]);
            }
        }
        polygons
    }

    /// At the start, or after an edit. `is_driven` if anything but the membranes moves the fluid, or just did.
    pub fn none(is_driven: bool) -> Self {
        Self {
            last_step: None,
            next_dt: None,
            backoff: Backoff { wait: if is_driven { STEPS_AFTER_A_JOLT } else { 0 }, penalty: 0 },
        }
    }
}
