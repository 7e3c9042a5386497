//! Forward and backward substitution through the tree of factored fronts.

use std::sync::Arc;

use super::panel::Panel;

/// A substitution through fewer unknowns than this is not worth splitting between threads.
const SMALLEST_TASK: usize = 800;

/// A node, with the rows of its parent's front that its remaining unknowns take.
type Child = (Node, Vec<u32>);

pub struct Node {
    panel: Arc<Panel>,
    /// The unknowns eliminated here, in order.
    unknowns: Vec<u32>,
    /// D⁻¹L⁻¹b for those unknowns, with b the load that the system was factored with.
    forwarded: Vec<f64>,
    children: Vec<Child>,
    /// The number of unknowns eliminated here and below.
    total: usize,
}

impl Node {
    /// `rows` start with those that the children's unknowns took when the front was summed, before any pivoting.
    pub fn new(unknowns: Vec<u32>, panel: Arc<Panel>, children: Vec<Self>, mut rows: &[u32]) -> Self {
        let mut moved_to = vec![0; panel.order.len()];
        for (position, &row) in panel.order.iter().enumerate() {
            moved_to[row as usize] = position as u32;
        }
        let total = panel.pivots + children.iter().map(|child| child.total).sum::<usize>();
        let with_rows = |child: Self| {
            let child_rows = rows.split_off(..child.panel.size - child.panel.pivots).unwrap_or_default();
            (child, child_rows.iter().map(|&row| moved_to.get(row as usize).copied().unwrap_or(row)).collect())
        };
        Self { children: children.into_iter().map(with_rows).collect(), panel, unknowns, forwarded: Vec::new(), total }
    }

    /// This front's vector after its own part of the forward substitution, given its children's.
    fn forward_here(&self, load: &[f64], shares: &[Vec<f64>]) -> Vec<f64> {
        let mut x = vec![0.0; self.panel.size];
        for (x, &unknown) in x.iter_mut().zip(&self.unknowns) {
            *x = load[unknown as usize];
        }
        for ((child, rows), share) in self.children.iter().zip(shares) {
            for (&row, value) in rows.iter().zip(&share[child.panel.pivots..]) {
                x[row as usize] += value;
            }
        }
        self.panel.forward(&mut x);
        x
    }

    pub fn forward_and_keep(&mut self, load: &[f64], shares: &[Vec<f64>]) -> Vec<f64> {
        let x = self.forward_here(load, shares);
        self.forwarded = x[..self.panel.pivots].to_vec();
        x
    }

    /// Visits each child with its share of `below`, in parallel if there is enough to do.
    fn for_children<T: Send>(&self, below: &mut [f64], visit: impl Fn(&Child, &mut [f64]) -> T + Sync) -> Vec<T> {
        let [first, second] = &self.children[..] else { return Vec::new() };
        let (low, high) = below.split_at_mut(first.0.total);
        if self.total < SMALLEST_TASK {
            return vec![visit(first, low), visit(second, high)];
        }
        let (of_first, of_second) = rayon::join(|| visit(first, low), || visit(second, high));
        vec![of_first, of_second]
    }

    /// Writes D⁻¹L⁻¹b for the subtree into `ordered`, and returns this front's vector.
    fn forward(&self, load: &[f64], ordered: &mut [f64]) -> Vec<f64> {
        let (below, at_pivots) = ordered.split_at_mut(self.total - self.panel.pivots);
        let shares = self.for_children(below, |(child, _), ordered| child.forward(load, ordered));
        let x = self.forward_here(load, &shares);
        at_pivots.copy_from_slice(&x[..self.panel.pivots]);
        x
    }

    /// Turns `ordered` into the solution, given the parent's values at the `rows` that this front passed up.
    fn backward(&self, parent: &[f64], rows: &[u32], ordered: &mut [f64]) {
        let (below, at_pivots) = ordered.split_at_mut(self.total - self.panel.pivots);
        let mut x: Vec<f64> = at_pivots.iter().copied().chain(rows.iter().map(|&row| parent[row as usize])).collect();
        self.panel.backward(&mut x);
        at_pivots.copy_from_slice(&x[..self.panel.pivots]);
        self.for_children(below, |(child, rows), ordered| child.backward(&x, rows, ordered));
    }

    fn list(&self, order: &mut Vec<u32>, forwarded: &mut Vec<f64>) {
        for (child, _) in self.children.iter() {
            child.list(order, forwarded);
        }
        order.extend_from_slice(&self.unknowns);
        forwarded.extend_from_slice(&self.forwarded);
    }
}

pub struct Factorisation {
    root: Node,
    size: usize,
    /// The unknowns as eliminated, and the forwarded load in that order.
    order: Vec<u32>,
    forwarded: Vec<f64>,
}

impl Factorisation {
    pub(super) fn new(root: Node, size: usize) -> Self {
        let mut order = Vec::with_capacity(size);
        let mut forwarded = Vec::with_capacity(size);
        root.list(&mut order, &mut forwarded);
        Self { root, size, order, forwarded }
    }

    fn finish(&self, mut ordered: Vec<f64>) -> Vec<f64> {
        // The unknowns that the root could not eliminate all read a zero, from a parent of one entry.
        let null_modes = self.root.panel.size - self.root.panel.pivots;
        self.root.backward(&[0.0], &vec![0; null_modes], &mut ordered);
        let mut values = vec![0.0; self.size];
        for (&unknown, value) in self.order.iter().zip(ordered) {
            values[unknown as usize] = value;
        }
        values
    }

    /// For the load that the system was factored with; no refinement.
    pub(super) fn first_solution(&self) -> Vec<f64> {
        self.finish(self.forwarded.clone())
    }

    /// For any other load; no refinement.
    pub fn solve(&self, load: &[f64]) -> Vec<f64> {
        let mut ordered = vec![0.0; self.root.total];
        self.root.forward(load, &mut ordered);
        self.finish(ordered)
    }
}
