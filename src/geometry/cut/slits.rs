//! How a fibre passes through the cells. Where it runs from one side of a cell's fluid to another, it divides that fluid.

use super::components::Strand;
use super::pieces::split_at_grid_lines;
use super::rim::COINCIDENT;
use crate::geometry::footing::feet_on_walls;
use crate::geometry::{Piece, Point, Solids, polygon, polyline};

// Lengths are in cells.

/// A fibre has no thickness, so on a grid line or a node its two sides could not be told apart. For cutting alone, it is
/// shifted by multiples of `NUDGE` until it is `CLEARANCE` away from any such case.
const NUDGE: [f64; 2] = [0.618_034e-6, 0.414_214e-6];
const CLEARANCE: f64 = 1e-7;
const MOST_NUDGES: u32 = 8;
/// An end that is this near to a wall or a solid leaves no gap.
const SEALED: f64 = 1e-5;

/// A place on one of the solid's edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Junction {
    edge: usize,
    along: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SlitEnd {
    /// On the side of its cell, which may be a wall.
    Rim,
    Tip,
    Solid(Junction),
}

/// The pieces of one fibre that follow one another within a cell.
pub struct Slit {
    pub cell: usize,
    /// Counted on after the membranes.
    pub fibre: usize,
    pub pieces: Vec<Piece>,
    pub ends: [SlitEnd; 2],
}

impl Slit {
    /// Fluid flows round a tip, so the cell that holds one is not divided.
    pub fn divides(&self) -> bool {
        let chord = self.pieces[self.pieces.len() - 1].ends[1] - self.pieces[0].ends[0];
        !self.ends.contains(&SlitEnd::Tip) && (self.ends != [SlitEnd::Rim; 2] || chord.amax() >= COINCIDENT)
    }

    pub fn junctions(&self) -> impl Iterator<Item = (usize, Junction)> + '_ {
        let junction = |end: usize| if let SlitEnd::Solid(it) = self.ends[end] { Some((end, it)) } else { None };
        (0..2).filter_map(junction)
    }
}

impl Junction {
    fn lies_on(self, piece: &Piece) -> bool {
        piece.edge == self.edge && (piece.along_edge[0]..piece.along_edge[1]).contains(&self.along)
    }

    /// Whether it is where a piece of the solid's boundary starts, which is its end 0, or ends.
    pub fn is_at(self, piece: &Piece, end: usize) -> bool {
        piece.edge == self.edge && piece.along_edge[end] == self.along
    }

    /// Cuts the piece of the solid's boundary that it lies on in two, and returns its place in the cell.
    pub fn divide(self, pieces: &mut Vec<Piece>) -> Option<Point> {
        let index = pieces.iter().position(|piece| self.lies_on(piece))?;
        let whole = pieces[index].clone();
        let ([from, to], [start, end]) = (whole.along_edge, whole.ends);
        let share = (self.along - from) / (to - from);
        let at = whole.local_at(share);
        let part = |along_edge, ends, share: f64| Piece { along_edge, ends, length: share * whole.length, ..whole };
        let halves = [part([from, self.along], [start, at], share), part([self.along, to], [at, end], 1.0 - share)];
        pieces.splice(index..=index, halves);
        Some(at)
    }
}

/// The solid's `strands` in a cell, cut apart at the junctions.
pub fn divided_strands(pieces: &[Piece], strands: Vec<Strand>, junctions: &[Junction]) -> Vec<Strand> {
    let follows_a_junction = |&index: &usize| junctions.iter().any(|junction| junction.is_at(&pieces[index], 0));
    let mut divided = Vec::new();
    for mut strand in strands {
        if (pieces[strand[0]].ends[0] - pieces[strand[strand.len() - 1]].ends[1]).amax() < COINCIDENT {
            let first = strand.iter().position(follows_a_junction).unwrap_or(0);
            strand.rotate_left(first);
        }
        divided.extend(strand.chunk_by(|_, next| !follows_a_junction(next)).map(Vec::from));
    }
    divided
}

/// What one end of a fibre stands on. It comes with where that is once the fibre has been shifted by `nudge`, and with the
/// direction in which that place can slide.
fn footing(solids: &Solids, [tip, neighbour]: [Point; 2], nudge: Point) -> (SlitEnd, Point, Point) {
    let (grid, reach) = (solids.grid, SEALED * solids.grid.h());
    if let Some((axis, foot)) = feet_on_walls(grid, tip + nudge).find(|&(axis, foot)| (foot - tip)[axis].abs() < reach)
    {
        return (SlitEnd::Rim, foot, Point::ith(1 - axis, 1.0));
    }
    // At a corner it stands on the edge that it leaves most steeply.
    let steepness = |(_, [start, end]): &(usize, [Point; 2])| (neighbour - tip).perp(&(end - start).normalize());
    let touched = solids.edges_near(tip, reach).into_iter().max_by(|a, b| steepness(a).total_cmp(&steepness(b)));
    let Some((edge, [start, end])) = touched else { return (SlitEnd::Tip, tip + nudge, Point::repeat(1.0)) };
    let margin = (CLEARANCE * grid.h() + nudge.norm()) / (end - start).norm();
    let along = polygon::distance_to_edge((start, end), tip + nudge).1.clamp(margin.min(0.5), (1.0 - margin).max(0.5));
    (SlitEnd::Solid(Junction { edge, along }), start + along * (end - start), (end - start).normalize())
}

