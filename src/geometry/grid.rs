//! The uniform background grid.

use super::Point;

/// N × N square cells on the unit box, numbered row by row from the lower left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub n: usize,
}

/// The direction of a face's normal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    X = 0,
    Y = 1,
}

impl Grid {
    pub fn h(self) -> f64 {
        1.0 / self.n as f64
    }

    pub fn cell_count(self) -> usize {
        self.n * self.n
    }

    pub fn cell(self, column: usize, row: usize) -> usize {
        row * self.n + column
    }

    pub fn column_and_row(self, cell: usize) -> (usize, usize) {
        (cell % self.n, cell / self.n)
    }

    /// Local coordinates run over [0, 1]² in each cell.
    pub fn world_from_local(self, cell: usize, local: Point) -> Point {
        let (column, row) = self.column_and_row(cell);
        (Point::new(column as f64, row as f64) + local) / self.n as f64
    }

    /// The cell nearest to `world`, and the point's coordinates in it.
    /// A point on a grid line belongs to the cell above it or to its right.
    pub fn locate(self, world: Point) -> (usize, Point) {
        let scaled = world * self.n as f64;
        let corner = scaled.map(|value| value.floor().clamp(0.0, (self.n - 1) as f64));
        (self.cell(corner.x as usize, corner.y as usize), scaled - corner)
    }

    /// The next cell along `axis`.
    pub fn after(self, cell: usize, axis: Axis) -> Option<usize> {
        let (column, row) = self.column_and_row(cell);
        match axis {
            Axis::X => (column + 1 < self.n).then_some(cell + 1),
            Axis::Y => (row + 1 < self.n).then_some(cell + self.n),
        }
    }

    /// The previous cell along `axis`.
    pub fn before(self, cell: usize, axis: Axis) -> Option<usize> {
        let (column, row) = self.column_and_row(cell);
        match axis {
            Axis::X => (column > 0).then(|| cell - 1),
            Axis::Y => (row > 0).then(|| cell - self.n),
        }
    }

    /// The cells that share a face with `cell`.
    pub fn neighbours(self, cell: usize) -> impl Iterator<Item = usize> {
        [Axis::X, Axis::Y].into_iter().flat_map(move |axis| [self.before(cell, axis), self.after(cell, axis)]).flatten()
    }
}
