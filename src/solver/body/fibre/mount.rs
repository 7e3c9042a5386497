//! What holds the end of a fibre, and how the end follows an obstacle that it stands on.

use nalgebra::Rotation2;
use serde::{Deserialize, Serialize};

use super::Fibre;
use crate::geometry::{Footing, Grid, Point, polygon, polyline, seat_ends};
use crate::scene::Hold;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Mount {
    /// `None` if the end is free, or is held in the open fluid.
    pub footing: Option<Footing>,
    /// For a clamped end, the unit vector along which the fibre leaves the clamp.
    pub direction: Option<Point>,
    /// On an obstacle, the angle from its edge to that direction.
    angle: f64,
}

/// The start of one edge of a polygon, and the vector along it.
fn edge_of(vertices: &[Point], edge: usize) -> (Point, Point) {
    (vertices[edge], vertices[(edge + 1) % vertices.len()] - vertices[edge])
}

impl Mount {
    /// The index of the obstacle that it stands on.
    pub fn obstacle(self) -> Option<usize> {
        if let Some(Footing::Obstacle { index, .. }) = self.footing { Some(index) } else { None }
    }

    pub(super) fn fits(self, obstacles: &[Vec<Point>]) -> bool {
        let Some(Footing::Obstacle { index, edge, .. }) = self.footing else { return true };
        obstacles.get(index).is_some_and(|vertices| edge < vertices.len())
    }

    /// The mount, and the place of an end that is now `at` some point, once its obstacle has these `vertices`.
    pub(super) fn carried(self, grid: Grid, vertices: &[Point], at: Point) -> (Self, Point) {
        let Some(Footing::Obstacle { edge, along, .. }) = self.footing else { return (self, at) };
        let (start, vector) = edge_of(vertices, edge);
        let (place, direction) = (start + along * vector, Rotation2::new(self.angle) * vector.normalize());
        (Self { direction: self.direction.map(|_| direction), ..self }, place + grid.laps_toward(place, at))
    }
}

impl Fibre {
    /// Finds out anew what its ends stand on. A clamp that is new holds the direction that the fibre now has.
    pub fn remount(&mut self, grid: Grid, obstacles: &[Vec<Point>]) {
        let footings = seat_ends(grid, obstacles, &mut self.vertices, self.material.are_held());
        for (end, (mount, footing)) in self.mounts.iter_mut().zip(footings).enumerate() {
            let [tip, neighbour] = polyline::end_and_neighbour(self.vertices.len(), end).map(|j| self.vertices[j]);
            let is_clamped = self.material.holds()[end] == Hold::Clamped;
            let direction = is_clamped.then(|| mount.direction.unwrap_or((neighbour - tip).normalize()));
            let angle = match (footing, direction) {
                (Some(Footing::Obstacle { index, edge, .. }), Some(to)) => {
                    polygon::turn(edge_of(&obstacles[index], edge).1, to)
                }
                _ => 0.0,
            };
            *mount = Mount { footing, direction, angle };
        }
    }

    /// Puts each end that stands on an obstacle where that obstacle is. `vertices_of` gives them, by its index.
    pub fn follow_obstacles<'a>(&mut self, grid: Grid, vertices_of: impl Fn(usize) -> &'a [Point]) {
        for (end, mount) in self.mounts.iter_mut().enumerate() {
            if let Some(index) = mount.obstacle() {
                let [tip, _] = polyline::end_and_neighbour(self.vertices.len(), end);
                (*mount, self.vertices[tip]) = mount.carried(grid, vertices_of(index), self.vertices[tip]);
            }
        }
    }
}
