//! One dense front: summing it, and eliminating its finished unknowns.

use std::cell::RefCell;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::{LdltRegularization, cholesky_in_place, cholesky_in_place_scratch};
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{MatMut, MatRef, Par};

use super::BlockMatrix;
use super::kernels::{append_column, factor_with_pivoting, solve_rows, subtract_lower_product, subtract_product};
use super::panel::Panel;
use crate::geometry::{add_multiple, vectorised};

/// A velocity pivot this small, relative to its scale, belongs to a part with no area and no ghost penalty to hold it.
const VANISHING_PIVOT: f64 = 1e-15;
const STAND_IN_PIVOT: f64 = 1e-11;

/// Fronts up to this many entries take their storage from [`SPARE`].
const SPARE_LENGTH: usize = 480 * 480;
const MOST_SPARE: usize = 12;

/// A symmetric matrix, column-major; only the lower triangle counts. Once the first `eliminated` unknowns are gone,
/// the rest is their Schur complement.
pub struct Dense {
    size: usize,
    eliminated: usize,
    values: Vec<f64>,
}

thread_local! {
    /// The storage of this thread's last few fronts, which is still in its cache.
    static SPARE: RefCell<Vec<Vec<f64>>> = const { RefCell::new(Vec::new()) };
}

impl Drop for Dense {
    fn drop(&mut self) {
        // This fails only while the thread is shutting down, and the storage is then simply freed.
        let _ = SPARE.try_with(|spare| {
            if spare.borrow().len() < MOST_SPARE && self.values.len() == SPARE_LENGTH {
                spare.borrow_mut().push(std::mem::take(&mut self.values));
            }
        });
    }
}

impl Dense {
    pub fn zeros(size: usize) -> Self {
        let reused = if size * size <= SPARE_LENGTH { SPARE.with_borrow_mut(Vec::pop) } else { None };
        let Some(mut values) = reused else {
            return Self { size, eliminated: 0, values: vec![0.0; SPARE_LENGTH.max(size * size)] };
        };
        for j in 0..size {
            values[j * size + j..(j + 1) * size].fill(0.0);
        }
        Self { size, eliminated: 0, values }
    }

    /// Column j of the Schur complement, from the diagonal down.
    fn complement_column(&self, j: usize) -> &[f64] {
        let diagonal = self.eliminated + j;
        &self.values[diagonal * self.size..][diagonal..self.size]
    }

    /// The Schur complement alone, in no more memory than it needs.
    pub fn compact_complement(&self) -> Self {
        let size = self.size - self.eliminated;
        let mut values = vec![0.0; size * size];
        for j in 0..size {
            values[j * size + j..(j + 1) * size].copy_from_slice(self.complement_column(j));
        }
        Self { size, eliminated: 0, values }
    }

    /// Adds entries to the `target` column, or to their mirror images. Their `rows` may come in any order.
    fn add_scattered(&mut self, target: u32, rows: &[u32], column: &[f64]) {
        let values = &mut self.values[..];
        let size = self.size;
        let target = target as usize;
        for (&row, value) in rows.iter().zip(column) {
            values[target.min(row as usize) * size + target.max(row as usize)] += value;
        }
    }

    pub fn add_block(&mut self, block: &BlockMatrix, rows: &[u32]) {
        for (j, column) in block.columns().enumerate() {
            self.add_scattered(rows[j], &rows[j..], &column[j..]);
        }
    }

    /// Adds a child's Schur complement. Its `rows` ascend, mostly in unbroken runs, but for the first `delayed`.
    pub fn add_complement(&mut self, child: &Self, rows: &[u32], delayed: usize) {
        for j in 0..delayed {
            self.add_scattered(rows[j], &rows[j..], child.complement_column(j));
        }
        let runs: Vec<&[u32]> = rows[delayed..].chunk_by(|a, b| a + 1 == *b).collect();
        vectorised(
            #[inline(always)]
            || {
                let mut j = delayed;
                for (index, column_run) in runs.iter().enumerate() {
                    for (k, &target) in column_run.iter().enumerate() {
                        let sums = &mut self.values[target as usize * self.size..][..self.size];
                        let (first, mut rest) = child.complement_column(j).split_at(column_run.len() - k);
                        add_multiple(&mut sums[target as usize..], 1.0, first);
                        for run in &runs[index + 1..] {
                            let entries = rest.split_off(..run.len()).unwrap_or_default();
                            add_multiple(&mut sums[run[0] as usize..], 1.0, entries);
                        }
                        j += 1;
                    }
                }
            },
        );
    }

