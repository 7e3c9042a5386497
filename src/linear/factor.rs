//! Multifrontal LDLᵀ over the dissection tree. Subtrees run in parallel, and equal ones are factored once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::BlockSystem;
use super::dissection::{Dissection, Key, Tree};
use super::front::{Dense, Panel};

/// A multiplier with a smaller pivot, relative to its scale, waits for the parent front.
const DELAY_THRESHOLD: f64 = 1e-5;
/// The root has no parent; what is under this is taken as a null mode and set to zero.
const NULL_THRESHOLD: f64 = 1e-16;
/// A substitution through fewer unknowns than this is not worth splitting between threads.
const SMALLEST_TASK: usize = 1000;

pub(super) fn fingerprinter() -> impl Hasher {
    foldhash::quality::FixedState::default().build_hasher()
}

/// Fronts made only of recurring blocks, by fingerprint. They are kept for as long as each step uses them.
#[derive(Default)]
pub struct SharedFronts {
    earlier: HashMap<u64, Eliminated>,
    current: HashMap<u64, Eliminated>,
}

#[derive(Clone)]
struct Eliminated {
    panel: Arc<Panel>,
    complement: Arc<Dense>,
}

/// A node, with the rows of its parent's front that its remaining unknowns take.
type Child = (Node, Vec<u32>);

struct Node {
    panel: Arc<Panel>,
    /// The unknowns eliminated here, in order.
    unknowns: Vec<u32>,
    children: Vec<Child>,
    /// The number of unknowns eliminated here and below.
    total: usize,
}

/// A factored subtree, as its parent sees it.
struct Subtree {
    node: Node,
    complement: Arc<Dense>,
    /// The unknowns of the complement: `delayed` multipliers, then the rest in ascending order.
    keys: Vec<Key>,
    delayed: usize,
    fingerprint: Option<u64>,
}

thread_local! {
    /// Scratch: each unknown's row in the front being indexed. Entries of other unknowns are stale.
    static ROW_OF: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
}

struct Factoriser<'a> {
    system: &'a BlockSystem,
    dissection: &'a Dissection,
    shared: Mutex<&'a mut SharedFronts>,
}

impl<'a> Factoriser<'a> {
    fn shared(&self) -> MutexGuard<'_, &'a mut SharedFronts> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The sorted union of `all`, and the row that each of `all` takes in it.
    fn index(&self, all: &[Key]) -> (Vec<Key>, Vec<u32>) {
        ROW_OF.with_borrow_mut(|row_of| {
            row_of.resize(row_of.len().max(self.system.size()), 0);
            let mut keys: Vec<Key> = Vec::with_capacity(all.len());
            all.iter().for_each(|&key| {
                let row = &mut row_of[key.unknown() as usize];
                if keys.get(*row as usize) != Some(&key) {
                    *row = keys.len() as u32;
                    keys.push(key);
                }
            });
            keys.sort();
            keys.iter().enumerate().for_each(|(row, key)| row_of[key.unknown() as usize] = row as u32);
            (keys, all.iter().map(|key| row_of[key.unknown() as usize]).collect())
        })
    }

    /// The front with this fingerprint, made by `eliminate` only if it is not known yet.
    fn shared_front(&self, fingerprint: u64, eliminate: impl FnOnce() -> (Panel, Dense)) -> Eliminated {
        let mut shared = self.shared();
        if let Some(front) = shared.earlier.remove(&fingerprint) {
            shared.current.insert(fingerprint, front);
        }
        if let Some(front) = shared.current.get(&fingerprint) {
            return front.clone();
        }
        drop(shared);
        let (panel, dense) = eliminate();
        let front = Eliminated { panel: Arc::new(panel), complement: Arc::new(dense.compact_complement()) };
        self.shared().current.insert(fingerprint, front.clone());
        front
    }

    fn factor(&self, tree: &Tree, depth: u32) -> Subtree {
        let factor_child = |child: &Tree| self.factor(child, depth + 1);
        let children: Vec<Subtree> =
            match tree.children.iter().all(|child| child.children.is_empty() && child.blocks.len() < 8) {
                true => tree.children.iter().map(factor_child).collect(),
                false => tree.children.par_iter().with_max_len(1).map(factor_child).collect(),
            };
        let blocks = tree.blocks.iter().map(|&index| &self.system.blocks[index as usize]);
        let mut sources: Vec<Key> = Vec::with_capacity(1024);
        children.iter().for_each(|child| sources.extend_from_slice(&child.keys));
        blocks.clone().for_each(|block| {
            sources.extend(block.unknowns.iter().map(|&unknown| self.dissection.keys[unknown as usize]))
        });
        let (keys, rows) = self.index(&sources);
        let summed = keys.partition_point(|key| key.depth() >= depth);
        let velocities = keys[..summed].partition_point(|key| !key.is_multiplier());

        let eliminate = || {
            let (mut dense, mut rows) = (Dense::zeros(keys.len()), &rows[..]);
            let mut next_rows = |count: usize| rows.split_off(..count).unwrap_or_default();
            children
                .iter()
                .for_each(|child| dense.add_complement(&child.complement, next_rows(child.keys.len()), child.delayed));
            blocks.clone().for_each(|block| dense.add_block(&block.matrix, next_rows(block.unknowns.len())));
            let mut scales: Vec<f64> =
                keys[..summed].iter().map(|key| self.system.pivot_scale(key.unknown())).collect();
            let panel =
                dense.eliminate(velocities, &mut scales, if depth == 0 { NULL_THRESHOLD } else { DELAY_THRESHOLD });
            if std::env::var_os("DUMP").is_some() {
                eprintln!("F {depth} {} {velocities} {summed} {}", panel.size, panel.pivots);
            }
            (panel, dense)
        };
        let mut parts =
            children.iter().map(|child| child.fingerprint).chain(blocks.clone().map(|block| block.matrix.fingerprint));
        let mut hasher = fingerprinter();
        let fingerprint = parts.try_for_each(|part| part.map(|part| part.hash(&mut hasher))).map(|()| {
            (&rows, velocities, summed, depth == 0).hash(&mut hasher);
            hasher.finish()
        });
        let Eliminated { panel, complement } = match fingerprint {
            Some(fingerprint) => self.shared_front(fingerprint, eliminate),
            None => Eliminated::from(eliminate()),
        };

        let unknown_at = |&row: &u32| keys[row as usize].unknown();
        let (eliminated, delayed) = panel.order.split_at(panel.pivots);
        let passed_up = delayed.iter().map(|row| Key::new(depth.saturating_sub(1), true, unknown_at(row)));
        let (remaining, delayed) = (passed_up.chain(keys[summed..].iter().copied()).collect(), delayed.len());
        let node = Node::new(eliminated.iter().map(unknown_at).collect(), panel, children, &rows);
        Subtree { node, complement, keys: remaining, delayed, fingerprint }
    }
}

