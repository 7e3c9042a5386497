//! Keeping the past within a fixed amount of memory. Older states are kept more sparsely than recent ones, and the
//! moments that the screen, undo and redo point to are never dropped.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use super::moment::MomentId;
use super::past::Past;
use crate::solver::state::Snapshot;

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// For the states that only the timeline needs.
    pub timeline_bytes: usize,
    /// For the anchors: the states that are held, and those at the ends of each branch.
    pub anchor_bytes: usize,
    /// Moments that are neither anchors nor forks.
    pub moments: usize,
    /// Branches whose ends are not held.
    pub branches: usize,
    pub undos: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { timeline_bytes: 160 << 20, anchor_bytes: 800 << 20, moments: 1200, branches: 64, undos: 200 }
    }
}

/// The moments that the screen, undo and redo point to.
pub type Held = BTreeSet<MomentId>;

/// The shape of the forest. Every list is by position in the past.
pub struct Survey<'a> {
    past: &'a Past,
    parents: Vec<Option<usize>>,
    children: Vec<u32>,
    is_held: Vec<bool>,
}

impl<'a> Survey<'a> {
    pub fn new(past: &'a Past, held: &Held) -> Self {
        let parents = past.parents();
        let mut children = vec![0; parents.len()];
        for &parent in parents.iter().flatten() {
            children[parent] += 1;
        }
        let mut is_held = vec![false; parents.len()];
        for position in held.iter().filter_map(|&id| past.position(id)) {
            is_held[position] = true;
        }
        Self { past, parents, children, is_held }
    }

    fn all(&self) -> std::ops::Range<usize> {
        0..self.parents.len()
    }

    pub fn is_anchor(&self, position: usize) -> bool {
        self.is_held[position] || self.parents[position].is_none() || self.children[position] == 0
    }

    fn is_plain(&self, position: usize) -> bool {
        !self.is_anchor(position) && self.children[position] == 1
    }

    fn has_state(&self, position: usize) -> bool {
        self.past.moments()[position].state.is_some()
    }

    fn step(&self, position: usize) -> u64 {
        self.past.moments()[position].record.step
    }

    /// A change of settings shares its flow with the state before, so each flow counts once.
    fn bytes(&self, of_anchors: bool) -> usize {
        let mut flows = HashSet::new();
        let chosen = self.all().filter(|&position| self.is_anchor(position) == of_anchors);
        let states = chosen.filter_map(|position| self.past.moments()[position].state.as_ref());
        let added_bytes = |state: &Arc<Snapshot>| match flows.insert(Arc::as_ptr(&state.flow)) {
            true => state.bytes(),
            false => 1000 + 50 * state.vertex_count(),
        };
        states.map(added_bytes).sum()
    }

    /// The ends of the branches that nothing holds, oldest first.
    fn loose_ends(&self) -> impl Iterator<Item = usize> + '_ {
        self.all().filter(|&position| self.children[position] == 0 && !self.is_held[position])
    }

    /// The moments that lead only to `end`.
    fn spur(&self, end: usize) -> BTreeSet<usize> {
        let only_parent = |&position: &usize| {
            self.parents[position].filter(|&parent| self.children[parent] == 1 && !self.is_held[parent])
        };
        std::iter::successors(Some(end), only_parent).collect()
    }

    /// The trees that nothing holds, and the branches on which no step was taken and nothing was arranged.
    fn litter(&self) -> BTreeSet<usize> {
        let mut roots: Vec<usize> = self.all().collect();
        let mut is_wanted = vec![false; roots.len()];
        for position in self.all() {
            roots[position] = self.parents[position].map_or(position, |parent| roots[parent]);
            is_wanted[roots[position]] |= self.is_held[position];
        }
        let mut litter: BTreeSet<usize> = self.all().filter(|&position| !is_wanted[roots[position]]).collect();
        for end in self.loose_ends() {
            let spur = self.spur(end);
            let Some(fork) = spur.first().and_then(|&first| self.parents[first]) else { continue };
            let moments = self.past.moments();
            // The fork may be left as an end, and an end must have a state.
            if !moments[end].has_moved_on_from(&moments[fork]) && self.has_state(fork) {
                litter.extend(spur);
            }
        }
        litter
    }

    /// Of the `candidates`, the one whose loss leaves the smallest gap for its age between those that `stay`.
    /// Gaps then grow like age^`power`.
    fn most_dispensable(
        &self,
        candidates: impl Iterator<Item = usize>,
        stay: impl Fn(usize) -> bool,
        power: f64,
    ) -> Option<usize> {
        // The steps of the nearest moments that stay, toward the root and away from it.
        let mut before: Vec<u64> = self.all().map(|position| self.step(position)).collect();
        let mut after = before.clone();
        for position in self.all() {
            if let Some(parent) = self.parents[position] {
                before[position] = if stay(parent) { self.step(parent) } else { before[parent] };
            }
        }
        for position in self.all().rev() {
            if let Some(parent) = self.parents[position] {
                after[parent] = after[parent].max(if stay(position) { self.step(position) } else { after[position] });
            }
        }
        let moments = self.past.moments();
        let now = moments.last()?.id + 1;
        let cost = |position: usize| {
            let moment = &moments[position];
            let gap = after[position].saturating_sub(before[position]) as f64;
            let cost = gap / ((now - moment.id) as f64).powf(power);
            if moment.mark.is_some() { 50.0 * cost + 0.1 } else { cost }
        };
        let costs = candidates.map(|position| (position, cost(position)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(position, _)| position)
    }
}

/// The next thing to give up.
enum Sacrifice {
    Moments(BTreeSet<usize>),
    State(usize),
    /// A held moment has to go. The budget cannot drop one, so the caller must release it.
    Held,
}

impl Budget {
    fn next_saving(&self, survey: &Survey) -> Option<Sacrifice> {
        let litter = survey.litter();
        if !litter.is_empty() {
            return Some(Sacrifice::Moments(litter));
        }
        if survey.loose_ends().count() > self.branches || survey.bytes(true) > self.anchor_bytes {
            return Some(
                survey.loose_ends().next().map_or(Sacrifice::Held, |end| Sacrifice::Moments(survey.spur(end))),
            );
        }
        let plain = || survey.all().filter(|&position| survey.is_plain(position));
        if plain().count() > self.moments {
            return survey
                .most_dispensable(plain(), |_| true, 0.5)
                .map(|position| Sacrifice::Moments([position].into()));
        }
        if survey.bytes(false) > self.timeline_bytes {
            let has_state = |position: usize| survey.has_state(position);
            let loose = survey.all().filter(|&position| has_state(position) && !survey.is_anchor(position));
            return survey.most_dispensable(loose, has_state, 1.0).map(Sacrifice::State);
        }
        None
    }

    /// Returns false if the held moments alone are too much.
    pub fn enforce(&self, past: &mut Past, held: &Held) -> bool {
        loop {
            match self.next_saving(&Survey::new(past, held)) {
                Some(Sacrifice::Moments(positions)) => past.remove(&positions),
                Some(Sacrifice::State(position)) => past.forget_state(position),
                Some(Sacrifice::Held) => return false,
                None => return true,
            }
        }
    }

    /// The bytes in use, beside the most that are allowed.
    pub fn usage(&self, past: &Past, held: &Held) -> [(usize, usize); 2] {
        let survey = Survey::new(past, held);
        [(survey.bytes(false), self.timeline_bytes), (survey.bytes(true), self.anchor_bytes)]
    }
}
