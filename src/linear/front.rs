//! One dense front: summing it, eliminating its finished unknowns, and substituting through it.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::{LdltRegularization, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::BlockStructure::{Rectangular, TriangularLower};
use faer::linalg::matmul::{matmul, triangular};
use faer::linalg::triangular_solve::solve_unit_lower_triangular_in_place;
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

use super::BlockMatrix;

/// A velocity pivot this small, relative to its scale, belongs to a part with no area and no ghost penalty to hold it.
const VANISHING_PIVOT: f64 = 1e-15;
const STAND_IN_PIVOT: f64 = 1e-11;

/// A symmetric matrix, column-major; only the lower triangle counts. Once the first `eliminated` unknowns are gone,
/// the rest is their Schur complement.
pub struct Dense {
    size: usize,
    eliminated: usize,
    values: Vec<f64>,
}

/// The leading columns of a front's LDLᵀ, with D on the diagonal.
pub struct Panel {
    pub size: usize,
    pub pivots: usize,
    /// The first unknowns as eliminated, by their rows as summed. The others keep their rows.
    pub order: Vec<u32>,
    values: Vec<f64>,
}

fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

/// LDLᵀ of a small symmetric matrix with both triangles stored, always taking the largest scaled diagonal entry.
/// Stops when none reaches `threshold`. Returns the number of pivots; `order` and `scales` are permuted alike.
#[inline(always)]
fn factor_with_pivoting(matrix: &mut [f64], order: &mut [u32], scales: &mut [f64], threshold: f64) -> usize {
    let n = order.len();
    for k in 0..n {
        let quality = |i: usize| matrix[i * n + i].abs() / scales[i];
        let best = (k..n).fold(k, |best, i| if quality(i) > quality(best) { i } else { best });
        if quality(best) < threshold {
            return k;
        }
        if best != k {
            let (low, high) = matrix.split_at_mut(best * n);
            low[k * n..][..n].swap_with_slice(&mut high[..n]);
            matrix.chunks_exact_mut(n).for_each(|column| column.swap(k, best));
            order.swap(k, best);
            scales.swap(k, best);
        }
        let (done, rest) = matrix.split_at_mut((k + 1) * n);
        let (inverse, below) = (1.0 / done[k * n + k], &mut done[k * n + k + 1..]);
        for (column, entry) in rest.chunks_exact_mut(n).zip(below.iter()) {
            add_multiple(&mut column[k + 1..], -entry * inverse, below);
        }
        below.iter_mut().for_each(|entry| *entry *= inverse);
    }
    n
}

/// Turns `rows` of a front into L·D by solving with the factored `corner`, and writes L itself to `panel`.
fn solve_rows(corner: MatRef<'_, f64>, mut rows: MatMut<'_, f64>, mut panel: MatMut<'_, f64>) {
    solve_unit_lower_triangular_in_place(corner, rows.rb_mut().transpose_mut(), Par::Seq);
    for k in 0..corner.ncols() {
        let inverse = 1.0 / corner[(k, k)];
        faer::zip!(panel.rb_mut().col_mut(k), rows.rb().col(k)).for_each(|faer::unzip!(l, ld)| *l = *ld * inverse);
    }
}

impl Dense {
    pub fn zeros(size: usize) -> Self {
        Self { size, eliminated: 0, values: vec![0.0; size * size] }
    }

    pub fn add_block(&mut self, block: &BlockMatrix, rows: &[u32]) {
        for (column, &target) in block.columns().zip(rows) {
            let sums = &mut self.values[target as usize * self.size..][..self.size];
            rows.iter().zip(column).for_each(|(&row, value)| sums[row as usize] += value);
        }
    }

    /// Adds a child's Schur complement. Its `rows` ascend, but for the first `delayed`.
    pub fn add_complement(&mut self, child: &Self, rows: &[u32], delayed: usize) {
        for (j, &target) in rows.iter().enumerate() {
            let diagonal = child.eliminated + j;
            let entries = rows[j..].iter().zip(&child.values[diagonal * child.size..][diagonal..child.size]);
            if j < delayed {
                for (&row, value) in entries {
                    self.values[row.min(target) as usize * self.size + row.max(target) as usize] += value;
                }
            } else {
                let sums = &mut self.values[target as usize * self.size..][..self.size];
                entries.for_each(|(&row, value)| sums[row as usize] += value);
            }
        }
    }

