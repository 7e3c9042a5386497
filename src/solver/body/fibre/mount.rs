//! What holds the end of a fibre, and how the end follows an obstacle that it stands on.

use nalgebra::Rotation2;
use serde::{Deserialize, Serialize};

use crate::geometry::{Footing, Grid, Point, polygon};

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
    /// For an end with this `footing`, which leaves its clamp in this `direction` if it has one.
    pub(super) fn new(footing: Option<Footing>, direction: Option<Point>, solids: &[Vec<Point>]) -> Self {
        let angle = match (footing, direction) {
            (Some(Footing::Obstacle { index, edge, .. }), Some(to)) => {
                polygon::turn(edge_of(&solids[index], edge).1, to)
            }
            _ => 0.0,
        };
        Self { footing, direction, angle }
    }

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
        let place = start + along * vector;
        let direction = Rotation2::new(self.angle) * vector.normalize();
        (Self { direction: self.direction.map(|_| direction), ..self }, place + grid.laps_toward(place, at))
    }
}
