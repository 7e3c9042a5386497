//! The grid as the membranes, fibres and obstacles divide it: its parts, and which of them are neighbours.

use std::ops::Range;
use std::sync::Arc;

use super::cutting::Cutting;
use super::rim::{COINCIDENT, Rim};
use crate::geometry::{
    Axis, CellSide, Crossing, DisjointSets, Face, Grid, OUTSIDE, ObstacleBoundary, Part, Point, SOLID, Solids, polygon,
};

/// A part with less of its cell than this has too little area to tell where it touches its neighbours.
const SPECK: f64 = 1e-9;
/// Fluid that obstacles shut in counts as solid if it fills less than this share of a cell. It could not be solved for.
const LEAST_POCKET: f64 = 0.02;

/// A part that fills this share of its cell is large enough to be stable without a ghost penalty.
/// It is just under a half, so that round-off does not decide for a cell that is cut down the middle.
const LARGE: f64 = 0.4999;
/// A neighbour counts as the largest if it has this share of the largest area, so a symmetric scene stays symmetric.
const AS_LARGE: f64 = 0.97;

/// How the grid is cut. The default is the paper's way.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CutRules {
    /// Each connected piece of a region in a cell is a part of its own.
    pub splits_pieces: bool,
    /// Only a small part has a ghost penalty, toward a large neighbour. Otherwise every face of a cut part has one.
    pub ties_only_small_parts: bool,
    /// Membranes and fibres cut nothing, as in the classical couplings. All the fluid is then the outer region.
    pub ignores_membranes: bool,
}

#[derive(Clone, Debug)]
pub struct CutGrid {
    pub grid: Grid,
    pub rules: CutRules,
    /// Each connected piece of a region is a part of its own, and parts are neighbours only if they touch.
    pub is_split: bool,
    pub polygons: Vec<Vec<Point>>,
    pub fibres: Vec<Vec<Point>>,
    pub solids: Arc<Solids>,
    /// Ordered by cell, then region. Every cell has at least one.
    pub parts: Vec<Part>,
    /// Ordered by cell, then membrane.
    pub crossings: Vec<Crossing>,
    /// Ordered by cell, then obstacle.
    pub obstacle_boundaries: Vec<ObstacleBoundary>,
    first_part: Vec<u32>,
    /// The faces between neighbours of which at least one is cut.
    cut_faces: Vec<Face>,
    /// The parts of each of those faces, both ways round and sorted.
    cut_neighbours: Vec<[u32; 2]>,
    /// For each part, the body of fluid that it belongs to. Empty if obstacles do not divide the fluid.
    compartments: Vec<u32>,
}

impl CutGrid {
    /// The polygons must be simple, counter-clockwise, and clear of each other, the solids and the walls.
    pub fn new(solids: Arc<Solids>, polygons: Vec<Vec<Point>>, rules: CutRules) -> Self {
        Self::with_fibres(solids, polygons, Vec::new(), rules)
    }

    /// The fibres must be clear of everything too, but an end may stand on a wall or a solid.
    pub fn with_fibres(
        solids: Arc<Solids>,
        polygons: Vec<Vec<Point>>,
        fibres: Vec<Vec<Point>>,
        rules: CutRules,
    ) -> Self {
        let [closed, open] = [&polygons, &fibres].map(|all| if rules.ignores_membranes { &[][..] } else { all });
        let Cutting { parts, crossings, obstacle_boundaries, first_part, is_split } =
            Cutting::new(&solids, closed, open, rules.splits_pieces);
        let (cut_faces, cut_neighbours, compartments) = Default::default();
        let mut cut = Self {
            grid: solids.grid,
            rules,
            is_split,
            polygons,
            fibres,
            solids,
            parts,
            crossings,
            obstacle_boundaries,
            first_part,
            cut_faces,
            cut_neighbours,
            compartments,
        };
        cut.cut_faces = cut.find_cut_faces();
        if !cut.obstacle_boundaries.is_empty() {
            cut.find_compartments();
        }
        let both_ways =
            |face: &Face| [face.parts, [face.parts[1], face.parts[0]]].map(|pair| pair.map(|part| part as u32));
        cut.cut_neighbours = cut.cut_faces.iter().flat_map(both_ways).collect();
        cut.cut_neighbours.sort_unstable();
        cut
    }