/// The slits of one fibre, in their order along it.
pub fn slits(solids: &Solids, fibre: usize, vertices: &[Point]) -> Vec<Slit> {
    let (grid, m) = (solids.grid, vertices.len());
    let is_on_a_line = |value: f64| (value - value.round()).abs() < CLEARANCE;
    let (mut pieces, mut ends) = (Vec::new(), [SlitEnd::Tip; 2]);
    for nudges in 0..=MOST_NUDGES {
        let nudge = Point::from(NUDGE) * f64::from(nudges) * grid.h();
        let (mut shifted, mut freedom) = (polygon::shifted(vertices, nudge), vec![Point::repeat(1.0); m]);
        for (end, [tip, neighbour]) in [0, 1].map(|end| (end, polyline::end_and_neighbour(m, end))) {
            (ends[end], shifted[tip], freedom[tip]) = footing(solids, [vertices[tip], vertices[neighbour]], nudge);
        }
        pieces = split_at_grid_lines(grid, polyline::edges(&shifted));
        pieces.retain(|piece| piece.cell < grid.cell_count());
        let has_vertex_on_a_line = shifted.iter().zip(&freedom).any(|(vertex, freedom)| {
            (0..2).any(|axis| freedom[axis].abs() > 1e-3 && is_on_a_line(vertex[axis] * grid.density))
        });
        let passes_a_node = pieces.iter().flat_map(|piece| piece.ends).any(|at| at.iter().copied().all(is_on_a_line));
        if !has_vertex_on_a_line && !passes_a_node {
            break;
        }
    }
    let slit = |run: &[Piece]| Slit { cell: run[0].cell, fibre, pieces: run.to_vec(), ends: [SlitEnd::Rim; 2] };
    let mut slits: Vec<Slit> = pieces.chunk_by(|a, b| a.cell == b.cell).map(slit).collect();
    slits.first_mut().into_iter().for_each(|first| first.ends[0] = ends[0]);
    slits.last_mut().into_iter().for_each(|last| last.ends[1] = ends[1]);
    slits
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(crate::geometry::tests::seeded(300))]

    /// A zigzag runs from the bottom wall to a block that hangs from the top one. Its points are often on grid lines and nodes.
    #[test]
    fn a_fibre_from_wall_to_obstacle_parts_the_fluid_with_exact_areas(
        across in proptest::collection::vec(9u8..=23, 3..12),
        underside in 20u8..28,
        jitter in proptest::option::of(0.0..0.02f64),
    ) {
        use crate::geometry::{CutGrid, CutRules, DisjointSets, Grid};
        let (top, off) = (f64::from(underside) / 32.0 + jitter.unwrap_or(0.0), 0.7 * jitter.unwrap_or(0.0));
        let height = |k: usize| top * k as f64 / (across.len() - 1) as f64;
        let path: Vec<Point> = across.iter().enumerate().map(|(k, &x)| Point::new(f64::from(x) / 32.0 + off, height(k))).collect();
        let block = [[0.25, top], [0.75, top], [0.75, 1.2], [0.25, 1.2]].map(Point::from).to_vec();
        let solids = std::sync::Arc::new(Solids::new(Grid::unit(8), vec![block]));
        let cut = CutGrid::with_fibres(solids, Vec::new(), vec![path.clone()], CutRules::default());

        let mut sides = DisjointSets::new(cut.parts.len());
        cut.for_each_face(|face| sides.join(face.parts[0], face.parts[1]));
        let on_the_left: f64 = (0..cut.parts.len()).filter(|&part| sides.root(part) == 0).map(|part| cut.parts[part].area_fraction() / 64.0).sum();
        let beside = polygon::signed_area(&[&path[..], &[Point::new(0.0, top), Point::zeros()]].concat());
        assert!((on_the_left - beside - 0.25 * (1.0 - top)).abs() < 1e-5);
        assert!(cut.crossings.iter().all(|crossing| sides.root(crossing.parts[1]) == 0 && sides.root(crossing.parts[0]) != 0));
        let length: f64 = cut.crossings.iter().flat_map(|crossing| &crossing.pieces).map(|piece| piece.length).sum();
        assert!((length - polyline::length(&path)).abs() < 1e-5);
    }
}
