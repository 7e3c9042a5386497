//! Where the pointer is in the box, and what is within its reach.

use crate::geometry::{Point, find_contact_of_obstacle, polygon};
use crate::solver::body::{Body, BodyId, Elastic};
use crate::solver::state::Snapshot;
use crate::window::app::base::new_bodies::clearance;

/// A thing can be grabbed from this many points away.
const GRAB_DISTANCE: f64 = 16.0;
const WALL_MARGIN: f64 = 0.005;

pub struct Pointer<'a> {
    /// In the box, and never quite at a wall.
    pub at: Point,
    /// Perhaps beyond a wall, as an obstacle may be.
    pub freely_at: Point,
    pub world_per_point: f64,
    pub state: &'a Snapshot,
}

impl<'a> Pointer<'a> {
    pub fn new(freely_at: Point, world_per_point: f64, state: &'a Snapshot) -> Self {
        let size = state.parameters.grid().size();
        let margin = Point::repeat(WALL_MARGIN * size.min());
        Self { at: freely_at.inf(&(size - margin)).sup(&margin), freely_at, world_per_point, state }
    }

    pub fn reach(&self) -> f64 {
        GRAB_DISTANCE * self.world_per_point
    }

    /// The membrane or fibre within reach, and the vertex to hold it by.
    pub fn nearby_vertex(&self) -> Option<(&'a dyn Elastic, usize)> {
        let grid = self.state.parameters.grid();
        let mut nearest = (self.reach(), None);
        for body in self.state.bodies.elastic() {
            for (j, edge) in body.edges().enumerate() {
                let (distance, t) = polygon::distance_to_edge(edge, self.at + grid.laps_toward(self.at, edge.0));
                if distance < nearest.0 {
                    nearest = (distance, Some((body, (j + usize::from(t > 0.5)) % body.points().len())));
                }
            }
        }
        nearest.1
    }

    /// The fibre that has an end within reach, and which end that is: 0 for its start.
    pub fn nearby_end(&self) -> Option<(BodyId, usize)> {
        let grid = self.state.parameters.grid();
        let ends = self.state.bodies.fibres().into_iter().flat_map(|fibre| [0, 1].map(|end| (fibre, end))).map(
            |(fibre, end)| {
                let at = fibre.vertices[end * fibre.spans.len()];
                ((at + grid.laps_toward(at, self.at) - self.at).norm(), (fibre.id(), end))
            },
        );
        ends.filter(|(distance, _)| *distance <= self.reach()).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, end)| end)
    }

    /// A probe within reach, or else the body that it is in, or else a membrane or a fibre within reach.
    pub fn item(&self) -> Option<BodyId> {
        let distances = self.state.bodies.probes().into_iter().map(|probe| ((probe.at - self.at).norm(), probe.id()));
        let probe = distances.filter(|(distance, _)| *distance <= self.reach()).min_by(|a, b| a.0.total_cmp(&b.0));
        (probe.map(|(_, id)| id))
            .or_else(|| self.state.body_at(self.at))
            .or_else(|| self.nearby_vertex().map(|(body, _)| body.id()))
    }

    /// The centroid of an obstacle that can be dragged through the fluid, as one that is set into a wall or another cannot.
    pub fn centroid_of_loose(&self, obstacle: BodyId) -> Option<Point> {
        let (index, grid) = (self.state.bodies.solid_index(obstacle)?, self.state.parameters.grid());
        let centroid = self.state.bodies.find(obstacle)?.centroid();
        let is_loose = find_contact_of_obstacle(grid, &self.state.bodies.solid_shapes(), index).is_none();
        is_loose.then(|| centroid + grid.laps_toward(centroid, self.at))
    }

    /// The radius of a circle that fits here.
    pub fn free_radius(&self) -> f64 {
        let unit = self.state.parameters.grid().size().min();
        (0.75 * clearance(self.state, self.at)).clamp(0.015 * unit, 0.1 * unit)
    }
}
