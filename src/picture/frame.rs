//! A snapshot with what drawing it takes.

use std::sync::Arc;

use super::Tracers;
use crate::fem::Flow;
use crate::geometry::Point;
use crate::simulation::Snapshot;

pub struct Frame {
    pub state: Arc<Snapshot>,
    /// Cut by the membranes where they now are.
    pub flow: Flow,
    /// The mean pressure of each region.
    pub mean_pressures: Vec<f64>,
    /// The membranes, and the fibres, as Reset would start them.
    pub start: Arc<[Vec<Vec<Point>>; 2]>,
    /// Tracers depend on earlier states, so a snapshot cannot give them. The code that follows the run fills them in.
    pub tracers: Option<Tracers>,
}

impl Frame {
    /// `earlier` saves working out the starting shapes again.
    pub fn new(state: Arc<Snapshot>, earlier: Option<&Self>) -> Self {
        let mean_pressures = state.flow.mean_pressures();
        let start = match earlier.filter(|earlier| Arc::ptr_eq(&earlier.state.start, &state.start)) {
            Some(earlier) => earlier.start.clone(),
            None => {
                let scene = state.start_scene();
                Arc::new([scene.starting_outlines(), scene.starting_paths()])
            }
        };
        Self { flow: state.present_flow(), mean_pressures, start, tracers: None, state }
    }

    /// Zero in a solid.
    pub fn mean_pressure(&self, region: usize) -> f64 {
        self.mean_pressures.get(region).copied().unwrap_or(0.0)
    }
}
