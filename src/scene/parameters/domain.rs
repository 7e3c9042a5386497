//! The box, and the walls that drive the fluid in it.

use std::ops::RangeInclusive;

use crate::base::input::{SceneError, limits};
use crate::geometry::{Ends, Grid, Point};
use crate::scene::table::{Domain, WallFlow, Walls};

impl Domain {
    /// Square cells, with `rows` of them across the height.
    pub fn grid(self, rows: usize) -> Grid {
        let density = rows as f64 / self.size[1];
        Grid { columns: (self.size[0] * density).round() as usize, rows, density, ends: self.ends }
    }

    /// The numbers of rows that keep the grid within the limits. It is empty for a box that is too slender.
    pub fn grid_range(self) -> RangeInclusive<usize> {
        let fits = |&rows: &usize| {
            let columns = self.grid(rows).columns;
            columns >= *limits::GRID.start() && columns.saturating_mul(rows) <= limits::CELLS
        };
        limits::GRID.clone().find(fits).unwrap_or(1)..=limits::GRID.clone().rfind(fits).unwrap_or(0)
    }

    pub fn check(self, rows: usize) -> Result<(), SceneError> {
        let (grid, fewest) = (self.grid(rows), *limits::GRID.start());
        let problem = match grid.columns {
            columns if columns < fewest => format!("{columns} cells wide, and it needs at least {fewest}"),
            columns if grid.cell_count() > limits::CELLS => {
                format!("{columns} × {rows} = {} cells, past the limit of {}", grid.cell_count(), limits::CELLS)
            }
            _ => return Ok(()),
        };
        Err(SceneError::of_key("box.size", format!("with a grid of {rows} makes the box {problem}")))
    }

    /// What the user should know if the width is no whole number of cells.
    pub fn rounding_note(self, rows: usize) -> Option<String> {
        let (grid, asked) = (self.grid(rows), self.size[0]);
        let (width, columns) = (grid.size().x, grid.columns);
        ((width - asked).abs() > 1e-9 * asked).then(|| {
            format!(
                "The box's width was rounded from {} to {}, which is {columns} cells.",
                limits::short(asked),
                limits::rounded(width)
            )
        })
    }
}

impl WallFlow {
    pub(crate) const ALL: [Self; 6] =
        [Self::Still, Self::Shear, Self::Extension, Self::Lid, Self::Poiseuille, Self::Uniform];

    pub(crate) fn suits(self, ends: Ends) -> bool {
        match self {
            Self::Still | Self::Shear => true,
            Self::Extension => ends == Ends::Walls,
            Self::Lid => ends != Ends::Open,
            Self::Poiseuille => ends != Ends::Walls,
            Self::Uniform => ends == Ends::Open,
        }
    }
}

impl Walls {
    /// Whether they drive the fluid: by sliding, by an inflow or by a body force.
    pub fn are_moving(self) -> bool {
        self.flow != WallFlow::Still && self.rate != 0.0
    }

    pub fn has_inlet(self, ends: Ends) -> bool {
        matches!(self.flow, WallFlow::Poiseuille | WallFlow::Uniform) && ends == Ends::Open
    }

    /// The velocity at a point of a wall or of the inlet, in a box of this `size`.
    pub fn velocity(self, at: Point, size: Point) -> Point {
        let from_middle = at - size / 2.0;
        let shape = match self.flow {
            WallFlow::Shear => Point::new(from_middle.y, 0.0),
            WallFlow::Extension => Point::new(from_middle.x, -from_middle.y),
            WallFlow::Lid if at.y >= size.y => Point::x(),
            WallFlow::Poiseuille => Point::x() * 4.0 * at.y * (size.y - at.y) / (size.y * size.y),
            WallFlow::Uniform if 0.0 < at.y && at.y < size.y => Point::x(),
            WallFlow::Lid | WallFlow::Uniform | WallFlow::Still => Point::zeros(),
        };
        self.rate * shape
    }

    /// The top speed of the flow that they would drive in an empty box.
    pub fn top_speed(self, size: Point) -> f64 {
        self.velocity(size, size).norm().max(self.velocity(size / 2.0, size).norm())
    }

    pub fn check(self, ends: Ends) -> Result<(), SceneError> {
        if !self.flow.suits(ends) {
            let suited: Vec<&str> = WallFlow::ALL.iter().filter(|flow| flow.suits(ends)).map(|f| f.name()).collect();
            let ends = match ends {
                Ends::Walls => "ends that are walls",
                Ends::Periodic => "periodic ends",
                Ends::Open => "open ends",
            };
            let (flow, suited) = (self.flow.name(), suited.join(", "));
            let problem =
                format!("is {flow}, which does not suit {ends}; change `box.ends`, or choose one of {suited}");
            return Err(SceneError::of_key("walls.flow", problem));
        }
        // A formula may reverse the flow for a while, as a pulse does.
        if self.has_inlet(ends) && self.rate < 0.0 && self.rate_formula.is_none() {
            return Err(SceneError::of_key("walls.rate", "is negative, but fluid enters an open box at the left"));
        }
        Ok(())
    }
}
