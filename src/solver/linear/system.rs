//! A symmetric matrix held as a sum of dense blocks.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rayon::prelude::*;

use crate::geometry::{Axis, Grid, add_multiple, vectorised};

/// A product with the matrix is split into a fixed number of shares, so that its round-off does not depend on the
/// number of threads. The shares take turns at runs of blocks.
const SHARES: usize = 2;
const BLOCKS_IN_A_RUN: usize = 16;

pub(super) fn fingerprinter() -> impl Hasher {
    foldhash::quality::FixedState::default().build_hasher()
}

#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    /// Pressures and membrane tensions have negative pivots, and may have to wait for a usable one.
    pub is_multiplier: bool,
    /// The size that its pivot should roughly have.
    pub pivot_scale: f64,
}

/// A small symmetric matrix with both triangles stored.
#[derive(Debug)]
pub struct BlockMatrix {
    size: usize,
    values: Vec<f64>,
    /// Set on matrices that recur, so that rectangles made of the same ones can share their factors.
    pub(super) fingerprint: Option<u64>,
}

impl BlockMatrix {
    pub fn zeros(size: usize) -> Self {
        Self { size, values: vec![0.0; size * size], fingerprint: None }
    }

    pub fn columns(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks_exact(self.size)
    }

    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.values[column * self.size..][..self.size]
    }

    /// Sets an entry and its mirror image.
    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        self.values[column * self.size + row] = value;
        self.values[row * self.size + column] = value;
    }

    /// The same matrix with `count` more rows and columns of zeros.
    pub fn widened(&self, count: usize) -> Self {
        let mut wider = Self::zeros(self.size + count);
        for (target, column) in wider.values.chunks_exact_mut(wider.size).zip(self.columns()) {
            target[..self.size].copy_from_slice(column);
        }
        wider
    }

    /// H ← H + Hᵀ
    pub fn add_transpose(&mut self) {
        for column in 0..self.size {
            for row in column..self.size {
                self.set(row, column, self.values[column * self.size + row] + self.values[row * self.size + column]);
            }
        }
    }

    /// Adds weight · r rᵀ to the leading rows and columns.
    pub fn add_square(&mut self, weight: f64, r: &[f64]) {
        for (column, factor) in self.values.chunks_exact_mut(self.size).zip(r) {
            add_multiple(column, weight * factor, r);
        }
    }

    /// Marks the matrix as one that many cells use.
    pub fn recurring(mut self) -> Arc<Self> {
        let mut hasher = fingerprinter();
        for value in self.values.iter() {
            value.to_bits().hash(&mut hasher);
        }
        self.fingerprint = Some(hasher.finish());
        Arc::new(self)
    }
}

#[derive(Debug)]
pub struct Block {
    pub cell: usize,
    /// No unknown may appear twice.
    pub unknowns: Vec<u32>,
    pub matrix: Arc<BlockMatrix>,
}

impl Block {
    /// The same terms, with the rows and columns of each unknown that appears more than once added up.
    pub fn without_repeats(self) -> Self {
        let mut unknowns: Vec<u32> = Vec::with_capacity(self.unknowns.len());
        let mut places = Vec::with_capacity(self.unknowns.len());
        for unknown in &self.unknowns {
            let known = unknowns.iter().position(|known| known == unknown);
            places.push(known.unwrap_or(unknowns.len()));
            if known.is_none() {
                unknowns.push(*unknown);
            }
        }
        let mut matrix = BlockMatrix::zeros(unknowns.len());
        for (values, &column) in self.matrix.columns().zip(&places) {
            for (value, &row) in values.iter().zip(&places) {
                matrix.values[column * matrix.size + row] += value;
            }
        }
        Self { cell: self.cell, unknowns, matrix: Arc::new(matrix) }
    }

