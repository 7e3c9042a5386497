//! Solving the symmetric indefinite system of a step by nested dissection of the cell grid.
//!
//! The system is never assembled. It stays a sum of small dense blocks, each tied to a cell; `dissection` halves
//! the grid recursively, and `factor` eliminates each unknown in the smallest rectangle that holds all its blocks.

mod dissection;
mod factor;
mod front;
mod kernels;
mod panel;
#[cfg(test)]
pub mod plain;
mod substitution;
mod system;

pub use factor::{SharedFronts, factorise};
pub use substitution::Factorisation;
pub use system::{Block, BlockMatrix, BlockSystem, Unknown};

/// Refinement stops at this relative residual.
const TARGET_RESIDUAL: f64 = 1e-12;
const MOST_REFINEMENTS: usize = 8;

pub struct Solution {
    pub values: Vec<f64>,
    /// ‖b − Ax‖/‖b‖, with each equation divided by the root of its expected pivot.
    pub residual: f64,
}

/// Solves for the `load` that the `factors` were made with, then refines for as long as that helps.
pub fn solve(system: &BlockSystem, factors: &Factorisation, load: &[f64]) -> Solution {
    refine(system, factors, load, || factors.first_solution())
}

/// The same for any other load.
pub fn solve_new_load(system: &BlockSystem, factors: &Factorisation, load: &[f64]) -> Solution {
    refine(system, factors, load, || factors.solve(load))
}

fn refine(system: &BlockSystem, factors: &Factorisation, load: &[f64], first: impl Fn() -> Vec<f64>) -> Solution {
    let size = system.norm(load);
    let mut best = Solution { values: vec![0.0; load.len()], residual: if size == 0.0 { 0.0 } else { f64::INFINITY } };
    let mut defect = Vec::new();
    for pass in 0..=MOST_REFINEMENTS {
        if best.residual <= TARGET_RESIDUAL {
            break;
        }
        let mut values = if pass == 0 { first() } else { factors.solve(&defect) };
        for (value, earlier) in values.iter_mut().zip(&best.values) {
            *value += earlier;
        }
        defect = system.defect(load, &values);
        let residual = system.norm(&defect) / size;
        let is_converging = residual < 0.5 * best.residual;
        if residual < best.residual {
            best = Solution { values, residual };
        }
        if !is_converging {
            break;
        }
    }
    best
}
