//! Keeping a thin film of fluid open.
//!
//! A real film resists draining more and more as it thins. Once it is much thinner than a cell the grid cannot show
//! that, so a step that is being redone may put a stiff dashpot across it. A dashpot only ever takes energy away.

use super::Snapshot;
use super::step::Problem;
use crate::geometry::{Crossing, CutGrid, Point, polygon};
use crate::membrane::{Coupling, Spring, add_dashpots};

/// A gap under this share of a cell is a film.
const THIN: f64 = 0.1;
/// A film is held if a step would drain more than this share of it.
const MOST_DRAINED: f64 = 0.5;
/// A dashpot resists this many times as much as the fluid and the membranes do.
const DOMINANCE: f64 = 1e4;

/// The gap between a vertex and an edge or a wall. Vertices are numbered through all membranes.
pub struct Film {
    /// The weights that make the vertex's motion relative to the other side.
    stencil: Vec<(usize, f64)>,
    /// From the other side to the vertex.
    gap: Point,
}

impl Film {
    /// The share of the gap that these vertex `moves` close.
    fn drained_by(&self, moves: &[Point]) -> f64 {
        let closing: f64 = self.stencil.iter().map(|&(vertex, weight)| -weight * moves[vertex].dot(&self.gap)).sum();
        closing / self.gap.norm_squared()
    }
}

/// The gaps to those walls that fluid does not leave through.
fn gaps_to_walls(state: &Snapshot, at: Point) -> impl Iterator<Item = Point> {
    let feet = [Point::new(0.0, at.y), Point::new(1.0, at.y), Point::new(at.x, 0.0), Point::new(at.x, 1.0)];
    let walls = state.parameters.walls;
    feet.into_iter().filter(move |&foot| walls.velocity(foot).dot(&(at - foot)) >= 0.0).map(move |foot| at - foot)
}

/// The crossings of the cells within `reach` of a point; `reach` is under half a cell.
fn crossings_near(cut: &CutGrid, at: Point, reach: f64) -> impl Iterator<Item = &Crossing> {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    let mut cells: Vec<usize> = corners.map(|corner| cut.grid.locate(at + reach * Point::from(corner)).0).into();
    cells.sort_unstable();
    cells.dedup();
    cells.into_iter().flat_map(move |cell| {
        let first = cut.crossings.partition_point(|crossing| crossing.cell < cell);
        cut.crossings[first..].iter().take_while(move |crossing| crossing.cell == cell)
    })
}

/// For each vertex, the film that it would drain most on its way from `state` to the `rejected` polygons.
pub(super) fn draining(state: &Snapshot, rejected: &[Vec<Point>]) -> Vec<Film> {
    let cut = CutGrid::new(state.parameters.grid(), state.polygons());
    let (vertices, reach) = (cut.polygons.concat(), THIN * cut.grid.h());
    let moves: Vec<Point> = rejected.iter().flatten().zip(&vertices).map(|(to, from)| to - from).collect();
    if moves.len() != vertices.len() {
        return Vec::new();
    }
    let firsts: Vec<usize> =
        cut.polygons.iter().scan(0, |first, own| Some(std::mem::replace(first, *first + own.len()))).collect();
    let worst_film = |(vertex, &at): (usize, &Point)| {
        let edges = crossings_near(&cut, at, reach).flat_map(|crossing| {
            let (first, count) = (firsts[crossing.membrane], cut.polygons[crossing.membrane].len());
            crossing.pieces.iter().map(move |piece| (first + piece.edge, first + (piece.edge + 1) % count))
        });
        let to_edges = edges.filter(|&(a, b)| a != vertex && b != vertex).filter_map(|(a, b)| {
            let (distance, t) = polygon::distance_to_edge((vertices[a], vertices[b]), at);
            let gap = at - vertices[a].lerp(&vertices[b], t);
            (distance < reach).then(|| Film { stencil: vec![(vertex, 1.0), (a, t - 1.0), (b, -t)], gap })
        });
        let to_walls = gaps_to_walls(state, at)
            .filter(|gap| gap.norm() < reach)
            .map(|gap| Film { stencil: vec![(vertex, 1.0)], gap });
        let films = to_edges.chain(to_walls).map(|film| (film.drained_by(&moves), film));
        films.filter(|(drained, _)| *drained > MOST_DRAINED).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, film)| film)
    };
    vertices.iter().enumerate().filter_map(worst_film).collect()
}

/// Adds a dashpot across each film to one solve.
pub(super) fn hold(films: &[Film], state: &Snapshot, problem: &mut Problem, dt: f64) {
    if films.is_empty() {
        return;
    }
    let fluid = (0..=state.membranes.len()).map(|region| problem.coefficients.velocity_scale(region));
    let springs = state.membranes.iter().flat_map(|membrane| membrane.springs()).map(|spring| dt * spring.stiffness);
    let stiffness = DOMINANCE * fluid.chain(springs).fold(0.0, f64::max);
    let dashpots: Vec<(Spring, Point)> =
        films.iter().map(|film| (Spring { stiffness, stencil: film.stencil.clone() }, film.gap.normalize())).collect();
    add_dashpots(&mut problem.system, &Coupling::joined(&problem.couplings), &dashpots);
}
