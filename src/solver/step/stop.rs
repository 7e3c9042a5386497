//! Why a run cannot go on.

use serde::{Deserialize, Serialize};

use crate::base::input::{SceneError, limits};
use crate::geometry::{Contact, Point};
use crate::scene::Scheme;
use crate::solver::body::{Body, BodyId, Elastic};
use crate::solver::contact::Collision;
use crate::solver::state::Snapshot;

/// A membrane with less area than this, in a box that is at least 1 high, has shrunk to a point.
const COLLAPSED_AREA: f64 = 1e-12;
const MOST_PATH_CHECKS: usize = 16;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// Every step asked for was taken.
    Completed,
    /// The energy ran away, or the explicit scheme failed in any way while its energy was rising.
    BlewUp,
    /// A membrane or a fibre crossed itself, another or an obstacle, or collapsed.
    Tangled,
    /// A membrane, a fibre or a free obstacle reached a wall.
    LeftBox,
    /// The linear system had no usable solution, or convection needed a far shorter step.
    SolverFailed,
    /// A formula gave no number or left its range, or moved an obstacle against fluid that cannot give way.
    BadFormula,
    /// The time to run until was NaN, so no step was tried.
    BadInput,
}

/// The reason that a step could not be taken.
#[derive(Clone, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Stop {
    status: Status,
    message: String,
    /// Where the step would have put the membranes, the fibres and any obstacles that move.
    pub(crate) failed_positions: Vec<Vec<Point>>,
    /// False if no other way of taking the step could succeed.
    pub(crate) may_be_remedied: bool,
}

impl std::fmt::Debug for Stop {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Stop").field("status", &self.status).field("message", &self.message).finish_non_exhaustive()
    }
}

#[derive(Clone, Copy, Debug)]
pub enum StepFailure {
    Contact(Contact),
    Collapsed,
    Shrank(BodyId),

    Crumpled,
    Runaway,
    Squeezed,
    EnergyRose,
    Residual(f64),
    /// Nobody is waiting for the step any more.
    Abandoned,
    /// Convection would need too many parts, for any Δt over this.
    TooFast {
        longest: f64,
    },
    /// An obstacle's formulas are not continuous at this time.
    Jump(BodyId, f64),
    /// They would need too many parts.
    TooRestless(BodyId),
}

impl Stop {
    /// Which kind of failure this is.
    pub fn status(&self) -> Status {
        self.status
    }

    /// `rejected` is the state that the step from `state` would have led to.
    pub(crate) fn new(failure: StepFailure, state: &Snapshot, rejected: Option<&Snapshot>) -> Self {
        let number = |index: usize| u64::from(state.membranes[index].id) + 1;
        let name = |index: usize| match state.bodies().nth(index) {
            _ if index == 0 && state.membranes.len() == 1 => "the membrane".to_owned(),
            body => body.map(|(_, body)| body.id().to_string()).unwrap_or_default(),
        };
        let near = |at: Point| {
            let grid = state.parameters.grid();
            let at = grid.wrapped(at).sup(&Point::zeros()).inf(&grid.size());
            format!("near {}", state.parameters.place(at))
        };
        let (status, event) = match failure {
            StepFailure::Contact(Contact::Wall { membrane, at }) => {
                (Status::LeftBox, format!("{} reached a wall {}", name(membrane), near(at)))
            }
            StepFailure::Contact(Contact::Itself { membrane, at }) => {
                (Status::Tangled, format!("{} crossed itself {}", name(membrane), near(at)))
            }
            StepFailure::Contact(Contact::Other { membranes: [a, b], at }) if a.max(b) >= state.membranes.len() => (
                Status::Tangled,
                format!("the gap between {} and {} became too thin to go on, {}", name(a), name(b), near(at)),
            ),
            StepFailure::Contact(Contact::Other { membranes: [a, b], at }) => (
                Status::Tangled,
                format!(
                    "the gap between membranes {} and {} became too thin to go on, {}",
                    number(a),
                    number(b),
                    near(at)
                ),
            ),
            StepFailure::Contact(Contact::Nested { inner, outer }) => {
                (Status::Tangled, format!("{} jumped into {}", name(inner), name(outer)))
            }
            StepFailure::Contact(Contact::Obstacle { membrane, obstacle, at }) => (
                Status::Tangled,
                format!(
                    "{} ran into obstacle {} {}",
                    name(membrane),
                    u64::from(state.obstacles[obstacle].id) + 1,
                    near(at)
                ),
            ),
            StepFailure::Collapsed => (Status::Tangled, "a membrane shrank to a point or turned inside out".to_owned()),
            StepFailure::Shrank(fibre) => {
                (Status::Tangled, format!("{fibre} shrank to a point, since it has no rest length"))
            }
            StepFailure::Crumpled => (Status::Tangled, "a membrane crumpled too far to keep its area".to_owned()),
            StepFailure::Abandoned => (Status::SolverFailed, "the step was given up".to_owned()),
            StepFailure::Squeezed => {
                (Status::BadFormula, "a moving obstacle squeezed fluid that has no way out".to_owned())
            }
            StepFailure::Runaway => (Status::BlewUp, "the energy ran away".to_owned()),
            StepFailure::EnergyRose => {
                (Status::SolverFailed, "the energy rose, which a sound step cannot make it do".to_owned())
            }
            StepFailure::TooFast { longest } => (
                Status::SolverFailed,
                format!("the flow was too fast for convection at this Δt; take one under {longest:.1e}"),
            ),
            StepFailure::Jump(obstacle, time) => (
                Status::BadFormula,
                format!(
                    "its formulas made {obstacle} jump at t = {}, which no fluid can follow; smooth the jump, as tanh does",
                    limits::rounded(time)
                ),
            ),
            StepFailure::TooRestless(obstacle) => (
                Status::BadFormula,
                format!("its formulas shook {obstacle} too fast for this Δt; take a far shorter one"),
            ),
            StepFailure::Residual(residual) => {
                (Status::SolverFailed, format!("the linear solve failed, with a relative residual of {residual:.1e}"))
            }
        };
        let was_rising = state.energy_is_rising() || rejected.is_some_and(Snapshot::energy_is_rising);
        let step = state.step + 1;
        let (status, message) = match state.parameters.solver.scheme {
            Scheme::Explicit if was_rising => (
                Status::BlewUp,
                format!("The explicit scheme blew up: it was making energy, and in step {step} {event}."),
            ),
            _ => (status, format!("In step {step} {event}.")),
        };
        let mut failed_positions = rejected.map(Snapshot::shapes).unwrap_or_default();
        failed_positions.retain(|vertices| vertices.iter().all(|vertex| vertex.norm().is_finite()));
        Self { status, message, failed_positions, may_be_remedied: status != Status::BadFormula }
    }

