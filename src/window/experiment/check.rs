//! What must hold after every command. The tests check it, and so does the window when asked to.

use super::budget::Survey;
use super::command::Work;
use super::model::Experiment;
use super::moment::Moment;
use super::past::Past;
use super::state::History;
use crate::solver::state::Snapshot;

fn require(holds: bool, rule: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(rule) }
}

fn check_work(past: &Past, history: &History) -> Result<(), &'static str> {
    let survey = Survey::new(past, &history.held());
    for (position, moment) in past.moments().iter().enumerate() {
        let follows = |parent: &Moment| parent.id < moment.id && parent.record.time <= moment.record.time;
        require(moment.parent.is_none_or(|id| past.get(id).is_some_and(follows)), "a moment follows its parent")?;
        require(moment.state.is_some() || !survey.is_anchor(position), "an anchor keeps its state")?;
    }
    for state in history.states() {
        require((1..=2).contains(&state.runs.len()) && state.chosen < state.runs.len(), "the chosen run exists")?;
        for run in &state.runs {
            require(past.ancestry(run.tip).any(|moment| moment.id == run.at), "a run is on the way to its tip")?;
        }
    }
    let mut views = history.undos.iter().chain(&history.redos).flat_map(|entry| &entry.view).chain([&history.view]);
    require(views.all(|view| view.is_valid()), "every view is valid")
}

impl Work {
    /// The error is the rule that is broken.
    pub fn check(&self) -> Result<(), &'static str> {
        check_work(&self.past, &self.history)
    }
}

impl Experiment {
    /// The error is the rule that is broken.
    pub fn check(&self) -> Result<(), &'static str> {
        check_work(&self.past, &self.history)?;
        for run in self.runs() {
            let (shown, feed) = (self.shown(run), &self.feeds[run]);
            require(feed.basis == Some(self.moment(run).id), "the next step starts from what is shown")?;
            if let Some(Ok(next)) = feed.waiting.front() {
                let is_next = next.state.step == shown.step + 1
                    && next.state.parameters.at_time(0.0) == shown.parameters.at_time(0.0);
                require(is_next, "a waiting step has the settings that are shown")?;
            }
            let are_valid = Snapshot::clone(shown).evaluate_formulas(0.0).is_ok();
            require(are_valid, "the settings are within their limits")?;
            require(shown.has_its_start(), "each body has one id, and a start")?;
        }
        require(self.clock.is_finite(), "the clock is finite")?;
        let is_bare = self.history.undos.is_empty() && self.history.redos.is_empty();
        let usage = self.budget.usage(&self.past, &self.history.held());
        require(is_bare || usage.iter().all(|(used, most)| used <= most), "memory stays within the budget")
    }
}
