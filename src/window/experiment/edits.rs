//! The commands that change the runs. Each works out all that can fail before it changes anything.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::command::Refusal;
use super::model::{Experiment, Gesture};
use super::moment::{Ending, Moment, MomentId};
use super::settings::Change;
use super::state::Run;
use crate::base::input::SceneError;
use crate::geometry::find_contact_in;
use crate::scene::table::{self, Allowed, Parameter};
use crate::scene::{Assignment, BodyId, BodySpec, Hold, Method, Order, Scheme};
use crate::solver::state::{Edit, Snapshot};
use crate::solver::step::{Status, Touch};

/// The moment after a change of settings, marked with what changed.
fn with_settings(moment: &Moment, state: &Snapshot, edit: &Edit) -> Result<Moment, Refusal> {
    let next = state.edited(edit)?;
    let differences = next.settings().differences(&state.settings());
    let mark = differences.into_iter().next().map(|(label, _)| label);
    Ok(moment.after_edit(Arc::new(next), mark))
}

impl Experiment {
    fn go_on_with(&mut self, run: usize, moment: Moment) {
        self.history.present.runs[run] = Run::new(self.past.add(moment));
    }

    fn suited(&self, change: Change) -> Change {
        if self.is_about_fibres() { change.for_fibres() } else { change }
    }

    /// The chosen run's next moment, unless the change is none.
    fn after_change(&self, change: Change) -> Result<Option<Moment>, Refusal> {
        let (run, change) = (self.chosen(), self.suited(change));
        let state = self.shown(run);
        if change.parameter() == Some(table::BOX_SIZE) && self.is_comparing() {
            return Err(SceneError::new("compared runs share the size of their box").into());
        }
        let selected = change.parameter().and_then(|row| self.selected_for(row, run));
        let assignments = change.assignments(state, selected);
        if state.settings_after(&assignments)? == state.settings() {
            return Ok(None);
        }
        with_settings(self.moment(run), state, &Edit::Settings(assignments)).map(Some)
    }

    fn remember_change(&mut self, change: Change, moment: &Moment) {
        let action = match change.parameter() {
            Some(parameter) if parameter == table::BOX_SIZE => "resize the box".to_owned(),
            Some(parameter)
                if parameter == table::GRID
                    || !matches!(
                        parameter.allowed,
                        Allowed::Words(_) | Allowed::OnOrOff | Allowed::WholeNumbers(_)
                    ) =>
            {
                format!("change {}", parameter.symbol)
            }
            None => "usual penalties".to_owned(),
            _ => format!("switch to {}", moment.mark.as_deref().unwrap_or("other settings")),
        };
        self.history.remember(action, false);
    }

    pub(super) fn change(&mut self, change: Change) -> Result<(), Refusal> {
        let moment = self.after_change(change)?.ok_or(Refusal::Nothing("change in that"))?;
        self.remember_change(change, &moment);
        self.go_on_with(self.chosen(), moment);
        Ok(())
    }

    pub(super) fn drag(&mut self, parameter: Parameter, value: f64) -> Result<(), Refusal> {
        let change = Change::set(parameter, value);
        let mut moment = self.after_change(change)?.ok_or(Refusal::Nothing("change in that"))?;
        if self.gesture == Some(Gesture::Slider(parameter)) {
            moment.mark = None;
        } else {
            self.remember_change(change, &moment);
        }
        self.gesture = Some(Gesture::Slider(parameter));
        self.go_on_with(self.chosen(), moment);
        Ok(())
    }