    /// One that no other way of taking the step could prevent.
    pub(crate) fn reported(status: Status, message: String, failed_positions: Vec<Vec<Point>>) -> Self {
        Self { status, message, failed_positions, may_be_remedied: false }
    }

    pub(crate) fn of_formula(error: &SceneError, time: f64) -> Self {
        let message = format!("At t = {} a formula failed: {error}.", limits::rounded(time));
        Self::reported(Status::BadFormula, message, Vec::new())
    }

    pub(crate) fn check_target(time: f64) -> Result<(), Self> {
        if !time.is_nan() {
            return Ok(());
        }
        let message = "The time to run until is NaN, but must be a number.".to_owned();
        Err(Self::reported(Status::BadInput, message, Vec::new()))
    }

    pub(crate) fn with_remark(self, remark: &str) -> Self {
        Self { message: format!("{} {remark}", self.message), ..self }
    }
}

fn contact_of(&Collision { at, bodies: (membrane, other), .. }: &Collision, membranes: usize) -> Contact {
    match other {
        None => Contact::Wall { membrane, at },
        Some(other) if other == membrane => Contact::Itself { membrane, at },
        Some(other) if other < membranes => Contact::Other { membranes: [membrane, other], at },
        Some(other) => Contact::Obstacle { membrane, obstacle: other - membranes, at },
    }
}

/// Checks where the bodies end up and, so that none can jump over another, their way there.
pub fn check_motion(before: &Snapshot, after: &Snapshot) -> Option<StepFailure> {
    if !after.has_yielding_bodies() {
        return None;
    }
    let (from, to, grid) = (before.shapes(), after.shapes(), after.parameters.grid());
    if let Some(contact) = after.find_contact(&to) {
        return Some(StepFailure::Contact(contact));
    }
    if after.membranes.iter().any(|membrane| membrane.area() < COLLAPSED_AREA * grid.size().y.min(1.0).powi(2)) {
        return Some(StepFailure::Collapsed);
    }
    if let Some(fibre) = after.fibres.iter().find(|fibre| fibre.length() < COLLAPSED_AREA.sqrt() * fibre.start_length) {
        return Some(StepFailure::Shrank(fibre.id()));
    }
    if after.parameters.solver.uses_contact() {
        let collisions = before.outlines(&from).collisions(&to);
        return collisions.first().map(|collision| StepFailure::Contact(contact_of(collision, after.elastic_count())));
    }
    if after.elastic_count() + after.obstacles.len() < 2 {
        return None;
    }
    let pairs = || from.iter().zip(&to);
    let travel = pairs().flat_map(|(a, b)| a.iter().zip(b)).map(|(a, b)| (b - a).norm()).fold(0.0, f64::max);
    let stages = ((2.0 * travel / grid.h()).ceil() as usize).min(MOST_PATH_CHECKS);
    (1..stages).find_map(|stage| {
        let t = stage as f64 / stages as f64;
        let between = |(a, b): (&Vec<Point>, &Vec<Point>)| a.iter().zip(b).map(|(a, b)| a.lerp(b, t)).collect();
        let contact = after.find_contact(&pairs().map(between).collect::<Vec<_>>())?;
        matches!(contact, Contact::Other { .. } | Contact::Nested { .. } | Contact::Obstacle { .. })
            .then_some(StepFailure::Contact(contact))
    })
}
