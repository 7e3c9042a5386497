//! The obstacles of a box as one solid: the boundary of their union, with the obstacle that each edge belongs to.

use std::sync::OnceLock;

use crate::geometry::footing::feet_on_walls;
use crate::geometry::union::{grown, united};
use crate::geometry::{CellIndex, Grid, Point, find_overlap, first_passage, laps_in_view, polygon};

/// An obstacle's vertex this near a side of the box, in cell widths, stands on it.
const ON_THE_WALL: f64 = 1e-8;

/// An edge of the union, with the solid on its left.
#[derive(Clone, Copy, Debug)]
pub struct SolidEdge {
    pub ends: [Point; 2],
    pub obstacle: usize,
    /// Its place in [`Solids::paths`].
    pub path: usize,
    /// The start of the edge before it.
    previous: Point,
}

/// The narrowest line across a gap, from a corner of the solid to another of its edges or to a wall.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub ends: [Point; 2],
    /// The obstacles on its two sides. `None` is a wall.
    pub between: (usize, Option<usize>),
}

#[derive(Debug)]
pub struct Solids {
    pub grid: Grid,
    /// Each obstacle as it was given. They may overlap, and cross the sides of the box.
    pub polygons: Vec<Vec<Point>>,
    /// The union's outlines. Each ends where it began, or a lap further on if it goes right round a periodic box.
    pub paths: Vec<Vec<Point>>,
    pub edges: Vec<SolidEdge>,
    index: CellIndex,
    gaps: OnceLock<Vec<Gap>>,
}

/// An obstacle cut off half a cell beyond the sides of the box. An edge that lies along a side is moved just behind
/// it, so that no fluid is left between the two.
fn trimmed(grid: Grid, vertices: &[Point]) -> Vec<Point> {
    let (size, hair, margin) = (grid.size(), ON_THE_WALL * grid.h(), 0.5 * grid.h());
    let mut vertices = vertices.to_vec();
    for axis in usize::from(grid.is_periodic())..2 {
        for vertex in &mut vertices {
            vertex[axis] = match vertex[axis] {
                value if value.abs() < hair => -hair,
                value if (value - size[axis]).abs() < hair => size[axis] + hair,
                value => value,
            };
        }
        vertices = polygon::clipped_to_band(&vertices, axis, -margin, size[axis] + margin);
    }
    vertices
}

/// For each of the union's edges, the obstacle that has an edge nearest to its middle.
fn assign_owners(grid: Grid, polygons: &[Vec<Point>], edges: &mut [SolidEdge]) {
    let of_obstacle = |(obstacle, vertices)| polygon::edges(vertices).map(move |(start, end)| (obstacle, [start, end]));
    let given: Vec<(usize, [Point; 2])> =
        polygons.iter().map(Vec::as_slice).enumerate().flat_map(of_obstacle).collect();
    let index = CellIndex::new(grid, given.iter().map(|(_, ends)| polygon::bounds(ends)));
    let reach = Point::repeat(1e-3 * grid.h());
    for edge in edges {
        let (middle, mut least) = (edge.ends[0].lerp(&edge.ends[1], 0.5), f64::INFINITY);
        index.for_each_near((middle - reach, middle + reach), |near| {
            let (obstacle, [start, end]) = given[near];
            for shift in laps_in_view(grid, &[start.inf(&end) - reach, start.sup(&end) + reach]) {
                let distance = polygon::distance_to_edge((start + shift, end + shift), grid.wrapped(middle)).0;
                if distance < least {
                    (least, edge.obstacle) = (distance, obstacle);
                }
            }
        });
    }
}

impl Solids {
    /// The polygons must be simple and counter-clockwise.
    pub fn new(grid: Grid, polygons: Vec<Vec<Point>>) -> Self {
        let copies_of = |vertices: &Vec<Point>| {
            let vertices = grown(vertices, grid.h());
            laps_in_view(grid, &vertices).into_iter().map(move |shift| polygon::shifted(&vertices, shift))
        };
        let do_touch = find_overlap(&polygons.iter().flat_map(copies_of).collect::<Vec<_>>()).is_some();
        let closed = |vertices: &Vec<Point>| {
            let mut path = trimmed(grid, vertices);
            path.extend(path.first().copied());
            path
        };
        let paths = if do_touch { united(grid, &polygons) } else { polygons.iter().map(closed).collect() };
        let mut edges = Vec::new();
        for (index, path) in paths.iter().enumerate().filter(|(_, path)| path.len() > 1) {
            let mut previous = path[path.len() - 2] - path[path.len() - 1] + path[0];
            for ends in path.windows(2).map(|pair| [pair[0], pair[1]]).filter(|[start, end]| start != end) {
                edges.push(SolidEdge { ends, obstacle: index, path: index, previous });
                previous = ends[0];
            }
        }
        if do_touch {
            edges.iter_mut().for_each(|edge| edge.obstacle = 0);
            assign_owners(grid, &polygons, &mut edges);
        }
        let index = CellIndex::new(grid, edges.iter().map(|edge| polygon::bounds(&edge.ends)));
        Self { grid, polygons, paths, edges, index, gaps: OnceLock::new() }
    }

