//! The uniform background grid.

use serde::{Deserialize, Serialize};

use super::{Point, polygon};

/// What bounds the box on the left and on the right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ends {
    /// The box is closed.
    #[default]
    Walls,
    /// What leaves at one end comes back at the other.
    Periodic,
    /// Fluid enters at the left and leaves at the right.
    Open,
}

/// Square cells that fill the box, numbered row by row from the lower left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub columns: usize,
    pub rows: usize,
    /// Cells to a unit of length, 1/h.
    pub density: f64,
    pub ends: Ends,
}

/// The direction of a face's normal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    X = 0,
    Y = 1,
}

/// A side of a cell or of the box, counter-clockwise from the lower-left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CellSide {
    Bottom,
    Right,
    Top,
    Left,
}

impl CellSide {
    /// The two sides that meet at a face with this normal: that of the cell before it, and that of the cell after.
    pub fn meeting_across(axis: Axis) -> [Self; 2] {
        if axis == Axis::X { [Self::Right, Self::Left] } else { [Self::Top, Self::Bottom] }
    }

    pub fn outward_normal(self) -> Point {
        [-Point::y(), Point::x(), Point::y(), -Point::x()][self as usize]
    }

    /// The point of a cell's side at which x, or on an upright side y, is `t`.
    pub fn point(self, t: f64) -> Point {
        [Point::new(t, 0.0), Point::new(1.0, t), Point::new(t, 1.0), Point::new(0.0, t)][self as usize]
    }
}

impl Grid {
    pub fn h(self) -> f64 {
        1.0 / self.density
    }

    /// The box's width and height.
    pub fn size(self) -> Point {
        Point::new(self.columns as f64, self.rows as f64) / self.density
    }

    pub fn is_periodic(self) -> bool {
        self.ends == Ends::Periodic
    }

    /// The same grid with walls in place of open ends, for checking that membranes lie wholly within the box.
    pub fn closed(self) -> Self {
        Self { ends: if self.ends == Ends::Open { Ends::Walls } else { self.ends }, ..self }
    }

    /// The walls and any inlet.
    pub fn sides_with_given_velocity(self) -> &'static [CellSide] {
        use CellSide::{Bottom, Left, Right, Top};
        match self.ends {
            Ends::Walls => &[Left, Right, Bottom, Top],
            Ends::Periodic => &[Bottom, Top],
            Ends::Open => &[Left, Bottom, Top],
        }
    }

    pub fn cell_count(self) -> usize {
        self.columns * self.rows
    }

    pub fn cell(self, column: usize, row: usize) -> usize {
        row * self.columns + column
    }

    pub fn column_and_row(self, cell: usize) -> (usize, usize) {
        (cell % self.columns, cell / self.columns)
    }

    /// Local coordinates run over [0, 1]² in each cell.
    pub fn world_from_local(self, cell: usize, local: Point) -> Point {
        let (column, row) = self.column_and_row(cell);
        (Point::new(column as f64, row as f64) + local) / self.density
    }

    /// The cell nearest to `world`, and the point's coordinates in it.
    /// A point on a grid line belongs to the cell above it or to its right.
    pub fn locate(self, world: Point) -> (usize, Point) {
        let scaled = world * self.density;
        let row = scaled.y.floor().clamp(0.0, (self.rows - 1) as f64);
        let column = self.unwrapped_column(scaled.x);
        (self.cell(self.wrapped_column(column as i64), row as usize), scaled - Point::new(column, row))
    }

    /// The column at `x` cell widths from the left. In a periodic box the count goes on past the ends.
    pub(super) fn unwrapped_column(self, x: f64) -> f64 {
        if self.is_periodic() { x.floor() } else { x.floor().clamp(0.0, (self.columns - 1) as f64) }
    }

    pub(super) fn wrapped_column(self, column: i64) -> usize {
        if self.is_periodic() { column.rem_euclid(self.columns as i64) as usize } else { column as usize }
    }

    /// The whole number of laps of a periodic box that bring `point` nearest to `target`. In any other box, none.
    pub fn laps_toward(self, point: Point, target: Point) -> Point {
        let width = self.size().x;
        let apart = target.x - point.x;
        if !self.is_periodic() || apart.abs() < 0.5 * width {
            return Point::zeros();
        }
        Point::x() * width * (apart / width).round()
    }

    /// Where a point of a periodic box shows within it.
    pub fn wrapped(self, point: Point) -> Point {
        point + self.laps_toward(point, self.size() / 2.0)
    }

    /// Whether any of these points lies at or beyond an open end.
    pub fn is_left_by(self, points: &[Point]) -> bool {
        self.ends == Ends::Open && points.iter().any(|point| point.x <= 0.0 || point.x >= self.size().x)
    }

    /// How far a point is from the nearest of some edges, across a periodic seam too.
    pub fn distance_to_edges(self, edges: impl Iterator<Item = (Point, Point)>, at: Point) -> f64 {
        let distance = |edge: (Point, Point)| polygon::distance_to_edge(edge, at + self.laps_toward(at, edge.0)).0;
        edges.map(distance).fold(f64::INFINITY, f64::min)
    }

    /// The next cell along `axis`.
    pub fn after(self, cell: usize, axis: Axis) -> Option<usize> {
        let (column, row) = self.column_and_row(cell);
        match axis {
            Axis::X if column + 1 < self.columns => Some(cell + 1),
            Axis::X => self.is_periodic().then(|| self.cell(0, row)),
            Axis::Y => (row + 1 < self.rows).then_some(cell + self.columns),
        }
    }

    /// The previous cell along `axis`.
    pub fn before(self, cell: usize, axis: Axis) -> Option<usize> {
        let (column, row) = self.column_and_row(cell);
        match axis {
            Axis::X if column > 0 => Some(cell - 1),
            Axis::X => self.is_periodic().then(|| self.cell(self.columns - 1, row)),
            Axis::Y => (row > 0).then(|| cell - self.columns),
        }
    }

    /// The next cell or the previous one, along the axis with this index.
    pub fn next(self, cell: usize, axis: usize, is_forward: bool) -> Option<usize> {
        let axis = [Axis::X, Axis::Y][axis];
        if is_forward { self.after(cell, axis) } else { self.before(cell, axis) }
    }

    /// The cells that share a face with `cell`.
    pub fn neighbours(self, cell: usize) -> impl Iterator<Item = usize> {
        [Axis::X, Axis::Y].into_iter().flat_map(move |axis| [self.before(cell, axis), self.after(cell, axis)]).flatten()
    }
}
