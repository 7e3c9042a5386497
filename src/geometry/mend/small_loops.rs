//! Cutting out the small loops that a trace makes between two visits to a node.

use super::flaw::{Flaw, Repairs};
use super::nodes::Network;
use crate::geometry::{Point, polygon};

/// A loop that runs the same way as the whole may be a lobe. It is cut only if under this share of the budget.
const SMALLEST_LOBE: f64 = 0.25;

#[derive(Default)]
pub struct Pruned {
    pub path: Vec<usize>,
    pub repairs: Repairs,
    pub cut_area: f64,
    /// Of the nodes where a loop was too large to cut, the one whose loop runs backwards most.
    pub worst_junction: Option<Point>,
    pub has_large_backward_loop: bool,
}

/// A stretch of the path that ends where it starts. Its area is positive if it runs the same way as the whole.
#[derive(Clone, Copy)]
struct SmallLoop {
    start: usize,
    end: usize,
    node: usize,
    area: f64,
}

/// `budget` is the area that mending may change.
pub fn prune(network: &Network, budget: f64) -> Pruned {
    let mut pruned = Pruned { path: network.path.clone(), ..Pruned::default() };
    let mut kept = pruned.cut_along(network, budget, Flaw::SmallLoop);
    // The walk misses a small loop that contains the path's first node, so walk again from the middle of a large loop.
    if let Some(large) = kept.first() {
        let middle = (large.start + large.end) / 2 % pruned.path.len();
        pruned.path.rotate_left(middle);
        kept = pruned.cut_along(network, budget, Flaw::Overshoot);
    }

    let whole = polygon::signed_area(&network.points(&pruned.path)).abs();
    let lesser_side = |lobe: &SmallLoop| lobe.area.min(whole - lobe.area);
    if let Some(worst) = kept.iter().min_by(|a, b| lesser_side(a).total_cmp(&lesser_side(b))) {
        pruned.worst_junction = Some(network.nodes[worst.node]);
        pruned.has_large_backward_loop = lesser_side(worst) < -budget;
    }
    pruned
}

impl Pruned {
    /// Walks the path once, cuts the small loops, and returns the others. A cut loop with any area counts as `flaw`.
    fn cut_along(&mut self, network: &Network, budget: f64, flaw: Flaw) -> Vec<SmallLoop> {
        let points = network.points(&self.path);
        let direction = polygon::signed_area(&points).signum();
        let no_area = 1e-10 * polygon::size(&points).powi(2);
        let offset = |node: usize| network.nodes[node] - points[0];

        let mut path: Vec<usize> = Vec::new();
        // The area swept up to each place of the path. A loop's area is the difference between its ends.
        let mut swept: Vec<f64> = Vec::new();
        let mut last_visit = vec![usize::MAX; network.nodes.len()];
        let (mut cut, mut kept): (Vec<SmallLoop>, Vec<SmallLoop>) = (Vec::new(), Vec::new());
        // A loop that starts before this place holds one that was kept.
        let mut first_free = 0;
        for &node in &self.path {
            let step = path.last().map_or(0.0, |&last| 0.5 * direction * offset(last).perp(&offset(node)));
            let swept_here = swept.last().unwrap_or(&0.0) + step;
            let start = last_visit[node];
            if path.get(start) == Some(&node) {
                let mut found = SmallLoop { start, end: path.len(), node, area: swept_here - swept[start] };
                let largest = if self.cut_area < budget / 2.0 { SMALLEST_LOBE * budget } else { 0.0 };
                if start >= first_free && (-budget - no_area..=largest + no_area).contains(&found.area) {
                    self.cut_area += found.area.abs();
                    // A long spur is cut an edge at a time, but is one flaw.
                    while let Some(inner) = cut.pop_if(|inner| inner.start > start) {
                        found.area = found.area.abs() + inner.area.abs();
                    }
                    cut.push(found);
                    path.truncate(start + 1);
                    swept.truncate(start + 1);
                    continue;
                }
                first_free = first_free.max(start + 1);
                kept.push(found);
            }
            last_visit[node] = path.len();
            path.push(node);
            swept.push(swept_here);
        }

        for found in cut {
            let flaw = if found.area.abs() <= no_area { Flaw::Spur } else { flaw };
            self.repairs.push((flaw, network.nodes[found.node]));
        }
        // The last edge closes a loop too, if the first node came again on the way.
        if path.len() > 1 && path.first() == path.last() {
            path.pop();
        }
        self.path = path;
        kept
    }
}
