//! A front's share of the factors, and substitution through it.

use crate::geometry::{add_multiple, dot, vectorised};

/// The leading columns of a front's LDLᵀ, with D on the diagonal.
pub struct Panel {
    pub size: usize,
    pub pivots: usize,
    /// The pivoting order: entry k is the row, in the summed front, of unknown k. Later unknowns keep their rows.
    pub order: Vec<u32>,
    /// Column-major, each column of the full `size`.
    pub values: Vec<f64>,
}

impl Panel {
    /// x ← D⁻¹L⁻¹x on the pivots; the other entries receive their share.
    pub fn forward(&self, x: &mut [f64]) {
        vectorised(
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
        let (unknown, given) = x.split_at_mut(self.pivots);
        let columns = || self.values.chunks_exact(self.size.max(1)).enumerate();
        vectorised(
            #[inline(always)]
            || {
                // The panel has left the cache by now, so the bulk of it is read in the order that it is stored.
                for (k, column) in columns() {
                    unknown[k] -= dot(&column[self.pivots..], given);
                }
                for (k, column) in columns().rev() {
                    unknown[k] -= dot(&column[k + 1..self.pivots], &unknown[k + 1..]);
                }
            },
        );
    }
}
