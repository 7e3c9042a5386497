//! The sparsity pattern of a step's matrix, as a square of pixels.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::geometry::Grid;
use crate::solver::fem::Term;
use crate::solver::matrix::SystemMatrix;
use crate::solver::state::Snapshot;

pub struct Sparsity {
    pub grid: Grid,
    pub unknowns: usize,
    pub entries: usize,
    pub terms: BTreeSet<Term>,
    pub side: usize,
    /// By rows. Where terms share a pixel the later one shows, since it is the rarer.
    pub pixels: Vec<Option<Term>>,
    /// By cell, the pixels that its blocks reach, with the later terms last.
    by_cell: Vec<BTreeSet<(Term, u32)>>,
}

impl Sparsity {
    /// Of the step after `state`, in at most `side` pixels each way.
    pub fn of(state: &Arc<Snapshot>, side: usize) -> Option<Self> {
        let matrix = SystemMatrix::of_step_from(state)?;
        let grid = state.parameters.grid();
        let (unknowns, side) = (matrix.size(), side.clamp(1, matrix.size()));
        let mut by_cell = vec![BTreeSet::new(); grid.cell_count()];
        matrix.for_each_entry(|entry| {
            let pixel = entry.row * side / unknowns * side + entry.column * side / unknowns;
            by_cell[entry.cell].insert((entry.term, pixel as u32));
        });
        let mut pixels = vec![None; side * side];
        for &(term, pixel) in by_cell.iter().flatten() {
            pixels[pixel as usize] = pixels[pixel as usize].max(Some(term));
        }
        let terms = by_cell.iter().flatten().map(|&(term, _)| term).collect();
        Some(Self { grid, unknowns, entries: matrix.assembled().nnz(), terms, side, pixels, by_cell })
    }

    pub fn pixels_of(&self, cell: usize) -> impl Iterator<Item = (usize, Term)> + '_ {
        self.by_cell.get(cell).into_iter().flatten().map(|&(term, pixel)| (pixel as usize, term))
    }
}

#[test]
fn only_cut_cells_and_only_the_semi_implicit_scheme_have_the_extra_term() {
    use crate::scene::{Scene, Scheme};
    let mut scene = Scene::preset("ellipse").unwrap();
    scene.solver.grid = 8;
    let pattern = |scene: &Scene| Sparsity::of(&Arc::new(Snapshot::new(scene).unwrap()), 200).unwrap();
    let (implicit, start) = (pattern(&scene), Snapshot::new(&scene).unwrap());
    for cell in 0..64 {
        assert_eq!(implicit.pixels_of(cell).any(|(_, term)| term == Term::Membrane), start.flow.cut.is_cut(cell));
    }
    scene.solver.scheme = Scheme::Explicit;
    assert_eq!(implicit.terms.difference(&pattern(&scene).terms).collect::<Vec<_>>(), [&Term::Membrane]);
}
