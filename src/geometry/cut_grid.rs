//! The grid as the membranes and obstacles divide it: which regions are active in which cells.

use std::ops::Range;

use super::pieces::trimmed_to_walls;
use super::sweep::{Visit, sweep};
use super::{Axis, CellWeights, Footprint, GAUSS, Gauss, Grid, Piece, Point};

/// The region outside every membrane: the paper's side 1.
pub const OUTSIDE: usize = 0;
/// The inside of any obstacle. Its parts have no unknowns, and their polynomials are zero.
pub const SOLID: usize = usize::MAX;

/// The region that a membrane encloses: the paper's side 2.
pub fn inside_of(membrane: usize) -> usize {
    membrane + 1
}

/// One region's share of one cell. Each part carries its own polynomials.
#[derive(Clone, Debug)]
pub struct Part {
    pub cell: usize,
    pub region: usize,
    /// `None` in an uncut cell. It may have no area; the ghost penalty then holds the part's unknowns.
    pub footprint: Option<Box<Footprint>>,
}

impl Part {
    pub fn is_solid(&self) -> bool {
        self.region == SOLID
    }

    pub fn weights(&self) -> &CellWeights {
        self.footprint.as_deref().map_or(&GAUSS.whole_cell, Footprint::weights)
    }

    pub fn weights_for<const P: usize>(&self, rule: &Gauss<P>) -> CellWeights<P> {
        self.footprint.as_ref().map_or(rule.whole_cell, |shape| rule.weights_beneath(shape.segments().iter().copied()))
    }

    pub fn area_fraction(&self) -> f64 {
        self.footprint.as_ref().map_or(1.0, |shape| shape.weights().as_flattened().iter().sum::<f64>().clamp(0.0, 1.0))
    }

    pub fn contains(&self, local: Point) -> bool {
        self.footprint.as_ref().is_none_or(|shape| shape.contains(local))
    }
}

/// All of one membrane that lies in one cell.
#[derive(Clone, Debug)]
pub struct Crossing {
    pub cell: usize,
    pub membrane: usize,
    /// The parts outside and inside the membrane.
    pub parts: [usize; 2],
    pub pieces: Vec<Piece>,
}

/// All of one obstacle's boundary that lies in one cell.
#[derive(Clone, Debug)]
pub struct ObstacleBoundary {
    pub cell: usize,
    pub obstacle: usize,
    /// The fluid beside it.
    pub part: usize,
    pub pieces: Vec<Piece>,
}

/// A face between two parts of one region, at least one of them cut.
#[derive(Clone, Copy, Debug)]
pub struct GhostFace {
    pub axis: Axis,
    /// The parts before and after the face.
    pub parts: [usize; 2],
}

#[derive(Clone, Debug)]
pub struct CutGrid {
    pub grid: Grid,
    pub polygons: Vec<Vec<Point>>,
    pub obstacles: Vec<Vec<Point>>,
    /// Ordered by cell, then region. Every cell has at least one.
    pub parts: Vec<Part>,
    /// Ordered by cell, then membrane.
    pub crossings: Vec<Crossing>,
    /// Ordered by cell, then obstacle.
    pub obstacle_boundaries: Vec<ObstacleBoundary>,
    first_part: Vec<u32>,
}

impl CutGrid {
    /// The polygons must be simple, counter-clockwise, disjoint and strictly within the box.
    pub fn new(grid: Grid, polygons: Vec<Vec<Point>>) -> Self {
        Self::with_obstacles(grid, polygons, Vec::new())
    }

