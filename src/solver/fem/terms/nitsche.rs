//! Nitsche's terms, the same on membranes and walls:
//!
//! ```text
//! −(T(u, p), ⟦v⟧) − (⟦u⟧, T(v, q)) + (P⟦u⟧, ⟦v⟧),    T(u, p) = {(μ ε(u) − p) n},   P = γ₁μ/h + γ₂(h/Δt) n nᵀ.
//! ```
//!
//! A wall has one side only, so its jump is the value and its average the stress itself.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatRef, Par};

use crate::geometry::Point;
use crate::solver::fem::coefficients::Penalty;
use crate::solver::fem::element::{self, NODES, PRESSURE, UNKNOWNS};
use crate::solver::linear::BlockMatrix;

/// Room for both components at the quadrature points of a usual cell.
const USUAL_COLUMNS: usize = 40;

/// One side of a boundary. The first side is the one that the normal leaves.
#[derive(Clone, Copy)]
pub struct Side {
    pub mu: f64,
    /// Its weight in the average of the stress.
    pub weight: f64,
}

#[derive(Clone, Copy)]
pub struct BoundaryPoint {
    pub local: Point,
    pub normal: Point,
    /// The weight for ∫ dΓ.
    pub weight: f64,
}

pub struct Boundary<const SIDES: usize> {
    pub sides: [Side; SIDES],
    pub penalty: Penalty,
    pub h: f64,
    /// Only the normal part of the jump counts, so that the fluid may slide along the boundary.
    pub slips: bool,
}

/// A vector for each basis function of each side.
type PerUnknown<const SIDES: usize> = [[Point; UNKNOWNS]; SIDES];

impl Penalty {
    /// P⟦u⟧
    pub fn apply(self, jump: Point, normal: Point) -> Point {
        self.jump * jump + self.normal_jump * jump.dot(&normal) * normal
    }
}

impl<const SIDES: usize> Boundary<SIDES> {
    /// The part of a jump that the boundary resists.
    pub fn held_part(&self, jump: Point, normal: Point) -> Point {
        if self.slips { jump.dot(&normal) * normal } else { jump }
    }

    /// ⟦v⟧ and T(v, q).
    fn jumps_and_tractions(&self, point: BoundaryPoint) -> (PerUnknown<SIDES>, PerUnknown<SIDES>) {
        let values = element::velocity_basis(point.local);
        let slopes = element::velocity_basis_gradients(point.local);
        let mut jumps = [[Point::zeros(); UNKNOWNS]; SIDES];
        let mut tractions = [[Point::zeros(); UNKNOWNS]; SIDES];
        let n = point.normal;
        for (index, side) in self.sides.iter().enumerate() {
            let sign = if index == 0 { 1.0 } else { -1.0 };
            let viscous = 0.5 * side.weight * side.mu / self.h;
            for (axis, direction) in [Point::x(), Point::y()].into_iter().enumerate() {
                for node in 0..NODES {
                    jumps[index][axis * NODES + node] = sign * values[node] * self.held_part(direction, n);
                    // 2 ε(φe) n = (∇φ·n) e + (e·n) ∇φ
                    tractions[index][axis * NODES + node] =
                        viscous * (slopes[node].dot(&n) * direction + n[axis] * slopes[node]);
                }
            }
            for (mode, value) in element::pressure_basis(point.local).into_iter().enumerate() {
                tractions[index][PRESSURE + mode] = -side.weight * value * n;
            }
        }
        (jumps, tractions)
    }

    /// The form is H + Hᵀ with H = Σ w ⟦v⟧·(½P⟦u⟧ − T(u, p)), which makes it one matrix product. For each point and
    /// component, `left` has the column w ⟦v⟧ and `right` has the column ½P⟦u⟧ − T(u, p).
    pub fn matrix(&self, points: impl Iterator<Item = BoundaryPoint>) -> BlockMatrix {
        let size = SIDES * UNKNOWNS;
        let mut left = Vec::with_capacity(USUAL_COLUMNS * size);
        let mut right = Vec::with_capacity(USUAL_COLUMNS * size);
        for point in points {
            let (jumps, tractions) = self.jumps_and_tractions(point);
            let jumps = jumps.as_flattened();
            let tractions = tractions.as_flattened();
            for axis in 0..2 {
                let half_penalty = 0.5 * self.penalty.apply(Point::ith(axis, 1.0), point.normal);
                left.extend(jumps.iter().map(|jump| point.weight * jump[axis]));
                right.extend(
                    jumps.iter().zip(tractions).map(|(jump, traction)| half_penalty.dot(jump) - traction[axis]),
                );
            }
        }
        let left = MatRef::from_column_major_slice(&left, size, left.len() / size);
        let right = MatRef::from_column_major_slice(&right, size, right.len() / size);
        let mut matrix = BlockMatrix::zeros(size);
        matmul(matrix.as_faer_mut(), Accum::Replace, left, right.transpose(), 1.0, Par::Seq);
        matrix.add_transpose();
        matrix
    }

    /// What a prescribed jump g adds to the right-hand side at one point: (g, P⟦v⟧ − T(v, q)).
    pub fn load(&self, point: BoundaryPoint, jump: Point) -> [[f64; UNKNOWNS]; SIDES] {
        let (jumps, tractions) = self.jumps_and_tractions(point);
        let jump = self.held_part(jump, point.normal);
        let pull = self.penalty.apply(jump, point.normal);
        std::array::from_fn(|side| {
            std::array::from_fn(|k| point.weight * (pull.dot(&jumps[side][k]) - jump.dot(&tractions[side][k])))
        })
    }
}
