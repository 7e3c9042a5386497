//! Why a run cannot go on.

use serde::{Deserialize, Serialize};

use crate::base::input::{SceneError, limits};
use crate::geometry::{Contact, Point};
use crate::scene::Scheme;
use crate::solver::body::{Bodies, BodyId, Role};
use crate::solver::contact::Collision;
use crate::solver::state::Snapshot;

/// Without contact, the way that the bodies take is checked in at most this many places.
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
    /// The outline that the step would have given each body.
    pub(crate) failed_positions: Vec<Vec<Point>>,
    /// False if no other way of taking the step could succeed.
    pub(crate) may_be_remedied: bool,
}

impl std::fmt::Debug for Stop {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Stop").field("status", &self.status).field("message", &self.message).finish_non_exhaustive()
    }
}

#[derive(Clone, Debug)]
pub enum StepFailure {
    Contact(Contact),
    /// With the words for what has shrunk to a point.
    Collapsed(String),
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

/// What has met what, and where.
fn describe(contact: Contact, state: &Snapshot) -> String {
    let grid = state.parameters.grid();
    let id = |index: usize| state.bodies[index].id();
    let name = |index: usize| {
        if index == 0 && state.bodies.insides().count() == 1 {
            "the membrane".to_owned()
        } else {
            id(index).to_string()
        }
    };
    let place = |at: Point| state.parameters.place(grid.wrapped(at).sup(&Point::zeros()).inf(&grid.size()));
    match contact {
        Contact::Wall { membrane, at } => format!("{} reached a wall near {}", name(membrane), place(at)),
        Contact::Itself { membrane, at } => format!("{} crossed itself near {}", name(membrane), place(at)),
        Contact::Other { membranes: [a, b], at } => {
            let pair = if state.bodies[a].is_closed() && state.bodies[b].is_closed() {
                format!("membranes {} and {}", id(a).number(), id(b).number())
            } else {
                format!("{} and {}", name(a), name(b))
            };
            format!("the gap between {pair} became too thin to go on, near {}", place(at))
        }
        Contact::Nested { inner, outer } => format!("{} jumped into {}", name(inner), name(outer)),
        Contact::Obstacle { membrane, obstacle, at } => {
            format!("{} ran into {} near {}", name(membrane), state.bodies.solids()[obstacle].body(), place(at))
        }
    }
}

impl Stop {
    /// Which kind of failure this is.
    pub fn status(&self) -> Status {
        self.status
    }

    /// `rejected` is the state that the step from `state` would have led to.
    pub(crate) fn new(failure: StepFailure, state: &Snapshot, rejected: Option<&Snapshot>) -> Self {
        let (status, event) = match failure {
            StepFailure::Contact(contact @ Contact::Wall { .. }) => (Status::LeftBox, describe(contact, state)),
            StepFailure::Contact(contact) => (Status::Tangled, describe(contact, state)),
            StepFailure::Collapsed(event) => (Status::Tangled, event),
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
        let mut failed_positions = rejected.map(|rejected| rejected.bodies.shapes()).unwrap_or_default();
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

fn contact_of(&Collision { at, bodies: (membrane, other), .. }: &Collision, bodies: &Bodies) -> Option<Contact> {
    Some(match other {
        None => Contact::Wall { membrane, at },
        Some(other) if other == membrane => Contact::Itself { membrane, at },
        Some(other) if bodies[other].role() == Role::Elastic => Contact::Other { membranes: [membrane, other], at },
        Some(other) => Contact::Obstacle { membrane, obstacle: bodies.solid_index(bodies[other].id())?, at },
    })
}

/// Checks where the bodies end up and, so that none can jump over another, their way there.
pub fn check_motion(before: &Snapshot, after: &Snapshot) -> Option<StepFailure> {
    if !after.has_yielding_bodies() {
        return None;
    }
    let grid = after.parameters.grid();
    let from = before.bodies.shapes();
    let to = after.bodies.shapes();
    if let Some(contact) = after.find_contact(&to) {
        return Some(StepFailure::Contact(contact));
    }
    if let Some(event) = after.bodies.elastic().find_map(|body| body.collapse(grid)) {
        return Some(StepFailure::Collapsed(event));
    }
    if after.parameters.solver.uses_contact() {
        let collisions = before.outlines(&from).collisions(&to, after.time - before.time);
        return contact_of(collisions.first()?, &after.bodies).map(StepFailure::Contact);
    }
    if to.iter().filter(|shape| !shape.is_empty()).count() < 2 {
        return None;
    }
    let travel = from.iter().flatten().zip(to.iter().flatten()).map(|(a, b)| (b - a).norm()).fold(0.0, f64::max);
    let stages = ((2.0 * travel / grid.h()).ceil() as usize).min(MOST_PATH_CHECKS);
    for stage in 1..stages {
        let mut between = from.clone();
        for (vertex, end) in between.iter_mut().flatten().zip(to.iter().flatten()) {
            *vertex += (end - *vertex) * (stage as f64 / stages as f64);
        }
        if let Some(contact @ (Contact::Other { .. } | Contact::Nested { .. } | Contact::Obstacle { .. })) =
            after.find_contact(&between)
        {
            return Some(StepFailure::Contact(contact));
        }
    }
    None
}
