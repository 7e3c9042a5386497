//! Finding what a polygon encloses in each cell, by sweeping down the columns that it visits.

use super::pieces::split_at_grid_lines;
use crate::geometry::{Footprint, Grid, Piece, Point};

/// A cell that the polygon passes through.
pub struct Visit {
    pub cell: usize,
    pub pieces: Vec<Piece>,
    pub inside: Footprint,
}

/// Which stretches of a column lie inside the polygon at the height reached by a downward sweep,
/// as the positions where that indicator jumps.
#[derive(Default)]
struct Lid {
    jumps: Vec<(f64, i32)>,
}

impl Lid {
    fn pass(&mut self, piece: &Piece) {
        for (x, jump) in [(piece.ends[0].x, -1), (piece.ends[1].x, 1)] {
            match self.jumps.binary_search_by(|(position, _)| position.total_cmp(&x)) {
                Ok(k) if self.jumps[k].1 + jump == 0 => drop(self.jumps.remove(k)),
                Ok(k) => self.jumps[k].1 += jump,
                Err(k) => self.jumps.insert(k, (x, jump)),
            }
        }
    }

    fn is_closed(&self) -> bool {
        self.jumps.iter().map(|&(x, jump)| -x * f64::from(jump)).sum::<f64>() > 0.5
    }

    /// The full-height strips that the higher pieces contribute to a cell.
    fn strips(&self) -> Vec<[Point; 2]> {
        let mut strips = Vec::with_capacity(8);
        let mut winding = 0;
        for pair in self.jumps.windows(2) {
            winding += pair[0].1;
            let left = Point::new(pair[0].0, 1.0);
            let right = Point::new(pair[1].0, 1.0);
            let strip = if winding > 0 { [right, left] } else { [left, right] };
            strips.extend(std::iter::repeat_n(strip, winding.unsigned_abs() as usize));
        }
        strips
    }
}

/// The `edges` bound a region, which lies on their left. Returns the cells that they cut, and calls `enclose` with each
/// uncut cell of the region.
pub fn sweep(grid: Grid, edges: impl Iterator<Item = (Point, Point)>, mut enclose: impl FnMut(usize)) -> Vec<Visit> {
    let column_of = |piece: &Piece| piece.cell % grid.columns;
    let mut pieces = split_at_grid_lines(grid, edges);
    pieces.sort_by_cached_key(|piece| (column_of(piece), std::cmp::Reverse(piece.cell)));
    let mut visits = Vec::new();
    for in_column in pieces.chunk_by(|a, b| column_of(a) == column_of(b)) {
        let (column, mut row_above) = grid.column_and_row(in_column[0].cell);
        let mut lid = Lid::default();
        for in_cell in in_column.chunk_by(|a, b| a.cell == b.cell) {
            let (cell, row) = (in_cell[0].cell, in_cell[0].cell / grid.columns);
            if lid.is_closed() {
                for uncut in row + 1..row_above {
                    enclose(grid.cell(column, uncut));
                }
            }
            // Pieces above the top wall cut no cell, but still decide whether the cells below them are inside.
            if row < grid.rows {
                let mut segments = lid.strips();
                segments.extend(in_cell.iter().map(|piece| piece.ends));
                visits.push(Visit { cell, pieces: in_cell.to_vec(), inside: Footprint::beneath(segments) });
            }
            for piece in in_cell.iter() {
                lid.pass(piece);
            }
            row_above = row;
        }
        // If the polygon goes on below the bottom wall, the rest of the column is inside it.
        if lid.is_closed() {
            for uncut in 0..row_above {
                enclose(grid.cell(column, uncut));
            }
        }
    }
    visits
}
