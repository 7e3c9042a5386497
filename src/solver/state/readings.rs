//! What is read off a state's flow for pictures, plots and results.

use super::snapshot::Snapshot;
use crate::base::input::Form;
use crate::geometry::{Ends, OUTSIDE, Point, polygon};
use crate::solver::body::fill_solids;
use crate::solver::body::membrane::{Membrane, Traction};
use crate::solver::fem::{self, Flow};

impl Snapshot {
    /// The flow divided by the membranes where they now are, which is how it is drawn and exported.
    pub fn present_flow(&self) -> Flow {
        let mut flow = self.flow.carried_to(self.present_cut(), Some);
        fill_solids(&mut flow, &self.bodies.solids());
        flow
    }

    /// Whether a body may have passed over this point since the flow was solved.
    fn may_have_been_passed(&self, at: Point) -> bool {
        let cut = &self.flow.cut;
        let grid = self.parameters.grid();
        let is_near = |vertices: &Vec<Point>| grid.distance_to_edges(polygon::edges(vertices), at) <= 2.0 * grid.h();
        let part = &cut.parts[cut.locate(at).0];
        let is_in = self.body_at(at);
        if self.has_moving_obstacles() {
            let is_covered = is_in.is_some_and(|body| body.form() == Form::Solid);
            if is_covered != part.is_solid() || cut.solids.polygons.iter().any(is_near) {
                return true;
            }
        }
        if cut.rules.ignores_membranes {
            return false;
        }
        let was_in =
            if part.region == OUTSIDE || part.is_solid() { None } else { Some(self.bodies[part.region - 1].id()) };
        was_in != is_in.filter(|body| body.form() == Form::ClosedChain)
            || self.polygons().iter().chain(&cut.polygons).chain(&cut.fibres).any(is_near)
    }

    /// The velocity and pressure at each probe, on the side of each body that the probe is on now. One that an obstacle
    /// covers has the pressure NaN.
    pub fn probe_readings(&self) -> Vec<(Point, f64)> {
        let probes = self.bodies.probes();
        let read = |flow: &Flow| probes.iter().map(|probe| flow.probe(probe.at)).collect();
        // Cutting the grid again is costly, and changes nothing far from the bodies.
        if probes.iter().any(|probe| self.may_have_been_passed(probe.at)) {
            read(&self.present_flow())
        } else {
            read(&self.flow)
        }
    }

    /// The mean velocity inside each membrane.
    pub fn membrane_velocities(&self) -> Vec<Point> {
        let flow = &self.flow;
        let polygons = flow.cut.polygons.iter();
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

    /// The area of fluid that passes along the box in unit time. `None` between closed ends.
    pub fn flux(&self) -> Option<f64> {
        if self.parameters.domain.ends == Ends::Walls {
            return None;
        }
        let along: f64 = fem::velocity_integrals(&self.flow).iter().map(|integral| integral.x).sum();
        Some(along / self.parameters.grid().size().x)
    }

    pub fn tractions(&self, membrane: usize) -> Vec<Traction> {
        self.bodies.membranes()[membrane].tractions(&self.flow, membrane, self.parameters.fluid.mu)
    }

    /// The area drift of the membrane that has drifted most.
    pub fn worst_area_drift(&self) -> f64 {
        self.bodies
            .membranes()
            .into_iter()
            .map(Membrane::area_drift)
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(0.0)
    }
}
