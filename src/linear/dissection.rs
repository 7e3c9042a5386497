//! The elimination order: recursive halving of the cell grid along cheap separators.

use std::ops::Range;

use super::BlockSystem;

const LARGEST_LEAF: usize = 4;
/// Unknowns on a separator for each plain face, and for each block that bridges one.
const PLAIN_FACE_COST: f64 = 4.0;
static BRIDGE_COST: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| tune("BC", 7.0));
fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}
/// How many plain cells a bridge counts as when the halves are weighed.
static BRIDGE_WORK: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| tune("BW", 1.0));
/// Along a membrane, fronts are wide but separators short, so copying a front costs more than eliminating in it.
/// There one front takes in the separators below it, up to about this many unknowns.
static MERGED_PIVOTS: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| tune("MP", 140.0));
static ALWAYS_MERGED_CELLS: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| tune("AM", 4.0));
const DEEPEST: u32 = 63;

/// A front to be: the blocks that it sums itself, by index, and the fronts whose complements it takes.
#[derive(Default)]
pub struct Tree {
    pub blocks: Vec<u32>,
    pub children: Vec<Tree>,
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
    /// For each unknown, the first and last leaf that it appears in.
    leaves_of: Vec<[u32; 2]>,
    leaves: Vec<Place>,
}

/// Where a rectangle is in the tree of halvings.
#[derive(Clone, Copy, Default)]
struct Place {
    halvings: u32,
    /// Bit k is set if halving k took the upper half.
    turns: u64,
    /// Bit k is set if the rectangle reached after k halvings has a front of its own.
    fronts: u64,
}

impl Place {
    /// The depth of the smallest front that holds both leaves.
    fn common_depth(self, other: Self) -> u32 {
        let shared_halvings = (self.turns ^ other.turns).trailing_zeros().min(DEEPEST);
        (self.fronts << (DEEPEST - shared_halvings)).count_ones() - 1
    }
}

struct Separator {
    axis: usize,
    line: usize,
    unknowns: f64,
}

impl Builder<'_> {
    /// The separator with the least cost for its balance, and whether the rectangle has any bridges.
    fn best_cut(&self, rectangle: &Rectangle) -> (Separator, bool) {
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
        let mut best = (f64::INFINITY, Separator { axis: 0, line: 0, unknowns: 0.0 });
        for axis in 0..2 {
            let width = lengths[1 - axis] as f64;
            let work = |line: &[u32; 2]| width + *BRIDGE_WORK * f64::from(line[1]);
            let (total, mut before): (f64, f64) = (tally[axis].iter().map(work).sum(), 0.0);
            for (k, line) in tally[axis][..lengths[axis] - 1].iter().enumerate() {
                before += work(line);
                let cost = PLAIN_FACE_COST * width + *BRIDGE_COST * f64::from(line[0]);
                let score = cost / (before * (total - before));
                // Never slicing off less than a fifth bounds the depth by the bits of a path.
                if score < best.0 && 5 * (k + 1).min(lengths[axis] - k - 1) >= lengths[axis] {
                    best = (score, Separator { axis, line: rectangle[axis].start + k + 1, unknowns: cost });
                }
            }
        }
        (best.1, tally[0].iter().any(|line| line[1] > 0))
    }

    /// Adds a rectangle to the `parent` front if that has `room` for its separator, and else as a child of it.
    fn build(&mut self, rectangle: Rectangle, mut place: Place, parent: &mut Tree, room: f64) {
        let cells = rectangle[0].len() * rectangle[1].len();
        let (Separator { axis, line, unknowns }, is_bridged) = self.best_cut(&rectangle);
        let is_merged = is_bridged && place.halvings > 0 && (unknowns <= room || cells as f64 <= *ALWAYS_MERGED_CELLS);
        let mut own = Tree::default();
        let (front, room) = if is_merged { (&mut *parent, room) } else { (&mut own, *MERGED_PIVOTS) };
        place.fronts |= u64::from(!is_merged) << place.halvings;
        if cells > LARGEST_LEAF {
            let mut halves = [rectangle.clone(), rectangle];
            (halves[0][axis].end, halves[1][axis].start) = (line, line);
            for (turn, half) in (0..).zip(halves) {
                let below =
                    Place { halvings: place.halvings + 1, turns: place.turns | turn << place.halvings, ..place };
                self.build(half, below, front, (room - unknowns) / 2.0);
            }
        } else {
            self.add_leaf(&rectangle, place, front);
        }
        if !is_merged {
            parent.children.push(own);
        }
    }

    fn add_leaf(&mut self, [columns, rows]: &Rectangle, place: Place, front: &mut Tree) {
        let leaf = self.leaves.len() as u32;
        self.leaves.push(place);
        for row in rows.clone() {
            let [from, to] =
                [columns.start, columns.end].map(|column| self.first_block[self.system.grid.cell(column, row)]);
            for &block in &self.blocks_by_cell[from as usize..to as usize] {
                front.blocks.push(block);
                for &unknown in &self.system.blocks[block as usize].unknowns {
                    let leaves = &mut self.leaves_of[unknown as usize];
                    *leaves = [leaves[0].min(leaf), leaf];
                }
            }
        }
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

        let leaves_of = vec![[u32::MAX, 0]; system.size()];
        let mut builder = Builder { system, first_block, blocks_by_cell, leaves_of, leaves: Vec::new() };
        let mut above_root = Tree::default();
        builder.build([0..system.grid.n, 0..system.grid.n], Place::default(), &mut above_root, 0.0);
        let key = |(unknown, &[first, last]): (usize, &[u32; 2])| {
            let depth = builder.leaves[first.min(last) as usize].common_depth(builder.leaves[last as usize]);
            Key::new(depth, system.unknowns[unknown].is_multiplier, unknown as u32)
        };
        Self { tree: above_root.children.remove(0), keys: builder.leaves_of.iter().enumerate().map(key).collect() }
    }
}
