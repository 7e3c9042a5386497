//! The dense arithmetic of a front. Large products are split between threads, at places set by their size alone.

use faer::linalg::matmul::triangular::BlockStructure::{Rectangular, TriangularLower};
use faer::linalg::matmul::{matmul, triangular};
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

use crate::geometry::{add_multiple, vectorised};

/// Substitution takes this many columns at a time.
const STRIP: usize = 8;
/// Thin strips make poor products, so a corner that is wider than this is taken in halves.
const WIDEST_CORNER: usize = 6 * STRIP;
/// Work of more multiplications than this is worth sharing.
const SHARED_WORK: usize = 12_000_000;
const MOST_UNSHARED_ROWS: usize = 256;

/// sum ← sum − left · right
pub fn subtract_product(sum: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    if sum.nrows() * sum.ncols() * left.ncols() < SHARED_WORK {
        return matmul(sum, Accum::Add, left, right, -1.0, Par::Seq);
    }
    let half = sum.nrows() / 2;
    let (upper, lower) = sum.split_at_row_mut(half);
    let (upper_left, lower_left) = left.split_at_row(half);
    rayon::join(
        || matmul(upper, Accum::Add, upper_left, right, -1.0, Par::Seq),
        || matmul(lower, Accum::Add, lower_left, right, -1.0, Par::Seq),
    );
}

/// The same, in the lower triangle alone.
pub fn subtract_lower_product(sum: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    if sum.nrows() * sum.ncols() * left.ncols() / 2 < SHARED_WORK {
        triangular::matmul(sum, TriangularLower, Accum::Add, left, Rectangular, right, Rectangular, -1.0, Par::Seq);
        return;
    }
    let half = sum.nrows() / 2;
    let (first, _, between, second) = sum.split_at_mut(half, half);
    let (first_left, second_left) = left.split_at_row(half);
    let (first_right, second_right) = right.split_at_col(half);
    rayon::join(
        || subtract_product(between, second_left, first_right),
        || {
            subtract_lower_product(first, first_left, first_right);
            subtract_lower_product(second, second_left, second_right);
        },
    );
}

/// LDLᵀ of a small symmetric matrix with both triangles stored, always taking the largest scaled diagonal entry.
/// Stops when none reaches `threshold`. Returns the number of pivots; `order` and `scales` are permuted alike.
#[inline(always)]
pub fn factor_with_pivoting(matrix: &mut [f64], order: &mut [u32], scales: &mut [f64], threshold: f64) -> usize {
    let n = order.len();
    for k in 0..n {
        let quality = |i: usize| matrix[i * n + i].abs() / scales[i];
        let mut best = k;
        for i in k + 1..n {
            if quality(i) > quality(best) {
                best = i;
            }
        }
        if quality(best) < threshold {
            return k;
        }
        if best != k {
            let (low, high) = matrix.split_at_mut(best * n);
            low[k * n..][..n].swap_with_slice(&mut high[..n]);
            for column in matrix.chunks_exact_mut(n) {
                column.swap(k, best);
            }
            order.swap(k, best);
            scales.swap(k, best);
        }
        let (done, rest) = matrix.split_at_mut((k + 1) * n);
        let inverse = 1.0 / done[k * n + k];
        let below = &mut done[k * n + k + 1..];
        for (column, entry) in rest.chunks_exact_mut(n).zip(below.iter()) {
            add_multiple(&mut column[k + 1..], -entry * inverse, below);
        }
        for entry in below.iter_mut() {
            *entry *= inverse;
        }
    }
    n
}

/// Appends a column of the panel: its `top` as it is, and below that L = (L·D)/`pivot`.
#[inline(always)]
pub fn append_column(panel: &mut Vec<f64>, top: &[f64], scaled: &[f64], pivot: f64) {
    let inverse = 1.0 / pivot;
    panel.extend_from_slice(top);
    panel.extend(scaled.iter().map(|entry| entry * inverse));
}

/// Turns `rows` of a front into L·D by solving with the factored `corner`, a strip of columns at a time: a product
/// with the strips before it, then substitution within it.
pub fn solve_rows(corner: MatRef<'_, f64>, mut rows: MatMut<'_, f64>) {
    let (height, width) = (rows.nrows(), rows.ncols());
    if height * width * width / 2 > SHARED_WORK && height > MOST_UNSHARED_ROWS {
        let (upper, lower) = rows.split_at_row_mut(height / 2);
        rayon::join(|| solve_rows(corner, upper), || solve_rows(corner, lower));
        return;
    }
    if width > WIDEST_CORNER {
        let half = (width / 2).next_multiple_of(STRIP);
        let (mut first, mut second) = rows.split_at_col_mut(half);
        solve_rows(corner.get(..half, ..half), first.rb_mut());
        subtract_product(second.rb_mut(), first.rb(), corner.get(half.., ..half).transpose());
        return solve_rows(corner.get(half.., half..), second);
    }
    for start in (0..corner.ncols()).step_by(STRIP) {
        let end = corner.ncols().min(start + STRIP);
        let (done, mut strip) = rows.rb_mut().subcols_mut(0, end).split_at_col_mut(start);
        matmul(strip.rb_mut(), Accum::Add, done.rb(), corner.get(start..end, ..start).transpose(), -1.0, Par::Seq);
        let mut columns: Vec<&mut [f64]> =
            strip.col_iter_mut().filter_map(|column| Some(column.try_as_col_major_mut()?.as_slice_mut())).collect();
        vectorised(
            #[inline(always)]
            || {
                for k in 1..columns.len() {
                    let (earlier, later) = columns.split_at_mut(k);
                    for (j, column) in earlier.iter().enumerate() {
                        add_multiple(later[0], -corner[(start + k, start + j)], column);
                    }
                }
            },
        );
    }
}
