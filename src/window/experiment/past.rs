//! Everything that has happened, as a forest. Going on from an earlier moment adds a branch, and Reset adds a tree.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::moment::{Moment, MomentId};
use crate::solver::state::Snapshot;

#[derive(Clone, Default)]
pub struct Past {
    /// In order of id, so a parent comes before its children.
    moments: Vec<Moment>,
    next_id: MomentId,
}

impl Past {
    pub fn moments(&self) -> &[Moment] {
        &self.moments
    }

    pub fn position(&self, id: MomentId) -> Option<usize> {
        self.moments.binary_search_by_key(&id, |moment| moment.id).ok()
    }

    pub fn get(&self, id: MomentId) -> Option<&Moment> {
        self.position(id).map(|position| &self.moments[position])
    }

    pub fn add(&mut self, moment: Moment) -> MomentId {
        self.moments.push(Moment { id: self.next_id, ..moment });
        self.next_id += 1;
        self.next_id - 1
    }

    /// A moment, its parent, and so on to the root.
    pub fn ancestry(&self, id: MomentId) -> impl Iterator<Item = &Moment> {
        std::iter::successors(self.get(id), |moment| self.get(moment.parent?))
    }

    /// From the root to a moment.
    pub fn line(&self, id: MomentId) -> Vec<&Moment> {
        let mut line: Vec<&Moment> = self.ancestry(id).collect();
        line.reverse();
        line
    }

    /// The last moment on the way to `tip` that can be shown and is not after `time`; or else the first.
    pub fn kept_at(&self, tip: MomentId, time: f64) -> MomentId {
        let mut found = tip;
        for moment in self.ancestry(tip) {
            let Some(state) = &moment.state else { continue };
            found = moment.id;
            if state.time <= time + 1e-6 * state.next_dt().min(state.parameters.solver.dt) {
                break;
            }
        }
        found
    }

    /// For each moment, its parent's position.
    pub fn parents(&self) -> Vec<Option<usize>> {
        let parent = |(position, moment): (usize, &Moment)| {
            let id = moment.parent?;
            // Most moments follow the one before.
            position.checked_sub(1).filter(|&before| self.moments[before].id == id).or_else(|| self.position(id))
        };
        self.moments.iter().enumerate().map(parent).collect()
    }

    pub fn forget_state(&mut self, position: usize) {
        free_elsewhere(self.moments[position].state.take().into_iter().collect());
    }

    /// Their children pass to the nearest ancestor that stays.
    pub fn remove(&mut self, positions: &BTreeSet<usize>) {
        for (position, parent) in self.parents().into_iter().enumerate() {
            if let Some(parent) = parent.filter(|parent| positions.contains(parent)) {
                self.moments[position].parent = self.moments[parent].parent;
            }
        }
        let removed = positions.iter().rev().filter_map(|&position| self.moments.remove(position).state);
        free_elsewhere(removed.collect());
    }
}

impl std::ops::Index<MomentId> for Past {
    type Output = Moment;

    /// Only for ids that the experiment holds, whose moments are never removed.
    fn index(&self, id: MomentId) -> &Moment {
        self.get(id).expect("a held moment is kept")
    }
}

/// Drops the states on another thread, since freeing thousands of allocations would delay the window's frame.
fn free_elsewhere(states: Vec<Arc<Snapshot>>) {
    if !states.is_empty() {
        rayon::spawn(move || drop(states));
    }
}
