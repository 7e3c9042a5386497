//! The elimination order: recursive halving of the cell grid along cheap separators.

use std::ops::Range;

use super::{Block, BlockSystem};

const LARGEST_LEAF: usize = 4;
/// The unknowns that a separator gains for each plain face, and for each block that reaches across a face (a bridge).
const PLAIN_FACE_COST: f64 = 4.0;
const BRIDGE_COST: f64 = 14.0;
/// How many plain cells a bridge counts as when the halves are weighed.
const BRIDGE_WORK: f64 = 4.0;
/// A rectangle is at most this many times as long as its shorter half. That keeps a path in the tree within 64 bits.
const MOST_IMBALANCE: usize = 5;
/// The depth given to an unknown that lies within one leaf.
const DEEPEST: u32 = 63;

/// The plan of one front: the blocks that it sums, by index, and the child fronts whose Schur complements it adds.
pub struct Tree {
    pub blocks: Vec<u32>,
    pub children: Vec<Tree>,
}

/// The depth of the first front that eliminates one of the unknowns of a block in a leaf.
fn first_depth(block: &Block, keys: &[Key], leaf_depth: u32) -> u32 {
    let mut deepest = 0;
    for &unknown in &block.unknowns {
        deepest = deepest.max(keys[unknown as usize].depth());
        if deepest >= leaf_depth {
            return leaf_depth;
        }
    }
    deepest
}

impl Tree {
    /// Keeps each block for the first front that eliminates one of its unknowns; any sooner, it would only widen the
    /// fronts on the way. Returns the blocks that belong above this `depth`, each with the depth that it belongs at.
    fn hand_up_blocks(&mut self, depth: u32, system: &BlockSystem, keys: &[Key]) -> Vec<(u32, u32)> {
        let with_depth = |block: u32| (block, first_depth(&system.blocks[block as usize], keys, depth));
        let mut blocks: Vec<(u32, u32)> = self.blocks.drain(..).map(with_depth).collect();
        for child in self.children.iter_mut() {
            blocks.append(&mut child.hand_up_blocks(depth + 1, system, keys));
        }
        self.blocks.extend(blocks.extract_if(.., |(_, block_depth)| *block_depth >= depth).map(|(block, _)| block));
        blocks
    }
}

/// Sorts unknowns by when they are eliminated: deepest first, then velocities before multipliers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(u64);

impl Key {
    pub fn new(depth: u32, is_multiplier: bool, unknown: u32) -> Self {
        Self(u64::from(DEEPEST - depth) << 33 | u64::from(is_multiplier) << 32 | u64::from(unknown))
    }

    pub fn depth(self) -> u32 {
        DEEPEST - (self.0 >> 33) as u32
    }

    pub fn is_multiplier(self) -> bool {
        self.0 >> 32 & 1 == 1
    }

    pub fn unknown(self) -> u32 {
        self.0 as u32
    }
}

pub struct Dissection {
    pub tree: Tree,
    pub keys: Vec<Key>,
}

/// Columns and rows.
type Rectangle = [Range<usize>; 2];

/// The bridges of one column or row of a rectangle.
#[derive(Clone, Default)]
struct Bridges {
    across_far_side: u32,
    all: u32,
}

struct Builder<'a> {
    system: &'a BlockSystem,
    /// For each cell, where its blocks start in `blocks_by_cell`.
    first_block: Vec<u32>,
    blocks_by_cell: Vec<u32>,
    /// For each unknown, the first and last leaf that it appears in, as turns from the root in the high bits.
    paths: Vec<[u64; 2]>,
}

