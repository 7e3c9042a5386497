//! The semi-implicit scheme's one extra term, τ BᵀKB. Contact and the pointer add their springs in the same way.
//!
//! Each scalar spring c a aᵀ of K gets the change in its force as an extra unknown λ:
//!
//! ```text
//! ⎡ A      (aᵀB)ᵀ  ⎤ ⎡x⎤   ⎡b⎤
//! ⎣ aᵀB   −1/(cτ) ⎦ ⎣λ⎦ = ⎣0⎦
//! ```
//!
//! Eliminating λ gives back A + τ BᵀKB. In this form cells meet only through λ, which keeps the factors sparse,
//! and a very stiff membrane does not drown A in round-off. A spring that lies within one cell, and is not that stiff,
//! needs no λ: its share of τ BᵀKB is summed directly. So short edges add few unknowns.

use std::sync::Arc;

use smallvec::SmallVec;

use super::coupling::{CoupledCell, Coupling, UNUSED};
use crate::geometry::{Point, add_multiple, dot, vectorised};
use crate::solver::fem::element::{NODES, VELOCITIES};
use crate::solver::linear::{Block, BlockMatrix, BlockSystem, Unknown};

/// One term ½ c |Σ aₖ Xₖ|² of a quadratic energy. The stiffness matrix K is the sum of c a aᵀ.
#[derive(Clone, Debug)]
pub struct Spring {
    pub stiffness: f64,
    /// Each vertex k with its aₖ.
    pub stencil: SmallVec<[(usize, f64); 3]>,
}

impl Spring {
    /// The part of it that resists stretching along one direction.
    pub fn along(&self, direction: Point) -> ScalarSpring {
        let stencil = self.stencil.iter().map(|&(vertex, weight)| (vertex, weight * direction)).collect();
        ScalarSpring { stiffness: self.stiffness, stencil }
    }

    /// Σ aₖ Xₖ
    pub fn stretch(&self, positions: &[Point]) -> Point {
        self.stencil.iter().map(|&(vertex, weight)| weight * positions[vertex]).sum()
    }

    /// Adds a · `force` to the vertices' forces.
    pub fn spread(&self, force: Point, forces: &mut [Point]) {
        for &(vertex, weight) in self.stencil.iter() {
            forces[vertex] += weight * force;
        }
    }
}

/// One term ½ c (Σ aₖ·Xₖ)² of a quadratic energy, in which each vertex has a direction of its own.
#[derive(Clone, Debug)]
pub struct ScalarSpring {
    pub stiffness: f64,
    pub stencil: SmallVec<[(usize, Point); 3]>,
}

impl ScalarSpring {
    /// Adds the forces with which it resists these `moves` of the vertices.
    pub fn resist(&self, moves: &[Point], forces: &mut [Point]) {
        let stretch: f64 = self.stencil.iter().map(|(vertex, weight)| weight.dot(&moves[*vertex])).sum();
        for &(vertex, weight) in &self.stencil {
            forces[vertex] -= self.stiffness * stretch * weight;
        }
    }
}

/// A spring is summed directly only if it is under this many times as stiff as the fluid in its cell.
const STIFFEST_DIRECT: f64 = 100.0;
/// Once a cell has this many λ, it sums even stiffer ones directly, so that its block stays small.
const MOST_MULTIPLIERS: usize = 48;
/// A spring with a smaller cτ is left out, so that 1/(cτ) stays finite.
const WEAKEST_SPRING: f64 = 1e-200;
/// The fluid adds aᵀB A⁻¹ Bᵀa to the pivot of λ. That is about this much over a diagonal entry of A.
const FLUID_COMPLIANCE: f64 = 0.01;

/// aᵀB within one cell. It acts on the nodal values of ⟨u⟩.
type Row = [f64; VELOCITIES];

/// Lists a spring's row in each cell that it reaches.
fn list_rows(coupling: &Coupling, spring: &ScalarSpring, by_cell: &mut Vec<(usize, Row)>) {
    by_cell.clear();
    for (vertex, factors) in &spring.stencil {
        for share in &coupling.shares[*vertex] {
            let slot = by_cell.iter().rposition(|(cell, _)| *cell == share.coupled_cell).unwrap_or(by_cell.len());
            if slot == by_cell.len() {
                by_cell.push((share.coupled_cell, [0.0; VELOCITIES]));
            }
            let (_, row) = &mut by_cell[slot];
            for (node, weights) in share.weights.iter().enumerate() {
                let nodal = weights.tr_mul(factors);
                row[node] += nodal.x;
                row[NODES + node] += nodal.y;
            }
        }
    }
}

