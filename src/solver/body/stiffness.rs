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
//! and a very stiff membrane does not drown A in round-off.

use std::sync::Arc;

use super::coupling::{CoupledCell, Coupling, UNUSED};
use crate::geometry::Point;
use crate::solver::fem::element::{NODES, VELOCITIES};
use crate::solver::linear::{Block, BlockMatrix, BlockSystem, Unknown};

/// One term ½ c |Σ aₖ Xₖ|² of a quadratic energy. The stiffness matrix K is the sum of c a aᵀ.
#[derive(Clone, Debug)]
pub struct Spring {
    pub stiffness: f64,
    /// Each vertex k with its aₖ.
    pub stencil: Vec<(usize, f64)>,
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
    pub stencil: Vec<(usize, Point)>,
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

/// A cell with more scalar springs than this sums those that lie wholly within it directly, so its block stays small.
const MOST_SPRINGS_IN_A_CELL: usize = 48;
const USUAL_SPRINGS_IN_A_CELL: usize = 12;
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

struct SpringRow {
    row: Row,
    /// cτ
    weight: f64,
    /// Its λ, unless it is summed directly.
    multiplier: Option<u32>,
    /// Only one of a spring's cells holds −1/(cτ).
    holds_diagonal: bool,
}

/// Each of the `springs` acts as two scalar ones, along x and along y.
pub fn add_implicit_springs(system: &mut BlockSystem, coupling: &Coupling, springs: &[Spring], tau: f64) {
    let along_axes = springs.iter().flat_map(|spring| [spring.along(Point::x()), spring.along(Point::y())]);
    add_scalar_springs(system, coupling, &along_axes.collect::<Vec<_>>(), tau);
}

/// Adds τ BᵀKB, as one block for each cell that the `springs` reach.
pub fn add_scalar_springs(system: &mut BlockSystem, coupling: &Coupling, springs: &[ScalarSpring], tau: f64) {
    let mut in_cells: Vec<_> = coupling.cells.iter().map(|_| Vec::with_capacity(USUAL_SPRINGS_IN_A_CELL)).collect();
    let mut by_cell = Vec::new();
    for spring in springs {
        let weight = spring.stiffness * tau;
        list_rows(coupling, spring, &mut by_cell);
        if by_cell.is_empty() || weight <= WEAKEST_SPRING || weight.is_nan() {
            continue;
        }
        let first = by_cell[0].0;
        let is_direct = by_cell.len() == 1 && in_cells[first].len() >= MOST_SPRINGS_IN_A_CELL;
        let fluid_scale: f64 = coupling.cells[first].sides.iter().map(|(_, side)| system.pivot_scale(side[0])).sum();
        let unknown = Unknown { is_multiplier: true, pivot_scale: 1.0 / weight + FLUID_COMPLIANCE / fluid_scale };
        let multiplier = if is_direct { None } else { Some(system.add_unknown(unknown)) };
        for &(cell, row) in &by_cell {
            in_cells[cell].push(SpringRow { row, weight, multiplier, holds_diagonal: cell == first });
        }
    }
    for (cell, springs) in coupling.cells.iter().zip(&in_cells) {
        if !springs.is_empty() {
            system.add(block(cell, springs));
        }
    }
}

/// A cell's block, over the velocity unknowns of its sides and then the λ of its `springs`.
fn block(cell: &CoupledCell, springs: &[SpringRow]) -> Block {
    let mut unknowns: Vec<u32> = cell.sides.iter().flat_map(|(_, unknowns)| *unknowns).collect();
    unknowns.retain(|&unknown| unknown != UNUSED);
    let multipliers = springs.iter().filter(|spring| spring.multiplier.is_some()).count();
    let mut matrix = BlockMatrix::zeros(unknowns.len() + multipliers);
    let mut entries = Vec::with_capacity(unknowns.len());
    for spring in springs {
        entries.clear();
        for (side_weight, slots) in &cell.sides {
            let used = spring.row.iter().zip(slots).filter(|(_, slot)| **slot != UNUSED);
            entries.extend(used.map(|(entry, _)| side_weight * entry));
        }
        let Some(multiplier) = spring.multiplier else {
            matrix.add_square(spring.weight, &entries);
            continue;
        };
        let slot = unknowns.len();
        unknowns.push(multiplier);
        for (k, &entry) in entries.iter().enumerate() {
            matrix.set(k, slot, entry);
        }
        if spring.holds_diagonal {
            matrix.set(slot, slot, -1.0 / spring.weight);
        }
    }
    let block = Block { cell: cell.cell, unknowns, matrix: Arc::new(matrix) };
    // Beside the cell of a fibre's tip, the two sides share nodes.
    let has_repeats = matches!(&cell.sides[..], [(_, a), (_, b)] if a.iter().zip(b).any(|(a, b)| a == b));
    if has_repeats { block.without_repeats() } else { block }
}
