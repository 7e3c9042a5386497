//! The experiment, and what can be read from it.

use std::sync::Arc;

use super::budget::Budget;
use super::command::Work;
use super::moment::Moment;
use super::past::Past;
use super::playback::worker::{Feed, Worker};
use super::state::{Bookmark, History, Run, State};
use crate::output::picture::{Frame, Record};
use crate::scene::table::{self, Parameter, Value};
use crate::solver::body::BodyId;
use crate::solver::state::Snapshot;
use crate::solver::step::Touch;
use crate::window::plots::Gauge;
use crate::window::view::View;

/// A drag that is under way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Gesture {
    Slider(Parameter),
    Pointer(Touch),
}

pub struct Experiment {
    pub(super) past: Past,
    pub(super) history: History,
    pub(super) budget: Budget,
    pub(super) feeds: [Feed; 2],
    pub(super) gesture: Option<Gesture>,
    /// Each run takes the steps that end by this time.
    pub(super) clock: f64,
    /// Seconds of real time since the scene was opened or reset.
    pub(super) age: f64,
}

impl Experiment {
    /// There is a worker for each of the two runs.
    pub fn new(state: Snapshot, view: View, workers: [Box<dyn Worker>; 2], budget: Budget) -> Self {
        let clock = state.time;
        let mut past = Past::default();

        let root = past.add(Moment::root(Arc::new(state)));
        let history = History { present: State::new(vec![Run::new(root)]), view, undos: Vec::new(), redos: Vec::new() };
        let mut feeds = workers.map(Feed::new);
        feeds[0].follow(Some(root));
        Self { past, history, budget, feeds, gesture: None, clock, age: 0.0 }
    }

    /// The index of each run.
    pub fn runs(&self) -> std::ops::Range<usize> {
        0..self.history.present.runs.len()
    }

    pub fn is_comparing(&self) -> bool {
        self.runs().len() > 1
    }

    pub fn chosen(&self) -> usize {
        self.history.present.chosen
    }