    /// Eliminates the first `velocities` unknowns, and those multipliers after them whose pivots reach `threshold`.
    /// `scales` covers both. A multiplier left over, such as the pressure level of a rectangle, passes to the parent.
    pub fn eliminate(&mut self, velocities: usize, scales: &mut [f64], threshold: f64) -> Panel {
        let (size, summed) = (self.size, scales.len());
        let multipliers = summed - velocities;
        let mut order: Vec<u32> = (0..summed as u32).collect();
        let mut values = vec![0.0; size * summed];
        let mut front = MatMut::from_column_major_slice_mut(&mut self.values, size, size);
        let mut panel = MatMut::from_column_major_slice_mut(&mut values, size, summed);

        if velocities > 0 {
            let (mut corner, _, mut rows, rest) = front.rb_mut().split_at_mut(velocities, velocities);
            let scale = scales[..velocities].iter().copied().fold(f64::INFINITY, f64::min);
            let regularisation = LdltRegularization {
                dynamic_regularization_signs: None,
                dynamic_regularization_epsilon: VANISHING_PIVOT * scale,
                dynamic_regularization_delta: STAND_IN_PIVOT * scale,
            };
            let mut scratch =
                MemBuffer::new(cholesky_in_place_scratch::<f64>(velocities, Par::Seq, Default::default()));
            // This fails only on entries that are not finite, which the residual reports.
            let _ = cholesky_in_place(
                corner.rb_mut(),
                regularisation,
                Par::Seq,
                MemStack::new(&mut scratch),
                Default::default(),
            );
            let (mut top, mut lower) = panel.rb_mut().subcols_mut(0, velocities).split_at_row_mut(velocities);
            top.copy_from_triangular_lower(corner.rb());
            solve_rows(corner.rb(), rows.rb_mut(), lower.rb_mut());
            let scaled = rows.rb().subrows(0, multipliers).transpose();
            matmul(rest.subcols_mut(0, multipliers), Accum::Add, lower.rb(), scaled, -1.0, Par::Seq);
        }

        let mut pivots = velocities;
        if multipliers > 0 {
            let entry = |k: usize| {
                let (i, j) = (velocities + k % multipliers, velocities + k / multipliers);
                front[(i.max(j), i.min(j))]
            };
            let mut small: Vec<f64> = (0..multipliers * multipliers).map(entry).collect();
            let accepted =
                factor_with_pivoting(&mut small, &mut order[velocities..], &mut scales[velocities..], threshold);
            let small = MatRef::from_column_major_slice(&small, multipliers, multipliers);
            pivots += accepted;

            let (columns, rows) =
                (front.rb().get(summed.., velocities..summed), panel.rb().get(velocities..summed, ..velocities));
            let (columns, rows) = (columns.to_owned(), rows.to_owned());
            for (k, &from) in order.iter().enumerate().skip(velocities) {
                front.rb_mut().get_mut(summed.., k).copy_from(columns.col(from as usize - velocities));
                panel.rb_mut().get_mut(k, ..velocities).copy_from(rows.row(from as usize - velocities));
            }
            panel.rb_mut().get_mut(velocities..summed, velocities..pivots).copy_from(small.subcols(0, accepted));
            front.rb_mut().get_mut(pivots..summed, pivots..summed).copy_from(small.get(accepted.., accepted..));

            let (mut rows, left_over) = front.rb_mut().get_mut(summed.., velocities..summed).split_at_col_mut(accepted);
            solve_rows(
                small.get(..accepted, ..accepted),
                rows.rb_mut(),
                panel.rb_mut().get_mut(summed.., velocities..pivots),
            );
            matmul(left_over, Accum::Add, rows.rb(), small.get(accepted.., ..accepted).transpose(), -1.0, Par::Seq);
        }

        let (scaled, complement) = front.get_mut(summed.., ..).split_at_col_mut(summed);
        let (lower, scaled) = (panel.rb().get(summed.., ..pivots), scaled.rb().subcols(0, pivots).transpose());
        triangular::matmul(
            complement,
            TriangularLower,
            Accum::Add,
            lower,
            Rectangular,
            scaled,
            Rectangular,
            -1.0,
            Par::Seq,
        );

        self.eliminated = pivots;
        values.truncate(size * pivots);
        Panel { size, pivots, order, values }
    }
}

impl Panel {
    /// x ← D⁻¹L⁻¹x on the pivots; the other entries receive their share.
    pub fn forward(&self, x: &mut [f64]) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (k, column) in self.values.chunks_exact(self.size.max(1)).enumerate() {
                    let value = x[k];
                    add_multiple(&mut x[k + 1..], -value, &column[k + 1..]);
                    x[k] = value / column[k];
                }
            },
        );
    }

    /// x ← L⁻ᵀx on the pivots, given the other entries.
    pub fn backward(&self, x: &mut [f64]) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (k, column) in self.values.chunks_exact(self.size.max(1)).enumerate().rev() {
                    let ((lanes, tail), (x_lanes, x_tail)) =
                        (column[k + 1..].as_chunks::<8>(), x[k + 1..].as_chunks::<8>());
                    let mut sums = [0.0; 8];
                    for (l, x) in lanes.iter().zip(x_lanes) {
                        sums = std::array::from_fn(|lane| sums[lane] + l[lane] * x[lane]);
                    }
                    let tail: f64 = tail.iter().zip(x_tail).map(|(l, x)| l * x).sum();
                    x[k] -= sums.iter().sum::<f64>() + tail;
                }
            },
        );
    }
}
