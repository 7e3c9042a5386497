//! Where a state's shapes lie: cutting the grid with them, checking them, and finding what is under a point.

use super::Snapshot;
use crate::geometry::{Contact, CutGrid, Grid, Point, find_contact_in, laps_in_view, polygon};
use crate::input::SceneError;
use crate::scene::check_layout;

fn covers(grid: Grid, vertices: &[Point], at: Point) -> bool {
    laps_in_view(grid, vertices).into_iter().any(|shift| polygon::contains(vertices, at - shift))
}

impl Snapshot {
    pub fn obstacle_polygons(&self) -> Vec<Vec<Point>> {
        self.obstacles.iter().map(|obstacle| obstacle.vertices.clone()).collect()
    }

    /// The grid, cut by the obstacles and by membranes with these vertices.
    pub fn cut_by(&self, polygons: Vec<Vec<Point>>) -> CutGrid {
        CutGrid::with_obstacles(self.parameters.grid(), polygons, self.obstacle_polygons())
    }

    /// Where membranes with these vertices would meet each other, a wall or an obstacle.
    pub fn find_contact(&self, polygons: &[Vec<Point>]) -> Option<Contact> {
        find_contact_in(self.parameters.grid(), polygons, &self.flow.cut.obstacles)
    }

    pub fn check_layout(&self) -> Result<(), SceneError> {
        let probes: Vec<Point> = self.probes.iter().map(|probe| probe.at).collect();
        check_layout(&self.parameters, &self.polygons(), &self.obstacle_polygons(), &probes)
    }

    /// The velocity and pressure at each probe.
    pub fn probe_readings(&self) -> Vec<(Point, f64)> {
        self.probes.iter().map(|probe| self.flow.probe(probe.at)).collect()
    }

    /// How far a point is from the nearest membrane, obstacle or side of the box.
    pub fn clearance(&self, at: Point) -> f64 {
        let grid = self.parameters.grid();
        let membranes = self.membranes.iter().map(|membrane| &membrane.vertices);
        let outlines = membranes.chain(self.obstacles.iter().map(|obstacle| &obstacle.vertices));
        let distance = |edge: (Point, Point)| polygon::distance_to_edge(edge, at + grid.laps_toward(at, edge.0)).0;
        let to_side = at.min().min((grid.size() - at).min());
        outlines.flat_map(|vertices| polygon::edges(vertices)).map(distance).fold(to_side, f64::min)
    }

    /// The centre and the radius of about the largest disc of free fluid.
    pub fn largest_gap(&self) -> (Point, f64) {
        const SAMPLES: usize = 40;
        let size = self.parameters.grid().size();
        let mut best = (size / 2.0, 0.0);
        for (i, j) in (1..SAMPLES).flat_map(|i| (1..SAMPLES).map(move |j| (i, j))) {
            let at = Point::new(i as f64, j as f64).component_mul(&size) / SAMPLES as f64;
            let radius = self.clearance(at);
            if radius > best.1 && self.membrane_at(at).is_none() && self.obstacle_at(at).is_none() {
                best = (at, radius);
            }
        }
        best
    }

    /// The index of the membrane that encloses a point of the box.
    pub fn membrane_at(&self, at: Point) -> Option<usize> {
        self.membranes.iter().position(|membrane| covers(self.parameters.grid(), &membrane.vertices, at))
    }

    /// The id of the obstacle that covers a point of the box.
    pub fn obstacle_at(&self, at: Point) -> Option<u32> {
        self.obstacles.iter().find(|own| covers(self.parameters.grid(), &own.vertices, at)).map(|own| own.id)
    }

    /// The id of the nearest probe within `reach`.
    pub fn probe_near(&self, at: Point, reach: f64) -> Option<u32> {
        let distances = self.probes.iter().map(|probe| ((probe.at - at).norm(), probe.id));
        distances.filter(|(distance, _)| *distance <= reach).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, id)| id)
    }
}
