//! One try at a step, or at a part of it.

use crate::scene::Order;
use crate::solver::contact::Cushion;

/// All that one solve is told, beside the state that it starts from.
#[derive(Clone, Debug)]
pub struct Attempt {
    /// The time that it reaches.
    pub time: f64,
    pub dt: f64,
    pub order: Order,
    /// The order whose ghost penalty it has. That of first order is the heavier.
    pub penalties: Order,
    /// It cannot raise the energy: a fibre's κ is wholly implicit, and a traced û is scaled down if it has gained any.
    pub is_cautious: bool,
    /// Springs that hold open the gaps that an earlier attempt closed.
    pub cushions: Vec<Cushion>,
}

#[cfg(test)]
impl Attempt {
    /// A first-order attempt with the run's own penalties.
    pub fn plain(state: &crate::solver::state::Snapshot, dt: f64) -> Self {
        let penalties = state.parameters.solver.order_in_use();
        Self { time: state.time + dt, dt, order: Order::First, penalties, is_cautious: true, cushions: Vec::new() }
    }
}
