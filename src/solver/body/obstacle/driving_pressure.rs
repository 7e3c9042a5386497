//! The force on obstacles of the pressure that drives a periodic channel.
//!
//! That pressure is G (x₀ − x). On a whole outline it gives Archimedes' force, G × the area, downstream. The level x₀
//! matters only where part of an outline is dry, since it lies in a wall or in another obstacle.

use super::Wrench;
use crate::geometry::{Point, polygon};
use crate::solver::fem::Flow;

/// The middle of an outline of the obstacles' union. `None` if it goes right round the box, and so has no middle.
fn middle_of(path: &[Point], width: f64) -> Option<Point> {
    if (path.last()?.x - path.first()?.x).abs() > 0.5 * width {
        return None;
    }
    let (low, high) = polygon::bounds(path);
    Some((low + high) / 2.0)
}

/// Adds ∫ G (x₀ − x) n dΓ over each obstacle's wetted edges, with n pointing into it, and the torque of that.
///
/// Obstacles that touch share the x₀ in the middle of their union. So their forces add up to that on the union, and do
/// not depend on where the seam is. On a solid that goes right round the box, x₀ is the middle of the box.
pub fn add_driving_pressure(flow: &Flow, wrenches: &mut [Wrench]) {
    if flow.driving_gradient == 0.0 {
        return;
    }
    let grid = flow.cut.grid;
    let solids = &flow.cut.solids;
    let middles: Vec<Option<Point>> = solids.paths.iter().map(|path| middle_of(path, grid.size().x)).collect();
    let centroids: Vec<Point> = solids.polygons.iter().map(|vertices| polygon::centroid(vertices)).collect();
    for wetted in &flow.cut.obstacle_boundaries {
        let centroid = centroids[wetted.obstacle];
        let wrench = &mut wrenches[wetted.obstacle];
        for piece in &wetted.pieces {
            let edge = &solids.edges[piece.edge];
            for (local, along_edge, weight) in piece.quadrature() {
                let in_the_box = grid.world_from_local(wetted.cell, local);
                let arm = in_the_box + grid.laps_toward(in_the_box, centroid) - centroid;
                let pressure = match middles[edge.path] {
                    Some(middle) => flow.driving_gradient * (middle - edge.ends[0].lerp(&edge.ends[1], along_edge)).x,
                    None => flow.driving_pressure(grid.wrapped(centroid) + arm),
                };
                let force = weight * pressure * piece.normal;
                wrench.force += force;
                wrench.torque += arm.perp(&force);
            }
        }
    }
}
