//! Multifrontal LDLᵀ over the dissection tree. Subtrees run in parallel, and equal ones are factored once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::BlockSystem;
use super::dissection::{Dissection, Key, Tree};
use super::front::Dense;
use super::panel::Panel;
use super::substitution::{Factorisation, Node};

/// A multiplier with a smaller pivot, relative to its scale, waits for the parent front.
const DELAY_THRESHOLD: f64 = 1e-5;
/// The root has no parent to delay a pivot to. A pivot under this is taken as a null mode, and its unknown set to zero.
const NULL_THRESHOLD: f64 = 1e-16;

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

/// A factored subtree, as its parent sees it.
struct Subtree {
    node: Node,
    complement: Arc<Dense>,
    /// The unknowns of the complement: `delayed` multipliers, then the rest in ascending order.
    keys: Vec<Key>,
    delayed: usize,
    fingerprint: Option<u64>,
    /// The front's vector after forward substitution of the load.
    forwarded: Vec<f64>,
}

thread_local! {
    /// Scratch: each unknown's row in the front being indexed. Entries of other unknowns are stale.
    static ROW_OF: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
}

struct Factoriser<'a> {
    system: &'a BlockSystem,
    dissection: &'a Dissection,
    shared: Mutex<&'a mut SharedFronts>,
    load: &'a [f64],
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
            for &key in all.iter() {
                let row = &mut row_of[key.unknown() as usize];
                if keys.get(*row as usize) != Some(&key) {
                    *row = keys.len() as u32;
                    keys.push(key);
                }
            }
            keys.sort();
            for (row, key) in keys.iter().enumerate() {
                row_of[key.unknown() as usize] = row as u32;
            }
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
        let children: Vec<Subtree> = match &tree.children[..] {
            [first, second] if !first.children.is_empty() => {
                <[_; 2]>::from(rayon::join(|| factor_child(first), || factor_child(second))).into()
            }
            leaves => leaves.iter().map(factor_child).collect(),
        };
        let blocks = tree.blocks.iter().map(|&index| &self.system.blocks[index as usize]);
        let mut sources: Vec<Key> = Vec::with_capacity(512);
        for child in children.iter() {
            sources.extend_from_slice(&child.keys);
        }
        for block in blocks.clone() {
            sources.extend(block.unknowns.iter().map(|&unknown| self.dissection.keys[unknown as usize]))
        }
        let (keys, rows) = self.index(&sources);
        let summed = keys.partition_point(|key| key.depth() >= depth);
        let velocities = keys[..summed].partition_point(|key| !key.is_multiplier());

        let eliminate = || {
            let (mut dense, mut rows) = (Dense::zeros(keys.len()), &rows[..]);
            let mut next_rows = |count: usize| rows.split_off(..count).unwrap_or_default();
            for child in children.iter() {
                dense.add_complement(&child.complement, next_rows(child.keys.len()), child.delayed);
            }
            for block in blocks.clone() {
                dense.add_block(&block.matrix, next_rows(block.unknowns.len()));
            }
            let mut scales: Vec<f64> =
                keys[..summed].iter().map(|key| self.system.pivot_scale(key.unknown())).collect();
            let panel =
                dense.eliminate(velocities, &mut scales, if depth == 0 { NULL_THRESHOLD } else { DELAY_THRESHOLD });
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
        let remaining = passed_up.chain(keys[summed..].iter().copied()).collect();
        let delayed = delayed.len();
        let (children, shares): (Vec<Node>, Vec<Vec<f64>>) =
            children.into_iter().map(|child| (child.node, child.forwarded)).unzip();
        let mut node = Node::new(eliminated.iter().map(unknown_at).collect(), panel, children, &rows);
        let forwarded = node.forward_and_keep(self.load, &shares);
        Subtree { node, complement, keys: remaining, delayed, fingerprint, forwarded }
    }
}

impl From<(Panel, Dense)> for Eliminated {
    fn from((panel, complement): (Panel, Dense)) -> Self {
        Self { panel: Arc::new(panel), complement: Arc::new(complement) }
    }
}

/// Factors the system. The `load` is substituted forward on the way, while each panel is still in the cache.
pub fn factorise(system: &BlockSystem, load: &[f64], shared: &mut SharedFronts) -> Factorisation {
    let dissection = Dissection::new(system);
    shared.earlier = std::mem::take(&mut shared.current);
    let root =
        Factoriser { system, dissection: &dissection, shared: Mutex::new(shared), load }.factor(&dissection.tree, 0);
    shared.earlier.clear();
    Factorisation::new(root.node, system.size())
}