    /// As the paper cuts it, with no obstacles.
    pub fn plain(grid: Grid, polygons: Vec<Vec<Point>>) -> Self {
        Self::new(Arc::new(Solids::new(grid, Vec::new())), polygons, CutRules::default())
    }

    fn find_cut_faces(&self) -> Vec<Face> {
        let mut candidates = Vec::with_capacity(6 * self.crossings.len() + 3 * self.obstacle_boundaries.len());
        for (index, part) in
            self.parts.iter().enumerate().filter(|(_, part)| part.footprint.is_some() && !part.is_solid())
        {
            let same_region = |cell: Option<usize>| cell.into_iter().flat_map(|cell| self.parts_of(cell, part.region));
            for axis in [Axis::X, Axis::Y] {
                // A cut cell before this one lists the shared face itself.
                let before = self.grid.before(part.cell, axis).filter(|&cell| !self.is_cut(cell));
                candidates.extend(same_region(before).map(|other| Face { axis, parts: [other, index] }));
                candidates.extend(
                    same_region(self.grid.after(part.cell, axis)).map(|other| Face { axis, parts: [index, other] }),
                );
            }
        }
        // The tip of a corner that has only just entered a cell may reach none of the cell's sides. It counts as a
        // neighbour of its region's parts in all the next cells, so that the ghost penalty still controls its unknowns.
        let is_speck = |part: &Part| part.rim().is_empty() && part.area_fraction() < SPECK;
        let are_neighbours = |face: &Face| {
            let [before, after] = face.parts.map(|part| &self.parts[part]);
            let is_barred = |along: f64| {
                let mut sides = [before.cell, after.cell].into_iter().zip(CellSide::meeting_across(face.axis));
                sides.any(|(cell, side)| self.has_fibre_at(cell, side.point(along)))
            };
            !self.is_split || before.touches(after, face.axis, is_barred) || is_speck(before) || is_speck(after)
        };
        candidates.retain(are_neighbours);
        candidates
    }

    /// Whether a fibre meets the rim of a cell at this point.
    fn has_fibre_at(&self, cell: usize, local: Point) -> bool {
        let of_fibres = self.crossings_in(cell).iter().filter(|crossing| crossing.membrane >= self.polygons.len());
        let mut ends = of_fibres.flat_map(|crossing| &crossing.pieces).flat_map(|piece| piece.ends);
        ends.any(|end| (end - local).amax() < 10.0 * COINCIDENT)
    }

    fn find_compartments(&mut self) {
        let mut sets = DisjointSets::new(self.parts.len());
        self.for_each_face(|face| sets.join(face.parts[0], face.parts[1]));
        self.crossings.iter().for_each(|crossing| sets.join(crossing.parts[0], crossing.parts[1]));
        let roots: Vec<usize> = (0..self.parts.len()).map(|part| sets.root(part)).collect();
        let mut areas = vec![0.0; roots.len()];
        for (part, &root) in self.parts.iter().zip(&roots).filter(|(part, _)| !part.is_solid()) {
            areas[root] += if part.region == OUTSIDE { part.area_fraction() } else { 1.0 };
        }
        let is_filled = |part: usize| areas[roots[part]] < LEAST_POCKET;
        self.cut_faces.retain(|face| !is_filled(face.parts[0]));
        self.obstacle_boundaries.retain(|wetted| !is_filled(wetted.part));
        self.crossings.retain(|crossing| !is_filled(crossing.parts[0]));
        // A root is its set's first part, so it is numbered before the others.
        let (mut numbers, mut count) = (vec![0; roots.len()], 0);
        for (index, part) in self.parts.iter_mut().enumerate() {
            if is_filled(index) || part.is_solid() {
                part.region = SOLID;
            } else if roots[index] == index {
                (numbers[index], count) = (count, count + 1);
            } else {
                numbers[index] = numbers[roots[index]];
            }
        }
        self.compartments = if count > 1 { numbers } else { Vec::new() };
    }

