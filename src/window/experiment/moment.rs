//! One point in the past of a run.

use std::sync::Arc;

use crate::output::picture::Record;
use crate::scene::Scheme;
use crate::solver::state::Snapshot;
use crate::solver::step::{Status, Stop};

/// Energy made by the scheme counts as a blow-up from this share of the total energy. A zigzag in the membrane becomes
/// visible at about a hundred times as much.
const NOTICEABLE_SURPLUS: f64 = 1e-5;

/// Later moments have larger ids.
pub type MomentId = u64;

#[derive(Clone, Debug)]
pub enum Ending {
    Stopped(Stop),
    /// The solver itself failed.
    Crashed,
}

impl Ending {
    pub fn verdict(&self) -> &'static str {
        match self {
            Self::Stopped(stop) if stop.status() == Status::BlewUp => "blew up",
            Self::Stopped(_) => "stopped",
            Self::Crashed => "solver failed",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Moment {
    pub id: MomentId,
    pub parent: Option<MomentId>,
    /// Dropped when memory is short. The `record` is kept, for the plots.
    pub state: Option<Arc<Snapshot>>,
    pub record: Record,
    /// It changes whenever a membrane or an obstacle is added, moved or removed by hand.
    pub arrangement: usize,
    /// What the user did to get here.
    pub mark: Option<String>,
    /// The energy that the scheme has made since the last calm moment.
    pub surplus: f64,
    /// While an explicit run is visibly making energy, the factor by which the surplus grew in the last step.
    pub growth: Option<f64>,
    /// Why no step could be taken from here.
    pub ending: Option<Ending>,
}

impl Moment {
    /// The id is given when the moment joins the past.
    pub fn root(state: Arc<Snapshot>) -> Self {
        let record = Record::from(&*state);
        Self {
            id: 0,
            parent: None,
            state: Some(state),
            record,
            arrangement: 0,
            mark: None,
            surplus: 0.0,
            growth: None,
            ending: None,
        }
    }

    /// A calm moment that follows this one.
    fn child(&self, state: Arc<Snapshot>) -> Self {
        Self { parent: Some(self.id), arrangement: self.arrangement, ..Self::root(state) }
    }

    pub fn after_step(&self, state: Arc<Snapshot>) -> Self {
        let surplus = (self.surplus + state.diagnostics.unexplained_rise).max(0.0);
        let noticeable = NOTICEABLE_SURPLUS * state.energy();
        let is_explicit = state.parameters.solver.scheme == Scheme::Explicit;
        if surplus <= 0.01 * noticeable || (!is_explicit && !state.energy_is_rising()) {
            return self.child(state);
        }
        let growth = (is_explicit && surplus > noticeable).then_some(surplus / self.surplus);
        Self { surplus, growth, ..self.child(state) }
    }

    /// After a change of settings, or the first touch of the pointer.
    pub fn after_edit(&self, state: Arc<Snapshot>, mark: Option<String>) -> Self {
        let growth = self.growth.filter(|_| state.parameters.solver.scheme == Scheme::Explicit);
        Self { mark, surplus: self.surplus, growth, ..self.child(state) }
    }

    /// After a body is added, moved or removed. The moment counts as calm, so that recovering from a later blow-up does
    /// not undo the edit. A probe has no effect on the flow, so a change to one keeps the same `arrangement`.
    pub fn after_rearranging(&self, state: Arc<Snapshot>, mark: &str) -> Self {
        let is_only_probed = self.state.as_ref().is_some_and(|before| before.bodies.probes() != state.bodies.probes());
        let arrangement = self.arrangement + usize::from(!is_only_probed);
        Self { mark: Some(mark.to_owned()), arrangement, ..self.child(state) }
    }

    /// Whether a step was taken, or something was arranged, since an `earlier` moment.
    pub fn has_moved_on_from(&self, earlier: &Self) -> bool {
        self.record.step != earlier.record.step || self.arrangement != earlier.arrangement
    }

    pub fn ended(&self, ending: Ending) -> Self {
        Self { parent: Some(self.id), mark: None, growth: None, ending: Some(ending), ..self.clone() }
    }
}
