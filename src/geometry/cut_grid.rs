//! The grid as the membranes divide it: which regions are active in which cells.

use std::ops::Range;

use super::pieces::split_at_grid_lines;
use super::{Axis, CellWeights, Footprint, GAUSS, Gauss, Grid, Piece, Point};

/// The region outside every membrane: the paper's side 1.
pub const OUTSIDE: usize = 0;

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
    /// Ordered by cell, then region.
    pub parts: Vec<Part>,
    /// Ordered by cell, then membrane.
    pub crossings: Vec<Crossing>,
    first_part: Vec<u32>,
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
            let (left, right) = (Point::new(pair[0].0, 1.0), Point::new(pair[1].0, 1.0));
            let strip = if winding > 0 { [right, left] } else { [left, right] };
            strips.extend(std::iter::repeat_n(strip, winding.unsigned_abs() as usize));
        }
        strips
    }
}

/// Sweeps down each column that a membrane visits. Marks the uncut cells that it encloses in `regions`,
/// and returns its crossings with the footprints inside it.
fn sweep(grid: Grid, membrane: usize, vertices: &[Point], regions: &mut [usize]) -> Vec<(Crossing, Footprint)> {
    let mut pieces = split_at_grid_lines(grid, vertices);
    pieces.sort_by_cached_key(|piece| (piece.cell % grid.n, std::cmp::Reverse(piece.cell)));
    let mut found = Vec::new();
    for column in pieces.chunk_by(|a, b| a.cell % grid.n == b.cell % grid.n) {
        let mut lid = Lid::default();
        let mut cell_above = column[0].cell;
        for in_cell in column.chunk_by(|a, b| a.cell == b.cell) {
            let cell = in_cell[0].cell;
            if lid.is_closed() {
                (cell + grid.n..cell_above).step_by(grid.n).for_each(|uncut| regions[uncut] = inside_of(membrane));
            }
            let mut segments = lid.strips();
            segments.extend(in_cell.iter().map(|piece| piece.ends));
            in_cell.iter().for_each(|piece| lid.pass(piece));
            let crossing = Crossing { cell, membrane, parts: [0; 2], pieces: in_cell.to_vec() };
            found.push((crossing, Footprint::beneath(segments)));
            cell_above = cell;
        }
    }
    found
}

impl CutGrid {
    /// The polygons must be simple, counter-clockwise, disjoint and strictly within the box.
    pub fn new(grid: Grid, polygons: Vec<Vec<Point>>) -> Self {
        let mut regions = vec![OUTSIDE; grid.cell_count()];
        let mut found = Vec::new();
        for (membrane, vertices) in polygons.iter().enumerate() {
            found.append(&mut sweep(grid, membrane, vertices, &mut regions));
        }
        found.sort_by_cached_key(|(crossing, _)| crossing.cell);

        let mut parts = Vec::with_capacity(grid.cell_count() + found.len());
        let mut crossings = Vec::with_capacity(found.len());
        let mut first_part = Vec::with_capacity(grid.cell_count() + 1);
        let mut found = found.into_iter().peekable();
        for (cell, region) in regions.into_iter().enumerate() {
            let first = parts.len();
            first_part.push(first as u32);
            parts.push(Part { cell, region, footprint: None });
            while let Some((crossing, footprint)) = found.next_if(|(crossing, _)| crossing.cell == cell) {
                let region = inside_of(crossing.membrane);
                crossings.push(Crossing { parts: [first, parts.len()], ..crossing });
                parts.push(Part { cell, region, footprint: Some(Box::new(footprint)) });
            }
            if parts.len() > first + 1 {
                let rest =
                    Footprint::complement(parts[first + 1..].iter().filter_map(|part| part.footprint.as_deref()));
                parts[first] = Part { cell, region: OUTSIDE, footprint: Some(Box::new(rest)) };
            }
        }
        first_part.push(parts.len() as u32);
        Self { grid, polygons, parts, crossings, first_part }
    }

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
        let mut faces = Vec::with_capacity(6 * self.crossings.len());
        for (index, part) in self.parts.iter().enumerate().filter(|(_, part)| part.footprint.is_some()) {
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
