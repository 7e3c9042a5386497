//! Splitting a polygon's edges at the grid lines.

use crate::geometry::{GAUSS, Grid, Point, polygon};

/// Shorter pieces, in cell widths, are round-off from touching a grid line or node. They cut no cell.
const SHORTEST_PIECE: f64 = 1e-13;

/// The stretch of one edge that lies in one cell.
#[derive(Clone, Debug)]
pub struct Piece {
    pub cell: usize,
    pub edge: usize,
    /// Where it starts and ends along the edge, from 0 to 1.
    pub along_edge: [f64; 2],
    /// Its ends in the cell's local coordinates.
    pub ends: [Point; 2],
    /// Its length in the box.
    pub length: f64,
    /// The unit normal, pointing into the polygon.
    pub normal: Point,
}

impl Piece {
    pub fn local_at(&self, t: f64) -> Point {
        self.ends[0] + (self.ends[1] - self.ends[0]) * t
    }

    /// Gauss points as (local position, fraction of the edge, weight for ∫ dΓ).
    pub fn quadrature(&self) -> impl Iterator<Item = (Point, f64, f64)> + '_ {
        let [from, to] = self.along_edge;
        GAUSS.line().map(move |(t, weight)| (self.local_at(t), from + (to - from) * t, weight * self.length))
    }
}

/// The pieces of some edges, in their order. The edges may reach one cell past the sides of the box: pieces above the
/// top get the cell that would be there, and those beyond any other side are left out.
///
/// Each edge walks from the cell of its start to the cell of its end one face at a time, so round-off can
/// neither skip a stretch nor count it twice.
pub fn split_at_grid_lines(grid: Grid, edges: impl Iterator<Item = (Point, Point)>) -> Vec<Piece> {
    let locate = |scaled: Point| {
        let corner = scaled.map(f64::floor);
        ([corner.x as i64, corner.y as i64], scaled - corner)
    };
    let mut pieces = Vec::with_capacity(2 * edges.size_hint().0);
    for (edge, (start, end)) in edges.enumerate() {
        let length = (end - start).norm();
        let normal = polygon::left_of(end - start) / length;
        let origin = start * grid.density;
        let direction = end * grid.density - start * grid.density;
        let (mut index, mut entry) = locate(origin);
        let (last_index, last_local) = locate(end * grid.density);
        let mut entered = 0.0;
        let mut keep = |[column, row]: [i64; 2], along_edge: [f64; 2], ends: [Point; 2]| {
            let length = length * (along_edge[1] - along_edge[0]);
            if length > SHORTEST_PIECE * grid.h()
                && row >= 0
                && (grid.is_periodic() || (0..grid.columns as i64).contains(&column))
            {
                let cell = grid.cell(grid.wrapped_column(column), row as usize);
                pieces.push(Piece { cell, edge, along_edge, ends, length, normal });
            }
        };
        while index != last_index {
            let exit_side = |axis: usize| f64::from(last_index[axis] > index[axis]);
            let exit_time = |axis: usize| match index[axis] == last_index[axis] {
                true => f64::INFINITY,
                false => (index[axis] as f64 + exit_side(axis) - origin[axis]) / direction[axis],
            };
            let axis = usize::from(exit_time(1) < exit_time(0));
            let left = exit_time(axis).max(entered).min(1.0);
            let corner = Point::new(index[0] as f64, index[1] as f64);
            let mut exit = (origin - corner + direction * left).map(|value| value.clamp(0.0, 1.0));
            exit[axis] = exit_side(axis);
            keep(index, [entered, left], [entry, exit]);
            index[axis] = if last_index[axis] > index[axis] { index[axis] + 1 } else { index[axis] - 1 };
            entered = left;
            entry = exit;
            entry[axis] = 1.0 - exit[axis];
        }
        keep(index, [entered, 1.0], [entry, last_local]);
    }
    pieces
}