    /// The share of the straight way `from` one point `to` another at which it first meets the solid's boundary.
    pub fn first_hit(&self, from: Point, to: Point) -> Option<f64> {
        let mut first: Option<f64> = None;
        self.index.for_each_near(polygon::bounds(&[from, to]), |edge| {
            let [start, end] = self.edges[edge].ends;
            let middle = start.lerp(&end, 0.5);
            // An edge may be longer than half of a periodic box, so the nearest lap need not be the one that is hit.
            let laps = if self.grid.is_periodic() { -1..=1 } else { 0..=0 };
            for lap in laps.map(|lap| Point::x() * f64::from(lap) * self.grid.size().x) {
                let origin = start - self.grid.laps_toward(from, middle) + lap;
                let passage = first_passage([end - start; 2], [from - origin, to - origin]);
                first = first.into_iter().chain(passage.map(|passage| passage.time)).reduce(f64::min);
            }
        });
        first
    }

    /// The edges within `reach` of a point, each with its index and its ends on the point's own lap.
    pub fn edges_near(&self, at: Point, reach: f64) -> Vec<(usize, [Point; 2])> {
        let (mut near, grid) = (Vec::new(), self.grid);
        self.index.for_each_near((at.add_scalar(-reach), at.add_scalar(reach)), |edge| {
            let ends = self.edges[edge].ends;
            for shift in
                laps_in_view(grid, &[ends[0].inf(&ends[1]).add_scalar(-reach), ends[0].sup(&ends[1]).add_scalar(reach)])
            {
                let ends = ends.map(|end| end + shift + at - grid.wrapped(at));
                near.extend((polygon::distance_to_edge(ends.into(), at).0 < reach).then_some((edge, ends)));
            }
        });
        near
    }

    /// Where a straight move ends if it stops half-way to any solid that it would run into.
    pub fn stopped_short(&self, from: Point, to: Point) -> Point {
        self.first_hit(from, to).map_or(to, |share| from.lerp(&to, 0.5 * share))
    }

    /// The gaps that are narrower than a cell. A wedge between two surfaces that meet does not count, since it narrows
    /// all the way to zero.
    pub fn narrow_gaps(&self) -> &[Gap] {
        self.gaps.get_or_init(|| self.edges.iter().filter_map(|edge| self.gap_from(edge)).collect())
    }

    /// The gap, if there is one, that starts at the corner where this edge does.
    fn gap_from(&self, edge: &SolidEdge) -> Option<Gap> {
        let (grid, size, [corner, next]) = (self.grid, self.grid.size(), edge.ends);
        let mut facing: Vec<(Point, Option<usize>)> =
            feet_on_walls(grid, corner).map(|(_, foot)| (foot, None)).collect();
        let reach = Point::repeat(grid.h());
        self.index.for_each_near((corner - reach, corner + reach), |other| {
            let SolidEdge { ends, obstacle, .. } = self.edges[other];
            let [start, end] = ends.map(|end| end - grid.laps_toward(corner, ends[0].lerp(&ends[1], 0.5)));
            if (end - start).perp(&(corner - start)) < 0.0 {
                facing.push((start.lerp(&end, polygon::distance_to_edge((start, end), corner).1), Some(obstacle)));
            }
        });
        let is_in_the_box = |at: Point| (0..2).all(|axis| (0.0..=size[axis]).contains(&grid.wrapped(at)[axis]));
        // Neither edge at the corner may lead any nearer to the other side.
        let is_narrowest = |across: Point| {
            let leads_nearer = |along: Point| along.dot(&across) > 1e-9 * along.norm() * across.norm();
            !leads_nearer(next - corner)
                && !leads_nearer(edge.previous - corner)
                && (next - edge.previous).perp(&across) < 0.0
        };
        facing.retain(|&(at, _)| {
            (at - corner).norm() < grid.h() && is_narrowest(at - corner) && is_in_the_box(at) && is_in_the_box(corner)
        });
        let nearest = facing.into_iter().min_by(|a, b| (a.0 - corner).norm().total_cmp(&(b.0 - corner).norm()));
        nearest.map(|(at, other)| Gap { ends: [corner, at], between: (edge.obstacle, other) })
    }
}
