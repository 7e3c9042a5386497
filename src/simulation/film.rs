//! Keeping a thin film of fluid open in a run without contact, as scenes of version 1 expect.
//!
//! A real film resists draining more and more as it thins. Once it is much thinner than a cell the grid cannot show
//! that, so a step that is being redone may put a stiff dashpot across it. A dashpot only ever takes energy away.

use super::snapshot::Snapshot;
use crate::contact::Cushion;
use crate::geometry::{Ends, Grid, Point, polygon};
use crate::membrane::Spring;

/// A gap under this share of a cell is a film.
const THIN: f64 = 0.1;
/// A film is held if a step would drain more than this share of it.
const MOST_DRAINED: f64 = 0.5;

/// The gap between a vertex and an edge, a wall or an obstacle. Vertices are numbered through all membranes.
pub struct Film {
    /// The weights that make the vertex's motion relative to the other side.
    stencil: Vec<(usize, f64)>,
    /// From the other side to the vertex.
    gap: Point,
}

impl Film {
    /// Within one step, a dashpot is a spring that starts slack.
    pub fn dashpot(&self, stiffness: f64) -> Cushion {
        Cushion {
            spring: Spring { stiffness, stencil: self.stencil.clone() },
            normal: self.gap.normalize(),
            force: 0.0,
        }
    }

    /// The share of the gap that these vertex `moves` close.
    fn drained_by(&self, moves: &[Point]) -> f64 {
        let closing: f64 = self.stencil.iter().map(|&(vertex, weight)| -weight * moves[vertex].dot(&self.gap)).sum();
        closing / self.gap.norm_squared()
    }
}

/// The gaps to those walls that fluid does not leave through.
fn gaps_to_walls(state: &Snapshot, at: Point) -> impl Iterator<Item = Point> {
    let (walls, grid) = (state.parameters.walls, state.parameters.grid());
    let size = grid.size();
    let feet = [Point::new(0.0, at.y), Point::new(size.x, at.y), Point::new(at.x, 0.0), Point::new(at.x, size.y)];
    let feet = feet.into_iter().skip(if grid.ends == Ends::Walls { 0 } else { 2 });
    feet.filter(move |&foot| walls.velocity(foot, size).dot(&(at - foot)) >= 0.0).map(move |foot| at - foot)
}

/// Those of the `items`, which are ordered by cell, that lie in the cells within `reach` of a point.
/// `reach` is under half a cell.
fn near<T>(grid: Grid, items: &[T], cell_of: fn(&T) -> usize, at: Point, reach: f64) -> impl Iterator<Item = &T> {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    let mut cells: Vec<usize> = corners.map(|corner| grid.locate(at + reach * Point::from(corner)).0).into();
    cells.sort_unstable();
    cells.dedup();
    cells.into_iter().flat_map(move |cell| {
        let first = items.partition_point(|item| cell_of(item) < cell);
        items[first..].iter().take_while(move |item| cell_of(item) == cell)
    })
}

/// The way to `at` from the nearest point of an edge, across a periodic seam too, and that point's place on the edge.
fn gap_from(grid: Grid, (start, end): (Point, Point), at: Point) -> (Point, f64) {
    let at = at + grid.laps_toward(at, start);
    let t = polygon::distance_to_edge((start, end), at).1;
    (at - start.lerp(&end, t), t)
}

/// For each vertex of a membrane or an obstacle, the film that would drain most on the way from `state` to the
/// `rejected` polygons.
pub(super) fn draining(state: &Snapshot, rejected: &[Vec<Point>]) -> Vec<Film> {
    let cut = state.cut_by(state.polygons());
    let grid = cut.grid;
    let vertices = cut.polygons.concat();
    let reach = THIN * cut.grid.h();
    let moves: Vec<Point> = rejected.iter().flatten().zip(&vertices).map(|(to, from)| to - from).collect();
    if moves.len() != vertices.len() {
        return Vec::new();
    }
    let firsts: Vec<usize> =
        cut.polygons.iter().scan(0, |first, own| Some(std::mem::replace(first, *first + own.len()))).collect();
    // The films between a point, which is a membrane's `vertex` or else fixed, and the membranes' edges.
    let to_membranes = |at: Point, vertex: Option<usize>| {
        let mut films = Vec::new();
        for crossing in near(grid, &cut.crossings, |crossing| crossing.cell, at, reach) {
            let first = firsts[crossing.membrane];
            let count = cut.polygons[crossing.membrane].len();
            let edges = crossing.pieces.iter().map(|piece| (first + piece.edge, first + (piece.edge + 1) % count));
            for (a, b) in edges.filter(|&(a, b)| vertex != Some(a) && vertex != Some(b)) {
                let (gap, t) = gap_from(grid, (vertices[a], vertices[b]), at);
                let stencil = vertex.map(|vertex| (vertex, 1.0)).into_iter().chain([(a, t - 1.0), (b, -t)]).collect();
                films.push(Film { stencil, gap });
            }
        }
        films
    };
    let around_vertex = |(vertex, &at): (usize, &Point)| {
        let pieces =
            near(grid, &cut.obstacle_boundaries, |wetted| wetted.cell, at, reach).flat_map(|wetted| &wetted.pieces);
        let edges = pieces.map(|piece| piece.ends.map(|end| grid.world_from_local(piece.cell, end)));
        let to_solids = gaps_to_walls(state, at).chain(edges.map(|edge| gap_from(grid, edge.into(), at).0));
        let mut films = to_membranes(at, Some(vertex));
        films.extend(to_solids.map(|gap| Film { stencil: vec![(vertex, 1.0)], gap }));
        films
    };
    let worst = |films: Vec<Film>| {
        let thin = films.into_iter().filter(|film| film.gap.norm() < reach).map(|film| (film.drained_by(&moves), film));
        thin.filter(|(drained, _)| *drained > MOST_DRAINED).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, film)| film)
    };
    let around_corners = cut.obstacles.iter().flatten().map(|&corner| to_membranes(corner, None));
    vertices.iter().enumerate().map(around_vertex).chain(around_corners).filter_map(worst).collect()
}
