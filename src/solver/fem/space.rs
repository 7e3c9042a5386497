//! The unknowns: velocity is continuous between neighbouring parts, and pressure belongs to one part.

use std::sync::Arc;

use super::element::{NODE_STRIDE, NODES, PRESSURE, UNKNOWNS};
use super::{Coefficients, Flow, Polynomials};
use crate::geometry::{Axis, CutGrid, DisjointSets, Face, Part, Point};
use crate::solver::linear::Unknown;

/// What a solid part has in place of each unknown.
const NO_UNKNOWN: u32 = u32::MAX;

pub struct Space {
    pub cut: Arc<CutGrid>,
    /// By part, in the element's order.
    pub unknowns: Vec<[u32; UNKNOWNS]>,
    pub size: usize,
}

/// Groups the nodes of all parts, each as 9 × part + node, into those that share their unknowns.
///
/// A grid node has one copy for each group of neighbouring parts round it. In the paper it has one for each region.
fn node_copies(cut: &CutGrid) -> DisjointSets {
    let mut copies = DisjointSets::new(NODES * cut.parts.len());
    cut.for_each_face(|Face { axis, parts: [before, after] }| {
        let across = 2 * NODE_STRIDE[axis as usize];
        let along = NODE_STRIDE[1 - axis as usize];
        for node in [0, along, 2 * along] {
            copies.join(NODES * before + node + across, NODES * after + node);
        }
    });
    if cut.is_split {
        return copies;
    }
    // Cells that meet only at a corner share it too. A cell's upper corners are its nodes 6 and 8.
    for (index, part) in cut.parts.iter().enumerate().filter(|(_, part)| !part.is_solid()) {
        let above = cut.grid.after(part.cell, Axis::Y);
        let diagonals = [
            (6, 2, above.and_then(|cell| cut.grid.before(cell, Axis::X))),
            (8, 0, above.and_then(|cell| cut.grid.after(cell, Axis::X))),
        ];
        for (node, other_node, cell) in diagonals {
            for other in cell.into_iter().flat_map(|cell| cut.parts_of(cell, part.region)) {
                copies.join(NODES * index + node, NODES * other + other_node);
            }
        }
    }
    copies
}

impl Space {
    pub fn new(cut: CutGrid) -> Self {
        let mut copies = node_copies(&cut);
        let mut by_region: Vec<usize> = (0..cut.parts.len()).filter(|&part| !cut.parts[part].is_solid()).collect();
        by_region.sort_by_key(|&part| cut.parts[part].region);
        // For each copy of a node, its u unknown.
        let mut numbered = vec![NO_UNKNOWN; NODES * cut.parts.len()];
        let mut unknowns = vec![[NO_UNKNOWN; UNKNOWNS]; cut.parts.len()];
        let mut next = 0;
        for index in by_region {
            let of_part = &mut unknowns[index];
            for node in 0..NODES {
                let unknown = &mut numbered[copies.root(NODES * index + node)];
                if *unknown == NO_UNKNOWN {
                    *unknown = next;
                    next += 2;
                }
                of_part[node] = *unknown;
                of_part[NODES + node] = *unknown + 1;
            }
            of_part[PRESSURE..].copy_from_slice(&[next, next + 1, next + 2]);
            next += 3;
        }
        Self { cut: Arc::new(cut), unknowns, size: next as usize }
    }

    /// Each part that is not solid, with its unknowns.
    pub fn fluid_parts(&self) -> impl Iterator<Item = (&Part, &[u32; UNKNOWNS])> {
        self.cut.parts.iter().zip(&self.unknowns).filter(|(part, _)| !part.is_solid())
    }

    pub(super) fn describe_unknowns(&self, coefficients: &Coefficients) -> Vec<Unknown> {
        let mut described = vec![Unknown { is_multiplier: false, pivot_scale: 1.0 }; self.size];
        let cell_area = self.cut.grid.h().powi(2);
        for (part, unknowns) in self.fluid_parts() {
            let scale = coefficients.velocity_scale(part.region);
            let pressure = Unknown { is_multiplier: true, pivot_scale: cell_area / scale };
            for &unknown in unknowns[..PRESSURE].iter() {
                described[unknown as usize].pivot_scale = scale;
            }
            for &unknown in unknowns[PRESSURE..].iter() {
                described[unknown as usize] = pressure;
            }
        }
        described
    }

    /// Adds a part's entries, or the first of them, to a global vector. A solid part has none.
    pub fn scatter(&self, part: usize, local: &[f64], global: &mut [f64]) {
        if self.unknowns[part][0] != NO_UNKNOWN {
            for (&unknown, value) in self.unknowns[part].iter().zip(local) {
                global[unknown as usize] += value;
            }
        }
    }

    /// Adds (f, v) for a constant `force`, given each node's basis function at a point or integrated over the part.
    pub(super) fn scatter_force(&self, part: usize, force: Point, basis: [f64; NODES], load: &mut [f64]) {
        let local = [basis.map(|value| force.x * value), basis.map(|value| force.y * value)];
        self.scatter(part, local.as_flattened(), load);
    }

    /// Each part's entries of a global vector.
    pub(super) fn gathered(&self, values: &[f64]) -> Vec<Polynomials> {
        let gather = |unknowns: &[u32; UNKNOWNS]| match unknowns[0] {
            NO_UNKNOWN => Polynomials::default(),
            _ => Polynomials(unknowns.map(|unknown| values[unknown as usize])),
        };
        self.unknowns.iter().map(gather).collect()
    }

    /// The solution vector of a flow that has the parts of this space.
    pub fn values_of(&self, flow: &Flow) -> Vec<f64> {
        let mut values = vec![0.0; self.size];
        for (unknowns, fluid) in self.unknowns.iter().zip(&flow.parts) {
            if unknowns[0] != NO_UNKNOWN {
                for (&unknown, value) in unknowns.iter().zip(fluid.0) {
                    values[unknown as usize] = value;
                }
            }
        }
        values
    }

    /// The fields of a solution vector. An outlet sets the level of the pressure; in a compartment with
    /// none, its mean is made zero.
    pub fn flow(&self, values: &[f64]) -> Flow {
        let mut flow = Flow::new(self.cut.clone(), self.gathered(values));
        let has_outlet = self.cut.compartments_with_outlet();
        let floating: Vec<usize> = (0..flow.parts.len())
            .filter(|&part| !self.cut.parts[part].is_solid() && !has_outlet[self.cut.compartment_of(part)])
            .collect();
        let mut integrals = vec![0.0; has_outlet.len()];
        let mut areas = vec![0.0; has_outlet.len()];
        for &part in &floating {
            let compartment = self.cut.compartment_of(part);
            integrals[compartment] += flow.pressure_in_cell(part);
            areas[compartment] += self.cut.parts[part].area_fraction();
        }
        for part in floating {
            let compartment = self.cut.compartment_of(part);
            flow.parts[part].0[PRESSURE] -= integrals[compartment] / areas[compartment];
        }
        flow
    }
}