impl From<(Panel, Dense)> for Eliminated {
    fn from((panel, complement): (Panel, Dense)) -> Self {
        Self { panel: Arc::new(panel), complement: Arc::new(complement) }
    }
}

impl Node {
    /// `rows` are those that the children's unknowns took when the front was summed, before any pivoting.
    fn new(unknowns: Vec<u32>, panel: Arc<Panel>, children: Vec<Subtree>, rows: &[u32]) -> Self {
        let mut moved_to = vec![0; panel.order.len()];
        panel.order.iter().enumerate().for_each(|(position, &row)| moved_to[row as usize] = position as u32);
        let mut rows = rows.iter().map(|&row| moved_to.get(row as usize).copied().unwrap_or(row));
        let children: Vec<Child> =
            children.into_iter().map(|child| (child.node, rows.by_ref().take(child.keys.len()).collect())).collect();
        let total = panel.pivots + children.iter().map(|(child, _)| child.total).sum::<usize>();
        Self { panel, unknowns, children, total }
    }

    /// Visits each child with its share of `below`, in parallel if there is enough to do.
    fn for_children<T: Send>(&self, mut below: &mut [f64], visit: impl Fn(&Child, &mut [f64]) -> T + Sync) -> Vec<T> {
        let is_small = below.len() < SMALLEST_TASK;
        let shares =
            self.children.iter().map(|child| (child, below.split_off_mut(..child.0.total).unwrap_or_default()));
        match is_small {
            true => shares.map(|(child, share)| visit(child, share)).collect(),
            false => shares
                .collect::<Vec<_>>()
                .into_par_iter()
                .with_max_len(1)
                .map(|(child, share)| visit(child, share))
                .collect(),
        }
    }

    /// Writes D⁻¹L⁻¹b for the subtree into `ordered`, and returns this front's vector.
    fn forward(&self, load: &[f64], ordered: &mut [f64]) -> Vec<f64> {
        let (below, own) = ordered.split_at_mut(self.total - self.panel.pivots);
        let shares = self.for_children(below, |(child, _), ordered| child.forward(load, ordered));
        let mut x = vec![0.0; self.panel.size];
        x.iter_mut().zip(&self.unknowns).for_each(|(x, &unknown)| *x = load[unknown as usize]);
        for ((child, rows), share) in self.children.iter().zip(shares) {
            rows.iter().zip(&share[child.panel.pivots..]).for_each(|(&row, value)| x[row as usize] += value);
        }
        self.panel.forward(&mut x);
        own.copy_from_slice(&x[..self.panel.pivots]);
        x
    }

    /// Turns `ordered` into the solution, given the parent's values at the `rows` that this front passed up.
    fn backward(&self, parent: &[f64], rows: &[u32], ordered: &mut [f64]) {
        let (below, own) = ordered.split_at_mut(self.total - self.panel.pivots);
        let mut x: Vec<f64> = own.iter().copied().chain(rows.iter().map(|&row| parent[row as usize])).collect();
        self.panel.backward(&mut x);
        own.copy_from_slice(&x[..self.panel.pivots]);
        self.for_children(below, |(child, rows), ordered| child.backward(&x, rows, ordered));
    }

    fn list_unknowns(&self, order: &mut Vec<u32>) {
        self.children.iter().for_each(|(child, _)| child.list_unknowns(order));
        order.extend_from_slice(&self.unknowns);
    }
}

pub struct Factorisation {
    root: Node,
    /// All unknowns, as eliminated.
    order: Vec<u32>,
}

impl Factorisation {
    pub fn new(system: &BlockSystem, shared: &mut SharedFronts) -> Self {
        let dissection = Dissection::new(system);
        shared.earlier = std::mem::take(&mut shared.current);
        let root =
            Factoriser { system, dissection: &dissection, shared: Mutex::new(shared) }.factor(&dissection.tree, 0).node;
        shared.earlier.clear();
        let mut order = Vec::with_capacity(root.total);
        root.list_unknowns(&mut order);
        Self { root, order }
    }

    /// One pass through the factors, with no refinement.
    pub fn solve(&self, load: &[f64]) -> Vec<f64> {
        let mut ordered = vec![0.0; self.root.total];
        self.root.forward(load, &mut ordered);
        let null_modes = self.root.panel.size - self.root.panel.pivots;
        self.root.backward(&[0.0], &vec![0; null_modes], &mut ordered);
        let mut values = vec![0.0; load.len()];
        self.order.iter().zip(ordered).for_each(|(&unknown, value)| values[unknown as usize] = value);
        values
    }
}