    /// Empty while there is only one run.
    pub fn name_of(&self, run: usize) -> &'static str {
        if self.is_comparing() { ["A", "B"][run] } else { "" }
    }

    /// The chosen run's name after some `words`, to end a heading with. Empty while there is only one run.
    pub fn naming_the_run(&self, words: &str) -> String {
        if self.is_comparing() { format!("{words} {}", self.name_of(self.chosen())) } else { String::new() }
    }

    /// A run's name with what sets it apart from the other, such as "B   explicit".
    pub fn heading_of(&self, run: usize) -> String {
        let settings = |run: usize| self.shown(run).settings();
        let differences = settings(run).differences(&settings(self.runs().len() - 1 - run));
        let values: Vec<String> = differences.into_iter().map(|(_, value)| value).collect();
        format!("{}   {}", self.name_of(run), values.join(" · "))
    }

    /// The run whose explicit scheme is making energy, and of two the chosen one.
    pub fn run_making_energy(&self) -> Option<usize> {
        std::iter::once(self.chosen()).chain(self.runs()).find(|&run| self.moment(run).growth.is_some())
    }

    /// A gauge's value in what a run shows. Of several membranes it reads the selected one, or else the first.
    pub fn read(&self, run: usize, gauge: Gauge) -> Option<f64> {
        let moments =
            if gauge.looks_back() { self.past.line(self.history.present.runs.get(run)?.at) } else { Vec::new() };
        let mut records: Vec<Record> = moments.into_iter().map(|moment| moment.record.clone()).collect();
        records.dedup_by_key(|record| record.step);
        self.runs()
            .contains(&run)
            .then(|| gauge.read(self.shown(run), &records, self.selected_membrane(run).unwrap_or(0)))?
    }

    pub fn moment(&self, run: usize) -> &Moment {
        &self.past[self.history.present.runs[run].at]
    }

    /// What is on the screen, what the controls show, and what the next step starts from.
    pub fn shown(&self, run: usize) -> &Arc<Snapshot> {
        self.moment(run).state.as_ref().expect("a held moment keeps its state")
    }

    /// The shown state, ready to draw.
    pub fn frame(&self, run: usize) -> Arc<Frame> {
        let (last, state) = (&self.feeds[run].frame, self.shown(run));
        let ready = last.clone().filter(|frame| Arc::ptr_eq(&frame.state, state));
        ready.unwrap_or_else(|| Arc::new(Frame::new(state.clone(), last.as_deref())))
    }

    /// The last moment before the scheme began to make energy, as far as one is kept.
    pub fn last_calm(&self, run: usize) -> (&Moment, &Arc<Snapshot>) {
        let mut calm = self.past.ancestry(self.moment(run).id).filter(|moment| moment.surplus == 0.0);
        let kept = calm.find_map(|moment| Some((moment, moment.state.as_ref().filter(|_| moment.ending.is_none())?)));
        kept.unwrap_or((self.moment(run), self.shown(run)))
    }

    /// The selection, if it is there in the chosen run.
    pub fn selected(&self) -> Option<BodyId> {
        self.history.present.selected.filter(|&body| self.shown(self.chosen()).bodies.place_of(body).is_some())
    }

    /// The place of the selected membrane in a run's shown state.
    pub fn selected_membrane(&self, run: usize) -> Option<usize> {
        self.shown(run).bodies.place_of(self.selected().filter(|body| matches!(body, BodyId::Membrane(_)))?)
    }

    /// The place of the selected body in a run's shown state, if it is of the kind that has this parameter.
    pub fn selected_for(&self, parameter: Parameter, run: usize) -> Option<usize> {
        self.shown(run).bodies.place_of(self.selected().filter(|body| Some(body.kind()) == parameter.body())?)
    }

    /// Whether κ and its like are the fibres': one is selected, or there is no membrane.
    pub fn is_about_fibres(&self) -> bool {
        let state = self.shown(self.chosen());
        matches!(self.selected(), Some(BodyId::Fibre(_)))
            || (state.bodies.membranes().is_empty() && !state.bodies.fibres().is_empty())
    }

    /// The row that a control for this `parameter` sets.
    pub fn row_for(&self, parameter: Parameter) -> Parameter {
        if self.is_about_fibres() { table::for_fibres(parameter) } else { parameter }
    }

    /// What a control shows. Of several bodies it is the selected one's, or else the first's.
    pub fn setting(&self, parameter: Parameter) -> Option<Value> {
        let (run, parameter) = (self.chosen(), self.row_for(parameter));
        self.shown(run).settings().value(parameter, self.selected_for(parameter, run).unwrap_or(0))
    }

    /// The same as a number, which for a formula is its present value.
    pub fn value(&self, parameter: Parameter) -> Option<f64> {
        let setting = self.setting(parameter)?;
        setting.number().or(setting.formula().map(|formula| formula.at(self.shown(self.chosen()).time)))
    }

    pub fn view(&self) -> &View {
        &self.history.view
    }

    pub fn bookmark(&self) -> Option<&Bookmark> {
        self.history.present.bookmark.as_ref()
    }

    pub fn live_runs(&self) -> impl Iterator<Item = usize> + '_ {
        self.runs().filter(|&run| self.moment(run).ending.is_none())
    }

    pub fn is_playing(&self) -> bool {
        self.history.present.is_playing && self.live_runs().next().is_some()
    }

    pub fn pause_at(&self) -> Option<f64> {
        self.history.present.pause_at
    }

    pub fn is_reviewing(&self) -> bool {
        self.history.present.runs.iter().any(|run| run.at != run.tip)
    }

    pub fn time(&self) -> f64 {
        self.runs().map(|run| self.shown(run).time).fold(0.0, f64::max)
    }

    /// The action that undo would take back.
    pub fn next_undo(&self) -> Option<&str> {
        self.history.undos.last().map(|entry| entry.action.as_str())
    }

    pub fn next_redo(&self) -> Option<&str> {
        self.history.redos.last().map(|entry| entry.action.as_str())
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    /// A cheap copy, which shares the snapshots.
    pub fn work(&self) -> Work {
        Work { past: self.past.clone(), history: self.history.clone() }
    }
}