/// A spring with a λ, in one of the cells that it reaches.
struct SpringRow {
    row: Row,
    multiplier: u32,
    /// −1/(cτ) in one of its cells, and zero in the others.
    diagonal: f64,
}

/// What the springs add to one cell.
#[derive(Default)]
struct CellSprings {
    /// Σ cτ r rᵀ, over the rows r of those that are summed directly.
    direct: Option<Box<[Row; VELOCITIES]>>,
    with_multipliers: Vec<SpringRow>,
}

impl CellSprings {
    fn add_directly(&mut self, weight: f64, row: &Row) {
        let sums = self.direct.get_or_insert_default();
        vectorised(
            #[inline(always)]
            || {
                for (sum, entry) in sums.iter_mut().zip(row) {
                    add_multiple(sum, weight * entry, row);
                }
            },
        );
    }
}

/// Each of the `springs` acts as two scalar ones, along x and along y.
pub fn add_implicit_springs(system: &mut BlockSystem, coupling: &Coupling, springs: &[Spring], tau: f64) {
    let along_axes = springs.iter().flat_map(|spring| [spring.along(Point::x()), spring.along(Point::y())]);
    add_scalar_springs(system, coupling, along_axes, tau);
}

/// Adds τ BᵀKB, as one block for each cell that the `springs` reach.
pub fn add_scalar_springs(
    system: &mut BlockSystem,
    coupling: &Coupling,
    springs: impl IntoIterator<Item = ScalarSpring>,
    tau: f64,
) {
    let mut in_cells: Vec<CellSprings> = coupling.cells.iter().map(|_| CellSprings::default()).collect();
    let mut by_cell = Vec::new();
    for spring in springs {
        let weight = spring.stiffness * tau;
        list_rows(coupling, &spring, &mut by_cell);
        if by_cell.is_empty() || weight <= WEAKEST_SPRING || weight.is_nan() {
            continue;
        }
        let (first, row) = &by_cell[0];
        let fluid_scale: f64 = coupling.cells[*first].sides.iter().map(|(_, side)| system.pivot_scale(side[0])).sum();
        let is_soft = weight * dot(row, row) < STIFFEST_DIRECT * fluid_scale;
        if by_cell.len() == 1 && (is_soft || in_cells[*first].with_multipliers.len() >= MOST_MULTIPLIERS) {
            in_cells[*first].add_directly(weight, row);
            continue;
        }
        let pivot_scale = 1.0 / weight + FLUID_COMPLIANCE / fluid_scale;
        let multiplier = system.add_unknown(Unknown { is_multiplier: true, pivot_scale });
        for &(cell, row) in &by_cell {
            let diagonal = if cell == *first { -1.0 / weight } else { 0.0 };
            in_cells[cell].with_multipliers.push(SpringRow { row, multiplier, diagonal });
        }
    }
    for (cell, springs) in coupling.cells.iter().zip(&in_cells) {
        if springs.direct.is_some() || !springs.with_multipliers.is_empty() {
            system.add(block(cell, springs));
        }
    }
}

/// A cell's block, over the velocity unknowns of its sides and then the λ of its `springs`.
fn block(cell: &CoupledCell, springs: &CellSprings) -> Block {
    // For each velocity unknown, its place in a row and its weight in ⟨u⟩.
    let mut entries = Vec::with_capacity(2 * VELOCITIES);
    let mut unknowns = Vec::with_capacity(2 * VELOCITIES + springs.with_multipliers.len());
    for &(weight, slots) in &cell.sides {
        for place in (0..VELOCITIES).filter(|&place| slots[place] != UNUSED) {
            entries.push((place, weight));
            unknowns.push(slots[place]);
        }
    }
    let mut matrix = BlockMatrix::zeros(unknowns.len() + springs.with_multipliers.len());
    if let Some(sums) = &springs.direct {
        for (k, &(place, weight)) in entries.iter().enumerate() {
            for (value, &(other_place, other_weight)) in matrix.column_mut(k).iter_mut().zip(&entries) {
                *value = weight * other_weight * sums[place][other_place];
            }
        }
    }
    for spring in &springs.with_multipliers {
        let slot = unknowns.len();
        unknowns.push(spring.multiplier);
        for (k, &(place, weight)) in entries.iter().enumerate() {
            matrix.set(k, slot, weight * spring.row[place]);
        }
        matrix.set(slot, slot, spring.diagonal);
    }
    let block = Block { cell: cell.cell, unknowns, matrix: Arc::new(matrix) };
    // Beside the cell of a fibre's tip, the two sides share nodes.
    let has_repeats = matches!(&cell.sides[..], [(_, a), (_, b)] if a.iter().zip(b).any(|(a, b)| a == b));
    if has_repeats { block.without_repeats() } else { block }
}