    /// Adds this block times the global `values` to its own `sums`, three columns to a pass.
    #[inline(always)]
    fn add_product(&self, values: &[f64], sums: &mut [f64]) {
        let size = sums.len();
        let (triples, rest) = self.unknowns.as_chunks::<3>();
        for (columns, triple) in self.matrix.values.chunks_exact(3 * size).zip(triples) {
            let [x, y, z] = [values[triple[0] as usize], values[triple[1] as usize], values[triple[2] as usize]];
            let a = &columns[..size];
            let b = &columns[size..2 * size];
            let c = &columns[2 * size..];
            for (sum, ((a, b), c)) in sums.iter_mut().zip(a.iter().zip(b).zip(c)) {
                *sum += a * x + b * y + c * z;
            }
        }
        for (column, &unknown) in self.matrix.columns().skip(3 * triples.len()).zip(rest) {
            add_multiple(sums, values[unknown as usize], column);
        }
    }
}

pub struct BlockSystem {
    pub(super) grid: Grid,
    pub(super) unknowns: Vec<Unknown>,
    pub(super) blocks: Vec<Block>,
    /// Each label, with the index of the first block that has it.
    labels: Vec<(usize, u8)>,
    /// For each cell and axis, how many blocks reach across the face after it. Separators avoid such faces.
    pub(super) bridges: Vec<[u8; 2]>,
}

impl BlockSystem {
    pub fn new(grid: Grid, unknowns: Vec<Unknown>) -> Self {
        let blocks = Vec::with_capacity(3 * grid.cell_count());
        Self { grid, unknowns, blocks, labels: Vec::new(), bridges: vec![[0; 2]; grid.cell_count()] }
    }

    pub fn size(&self) -> usize {
        self.unknowns.len()
    }

    pub fn add_unknown(&mut self, unknown: Unknown) -> u32 {
        self.unknowns.push(unknown);
        self.unknowns.len() as u32 - 1
    }

    pub fn pivot_scale(&self, unknown: u32) -> f64 {
        self.unknowns[unknown as usize].pivot_scale
    }

    pub fn add(&mut self, block: Block) {
        self.blocks.push(block);
    }

    /// Labels the blocks that are added from now on. It makes no difference to the solution.
    pub fn label(&mut self, label: impl Into<u8>) {
        self.labels.push((self.blocks.len(), label.into()));
    }

    pub fn labelled_blocks(&self) -> impl Iterator<Item = (u8, &Block)> {
        let label_of = |index: usize| self.labels.iter().rfind(|(first, _)| *first <= index).map_or(0, |found| found.1);
        self.blocks.iter().enumerate().map(move |(index, block)| (label_of(index), block))
    }

    pub fn is_multiplier(&self, unknown: u32) -> bool {
        self.unknowns[unknown as usize].is_multiplier
    }

    /// Notes that a block joins `cell` to the next one along `axis`.
    pub fn note_bridge(&mut self, cell: usize, axis: Axis) {
        self.bridges[cell][axis as usize] += 1;
    }

    /// One share's blocks times x.
    fn share_of_product(&self, share: usize, values: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; values.len()];
        let mut local = Vec::new();
        vectorised(
            #[inline(always)]
            || {
                for block in self.blocks.chunks(BLOCKS_IN_A_RUN).skip(share).step_by(SHARES).flatten() {
                    local.clear();
                    local.resize(block.unknowns.len(), 0.0);
                    block.add_product(values, &mut local);
                    for (&unknown, sum) in block.unknowns.iter().zip(&local) {
                        product[unknown as usize] += sum;
                    }
                }
            },
        );
        product
    }

    /// b − Ax
    pub(super) fn defect(&self, load: &[f64], values: &[f64]) -> Vec<f64> {
        let products: Vec<_> = (0..SHARES).into_par_iter().map(|share| self.share_of_product(share, values)).collect();
        let mut defect = load.to_vec();
        for product in products {
            for (defect, term) in defect.iter_mut().zip(product) {
                *defect -= term;
            }
        }
        defect
    }

    pub(super) fn norm(&self, load: &[f64]) -> f64 {
        load.iter().zip(&self.unknowns).map(|(value, unknown)| value * value / unknown.pivot_scale).sum::<f64>().sqrt()
    }
}