    pub(super) fn touch(&mut self, touch: Touch) -> Result<(), Refusal> {
        let (action, is_finite) = match touch {
            Touch::Pull { s, target, .. } => ("pull", (s + target.norm()).is_finite()),
            Touch::Drag { target, .. } => ("move", target.norm().is_finite()),
            Touch::Stir { at, velocity } => ("stir", (at.norm() + velocity.norm()).is_finite()),
        };
        if !is_finite {
            return Err(Refusal::Nothing("such place"));
        }
        if !matches!(self.gesture, Some(Gesture::Pointer(_))) {
            self.history.remember(action, false);
            for run in self.live_runs().collect::<Vec<usize>>() {
                self.go_on_with(run, self.moment(run).after_edit(self.shown(run).clone(), Some(action.to_owned())));
            }
            self.history.present.is_playing = true;
            self.history.present.pause_at = None;
        }
        self.gesture = Some(Gesture::Pointer(touch));
        Ok(())
    }

    /// Makes the `edits` in every run, or in none. A run that has none to make stays as it is.
    pub(super) fn rearrange(&mut self, action: &str, edits: impl Fn(&Snapshot) -> Vec<Edit>) -> Result<(), Refusal> {
        let mut moments = Vec::new();
        for run in self.runs() {
            let mut state = self.shown(run).clone();
            for edit in edits(&state) {
                state = Arc::new(state.edited(&edit)?);
            }
            if !Arc::ptr_eq(&state, self.shown(run)) {
                moments.push((run, self.moment(run).after_rearranging(state, action)));
            }
        }
        if moments.is_empty() {
            return Err(Refusal::Nothing("such thing in the box"));
        }
        self.history.remember(action, false);
        for (run, moment) in moments {
            self.go_on_with(run, moment);
        }
        Ok(())
    }

    /// Takes one end of a fibre from free to pinned, then to clamped if it can bend, and back to free.
    pub(super) fn change_hold(&mut self, body: BodyId, end: usize) -> Result<(), Refusal> {
        let index_in = |state: &Snapshot| state.bodies.place_of(body).filter(|_| matches!(body, BodyId::Fibre(_)));
        let shown = self.shown(self.chosen());
        let material = shown.bodies.fibres()[index_in(shown).ok_or(Refusal::Nothing("such fibre"))?].material;
        let (hold, action) = match material.holds()[end.min(1)] {
            Hold::Free => (Hold::Pinned, "pin an end"),
            Hold::Pinned if material.bending > 0.0 => (Hold::Clamped, "clamp an end"),
            _ => (Hold::Free, "free an end"),
        };
        let change = Change::set([table::FIBRE_START, table::FIBRE_END][end.min(1)], hold);
        self.rearrange(action, |state| {
            index_in(state).map(|index| Edit::Settings(change.assignments(state, Some(index)))).into_iter().collect()
        })
    }

    /// With `replacing`, a membrane that is in their way in either run goes from both, so that the two keep one start.
    pub(super) fn add_membranes(&mut self, specs: &[BodySpec], replacing: bool) -> Result<(), Refusal> {
        let mut replaced: BTreeSet<BodyId> = BTreeSet::new();
        for state in self.runs().filter(|_| replacing).map(|run| self.shown(run)) {
            let grid = state.parameters.grid();
            for vertices in specs.iter().filter_map(|spec| spec.polygon(&state.parameters).ok()) {
                let in_the_way = state
                    .bodies
                    .membranes()
                    .into_iter()
                    .filter(|old| find_contact_in(grid, &[old.vertices.clone(), vertices.clone()], &[]).is_some());
                replaced.extend(in_the_way.map(|old| BodyId::Membrane(old.id)));
            }
        }
        self.rearrange(if replacing { "draw" } else { "add" }, |state| {
            let removals =
                replaced.iter().filter(|&&body| state.start.index_of(body).is_some()).map(|&body| Edit::Remove(body));
            removals.chain(specs.iter().map(|spec| Edit::AddMembrane(Box::new(spec.clone())))).collect()
        })
    }

