//! Multifrontal LDLᵀ over the dissection tree. Subtrees run in parallel, and equal ones are factored once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::BlockSystem;
use super::dissection::{Dissection, Key, Tree};
use super::front::{Dense, Panel};

/// A multiplier with a smaller pivot, relative to its scale, waits for the parent front.
const DELAY_THRESHOLD: f64 = 1e-5;
/// The root has no parent; what is under this is taken as a null mode and set to zero.
const NULL_THRESHOLD: f64 = 1e-16;
/// Below this depth, subtrees are too small to be worth a task.
const PARALLEL_DEPTH: u32 = 6;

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
    children: Option<Box<[Child; 2]>>,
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

fn join<A: Send, B: Send>(depth: u32, a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    if depth < PARALLEL_DEPTH { rayon::join(a, b) } else { (a(), b()) }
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
    fn index(&self, all: impl Iterator<Item = Key> + Clone, count: usize) -> (Vec<Key>, Vec<u32>) {
        ROW_OF.with_borrow_mut(|row_of| {
            row_of.resize(row_of.len().max(self.system.size()), 0);
            let mut keys: Vec<Key> = Vec::with_capacity(count);
            all.clone().for_each(|key| {
                let row = &mut row_of[key.unknown() as usize];
                if keys.get(*row as usize) != Some(&key) {
                    *row = keys.len() as u32;
                    keys.push(key);
                }
            });
            keys.sort();
            keys.iter().enumerate().for_each(|(row, key)| row_of[key.unknown() as usize] = row as u32);
            let mut rows = Vec::with_capacity(count);
            all.for_each(|key| rows.push(row_of[key.unknown() as usize]));
            (keys, rows)
        })
    }

    /// Factors one front, or finds an equal one. `sources` fingerprints what `sum` adds at `rows`.
    fn eliminate(
        &self,
        depth: u32,
        (keys, rows): (&[Key], &[u32]),
        mut sources: impl Iterator<Item = Option<u64>>,
        sum: impl FnOnce(&mut Dense),
    ) -> Subtree {
        let summed = keys.partition_point(|key| key.depth() >= depth);
        let velocities = keys[..summed].partition_point(|key| !key.is_multiplier());
        let mut hasher = fingerprinter();
        let fingerprint = sources.try_for_each(|source| source.map(|source| source.hash(&mut hasher))).map(|()| {
            (rows, velocities, summed, depth == 0).hash(&mut hasher);
            hasher.finish()
        });
        let known = fingerprint.and_then(|fingerprint| {
            let mut shared = self.shared();
            if let Some(front) = shared.earlier.remove(&fingerprint) {
                shared.current.insert(fingerprint, front);
            }
            shared.current.get(&fingerprint).cloned()
        });
        let Eliminated { panel, complement } = known.unwrap_or_else(|| {
            let mut dense = Dense::zeros(keys.len());
            sum(&mut dense);
            let mut scales: Vec<f64> =
                keys[..summed].iter().map(|key| self.system.pivot_scale(key.unknown())).collect();
            let panel =
                dense.eliminate(velocities, &mut scales, if depth == 0 { NULL_THRESHOLD } else { DELAY_THRESHOLD });
            let front = Eliminated { panel: Arc::new(panel), complement: Arc::new(dense) };
            if let Some(fingerprint) = fingerprint {
                self.shared().current.insert(fingerprint, front.clone());
            }
            front
        });

        let unknown_at = |&row: &u32| keys[row as usize].unknown();
        let (eliminated, delayed) = panel.order.split_at(panel.pivots);
        let passed_up = delayed.iter().map(|row| Key::new(depth.saturating_sub(1), true, unknown_at(row)));
        let (keys, delayed) = (passed_up.chain(keys[summed..].iter().copied()).collect(), delayed.len());
        let unknowns = eliminated.iter().map(unknown_at).collect();
        let node = Node { unknowns, children: None, total: panel.pivots, panel };
        Subtree { node, complement, keys, delayed, fingerprint }
    }

    fn factor_leaf(&self, blocks: &[u32], depth: u32) -> Subtree {
        let blocks = blocks.iter().map(|&index| &self.system.blocks[index as usize]);
        let all =
            blocks.clone().flat_map(|block| &block.unknowns).map(|&unknown| self.dissection.keys[unknown as usize]);
        let (keys, rows) = self.index(all, blocks.clone().map(|block| block.unknowns.len()).sum());
        self.eliminate(depth, (&keys, &rows), blocks.clone().map(|block| block.matrix.fingerprint), |dense| {
            let mut start = 0;
            for block in blocks {
                dense.add_block(&block.matrix, &rows[start..start + block.unknowns.len()]);
                start += block.unknowns.len();
            }
        })
    }

    fn factor(&self, tree: &Tree, depth: u32) -> Subtree {
        let halves = match tree {
            Tree::Leaf(blocks) => return self.factor_leaf(&self.dissection.blocks[blocks.clone()], depth),
            Tree::Split(halves) => halves,
        };
        let (first, second) = join(depth, || self.factor(&halves[0], depth + 1), || self.factor(&halves[1], depth + 1));
        let all = first.keys.iter().chain(&second.keys).copied();
        let (keys, mut rows) = self.index(all, first.keys.len() + second.keys.len());
        let mut parent =
            self.eliminate(depth, (&keys, &rows), [first.fingerprint, second.fingerprint].into_iter(), |dense| {
                let (first_rows, second_rows) = rows.split_at(first.keys.len());
                dense.add_complement(&first.complement, first_rows, first.delayed);
                dense.add_complement(&second.complement, second_rows, second.delayed);
            });

        let order = &parent.node.panel.order;
        let mut moved_to = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, &row)| moved_to[row as usize] = position as u32);
        rows.iter_mut().for_each(|row| *row = moved_to.get(*row as usize).copied().unwrap_or(*row));
        let second_rows = rows.split_off(first.keys.len());
        parent.node.total += first.node.total + second.node.total;
        parent.node.children = Some(Box::new([(first.node, rows), (second.node, second_rows)]));
        parent
    }
}