    /// The obstacles may cross the top and bottom walls, and anything may cross a periodic seam.
    pub fn with_obstacles(grid: Grid, polygons: Vec<Vec<Point>>, obstacles: Vec<Vec<Point>>) -> Self {
        let mut regions = vec![OUTSIDE; grid.cell_count()];
        // Each visit with its region, and its polygon's index among the membranes or the obstacles.
        let mut visits = Vec::new();
        let mut cut_by = |vertices: &[Point], region: usize, index: usize| {
            let own = sweep(grid, vertices, |cell| regions[cell] = region);
            visits.extend(own.into_iter().map(|visit| (visit, region, index)));
        };
        for (membrane, vertices) in polygons.iter().enumerate() {
            cut_by(vertices, inside_of(membrane), membrane);
        }
        for (obstacle, vertices) in obstacles.iter().enumerate() {
            cut_by(&trimmed_to_walls(grid, vertices), SOLID, obstacle);
        }
        visits.sort_by_cached_key(|(visit, ..)| visit.cell);

        let mut parts = Vec::with_capacity(grid.cell_count() + visits.len());
        let mut crossings = Vec::with_capacity(visits.len());
        let mut obstacle_boundaries = Vec::new();
        let mut first_part = Vec::with_capacity(grid.cell_count() + 1);
        let mut visits = visits.into_iter().peekable();
        for (cell, region) in regions.into_iter().enumerate() {
            let first = parts.len();
            first_part.push(first as u32);
            parts.push(Part { cell, region, footprint: None });
            while let Some((visit, region, index)) = visits.next_if(|(visit, ..)| visit.cell == cell) {
                let Visit { pieces, inside, .. } = visit;
                match region {
                    SOLID => obstacle_boundaries.push(ObstacleBoundary { cell, obstacle: index, part: first, pieces }),
                    _ => crossings.push(Crossing { cell, membrane: index, parts: [first, parts.len()], pieces }),
                }
                parts.push(Part { cell, region, footprint: Some(Box::new(inside)) });
            }
            if parts.len() > first + 1 {
                let rest =
                    Footprint::complement(parts[first + 1..].iter().filter_map(|part| part.footprint.as_deref()));
                parts[first] = Part { cell, region: OUTSIDE, footprint: Some(Box::new(rest)) };
            }
        }
        first_part.push(parts.len() as u32);
        Self { grid, polygons, obstacles, parts, crossings, obstacle_boundaries, first_part }
    }

    /// The area of the box less that of the obstacles in it.
    pub fn fluid_area(&self) -> f64 {
        let solid_cells: f64 = self.parts.iter().filter(|part| part.is_solid()).map(Part::area_fraction).sum();
        self.grid.size().product() - solid_cells * self.grid.h().powi(2)
    }

    /// The regions of fluid.
    pub fn region_count(&self) -> usize {
        self.polygons.len() + 1
    }

    pub fn parts_in(&self, cell: usize) -> Range<usize> {
        self.first_part[cell] as usize..self.first_part[cell + 1] as usize
    }

    pub fn part_of(&self, cell: usize, region: usize) -> Option<usize> {
        self.parts_in(cell).find(|&part| self.parts[part].region == region)
    }

    pub fn is_cut(&self, cell: usize) -> bool {
        self.parts_in(cell).len() > 1
    }

    /// The part that holds a point of the box, and the point's local coordinates.
    pub fn locate(&self, world: Point) -> (usize, Point) {
        let (cell, local) = self.grid.locate(world);
        let parts = self.parts_in(cell);
        (parts.clone().skip(1).find(|&part| self.parts[part].contains(local)).unwrap_or(parts.start), local)
    }

    /// The paper's ℱᵢ, for all regions: each face once for every region that is active on both sides of it.
    pub fn ghost_faces(&self) -> Vec<GhostFace> {
        let mut faces = Vec::with_capacity(6 * self.crossings.len() + 3 * self.obstacle_boundaries.len());
        let is_cut_fluid = |part: &Part| part.footprint.is_some() && !part.is_solid();
        for (index, part) in self.parts.iter().enumerate().filter(|(_, part)| is_cut_fluid(part)) {
            let same_region = |cell: usize| self.part_of(cell, part.region);
            for axis in [Axis::X, Axis::Y] {
                // A cut cell before this one lists the shared face itself.
                let before = self.grid.before(part.cell, axis).filter(|&cell| !self.is_cut(cell));
                faces.extend(before.and_then(same_region).map(|other| GhostFace { axis, parts: [other, index] }));
                let after = self.grid.after(part.cell, axis);
                faces.extend(after.and_then(same_region).map(|other| GhostFace { axis, parts: [index, other] }));
            }
        }
        faces
    }
}
