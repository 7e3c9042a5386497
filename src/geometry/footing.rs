//! Where the end of a fibre sits on a wall or an obstacle.

use serde::{Deserialize, Serialize};

use super::{Ends, Grid, Point, laps_in_view, polygon, polyline};

/// A held end that is within this share of the box's height of a surface is put on it.
pub const SEATING_REACH: f64 = 0.005;
/// A free end that lies on a surface is lifted off it, by this share of its edge.
const LIFT: f64 = 0.1;
/// For finding where it leaves a solid, a path is looked at in so many places.
const SAMPLES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Footing {
    Wall,
    /// At a share `along` one edge of the obstacle with this index.
    Obstacle {
        index: usize,
        edge: usize,
        along: f64,
    },
}

/// The point of each wall that is nearest to a point, with the axis of that wall's normal.
pub(super) fn feet_on_walls(grid: Grid, at: Point) -> impl Iterator<Item = (usize, Point)> {
    let levels = move |axis: usize| [0.0, grid.size()[axis]].map(|level| (axis, level));
    (usize::from(grid.ends != Ends::Walls)..2).flat_map(levels).map(move |(axis, level)| {
        let mut foot = at;
        foot[axis] = level;
        (axis, foot)
    })
}

/// The nearest point of a wall or an obstacle, if one is within `reach`.
pub fn nearest_footing(grid: Grid, obstacles: &[Vec<Point>], at: Point, reach: f64) -> Option<(Footing, Point)> {
    let mut feet: Vec<(Footing, Point)> = feet_on_walls(grid, at).map(|(_, foot)| (Footing::Wall, foot)).collect();
    for (index, vertices) in obstacles.iter().enumerate() {
        for shift in laps_in_view(grid, vertices).into_iter().map(|shift| shift + at - grid.wrapped(at)) {
            for (edge, (start, end)) in polygon::edges(vertices).enumerate() {
                let (distance, along) = polygon::distance_to_edge((start, end), at - shift);
                if distance <= reach {
                    feet.push((Footing::Obstacle { index, edge, along }, start + along * (end - start) + shift));
                }
            }
        }
    }
    let distance = |(_, foot): &(Footing, Point)| (foot - at).norm();
    feet.into_iter().filter(|foot| distance(foot) <= reach).min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

fn is_in_a_solid(grid: Grid, obstacles: &[Vec<Point>], at: Point) -> bool {
    let is_beyond = |axis: usize| !(0.0..=grid.size()[axis]).contains(&at[axis]);
    let covers = |vertices: &Vec<Point>| {
        laps_in_view(grid, vertices).into_iter().any(|shift| polygon::contains(vertices, grid.wrapped(at) - shift))
    };
    is_beyond(1) || (grid.ends == Ends::Walls && is_beyond(0)) || obstacles.iter().any(covers)
}

/// The path from where it first comes out of a solid, if it starts in one.
fn from_the_surface(grid: Grid, obstacles: &[Vec<Point>], path: &[Point]) -> Option<Vec<Point>> {
    let at = |place: f64| {
        let edge = (place as usize).min(path.len() - 2);
        path[edge].lerp(&path[edge + 1], place - edge as f64)
    };
    let step = (path.len() - 1) as f64 / SAMPLES as f64;
    let first_out = (0..=SAMPLES).find(|&k| !is_in_a_solid(grid, obstacles, at(k as f64 * step)))?;
    let (mut inside, mut outside) = (first_out.checked_sub(1)? as f64 * step, first_out as f64 * step);
    for _ in 0..50 {
        let middle = 0.5 * (inside + outside);
        *(if is_in_a_solid(grid, obstacles, at(middle)) { &mut inside } else { &mut outside }) = middle;
    }
    let rest = path.get((outside + 1e-6) as usize + 1..).filter(|rest| !rest.is_empty())?;
    Some([&[at(outside)], rest].concat())
}

/// The path without whatever lies beyond a wall or within an obstacle, at each end that is held.
pub fn trimmed_to_the_fluid(grid: Grid, obstacles: &[Vec<Point>], path: &[Point], are_held: [bool; 2]) -> Vec<Point> {
    let mut path = path.to_vec();
    for is_held in are_held {
        let is_on_the_surface = nearest_footing(grid, obstacles, path[0], 1e-9 * grid.h()).is_some();
        if is_held && !is_on_the_surface {
            path = from_the_surface(grid, obstacles, &path).unwrap_or(path);
        }
        path.reverse();
    }
    path
}

/// Puts each held end on any surface that is within reach, and lifts each free one off. Returns what the ends sit on.
pub fn seat_ends(
    grid: Grid,
    obstacles: &[Vec<Point>],
    path: &mut Vec<Point>,
    are_held: [bool; 2],
) -> [Option<Footing>; 2] {
    [0, 1].map(|end| {
        let [tip, _] = polyline::end_and_neighbour(path.len(), end);
        let reach = if are_held[end] { SEATING_REACH * grid.size().y } else { 1e-4 * grid.h() };
        let (footing, foot) = nearest_footing(grid, obstacles, path[tip], reach)?;
        if !are_held[end] {
            *path = polyline::shortened(path, std::array::from_fn(|other| if other == end { LIFT } else { 0.0 }));
        } else if (foot - path[tip]).norm() > 1e-12 * grid.h() || footing == Footing::Wall {
            path[tip] = foot;
        }
        are_held[end].then_some(footing)
    })
}

/// A held end may touch a surface. This is the rest of the path, which may not.
pub fn without_held_ends(path: &[Point], are_held: [bool; 2]) -> Vec<Point> {
    polyline::shortened(path, are_held.map(|is_held| if is_held { 1e-3 } else { 0.0 }))
}
