//! The elimination order: recursive halving of the cell grid along cheap separators.

use std::ops::Range;

use super::BlockSystem;

const LARGEST_LEAF: usize = 4;
/// The unknowns that a separator gains for each plain face, and for each block that reaches across a face (a bridge).
const PLAIN_FACE_COST: f64 = 4.0;
const BRIDGE_COST: f64 = 14.0;
/// How many plain cells a bridge counts as when the halves are weighed.
const BRIDGE_WORK: f64 = 4.0;
/// The depth given to an unknown that lies within one leaf.
const DEEPEST: u32 = 63;

/// The plan of one front: the blocks that it sums, by index, and the child fronts whose Schur complements it adds.
pub struct Tree {
    pub blocks: Vec<u32>,
    pub children: Vec<Tree>,
}

impl Tree {
    /// Keeps each block for the first front that eliminates one of its unknowns; any sooner, it would only widen the
    /// fronts on the way. Returns the blocks that belong above this `depth`, each with the depth that it belongs at.
    fn hand_up_blocks(&mut self, depth: u32, depth_of: &impl Fn(u32, u32) -> u32) -> Vec<(u32, u32)> {
        let mut blocks: Vec<(u32, u32)> = self.blocks.drain(..).map(|block| (block, depth_of(block, depth))).collect();
        for child in self.children.iter_mut() {
            blocks.append(&mut child.hand_up_blocks(depth + 1, depth_of));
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

struct Builder<'a> {
    system: &'a BlockSystem,
    first_block: Vec<u32>,
    blocks_by_cell: Vec<u32>,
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
        let mut best = (f64::INFINITY, (0, 0));
        for axis in 0..2 {
            let width = lengths[1 - axis] as f64;
            // The first cut across a periodic box does not part it unless the seam is a separator too.
            let opens_seam = axis == 0 && self.system.grid.is_periodic() && lengths[0] == self.system.grid.columns;
            let faces = if opens_seam { 2.0 * width } else { width };
            let work = |line: &[u32; 2]| width + BRIDGE_WORK * f64::from(line[1]);
            let (total, mut before): (f64, f64) = (tally[axis].iter().map(work).sum(), 0.0);
            for (k, line) in tally[axis][..lengths[axis] - 1].iter().enumerate() {
                before += work(line);
                let cost = PLAIN_FACE_COST * faces + BRIDGE_COST * f64::from(line[0]);
                let score = cost / (before * (total - before));
                // Each side gets at least a fifth, which keeps the tree shallow enough for a path to fit in 64 bits.
                if score < best.0 && 5 * (k + 1).min(lengths[axis] - k - 1) >= lengths[axis] {
                    best = (score, (axis, rectangle[axis].start + k + 1));
                }
            }
        }
        best.1
    }

    fn build(&mut self, rectangle: Rectangle, depth: u32, path: u64) -> Tree {
        if rectangle[0].len() * rectangle[1].len() > LARGEST_LEAF {
            let (axis, line) = self.best_cut(&rectangle);
            let (mut low, mut high) = (rectangle.clone(), rectangle);
            low[axis].end = line;
            high[axis].start = line;
            let children =
                vec![self.build(low, depth + 1, path), self.build(high, depth + 1, path | 1 << (DEEPEST - depth))];
            return Tree { blocks: Vec::new(), children };
        }
        let [columns, rows] = rectangle;
        let mut blocks = Vec::with_capacity(2 * LARGEST_LEAF);
        for row in rows {
            let [from, to] =
                [columns.start, columns.end].map(|column| self.first_block[self.system.grid.cell(column, row)]);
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
        let key = |(unknown, [first, last]): (usize, &[u64; 2])| {
            Key::new(
                (first ^ last).leading_zeros().min(DEEPEST),
                system.unknowns[unknown].is_multiplier,
                unknown as u32,
            )
        };
        let keys: Vec<Key> = builder.paths.iter().enumerate().map(key).collect();
        tree.hand_up_blocks(0, &|block, leaf_depth| {
            let mut depths =
                system.blocks[block as usize].unknowns.iter().map(|&unknown| keys[unknown as usize].depth());
            depths
                .try_fold(0, |deepest, depth| (depth < leaf_depth).then_some(depth.max(deepest)))
                .unwrap_or(leaf_depth)
        });
        Self { tree, keys }
    }
}
