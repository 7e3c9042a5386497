//! Nitsche's terms, the same on membranes and walls:
//!
//! ```text
//! −(T(u, p), ⟦v⟧) − (⟦u⟧, T(v, q)) + (P⟦u⟧, ⟦v⟧),    T(u, p) = {(μ ε(u) − p) n},   P = γ₁μ/h + γ₂(h/Δt) n nᵀ.
//! ```
//!
//! A wall has one side only, so its jump is the value and its average the stress itself.

use crate::geometry::{Point, add_multiple, vectorised};
use crate::solver::fem::coefficients::Penalty;
use crate::solver::fem::element::{self, NODES, PRESSURE, UNKNOWNS};
use crate::solver::linear::BlockMatrix;

/// ⟦v⟧ is the first side's v less the second's.
const JUMP_SIGNS: [f64; 2] = [1.0, -1.0];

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

/// For the x and the y component of what a boundary holds: that of P u, and that of the traction 2 ε(u) n − p n, for each
/// basis function of a cell. Its sides differ from this only by factors.
type Terms = [[[f64; UNKNOWNS]; 2]; 2];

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

    #[inline(always)]
    fn terms_at(&self, point: BoundaryPoint) -> Terms {
        let values = element::velocity_basis(point.local);
        let slopes = element::velocity_basis_gradients(point.local);
        let n = point.normal;
        let mut terms = Terms::default();
        for (component, [penalties, tractions]) in terms.iter_mut().enumerate() {
            let held = self.held_part(Point::ith(component, 1.0), n);
            let pull = self.penalty.apply(held, n);
            for axis in 0..2 {
                for node in 0..NODES {
                    penalties[axis * NODES + node] = values[node] * pull[axis];
                    // 2 ε(φe) n = (∇φ·n) e + (e·n) ∇φ
                    tractions[axis * NODES + node] =
                        slopes[node].dot(&n) * held[axis] + n[axis] * slopes[node].dot(&held);
                }
            }
            for (mode, value) in element::pressure_basis(point.local).into_iter().enumerate() {
                tractions[PRESSURE + mode] = -value * n.dot(&held);
            }
        }
        terms
    }

    /// One component of `share` P⟦u⟧ − T(u, p), for each basis function of one `side`.
    fn on_side(&self, side: usize, share: f64, [penalties, tractions]: &[[f64; UNKNOWNS]; 2]) -> [f64; UNKNOWNS] {
        let Side { mu, weight } = self.sides[side];
        let viscous = 0.5 * weight * mu / self.h;
        std::array::from_fn(|k| {
            share * JUMP_SIGNS[side] * penalties[k] - if k < PRESSURE { viscous } else { weight } * tractions[k]
        })
    }

    /// The form is H + Hᵀ, with H = ∫ ⟦v⟧·(½P⟦u⟧ − T(u, p)).
    pub fn matrix(&self, points: impl Iterator<Item = BoundaryPoint>) -> BlockMatrix {
        // The integral of the terms against each node's basis function.
        let mut integrals = [Terms::default(); NODES];
        for point in points {
            vectorised(
                #[inline(always)]
                || {
                    let terms = self.terms_at(point);
                    for (integral, value) in integrals.iter_mut().zip(element::velocity_basis(point.local)) {
                        let sums = integral.as_flattened_mut().as_flattened_mut();
                        add_multiple(sums, point.weight * value, terms.as_flattened().as_flattened());
                    }
                },
            );
        }
        let mut matrix = BlockMatrix::zeros(SIDES * UNKNOWNS);
        for (node, integral) in integrals.iter().enumerate() {
            for (component, terms) in integral.iter().enumerate() {
                let of_sides: [_; SIDES] = std::array::from_fn(|side| self.on_side(side, 0.5, terms));
                for (side, sign) in JUMP_SIGNS[..SIDES].iter().enumerate() {
                    let column = matrix.column_mut(side * UNKNOWNS + component * NODES + node);
                    add_multiple(column, *sign, of_sides.as_flattened());
                }
            }
        }
        matrix.add_transpose();
        matrix
    }

    /// What a prescribed jump g adds to the right-hand side at one point: (g, P⟦v⟧ − T(v, q)).
    pub fn load(&self, point: BoundaryPoint, jump: Point) -> [[f64; UNKNOWNS]; SIDES] {
        let mut loads = [[0.0; UNKNOWNS]; SIDES];
        for (component, terms) in self.terms_at(point).iter().enumerate() {
            for (side, load) in loads.iter_mut().enumerate() {
                add_multiple(load, point.weight * jump[component], &self.on_side(side, 1.0, terms));
            }
        }
        loads
    }
}
