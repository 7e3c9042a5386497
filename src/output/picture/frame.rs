//! A snapshot with what drawing it takes.

use std::sync::Arc;

use super::Tracers;
use crate::base::input::Form;
use crate::geometry::{OUTSIDE, Point, polygon};
use crate::solver::fem::Flow;
use crate::solver::state::Snapshot;

pub struct Frame {
    pub state: Arc<Snapshot>,
    /// Cut by the membranes where they now are.
    pub flow: Flow,
    /// The mean pressure of each region, without the driving pressure.
    pub mean_pressures: Vec<f64>,
    /// The centroid of each region, where the driving pressure has its mean. Empty if there is no such pressure.
    pub centroids: Vec<Point>,
    /// The membranes, and the fibres, as Reset would start them.
    pub start: Arc<[Vec<Vec<Point>>; 2]>,
    /// Tracers depend on earlier states, so a snapshot cannot give them. The code that follows the run fills them in.
    pub tracers: Option<Tracers>,
}

/// Of the fluid outside, as the box shows it, and then of each membrane.
fn centroids(flow: &Flow) -> Vec<Point> {
    let mut moment = Point::zeros();
    let mut area = 0.0;
    for part in flow.cut.parts.iter().filter(|part| part.region == OUTSIDE) {
        moment += part.area_fraction() * flow.cut.grid.world_from_local(part.cell, part.centre());
        area += part.area_fraction();
    }
    let of_membranes = flow.cut.polygons.iter().map(|vertices| polygon::centroid(vertices));
    std::iter::once(moment / area).chain(of_membranes).collect()
}

impl Frame {
    /// `earlier` saves working out the starting shapes again.
    pub fn new(state: Arc<Snapshot>, earlier: Option<&Self>) -> Self {
        let mean_pressures = state.flow.mean_pressures();
        let centroids = if state.flow.driving_gradient == 0.0 { Vec::new() } else { centroids(&state.flow) };
        let start = match earlier.filter(|earlier| Arc::ptr_eq(&earlier.state.start, &state.start)) {
            Some(earlier) => earlier.start.clone(),
            None => {
                let layout = state.start_as_given().starting_layout();
                Arc::new([layout.shapes(Form::ClosedChain), layout.shapes(Form::OpenChain)])
            }
        };
        Self { flow: state.present_flow(), mean_pressures, centroids, start, tracers: None, state }
    }

    /// The mean pressure of the region that has the point `at`, or zero in a solid. A membrane across the seam shows at
    /// both ends of the box, and has another mean at each.
    pub fn mean_pressure(&self, region: usize, at: Point) -> f64 {
        let periodic = self.mean_pressures.get(region).copied().unwrap_or(0.0);
        let Some(&centroid) = self.centroids.get(region) else { return periodic };
        let laps = if region == OUTSIDE { Point::zeros() } else { self.flow.cut.grid.laps_toward(centroid, at) };
        periodic + self.flow.driving_pressure(centroid + laps)
    }
}