impl Builder<'_> {
    /// The axis and grid line of the separator with the least cost for its balance.
    fn best_cut(&self, rectangle: &Rectangle) -> (usize, usize) {
        let lengths = [rectangle[0].len(), rectangle[1].len()];
        let mut tally = lengths.map(|length| vec![Bridges::default(); length]);
        for (j, row) in rectangle[1].clone().enumerate() {
            let bridges = &self.system.bridges[self.system.grid.cell(0, row)..][rectangle[0].clone()];
            for (i, across) in bridges.iter().enumerate().filter(|(_, across)| **across != [0; 2]) {
                for (axis, line) in [i, j].into_iter().enumerate() {
                    tally[axis][line].across_far_side += u32::from(across[axis]);
                    tally[axis][line].all += u32::from(across[0]) + u32::from(across[1]);
                }
            }
        }
        let mut best = (0, 0);
        let mut best_score = f64::INFINITY;
        for axis in 0..2 {
            let width = lengths[1 - axis] as f64;
            // The first cut across a periodic box does not part it unless the seam is a separator too.
            let opens_seam = axis == 0 && self.system.grid.is_periodic() && lengths[0] == self.system.grid.columns;
            let faces = if opens_seam { 2.0 * width } else { width };
            let work = |line: &Bridges| width + BRIDGE_WORK * f64::from(line.all);
            let total: f64 = tally[axis].iter().map(work).sum();
            let mut before = 0.0;
            for (k, line) in tally[axis][..lengths[axis] - 1].iter().enumerate() {
                before += work(line);
                let cost = PLAIN_FACE_COST * faces + BRIDGE_COST * f64::from(line.across_far_side);
                let score = cost / (before * (total - before));
                let shorter_half = (k + 1).min(lengths[axis] - k - 1);
                if score < best_score && MOST_IMBALANCE * shorter_half >= lengths[axis] {
                    best_score = score;
                    best = (axis, rectangle[axis].start + k + 1);
                }
            }
        }
        best
    }

    fn build(&mut self, rectangle: Rectangle, depth: u32, path: u64) -> Tree {
        if rectangle[0].len() * rectangle[1].len() > LARGEST_LEAF {
            let (axis, line) = self.best_cut(&rectangle);
            let mut low = rectangle.clone();
            let mut high = rectangle;
            low[axis].end = line;
            high[axis].start = line;
            let children =
                vec![self.build(low, depth + 1, path), self.build(high, depth + 1, path | 1 << (DEEPEST - depth))];
            return Tree { blocks: Vec::new(), children };
        }
        let [columns, rows] = rectangle;
        let mut blocks = Vec::with_capacity(2 * LARGEST_LEAF);
        for row in rows {
            let from = self.first_block[self.system.grid.cell(columns.start, row)];
            let to = self.first_block[self.system.grid.cell(columns.end, row)];
            blocks.extend_from_slice(&self.blocks_by_cell[from as usize..to as usize]);
        }
        for &block in &blocks {
            for &unknown in &self.system.blocks[block as usize].unknowns {
                let paths = &mut self.paths[unknown as usize];
                *paths = [paths[0].min(path), path];
            }
        }
        Tree { blocks, children: Vec::new() }
    }
}

impl Dissection {
    pub fn new(system: &BlockSystem) -> Self {
        // A counting sort of the blocks by cell.
        let mut first_block = vec![0u32; system.grid.cell_count() + 1];
        for block in system.blocks.iter() {
            first_block[block.cell] += 1;
        }
        for cell in 1..first_block.len() {
            first_block[cell] += first_block[cell - 1];
        }
        let mut blocks_by_cell = vec![0; system.blocks.len()];
        for (index, block) in system.blocks.iter().enumerate().rev() {
            first_block[block.cell] -= 1;
            blocks_by_cell[first_block[block.cell] as usize] = index as u32;
        }

        let mut builder = Builder { system, first_block, blocks_by_cell, paths: vec![[u64::MAX, 0]; system.size()] };
        let mut tree = builder.build([0..system.grid.columns, 0..system.grid.rows], 0, 0);
        let mut keys = Vec::with_capacity(system.size());
        for (unknown, [first, last]) in (0..).zip(builder.paths) {
            // An unknown is eliminated where the paths to its first and last leaves part.
            let depth = (first ^ last).leading_zeros().min(DEEPEST);
            keys.push(Key::new(depth, system.is_multiplier(unknown), unknown));
        }
        tree.hand_up_blocks(0, system, &keys);
        Self { tree, keys }
    }
}
