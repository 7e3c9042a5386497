//! The plain path that checks the structured one: assemble a sparse matrix and give it to a general pivoting solver.

use faer::prelude::Solve;
use faer::sparse::{SparseColMat, Triplet};
use sprs::{CsMat, TriMat};

use super::BlockSystem;

pub fn assemble(system: &BlockSystem) -> CsMat<f64> {
    let mut triplets = TriMat::new((system.size(), system.size()));
    for block in &system.blocks {
        for (values, &column) in block.matrix.columns().zip(&block.unknowns) {
            for (&value, &row) in values.iter().zip(&block.unknowns).filter(|(value, _)| **value != 0.0) {
                triplets.add_triplet(row as usize, column as usize, value);
            }
        }
    }
    triplets.to_csr()
}

pub fn solve(matrix: &CsMat<f64>, load: &[f64]) -> Vec<f64> {
    let triplets: Vec<_> = matrix.iter().map(|(&value, (row, column))| Triplet::new(row, column, value)).collect();
    let general = SparseColMat::<usize, f64>::try_new_from_triplets(load.len(), load.len(), &triplets).unwrap();
    let factors = general.sp_lu().unwrap();
    let mut values = vec![0.0; load.len()];
    for _ in 0..3 {
        let mut defect = faer::Col::from_fn(load.len(), |row| load[row]);
        for (entry, (row, column)) in matrix.iter() {
            defect[row] -= entry * values[column];
        }
        let correction = factors.solve(&defect);
        for (value, change) in values.iter_mut().zip(correction.iter()) {
            *value += change;
        }
    }
    values
}