    pub(super) fn reset(&mut self) -> Result<(), Refusal> {
        let mut roots = Vec::new();
        for run in self.runs() {
            let (state, shifted) = self.shown(run).reset()?;
            let mark = shifted.first().map(|body| format!("{body} starts aside"));
            roots.push(Moment { mark, ..Moment::root(Arc::new(state)) });
        }
        self.history.remember("reset", false);
        for (run, root) in roots.into_iter().enumerate() {
            self.go_on_with(run, root);
        }
        self.history.present.pause_at = None;
        self.age = 0.0;
        Ok(())
    }

    /// The change that would save a run that has stopped, if there is one.
    pub fn remedy(&self, run: usize) -> Option<Change> {
        let solver = self.shown(run).parameters.solver;
        match (self.moment(run).ending.as_ref()?, solver.scheme, solver.method) {
            (Ending::Stopped(stop), ..) if stop.status() == Status::BadFormula => None,
            (Ending::Stopped(_), Scheme::Explicit, _) => Some(Change::set(table::SCHEME, Scheme::SemiImplicit)),
            (Ending::Stopped(_), _, method) if method != Method::Conservative => {
                Some(Change::set(table::METHOD, Method::Conservative))
            }
            _ => None,
        }
    }

    pub(super) fn recover(&mut self) -> Result<(), Refusal> {
        let mut runs = std::iter::once(self.chosen()).chain(self.runs());
        let (run, remedy) =
            runs.find_map(|run| Some((run, self.remedy(run)?))).ok_or(Refusal::Nothing("run to recover"))?;
        let (calm, state) = self.last_calm(run);
        let present = self.shown(run);
        let settings = present.settings_after(&remedy.assignments(present, None))?;
        let moment = with_settings(calm, state, &Edit::Settings(settings.changes_from(&state.settings())))?;

        self.history.remember("recover", false);
        self.look_at(moment.record.time);
        self.go_on_with(run, moment);
        self.history.present.is_playing = true;
        Ok(())
    }

    pub(super) fn compare(&mut self, change: Change) -> Result<(), Refusal> {
        let (moment, state, change) = (self.moment(0), self.shown(0), self.suited(change));
        if change.parameter() == Some(table::BOX_SIZE) {
            return Err(Refusal::Nothing("comparing of boxes"));
        }
        // Not every variant has a second order. So set both runs to one in which this change is their only difference.
        let own = change.assignments(state, None);
        let solver = state.parameters.solver;
        let other = state.settings_after(&own)?.parameters.solver;
        let mut shared = Vec::new();
        if change.parameter() == Some(table::ORDER) && !solver.has_second_order() {
            shared.push(Assignment::new(table::SCHEME, Scheme::SemiImplicit));
            shared.push(Assignment::new(table::METHOD, Method::Conservative));
        } else if other.has_second_order() != solver.has_second_order() && solver.order != Order::First {
            shared.push(Assignment::new(table::ORDER, Order::First));
        }
        let mut first = None;
        if !shared.is_empty() {
            first = Some(with_settings(moment, state, &Edit::Settings(shared.clone()))?);
        }
        let second = with_settings(moment, state, &Edit::Settings([shared, own].concat()))?;

        self.history.remember("compare", false);
        if let Some(first) = first {
            self.go_on_with(0, first);
        }
        let second = Run::new(self.past.add(second));
        self.history.present.runs = vec![self.history.present.runs[0], second];
        Ok(())
    }

    pub(super) fn join(&mut self) -> Result<(), Refusal> {
        if !self.is_comparing() {
            return Err(Refusal::Nothing("second run"));
        }
        self.history.remember("back to one run", false);
        self.history.present.runs.truncate(1);
        self.history.present.chosen = 0;
        Ok(())
    }

    pub(super) fn return_to(&mut self, end: MomentId) -> Result<(), Refusal> {
        if !self.branches().iter().any(|branch| branch.end() == end) {
            return Err(Refusal::Nothing("such branch"));
        }
        self.history.remember("go to another branch", false);
        let run = self.chosen();
        self.history.present.runs[run] = Run::new(end);
        self.history.present.is_playing = false;
        self.look_at(self.past[end].record.time);
        Ok(())
    }
}
