//! The semi-implicit scheme's one extra term, Δt BᵀKB.
//!
//! Each spring c a aᵀ of K gets the change in its force as two extra unknowns λ:
//!
//! ```text
//! ⎡ A      (aᵀB)ᵀ  ⎤ ⎡x⎤   ⎡b⎤
//! ⎣ aᵀB   −1/(cΔt) ⎦ ⎣λ⎦ = ⎣0⎦
//! ```
//!
//! Eliminating λ gives back A + Δt BᵀKB. In this form cells meet only through λ, which keeps separators thin,
//! and a very stiff membrane does not drown A in round-off.

use std::sync::Arc;

use super::coupling::{Coupling, UNUSED};
use crate::geometry::Point;
use crate::solver::fem::element::{NODES, PRESSURE};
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
        self.stencil.iter().for_each(|&(vertex, weight)| forces[vertex] -= self.stiffness * stretch * weight);
    }
}

/// A cell with more springs than this sums those that lie wholly within it directly, so its block stays small.
const MOST_SPRINGS_IN_A_CELL: usize = 24;

/// The x and y rows of aᵀB within one cell, acting on the nodal values of ⟨u⟩.
type Rows = [[f64; PRESSURE]; 2];

/// The rows of a spring in each cell that it reaches. The `stencil` has a factor for each row.
fn rows_by_cell(coupling: &Coupling, stencil: impl Iterator<Item = (usize, Point)>) -> Vec<(usize, Rows)> {
    let mut by_cell: Vec<(usize, Rows)> = Vec::with_capacity(3);
    for (vertex, factors) in stencil {
        for share in &coupling.shares[vertex] {
            let slot = by_cell.iter().rposition(|(cell, _)| *cell == share.cell).unwrap_or_else(|| {
                by_cell.push((share.cell, [[0.0; PRESSURE]; 2]));
                by_cell.len() - 1
            });
            for (axis, row) in by_cell[slot].1.iter_mut().enumerate() {
                for (node, weights) in share.weights.iter().enumerate() {
                    row[node] += factors[axis] * weights[(axis, 0)];
                    row[NODES + node] += factors[axis] * weights[(axis, 1)];
                }
            }
        }
    }
    by_cell
}

fn rows_of(coupling: &Coupling, spring: &Spring) -> Vec<(usize, Rows)> {
    rows_by_cell(coupling, spring.stencil.iter().map(|&(vertex, factor)| (vertex, Point::repeat(factor))))
}

/// One row of aᵀB in a cell's block.
struct SpringRow {
    row: [f64; PRESSURE],
    /// cΔt
    weight: f64,
    /// Its λ, and whether this block holds the diagonal entry. `None` if it is summed directly.
    multiplier: Option<(u32, bool)>,
}

pub fn add_implicit_springs(system: &mut BlockSystem, coupling: &Coupling, springs: &[Spring], dt: f64) {
    let axes = [Point::x(), Point::y()];
    add_terms(
        system,
        coupling,
        springs.iter().map(|spring| (spring.stiffness, rows_of(coupling, spring), &axes[..])),
        dt,
    );
}

/// Adds springs that each resist stretching along one given direction only.
pub fn add_directed_springs<'a>(
    system: &mut BlockSystem,
    coupling: &Coupling,
    springs: impl Iterator<Item = (&'a Spring, &'a Point)>,
    dt: f64,
) {
    let term = |(spring, direction): (&Spring, &'a Point)| {
        (spring.stiffness, rows_of(coupling, spring), std::slice::from_ref(direction))
    };
    add_terms(system, coupling, springs.map(term), dt);
}

pub fn add_scalar_springs(system: &mut BlockSystem, coupling: &Coupling, springs: &[ScalarSpring], dt: f64) {
    let sum = [Point::repeat(1.0)];
    let term =
        |spring: &ScalarSpring| (spring.stiffness, rows_by_cell(coupling, spring.stencil.iter().copied()), &sum[..]);
    add_terms(system, coupling, springs.iter().map(term), dt);
}

/// Each of the `springs` is a stiffness, its rows, and the combinations of those two rows that it resists.
fn add_terms<'a>(
    system: &mut BlockSystem,
    coupling: &Coupling,
    springs: impl Iterator<Item = (f64, Vec<(usize, Rows)>, &'a [Point])>,
    dt: f64,
) {
    let mut terms: Vec<Vec<SpringRow>> = coupling.cells.iter().map(|_| Vec::with_capacity(12)).collect();
    for (stiffness, by_cell, directions) in springs {
        let weight = stiffness * dt;
        let Some(&(first, _)) = by_cell.first().filter(|_| weight > 1e-200) else { continue };
        let is_direct = by_cell.len() == 1 && terms[first].len() >= 2 * MOST_SPRINGS_IN_A_CELL;
        let fluid_scale: f64 = coupling.cells[first].sides.iter().map(|(_, side)| system.pivot_scale(side[0])).sum();
        let unknown = Unknown { is_multiplier: true, pivot_scale: 1.0 / weight + 0.01 / fluid_scale };
        for direction in directions {
            let multiplier = (!is_direct).then(|| system.add_unknown(unknown));
            for (cell, rows) in &by_cell {
                terms[*cell].push(SpringRow {
                    row: std::array::from_fn(|k| direction.x * rows[0][k] + direction.y * rows[1][k]),
                    weight,
                    multiplier: multiplier.map(|index| (index, *cell == first)),
                });
            }
        }
    }

    for (cell, terms) in coupling.cells.iter().zip(terms).filter(|(_, terms)| !terms.is_empty()) {
        let mut unknowns: Vec<u32> = cell.sides.iter().flat_map(|(_, unknowns)| *unknowns).collect();
        unknowns.retain(|&unknown| unknown != UNUSED);
        let mut matrix =
            BlockMatrix::zeros(unknowns.len() + terms.iter().filter(|term| term.multiplier.is_some()).count());
        for SpringRow { row, weight, multiplier } in terms {
            let mut entries = Vec::with_capacity(2 * PRESSURE);
            for (side, slots) in &cell.sides {
                entries
                    .extend(row.iter().zip(slots).filter(|(_, slot)| **slot != UNUSED).map(|(entry, _)| side * entry));
            }
            let Some((unknown, holds_diagonal)) = multiplier else {
                matrix.add_square(weight, &entries);
                continue;
            };
            let slot = unknowns.len();
            unknowns.push(unknown);
            for (k, &entry) in entries.iter().enumerate() {
                matrix.set(k, slot, entry);
            }
            if holds_diagonal {
                matrix.set(slot, slot, -1.0 / weight);
            }
        }
        let block = Block { cell: cell.cell, unknowns, matrix: Arc::new(matrix) };
        // Beside the cell of a fibre's tip, the two sides share nodes.
        let has_repeats = matches!(&cell.sides[..], [(_, a), (_, b)] if a.iter().zip(b).any(|(a, b)| a == b));
        system.add(if has_repeats { block.without_repeats() } else { block });
    }
}