    /// Obstacles may divide the fluid into compartments, between which nothing flows. They are numbered from 0.
    pub fn compartment_of(&self, part: usize) -> usize {
        self.compartments.get(part).map_or(0, |&number| number as usize)
    }

    /// For each compartment, whether it reaches the outlet of an open box.
    pub fn compartments_with_outlet(&self) -> Vec<bool> {
        let mut has_outlet = vec![false; self.compartments.iter().max().map_or(1, |&last| last as usize + 1)];
        for (part, _) in self.wet_stretches(CellSide::Right).filter(|_| self.grid.ends == crate::geometry::Ends::Open) {
            has_outlet[self.compartment_of(part)] = true;
        }
        has_outlet
    }

    /// Whether fluid can get from the left end of an open box to its outlet.
    pub fn joins_the_ends(&self) -> bool {
        let has_outlet = self.compartments_with_outlet();
        self.wet_stretches(CellSide::Left).any(|(part, _)| has_outlet[self.compartment_of(part)])
    }

    /// Each part that wets one side of the box, with the range of x or y in its cell over which it does.
    pub fn wet_stretches(&self, side: CellSide) -> impl Iterator<Item = (usize, [f64; 2])> + '_ {
        let Grid { columns, rows, .. } = self.grid;
        let count = if matches!(side, CellSide::Left | CellSide::Right) { rows } else { columns };
        let cells = (0..count).map(move |k| [(k, 0), (columns - 1, k), (k, rows - 1), (0, k)][side as usize]);
        let parts = cells.flat_map(|(column, row)| self.parts_of(self.grid.cell(column, row), OUTSIDE));
        let stretches = parts.flat_map(move |part| self.parts[part].openings(side).map(move |stretch| (part, stretch)));
        stretches.filter(|(_, [from, to])| to - from > 1e-3 * COINCIDENT)
    }

    /// The area of the box less that of the obstacles in it.
    pub fn fluid_area(&self) -> f64 {
        let solid_cells: f64 = self.parts.iter().filter(|part| part.is_solid()).map(Part::area_fraction).sum();
        self.grid.size().product() - solid_cells * self.grid.h().powi(2)
    }

    /// The vertices of a membrane, or counting on after those, of a fibre.
    pub fn vertices_of(&self, body: usize) -> &[Point] {
        self.polygons.get(body).unwrap_or_else(|| &self.fibres[body - self.polygons.len()])
    }

    /// The regions of fluid.
    pub fn region_count(&self) -> usize {
        self.polygons.len() + 1
    }

    pub fn parts_in(&self, cell: usize) -> Range<usize> {
        self.first_part[cell] as usize..self.first_part[cell + 1] as usize
    }

    pub fn parts_of(&self, cell: usize, region: usize) -> impl Iterator<Item = usize> + '_ {
        self.parts_in(cell).filter(move |&part| self.parts[part].region == region)
    }

    pub fn crossings_in(&self, cell: usize) -> &[Crossing] {
        let from_here = &self.crossings[self.crossings.partition_point(|crossing| crossing.cell < cell)..];
        &from_here[..from_here.iter().take_while(|crossing| crossing.cell == cell).count()]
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

    /// How far a point of a part's cell is from the part, in cell widths.
    pub fn distance_to_part(&self, part: usize, local: Point) -> f64 {
        if self.parts[part].contains(local) {
            return 0.0;
        }
        let cell = self.parts[part].cell;
        let crossings = self.crossings_in(cell).iter().filter(|crossing| crossing.parts.contains(&part));
        let wetted =
            self.obstacle_boundaries[self.obstacle_boundaries.partition_point(|wetted| wetted.cell < cell)..].iter();
        let wetted = wetted.take_while(|wetted| wetted.cell == cell).filter(|wetted| wetted.part == part);
        let pieces = crossings.flat_map(|crossing| &crossing.pieces).chain(wetted.flat_map(|wetted| &wetted.pieces));
        pieces.map(|piece| polygon::distance_to_edge(piece.ends.into(), local).0).fold(f64::INFINITY, f64::min)
    }

    /// Of a region's parts in a cell, the nearest to a point of that cell.
    pub fn nearest_part(&self, cell: usize, region: usize, local: Point) -> Option<usize> {
        self.parts_of(cell, region)
            .min_by(|&a, &b| self.distance_to_part(a, local).total_cmp(&self.distance_to_part(b, local)))
    }

    /// Of a region's parts in the cell of a `part` of another cut, the one that is most like it.
    pub fn counterpart(&self, part: &Part, region: usize) -> Option<usize> {
        let likeness = |index: usize| Rim::likeness(self.parts[index].rim(), part.rim());
        self.parts_of(part.cell, region).max_by(|&a, &b| likeness(a).total_cmp(&likeness(b)))
    }

    /// The parts in the next cells that fluid passes to from this one.
    pub fn neighbours(&self, part: usize) -> impl Iterator<Item = usize> + '_ {
        let Part { cell, region, ref footprint } = self.parts[part];
        let uncut = self.grid.neighbours(cell).filter(move |&next| footprint.is_none() && !self.is_cut(next));
        let first = self.cut_neighbours.partition_point(|pair| (pair[0] as usize) < part);
        let cut = self.cut_neighbours[first..].iter().take_while(move |pair| pair[0] as usize == part);
        cut.map(|pair| pair[1] as usize).chain(uncut.flat_map(move |next| self.parts_of(next, region)))
    }

    /// Visits every face between two neighbouring parts of fluid.
    pub fn for_each_face(&self, mut visit: impl FnMut(Face)) {
        for (index, part) in
            self.parts.iter().enumerate().filter(|(_, part)| part.footprint.is_none() && !part.is_solid())
        {
            for axis in [Axis::X, Axis::Y] {
                let next = self.grid.after(part.cell, axis).map(|cell| self.first_part[cell] as usize);
                if let Some(next) =
                    next.filter(|&next| self.parts[next].footprint.is_none() && self.parts[next].region == part.region)
                {
                    visit(Face { axis, parts: [index, next] });
                }
            }
        }
        self.cut_faces.iter().copied().for_each(visit);
    }

    /// Whether a ghost penalty ties a `part` to this `neighbour` for the part's own sake. A small part leans on its largest
    /// neighbour. It leans on all of them if none is large, or if it meets an obstacle, whose corner it may wrap around.
    fn leans_on(&self, part: usize, neighbour: usize) -> bool {
        let area = |part: usize| self.parts[part].area_fraction();
        if area(part) >= LARGE {
            return false;
        }
        let largest = self.neighbours(part).map(area).fold(0.0, f64::max);
        let meets_obstacle = self.parts_in(self.parts[part].cell).any(|other| self.parts[other].is_solid());
        largest < LARGE || meets_obstacle || area(neighbour) >= AS_LARGE * largest
    }
    /// Whether the face between two neighbours, of which one at least is cut, has a ghost penalty.
    pub fn are_tied(&self, first: usize, second: usize) -> bool {
        !self.rules.ties_only_small_parts || self.leans_on(first, second) || self.leans_on(second, first)
    }

    /// The faces that carry a ghost penalty. In the paper they are ℱᵢ: all the faces of cut parts.
    pub fn ghost_faces(&self) -> Vec<Face> {
        self.cut_faces.iter().copied().filter(|face| self.are_tied(face.parts[0], face.parts[1])).collect()
    }
}
