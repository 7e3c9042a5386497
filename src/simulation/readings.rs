//! What is read off a state's flow for pictures, plots and results.

use super::snapshot::Snapshot;
use crate::body::membrane::{Membrane, Traction};
use crate::body::obstacle::fill_solids;
use crate::body::{Body, BodyId, Probe};
use crate::fem::{self, Flow};
use crate::geometry::{OUTSIDE, Point, polygon};

impl Snapshot {
    /// The flow divided by the membranes where they now are, which is how it is drawn and exported.
    pub fn present_flow(&self) -> Flow {
        let mut flow = self.flow.carried_to(self.cut_by(self.polygons()), Some);
        fill_solids(&mut flow, &self.obstacles);
        flow
    }

    /// The velocity and pressure at each probe, on the side of each membrane that the probe is on now.
    pub fn probe_readings(&self) -> Vec<(Point, f64)> {
        let (cut, grid) = (&self.flow.cut, self.parameters.grid());
        let is_where_it_was = |probe: &Probe| {
            let part = &cut.parts[cut.locate(probe.at).0];
            let was_in = self.membranes.get(part.region.wrapping_sub(OUTSIDE + 1)).map(Body::id);
            let is_far =
                |vertices: &Vec<Point>| grid.distance_to_edges(polygon::edges(vertices), probe.at) > 2.0 * grid.h();
            cut.rules.ignores_membranes
                || was_in == self.body_at(probe.at).filter(|body| matches!(body, BodyId::Membrane(_)))
                    && self.polygons().iter().chain(&cut.polygons).chain(&cut.fibres).all(is_far)
        };
        // Cutting the grid again is costly, and changes nothing far from the membranes.
        let present = (!self.probes.iter().all(is_where_it_was)).then(|| self.present_flow());
        self.probes.iter().map(|probe| present.as_ref().unwrap_or(&self.flow).probe(probe.at)).collect()
    }

    /// The mean velocity inside each membrane.
    pub fn membrane_velocities(&self) -> Vec<Point> {
        let (flow, polygons) = (&self.flow, self.flow.cut.polygons.iter());
        if !flow.cut.rules.ignores_membranes {
            let insides = fem::velocity_integrals(flow).into_iter().skip(OUTSIDE + 1);
            return insides
                .zip(polygons)
                .map(|(integral, vertices)| integral / polygon::signed_area(vertices))
                .collect();
        }
        // With no region to integrate over, ∫ u = ∮ (x − c)(u·n) gives it from the outline, since ∇·u = 0.
        let from_outline = |vertices: &Vec<Point>| {
            let centre = polygon::centroid(vertices);
            let of_edge =
                |(a, b): (Point, Point)| (a.lerp(&b, 0.5) - centre) * flow.velocity(a.lerp(&b, 0.5)).perp(&(b - a));
            polygon::edges(vertices).map(of_edge).sum::<Point>() / polygon::signed_area(vertices)
        };
        polygons.map(from_outline).collect()
    }

    /// The area of fluid that passes along the box in unit time.
    pub fn flux(&self) -> f64 {
        fem::velocity_integrals(&self.flow).iter().map(|integral| integral.x).sum::<f64>()
            / self.parameters.grid().size().x
    }

    pub fn tractions(&self, membrane: usize) -> Vec<Traction> {
        self.membranes[membrane].tractions(&self.flow, membrane, self.parameters.fluid.mu)
    }

    /// The area drift of the membrane that has drifted most.
    pub fn worst_area_drift(&self) -> f64 {
        self.membranes.iter().map(Membrane::area_drift).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }
}
