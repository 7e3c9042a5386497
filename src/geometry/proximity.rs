//! Finding the edges near a point, and the moment at which a moving point meets a moving edge.

use super::{Grid, Point};

/// Things with bounding boxes, filed under the cells that those cover.
#[derive(Debug)]
pub struct CellIndex {
    grid: Grid,
    /// Each cell with each thing in it, in order.
    entries: Vec<(u32, u32)>,
}

/// Visits each cell that a box covers, across a periodic seam too. What lies beyond a wall counts as beside it.
fn for_each_cell(grid: Grid, (low, high): (Point, Point), mut visit: impl FnMut(u32)) {
    let [first, last] = [low, high].map(|corner| grid.unwrapped_column(corner.x * grid.density) as i64);
    let [bottom, top] = [low, high].map(|corner| ((corner.y * grid.density) as usize).min(grid.rows - 1));
    for column in (first..=last).take(grid.columns) {
        for row in bottom..=top {
            visit(grid.cell(grid.wrapped_column(column), row) as u32);
        }
    }
}

impl CellIndex {
    pub fn new(grid: Grid, boxes: impl Iterator<Item = (Point, Point)>) -> Self {
        let mut entries = Vec::new();
        for (thing, bounds) in (0..).zip(boxes) {
            for_each_cell(grid, bounds, |cell| entries.push((cell, thing)));
        }
        entries.sort_unstable();
        Self { grid, entries }
    }

    /// The cells that the boxes cover, some of them more than once.
    pub fn cells(&self) -> impl Iterator<Item = usize> + '_ {
        self.entries.iter().map(|entry| entry.0 as usize)
    }

    /// Visits each thing that shares a cell with `bounds`, some of them more than once.
    pub fn for_each_near(&self, bounds: (Point, Point), mut visit: impl FnMut(usize)) {
        for_each_cell(self.grid, bounds, |cell| {
            let first = self.entries.partition_point(|entry| entry.0 < cell);
            for entry in self.entries[first..].iter().take_while(|entry| entry.0 == cell) {
                visit(entry.1 as usize);
            }
        });
    }
}

/// A point passing through an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Passage {
    /// From 0 to 1.
    pub time: f64,
    /// The fraction along the edge.
    pub along: f64,
    /// The edge's unit normal then, on the side that the point came from.
    pub normal: Point,
}

/// Both arguments are measured from the edge's first end, at times 0 and 1, and change linearly in between.
/// The point is on the edge's line at the roots of the quadratic edge(t) × point(t).
pub fn first_passage(edge: [Point; 2], point: [Point; 2]) -> Option<Passage> {
    let edge_change = edge[1] - edge[0];
    let point_change = point[1] - point[0];
    let a = edge_change.perp(&point_change);
    let b = edge[0].perp(&point_change) + edge_change.perp(&point[0]);
    let c = edge[0].perp(&point[0]);
    // This form loses no digits when a is small. A root that does not exist comes out infinite or not a number.
    let q = -0.5 * (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
    let roots = [c / q, q / a];
    let passage = |time: f64| {
        let edge = edge[0] + time * edge_change;
        let point = point[0] + time * point_change;
        let along = point.dot(&edge) / edge.norm_squared();
        let normal = Point::new(edge.y, -edge.x).normalize() * (2.0 * a * time + b).signum();
        (0.0..=1.0).contains(&along).then_some(Passage { time, along, normal })
    };
    roots.into_iter().filter(|time| *time > 0.0 && *time <= 1.0).find_map(passage)
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(super::tests::seeded(500))]

    #[test]
    fn a_point_aimed_at_a_moving_edge_is_caught(values in proptest::array::uniform6(-1.0..1.0f64), time in 0.05..0.95f64, along in 0.05..0.95f64) {
        let [start, end, velocity] = [0, 2, 4].map(|k| Point::new(values[k], values[k + 1]));
        let meeting = along * start.lerp(&end, time);
        let point = [meeting - time * velocity, meeting + (1.0 - time) * velocity];
        let found = first_passage([start, end], point).unwrap();
        assert!(found.time < time + 1e-6);
        let offset = |t: f64| point[0].lerp(&point[1], t) - found.along * start.lerp(&end, t);
        assert!(offset(found.time).norm() < 1e-6 && offset(0.0).dot(&found.normal) > 0.0);
    }
}
