//! The past as the timeline and the plots see it, and moving along it.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::model::Experiment;
use super::moment::{Moment, MomentId};
use crate::solver::state::Snapshot;

/// A future that the chosen run has left.
pub struct Branch<'a> {
    /// From the last moment that it shares with a run on the screen, to its end.
    pub moments: Vec<&'a Moment>,
}

impl Branch<'_> {
    pub fn end(&self) -> MomentId {
        self.moments[self.moments.len() - 1].id
    }

    pub fn span(&self) -> RangeInclusive<f64> {
        self.moments[0].record.time..=self.moments[self.moments.len() - 1].record.time
    }
}

impl Experiment {
    /// A run from its start to its tip.
    pub fn line(&self, run: usize) -> Vec<&Moment> {
        self.past.line(self.history.present.runs[run].tip)
    }

    /// The states that the timeline holds of a run, one for each step.
    pub fn kept_states(&self, run: usize) -> Vec<Arc<Snapshot>> {
        let newest_first = self.past.ancestry(self.history.present.runs[run].tip);
        let mut states: Vec<Arc<Snapshot>> = newest_first.filter_map(|moment| moment.state.clone()).collect();
        states.dedup_by_key(|state| state.step);
        states.reverse();
        states
    }

    /// The times that the runs on the screen cover.
    pub fn span(&self) -> RangeInclusive<f64> {
        let tips = || self.history.present.runs.iter().map(|run| run.tip);
        let start = tips().filter_map(|tip| self.past.ancestry(tip).last()).map(|root| root.record.time);
        start.fold(f64::INFINITY, f64::min)..=tips().map(|tip| self.past[tip].record.time).fold(0.0, f64::max)
    }

    /// The other branches of the chosen run's tree, the latest first.
    pub fn branches(&self) -> Vec<Branch<'_>> {
        let (moments, parents) = (self.past.moments(), self.past.parents());
        let way_back = |from: Option<usize>| std::iter::successors(from, |&position| parents[position]);
        let tip = |run: usize| self.past.position(self.history.present.runs[run].tip);
        let root = way_back(tip(self.chosen())).last();
        let mut is_shown = vec![false; moments.len()];
        for position in self.runs().flat_map(|run| way_back(tip(run))) {
            is_shown[position] = true;
        }
        let mut is_end = vec![true; moments.len()];
        for &parent in parents.iter().flatten() {
            is_end[parent] = false;
        }

        let mut branches = Vec::new();
        for end in (0..moments.len()).rev().filter(|&end| is_end[end] && !is_shown[end]) {
            let mut positions: Vec<usize> = way_back(Some(end)).take_while(|&position| !is_shown[position]).collect();
            let Some(fork) = positions.last().and_then(|&first| parents[first]) else { continue };
            if moments[end].has_moved_on_from(&moments[fork]) && way_back(Some(fork)).last() == root {
                positions.push(fork);
                branches
                    .push(Branch { moments: positions.into_iter().rev().map(|position| &moments[position]).collect() });
            }
        }
        branches
    }

    /// When the user changed something in the runs on the screen, and what.
    pub fn marks(&self) -> Vec<(f64, String)> {
        let mut seen = HashSet::new();
        let marked = self.runs().flat_map(|run| self.line(run)).filter_map(|moment| {
            let (time, mark) = (moment.record.time, moment.mark.as_ref()?);
            seen.insert((time.to_bits(), mark)).then(|| (time, mark.clone()))
        });
        marked.collect()
    }

    pub(super) fn kept_times(&self) -> impl Iterator<Item = f64> + '_ {
        let moments = self.history.present.runs.iter().flat_map(|run| self.past.ancestry(run.tip));
        moments.filter(|moment| moment.state.is_some()).map(|moment| moment.record.time)
    }

    pub(super) fn look_at(&mut self, time: f64) {
        for run in &mut self.history.present.runs {
            run.at = self.past.kept_at(run.tip, time);
        }
    }
}
