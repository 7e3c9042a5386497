//! The system of one step as an assembled sparse matrix, to look at. The solver itself never assembles it.

use std::sync::Arc;

use sprs::{CsMat, TriMat};

use super::fem::Term;
use super::simulation::Simulation;
use super::state::Snapshot;
use super::step::Problem;

pub struct SystemMatrix {
    problem: Problem,
}

/// One entry of one block.
pub struct MatrixEntry {
    pub row: usize,
    pub column: usize,
    pub value: f64,
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub term: Term,
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub cell: usize,
}

impl SystemMatrix {
    /// Takes the step after `state` to get it. If that step is redone or split, this is its last solve's.
    pub fn of_step_from(state: &Arc<Snapshot>) -> Option<Self> {
        let mut simulation = Simulation::resume(state.clone());
        // A step that fails has a matrix too.
        drop(simulation.step());
        Some(Self { problem: simulation.stepper.last_problem? })
    }

    pub fn size(&self) -> usize {
        self.problem.system.size()
    }

    /// Entries of different blocks may share a place, and then add up.
    pub fn for_each_entry(&self, mut visit: impl FnMut(MatrixEntry)) {
        let system = &self.problem.system;
        for (label, block) in system.labelled_blocks() {
            for (values, &column) in block.matrix.columns().zip(&block.unknowns) {
                for (&value, &row) in values.iter().zip(&block.unknowns).filter(|(value, _)| **value != 0.0) {
                    // A volume block holds both viscosity and pressure. Its multipliers are the pressures.
                    let term = match Term::ALL[usize::from(label)] {
                        Term::Viscosity if system.is_multiplier(row) || system.is_multiplier(column) => Term::Pressure,
                        term => term,
                    };
                    visit(MatrixEntry { row: row as usize, column: column as usize, value, term, cell: block.cell });
                }
            }
        }
    }

    pub fn assembled(&self) -> CsMat<f64> {
        let mut triplets = TriMat::new((self.size(), self.size()));
        self.for_each_entry(|entry| triplets.add_triplet(entry.row, entry.column, entry.value));
        triplets.to_csr()
    }

    /// In Matrix Market's coordinate form, with the lower triangle standing for both.
    pub fn to_matrix_market(&self) -> String {
        let matrix = self.assembled();
        let lower = matrix.iter().filter(|(_, (row, column))| row >= column);
        let lines: Vec<String> =
            lower.map(|(value, (row, column))| format!("{} {} {value:e}\n", row + 1, column + 1)).collect();
        let (size, fluid) = (self.size(), self.problem.space.size);
        format!(
            "%%MatrixMarket matrix coordinate real symmetric\n\
            % The first {fluid} unknowns are the fluid's. Any others are changes in the membranes' forces, or free obstacles' velocities.\n\
            {size} {size} {}\n{}",
            lines.len(),
            lines.concat()
        )
    }
}

#[test]
fn the_written_matrix_is_the_one_that_the_step_solved() {
    use super::tests::{assert_near, run};
    let mut scene = crate::scene::Scene::preset("heart").unwrap();
    scene.solver.grid = 8;
    let mut simulation = run(&scene, 2);
    let matrix = SystemMatrix::of_step_from(simulation.state()).unwrap();
    let text = matrix.to_matrix_market();
    let read: TriMat<f64> = sprs::io::read_matrix_market_from_bufread(&mut text.as_bytes()).unwrap();
    let values = super::linear::plain::solve(&read.to_csr(), &matrix.problem.load);
    simulation.step().unwrap();
    let at = crate::geometry::Point::new(0.3, 0.6);
    let (theirs, ours) = (matrix.problem.space.flow(&values).velocity(at), simulation.state().flow.velocity(at));
    assert!(ours.norm() > 1e-3);
    assert_near((theirs - ours).norm(), 0.0, 1e-9);
}
