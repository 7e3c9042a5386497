//! Multifrontal LDLᵀ over the dissection tree. Subtrees run in parallel, and equal ones are factored once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::dissection::{Dissection, Key, Tree};
use super::front::Dense;
use super::panel::Panel;
use super::substitution::{Factorisation, Node};
use super::system::{Block, BlockSystem, fingerprinter};

/// A multiplier with a smaller pivot, relative to its scale, waits for the parent front.
const DELAY_THRESHOLD: f64 = 1e-5;
/// The root has no parent to delay a pivot to. A pivot under this is taken as a null mode, and its unknown set to zero.
const NULL_THRESHOLD: f64 = 1e-16;

/// Room for the unknowns that most fronts are summed from.
const USUAL_SOURCES: usize = 512;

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

/// A front before it is summed: what goes into it, and where.
struct Front<'a> {
    children: &'a [Subtree],
    blocks: &'a [u32],
    is_root: bool,
    /// Its unknowns. The first `summed` have all their terms here: first the `velocities`, and then multipliers.
    keys: &'a [Key],
    summed: usize,
    velocities: usize,
    /// The row that each unknown of each child takes, and then each unknown of each block.
    rows: &'a [u32],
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

    fn block(&self, index: u32) -> &Block {
        &self.system.blocks[index as usize]
    }

    /// Sums a front, and eliminates what it can. The dense matrix is left holding the Schur complement.
    fn eliminate(&self, front: &Front<'_>) -> (Panel, Dense) {
        let mut dense = Dense::zeros(front.keys.len());
        let mut rows = front.rows;
        let mut next_rows = |count: usize| rows.split_off(..count).unwrap_or_default();
        for child in front.children {
            dense.add_complement(&child.complement, next_rows(child.keys.len()), child.delayed);
        }
        for &index in front.blocks {
            let block = self.block(index);
            dense.add_block(&block.matrix, next_rows(block.unknowns.len()));
        }
        let summed = &front.keys[..front.summed];
        let mut scales: Vec<f64> = summed.iter().map(|key| self.system.pivot_scale(key.unknown())).collect();
        let threshold = if front.is_root { NULL_THRESHOLD } else { DELAY_THRESHOLD };
        let panel = dense.eliminate(front.velocities, &mut scales, threshold);
        (panel, dense)
    }

    /// A front has one only if all of its children and blocks do.
    fn fingerprint(&self, front: &Front<'_>) -> Option<u64> {
        let mut hasher = fingerprinter();
        for child in front.children {
            child.fingerprint?.hash(&mut hasher);
        }
        for &index in front.blocks {
            self.block(index).matrix.fingerprint?.hash(&mut hasher);
        }
        (front.rows, front.velocities, front.summed, front.is_root).hash(&mut hasher);
        Some(hasher.finish())
    }

    /// Eliminates a front, unless one with the same fingerprint is known already.
    fn eliminate_once(&self, front: &Front<'_>, fingerprint: Option<u64>) -> Eliminated {
        let Some(fingerprint) = fingerprint else {
            let (panel, dense) = self.eliminate(front);
            return Eliminated { panel: Arc::new(panel), complement: Arc::new(dense) };
        };
        let mut shared = self.shared();
        if let Some(known) = shared.earlier.remove(&fingerprint) {
            shared.current.insert(fingerprint, known);
        }
        if let Some(known) = shared.current.get(&fingerprint) {
            return known.clone();
        }
        drop(shared);
        let (panel, dense) = self.eliminate(front);
        let eliminated = Eliminated { panel: Arc::new(panel), complement: Arc::new(dense.compact_complement()) };
        self.shared().current.insert(fingerprint, eliminated.clone());
        eliminated
    }

    fn factor(&self, tree: &Tree, depth: u32) -> Subtree {
        let factor_child = |child: &Tree| self.factor(child, depth + 1);
        let children: Vec<Subtree> = match &tree.children[..] {
            [first, second] if !first.children.is_empty() => {
                <[_; 2]>::from(rayon::join(|| factor_child(first), || factor_child(second))).into()
            }
            leaves => leaves.iter().map(factor_child).collect(),
        };
        let mut sources: Vec<Key> = Vec::with_capacity(USUAL_SOURCES);
        for child in children.iter() {
            sources.extend_from_slice(&child.keys);
        }
        for &index in &tree.blocks {
            sources.extend(self.block(index).unknowns.iter().map(|&unknown| self.dissection.keys[unknown as usize]));
        }
        let (keys, rows) = self.index(&sources);
        let summed = keys.partition_point(|key| key.depth() >= depth);
        let velocities = keys[..summed].partition_point(|key| !key.is_multiplier());
        let is_root = depth == 0;
        let front =
            Front { children: &children, blocks: &tree.blocks, is_root, keys: &keys, summed, velocities, rows: &rows };
        let fingerprint = self.fingerprint(&front);
        let Eliminated { panel, complement } = self.eliminate_once(&front, fingerprint);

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

/// Factors the system. The `load` is substituted forward on the way, while each panel is still in the cache.
pub fn factorise(system: &BlockSystem, load: &[f64], shared: &mut SharedFronts) -> Factorisation {
    let dissection = Dissection::new(system);
    shared.earlier = std::mem::take(&mut shared.current);
    let factoriser = Factoriser { system, dissection: &dissection, shared: Mutex::new(shared), load };
    let root = factoriser.factor(&dissection.tree, 0);
    shared.earlier.clear();
    Factorisation::new(root.node, system.size())
}
