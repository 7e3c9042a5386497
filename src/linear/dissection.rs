//! The elimination order: recursive halving of the cell grid along cheap separators.

use std::ops::Range;

use super::BlockSystem;

const LARGEST_LEAF: usize = 4;
/// Unknowns on a separator for each plain face, and for each block that bridges one.
const PLAIN_FACE_COST: f64 = 4.0;
const BRIDGE_COST: f64 = 7.0;
/// How many plain cells a bridge counts as when the halves are weighed.
const BRIDGE_WORK: f64 = 1.0;
/// The depth given to an unknown that lies within one leaf.
const LEAF_DEPTH: u32 = 63;

pub enum Tree {
    /// A range of [`Dissection::blocks`].
    Leaf(Range<usize>),
    Split(Box<[Tree; 2]>),
}

/// Sorts unknowns by when they are eliminated: deepest first, then velocities before multipliers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(u64);

impl Key {
    pub fn new(depth: u32, is_multiplier: bool, unknown: u32) -> Self {
        Self(u64::from(LEAF_DEPTH - depth) << 33 | u64::from(is_multiplier) << 32 | u64::from(unknown))
    }

    pub fn depth(self) -> u32 {
        LEAF_DEPTH - (self.0 >> 33) as u32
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
    /// The system's blocks, by index, leaf after leaf.
    pub blocks: Vec<u32>,
    pub keys: Vec<Key>,
}

/// Columns and rows.
type Rectangle = [Range<usize>; 2];

struct Builder<'a> {
    system: &'a BlockSystem,
    first_block: Vec<u32>,
    blocks_by_cell: Vec<u32>,
    blocks: Vec<u32>,
    /// For each unknown, the first and last leaf that it appears in, as turns from the root in the high bits.
    paths: Vec<[u64; 2]>,
}

impl Builder<'_> {
    /// The axis and grid line of the separator with the least cost for its balance.
    fn best_cut(&self, rectangle: &Rectangle) -> (usize, usize) {
        let lengths = [rectangle[0].len(), rectangle[1].len()];
        // For each column, then each row: the bridges across its far side, and all its bridges.
        let mut tally = lengths.map(|length| vec![[0u32; 2]; length]);
        for (j, row) in rectangle[1].clone().enumerate() {
            let bridges = &self.system.bridges[self.system.grid.cell(0, row)..][rectangle[0].clone()];
            for (i, across) in bridges.iter().enumerate().filter(|(_, across)| **across != [0; 2]) {
                for (axis, line) in [i, j].into_iter().enumerate() {
                    tally[axis][line][0] += u32::from(across[axis]);
                    tally[axis][line][1] += u32::from(across[0]) + u32::from(across[1]);
                }
            }
        }
        let mut best = (f64::INFINITY, 0, 0);
        for axis in 0..2 {
            let width = lengths[1 - axis] as f64;
            let work = |line: &[u32; 2]| width + BRIDGE_WORK * f64::from(line[1]);
            let (total, mut before): (f64, f64) = (tally[axis].iter().map(work).sum(), 0.0);
            for (k, line) in tally[axis][..lengths[axis] - 1].iter().enumerate() {
                before += work(line);
                let cost = PLAIN_FACE_COST * width + BRIDGE_COST * f64::from(line[0]);
                let score = cost / (before * (total - before));
                // Never slicing off less than a fifth bounds the depth by the bits of a path.
                if score < best.0 && 5 * (k + 1).min(lengths[axis] - k - 1) >= lengths[axis] {
                    best = (score, axis, rectangle[axis].start + k + 1);
                }
            }
        }
        (best.1, best.2)
    }

    fn build(&mut self, rectangle: Rectangle, depth: u32, path: u64) -> Tree {
        if rectangle[0].len() * rectangle[1].len() > LARGEST_LEAF {
            let (axis, line) = self.best_cut(&rectangle);
            let (mut low, mut high) = (rectangle.clone(), rectangle);
            (low[axis].end, high[axis].start) = (line, line);
            let first = self.build(low, depth + 1, path);
            return Tree::Split(Box::new([first, self.build(high, depth + 1, path | 1 << (63 - depth))]));
        }
        let start = self.blocks.len();
        for row in rectangle[1].clone() {
            let [from, to] =
                [rectangle[0].start, rectangle[0].end].map(|i| self.first_block[self.system.grid.cell(i, row)]);
            self.blocks.extend_from_slice(&self.blocks_by_cell[from as usize..to as usize]);
        }
        for &block in &self.blocks[start..] {
            for &unknown in &self.system.blocks[block as usize].unknowns {
                let paths = &mut self.paths[unknown as usize];
                *paths = [paths[0].min(path), path];
            }
        }
        Tree::Leaf(start..self.blocks.len())
    }
}

impl Dissection {
    pub fn new(system: &BlockSystem) -> Self {
        let mut first_block = vec![0u32; system.grid.cell_count() + 1];
        system.blocks.iter().for_each(|block| first_block[block.cell] += 1);
        for cell in 1..first_block.len() {
            first_block[cell] += first_block[cell - 1];
        }
        let mut blocks_by_cell = vec![0; system.blocks.len()];
        for (index, block) in system.blocks.iter().enumerate().rev() {
            first_block[block.cell] -= 1;
            blocks_by_cell[first_block[block.cell] as usize] = index as u32;
        }

        let (blocks, paths) = (Vec::with_capacity(system.blocks.len()), vec![[u64::MAX, 0]; system.size()]);
        let mut builder = Builder { system, first_block, blocks_by_cell, blocks, paths };
        let tree = builder.build([0..system.grid.n, 0..system.grid.n], 0, 0);
        let key = |(unknown, [first, last]): (usize, &[u64; 2])| {
            let depth = (first ^ last).leading_zeros().min(LEAF_DEPTH);
            Key::new(depth, system.unknowns[unknown].is_multiplier, unknown as u32)
        };
        Self { tree, keys: builder.paths.iter().enumerate().map(key).collect(), blocks: builder.blocks }
    }
}