impl Node {
    /// Writes D⁻¹L⁻¹b for the subtree into `ordered`, and returns this front's vector.
    fn forward(&self, load: &[f64], ordered: &mut [f64], depth: u32) -> Vec<f64> {
        let mut x = vec![0.0; self.panel.size];
        x.iter_mut().zip(&self.unknowns).for_each(|(x, &unknown)| *x = load[unknown as usize]);
        let (below, own) = ordered.split_at_mut(self.total - self.panel.pivots);
        if let Some(children @ [(first, _), (second, _)]) = self.children.as_deref() {
            let (low, high) = below.split_at_mut(first.total);
            let shares = join(depth, || first.forward(load, low, depth + 1), || second.forward(load, high, depth + 1));
            for ((child, rows), share) in children.iter().zip([shares.0, shares.1]) {
                rows.iter().zip(&share[child.panel.pivots..]).for_each(|(&row, value)| x[row as usize] += value);
            }
        }
        self.panel.forward(&mut x);
        own.copy_from_slice(&x[..self.panel.pivots]);
        x
    }

    /// Turns `ordered` into the solution, given the parent's values at the `rows` that this front passed up.
    fn backward(&self, parent: &[f64], rows: &[u32], ordered: &mut [f64], depth: u32) {
        let (below, own) = ordered.split_at_mut(self.total - self.panel.pivots);
        let mut x: Vec<f64> = own.iter().copied().chain(rows.iter().map(|&row| parent[row as usize])).collect();
        self.panel.backward(&mut x);
        own.copy_from_slice(&x[..self.panel.pivots]);
        if let Some([first, second]) = self.children.as_deref() {
            let (low, high) = below.split_at_mut(first.0.total);
            let descend = |(child, rows): &Child, ordered: &mut [f64]| {
                child.backward(&x, rows, ordered, depth + 1);
            };
            join(depth, || descend(first, low), || descend(second, high));
        }
    }

    fn list_unknowns(&self, order: &mut Vec<u32>) {
        self.children.iter().flat_map(|children| children.iter()).for_each(|(child, _)| child.list_unknowns(order));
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
        self.root.forward(load, &mut ordered, 0);
        let null_modes = self.root.panel.size - self.root.panel.pivots;
        self.root.backward(&[0.0], &vec![0; null_modes], &mut ordered, 0);
        let mut values = vec![0.0; load.len()];
        self.order.iter().zip(ordered).for_each(|(&unknown, value)| values[unknown as usize] = value);
        values
    }
}