    fn view(&mut self) -> MatMut<'_, f64> {
        MatMut::from_column_major_slice_mut(&mut self.values[..self.size * self.size], self.size, self.size)
    }

    /// Factors the first `count` columns into the `panel`, and updates the multipliers' columns, up to `summed`.
    fn eliminate_velocities(&mut self, count: usize, summed: usize, scale: f64, panel: &mut Vec<f64>) {
        let size = self.size;
        let (mut corner, _, rows, _) = self.view().split_at_mut(count, count);
        let regularisation = LdltRegularization {
            dynamic_regularization_signs: None,
            dynamic_regularization_epsilon: VANISHING_PIVOT * scale,
            dynamic_regularization_delta: STAND_IN_PIVOT * scale,
        };
        let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(count, Par::Seq, Default::default()));
        let stack = MemStack::new(&mut scratch);
        // This fails only on entries that are not finite, which the residual reports.
        let _ = cholesky_in_place(corner.rb_mut(), regularisation, Par::Seq, stack, Default::default());
        solve_rows(corner.rb(), rows);
        for (k, column) in self.values.chunks_exact(size).take(count).enumerate() {
            append_column(panel, &column[..count], &column[count..], column[k]);
        }
        let lower = MatRef::from_column_major_slice(panel, size, count).get(count.., ..);
        let (scaled, multipliers) = self.view().get_mut(count.., ..summed).split_at_col_mut(count);
        subtract_product(multipliers, lower, scaled.rb().get(..summed - count, ..).transpose());
    }

    /// Goes on with the multipliers, from column `first`, taking the best pivots first. Returns how many it took.
    fn eliminate_multipliers(
        &mut self,
        first: usize,
        order: &mut [u32],
        scales: &mut [f64],
        threshold: f64,
        panel: &mut Vec<f64>,
    ) -> usize {
        let size = self.size;
        let count = order.len();
        let summed = first + count;
        let columns = self.values[first * size..summed * size].to_vec();
        // The multipliers' own corner is factored apart, with both of its triangles.
        let mut small = Vec::with_capacity(count * count);
        for j in 0..count {
            small.extend((0..count).map(|i| columns[i.min(j) * size + first + i.max(j)]));
        }
        let accepted = vectorised(
            #[inline(always)]
            || factor_with_pivoting(&mut small, order, scales, threshold),
        );

        // The front's columns, and the rows of the panel so far, follow the order of the pivots.
        for (k, (&from, top)) in order.iter().zip(small.chunks_exact(count)).enumerate() {
            let column = &mut self.values[(first + k) * size..][..size];
            column[first..summed].copy_from_slice(top);
            column[summed..].copy_from_slice(&columns[(from as usize - first) * size..][summed..size]);
        }
        for column in panel.chunks_exact_mut(size) {
            for (entry, &from) in small.iter_mut().zip(&*order) {
                *entry = column[from as usize];
            }
            column[first..summed].copy_from_slice(&small[..count]);
        }

        let (top, bottom) = self.view().get_mut(first.., first..summed).split_at_row_mut(count);
        let (mut rows, left_over) = bottom.split_at_col_mut(accepted);
        solve_rows(top.rb().get(..accepted, ..accepted), rows.rb_mut());
        subtract_product(left_over, rows.rb(), top.rb().get(accepted.., ..accepted).transpose());
        for (k, column) in self.values.chunks_exact(size).enumerate().skip(first).take(accepted) {
            append_column(panel, &column[..summed], &column[summed..], column[k]);
        }
        accepted
    }

    /// Eliminates the first `velocities` unknowns, and those multipliers after them whose pivots reach `threshold`.
    /// `scales` covers both. A multiplier left over, such as the pressure level of a rectangle, passes to the parent.
    pub fn eliminate(&mut self, velocities: usize, scales: &mut [f64], threshold: f64) -> Panel {
        let size = self.size;
        let summed = scales.len();
        let mut order = (0..summed as u32).collect::<Vec<u32>>();
        let mut values = Vec::with_capacity(size * summed);
        if let Some(scale) = scales[..velocities].iter().copied().reduce(f64::min) {
            self.eliminate_velocities(velocities, summed, scale, &mut values);
        }
        let mut pivots = velocities;
        if summed > velocities {
            let order = &mut order[velocities..];
            pivots += self.eliminate_multipliers(velocities, order, &mut scales[velocities..], threshold, &mut values);
        }
        // The Schur complement is what is left after subtracting L (L·D)ᵀ.
        let (scaled, complement) = self.view().get_mut(summed.., ..).split_at_col_mut(summed);
        let lower = MatRef::from_column_major_slice(&values, size, pivots).get(summed.., ..);
        let scaled = scaled.rb().get(.., ..pivots).transpose();
        subtract_lower_product(complement, lower, scaled);
        self.eliminated = pivots;

        Panel { size, pivots, order, values }
    }
}
