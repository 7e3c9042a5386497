//! B, the map from the unknowns of a solve to the velocities of a body's vertices. Forces are spread by Bᵀ.

mod classical;
mod cut;

pub use classical::KERNEL_REACH;
pub(super) use cut::velocity_per_flux;

use nalgebra::Matrix2;

use crate::geometry::{Point, Pose, polygon};
use crate::solver::fem::Space;
use crate::solver::fem::element::{NODES, VELOCITIES};

/// A rigid body has three unknowns where a cell has eighteen: its velocity stands in the place of the first node's,
/// and its angular velocity in that of the second node's x component. The other places are unused.
const RIGID_SLOTS: [usize; 3] = [0, NODES, 1];
pub(super) const UNUSED: u32 = u32::MAX;

/// The velocity and the angular velocity of a free obstacle, and the cell that their blocks go in.
#[derive(Clone, Copy)]
pub struct RigidUnknowns {
    pub cell: usize,
    pub unknowns: [u32; 3],
}

/// What one cell contributes to one vertex: Σₐ weights[a] ⟨u⟩ₐ over the cell's nodes.
pub(super) struct Share {
    /// An index into [`Coupling::cells`].
    pub coupled_cell: usize,
    pub weights: [Matrix2<f64>; NODES],
}

/// A cell whose velocity moves the body.
#[derive(Clone)]
pub(super) struct CoupledCell {
    pub cell: usize,
    /// For each side, its weight in ⟨u⟩ and its velocity unknowns. A cell that is not cut has one side.
    pub sides: Vec<(f64, [u32; VELOCITIES])>,
}

impl CoupledCell {
    /// Each of the `parts` comes with its weight.
    pub fn new(space: &Space, parts: &[(f64, usize)]) -> Self {
        let side = |&(weight, part): &(f64, usize)| (weight, std::array::from_fn(|k| space.unknowns[part][k]));
        Self { cell: space.cut.parts[parts[0].1].cell, sides: parts.iter().map(side).collect() }
    }

    /// ⟨u⟩ at one node. A slot that is [`UNUSED`] counts as zero.
    fn mean_velocity(&self, node: usize, values: &[f64]) -> Point {
        let value = |unknown: u32| values.get(unknown as usize).unwrap_or(&0.0);
        let mean = |slot: usize| self.sides.iter().map(|(weight, unknowns)| weight * value(unknowns[slot])).sum();
        Point::new(mean(node), mean(NODES + node))
    }
}

/// B, stored by vertex: a vertex's velocity is the sum of its shares.
pub struct Coupling {
    pub(super) cells: Vec<CoupledCell>,
    /// By vertex.
    pub(super) shares: Vec<Vec<Share>>,
}

impl Coupling {
    /// For a body that the unknowns do not move.
    pub fn none(vertex_count: usize) -> Self {
        Self { cells: Vec::new(), shares: (0..vertex_count).map(|_| Vec::new()).collect() }
    }

    /// For a rigid body with these `vertices`.
    pub(super) fn rigid(unknowns: RigidUnknowns, vertices: &[Point]) -> Self {
        let mut coupling = Self::none(vertices.len());
        let centre = polygon::centroid(vertices);
        let terms = (0..).zip(vertices).map(|(j, vertex)| (j, Matrix2::identity(), polygon::left_of(vertex - centre)));
        coupling.add_rigid(unknowns, terms);
        coupling
    }

    /// Each of the `terms` adds to the velocity of one vertex: a matrix times a rigid body's velocity, and a vector times
    /// its angular velocity.
    pub(super) fn add_rigid(
        &mut self,
        rigid: RigidUnknowns,
        terms: impl IntoIterator<Item = (usize, Matrix2<f64>, Point)>,
    ) {
        let mut unknowns = [UNUSED; VELOCITIES];
        for (slot, unknown) in RIGID_SLOTS.into_iter().zip(rigid.unknowns) {
            unknowns[slot] = unknown;
        }
        for (vertex, per_velocity, per_turn) in terms {
            let mut weights = [Matrix2::zeros(); NODES];
            weights[0] = per_velocity;
            weights[1].set_column(0, &per_turn);
            self.shares[vertex].push(Share { coupled_cell: self.cells.len(), weights });
        }
        self.cells.push(CoupledCell { cell: rigid.cell, sides: vec![(1.0, unknowns)] });
    }

    /// Only for the B of a solid. `None` unless that is free.
    pub fn rigid_unknowns(&self) -> Option<RigidUnknowns> {
        let CoupledCell { cell, ref sides } = *self.cells.first()?;
        Some(RigidUnknowns { cell, unknowns: RIGID_SLOTS.map(|slot| sides[0].1[slot]) })
    }

    /// The velocity and the angular velocity, if this was made by [`Self::rigid`].
    pub(super) fn rigid_velocity(&self, values: &[f64]) -> Option<Pose> {
        Some(self.rigid_unknowns()?.unknowns.map(|unknown| values[unknown as usize]).into())
    }

    /// One map for several bodies, with their vertices numbered through.
    pub fn joined(couplings: &[Self]) -> Self {
        let mut all = Self::none(0);
        for coupling in couplings {
            let shifted =
                |share: &Share| Share { coupled_cell: all.cells.len() + share.coupled_cell, weights: share.weights };
            all.shares.extend(coupling.shares.iter().map(|shares| shares.iter().map(shifted).collect()));
            all.cells.extend_from_slice(&coupling.cells);
        }
        all
    }

    pub fn vertex_count(&self) -> usize {
        self.shares.len()
    }

    /// B x
    pub fn velocities(&self, values: &[f64]) -> Vec<Point> {
        let at_nodes = |cell: &CoupledCell| std::array::from_fn(|node| cell.mean_velocity(node, values));
        let in_cells: Vec<[Point; NODES]> = self.cells.iter().map(at_nodes).collect();
        let of_share = |share: &Share| -> Point {
            share.weights.iter().zip(&in_cells[share.coupled_cell]).map(|(weight, velocity)| weight * velocity).sum()
        };
        self.shares.iter().map(|shares| shares.iter().map(of_share).sum()).collect()
    }

    /// Adds Bᵀ F to `load`.
    pub fn spread(&self, forces: &[Point], load: &mut [f64]) {
        let mut in_cells = vec![[Point::zeros(); NODES]; self.cells.len()];
        for (shares, force) in self.shares.iter().zip(forces) {
            for share in shares {
                for (nodal, weights) in in_cells[share.coupled_cell].iter_mut().zip(&share.weights) {
                    *nodal += weights.tr_mul(force);
                }
            }
        }
        for (cell, at_nodes) in self.cells.iter().zip(in_cells) {
            for (side, unknowns) in &cell.sides {
                for (slot, &unknown) in unknowns.iter().enumerate() {
                    if unknown != UNUSED {
                        load[unknown as usize] += side * at_nodes[slot % NODES][slot / NODES];
                    }
                }
            }
        }
    }
}
