//! The outlines of the union of obstacles that overlap or touch.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::float::overlay::{FloatOverlay, OverlayOptions};

use super::{Grid, Point, laps_in_view, polygon};

/// Obstacles grow by this share of a cell, so that two which were drawn edge to edge fuse whatever the round-off.
const HAIR: f64 = 1e-7;
/// A periodic box is opened this far into its first cell: at no round number, so that no edge lies along the cut.
const OPENING: f64 = 0.381_966_011_25;

/// The polygon with each edge moved outward by [`HAIR`] cells of side `h`.
pub(super) fn grown(vertices: &[Point], h: f64) -> Vec<Point> {
    let outward: Vec<Point> =
        polygon::edges(vertices).map(|(start, end)| -polygon::left_of(end - start).normalize()).collect();
    let moved = |j: usize| {
        let (before, after) = (outward[(j + outward.len() - 1) % outward.len()], outward[j]);
        // The floor on the denominator keeps a very sharp corner from moving far out.
        vertices[j] + HAIR * h * (before + after) / (1.0 + before.dot(&after)).max(0.01)
    };
    (0..vertices.len()).map(moved).collect()
}

/// Joins outlines that were cut open at x = `left` and a lap further on. See [`super::Solids::paths`].
fn rejoined(outlines: Vec<Vec<Point>>, left: f64, width: f64) -> Vec<Vec<Point>> {
    let side = |point: Point| [left, left + width].iter().position(|x| (point.x - x).abs() < 1e-12 * width);
    let is_on_the_cut = |a: &Point, b: &Point| side(*a).is_some() && side(*a) == side(*b);
    let (mut paths, mut open): (Vec<Vec<Point>>, Vec<Vec<Point>>) = (Vec::new(), Vec::new());
    for mut outline in outlines {
        let first_cut = polygon::edges(&outline).position(|(a, b)| is_on_the_cut(&a, &b));
        match first_cut {
            None => paths.push([&outline[..], &outline[..1]].concat()),
            Some(edge) => {
                outline.rotate_left(edge + 1);
                open.extend(outline.chunk_by(|a, b| !is_on_the_cut(a, b)).filter(|run| run.len() > 1).map(Vec::from));
            }
        }
    }
    while let Some(mut path) = open.pop() {
        // A run that leaves by one side goes on with the run that comes in by the other at the same height.
        let (start, mut end) = (path[0], path[path.len() - 1]);
        loop {
            let mismatch =
                |point: Point| if side(point) == side(end) { f64::INFINITY } else { (point.y - end.y).abs() };
            let next = (0..open.len()).min_by(|&a, &b| mismatch(open[a][0]).total_cmp(&mismatch(open[b][0])));
            let Some(next) = next.filter(|&next| mismatch(open[next][0]) < mismatch(start)) else { break };
            let run = open.swap_remove(next);
            let lap = Point::x() * width * ((path[path.len() - 1].x - run[0].x) / width).round();
            path.extend(polygon::shifted(&run[1..], lap));
            end = run[run.len() - 1];
        }
        paths.push(path);
    }
    paths
}

/// The union's outlines within half a cell of the box, each with the solid on its left and its first point repeated.
pub(super) fn united(grid: Grid, polygons: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let (size, margin) = (grid.size(), 0.5 * grid.h());
    let (left, right) = match grid.is_periodic() {
        true => (OPENING * grid.h(), OPENING * grid.h() + size.x),
        false => (-margin, size.x + margin),
    };
    let mut copies: Vec<Vec<[f64; 2]>> = Vec::new();
    for vertices in polygons.iter().map(|vertices| grown(vertices, grid.h())) {
        for shift in laps_in_view(grid, &polygon::shifted(&vertices, -Point::x() * left)) {
            copies.push(vertices.iter().map(|vertex| (vertex + shift).into()).collect());
        }
    }
    let window = vec![[left, -margin], [right, -margin], [right, size.y + margin], [left, size.y + margin]];
    // Edges in line are kept apart, since they may belong to different obstacles.
    let mut options = OverlayOptions::<f64, i64>::default();
    (options.preserve_input_collinear, options.preserve_output_collinear, options.clean_result) = (true, true, false);
    let mut overlay =
        FloatOverlay::<[f64; 2], i64>::from_subj_and_clip_custom(&copies, &window, options, Solver::default());
    let shapes = overlay.overlay(OverlayRule::Intersect, FillRule::Positive);
    let outlines: Vec<Vec<Point>> =
        shapes.into_iter().flatten().map(|outline| outline.into_iter().map(Point::from).collect()).collect();
    match grid.is_periodic() {
        true => rejoined(outlines, left, size.x),
        false => outlines.into_iter().map(|outline| [&outline[..], &outline[..1]].concat()).collect(),
    }
}
