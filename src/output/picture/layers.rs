//! The lines and dots drawn over the field.

use std::collections::BTreeSet;

use super::field::visible_speed;
use super::{ColourRange, Frame, Layer, Look, Mark, Palette, Rgba, Theme, arrow, faded, streamlines};
use crate::geometry::{Axis, CellIndex, Grid, Point, laps_in_view, polygon, polyline};
use crate::scene::table::{FORCE, PRESSURE};
use crate::scene::{Method, Parameters};
use crate::solver::body::{AnyBody, Elastic, Fitting, KERNEL_REACH, Role};

/// Arrows across the visible part of the box.
const ARROWS_ACROSS: f64 = 21.0;
const MOST_DOTS: usize = 1500;

/// The polygons where they show in the box: one that straddles a periodic seam shows at both ends.
pub fn copies_in_view(grid: Grid, polygons: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let mut copies = Vec::new();
    for vertices in polygons {
        copies.extend(laps_in_view(grid, vertices).into_iter().map(|shift| polygon::shifted(vertices, shift)));
    }
    copies
}

/// The same for bodies.
fn bodies_in_view(grid: Grid, bodies: &[AnyBody]) -> Vec<AnyBody> {
    let mut copies = Vec::new();
    for body in bodies {
        for shift in laps_in_view(grid, body.points()) {
            let mut copy = body.clone();
            copy.shift(shift);
            copies.push(copy);
        }
    }
    copies
}

fn fitting_marks(fitting: Fitting, view_size: f64, palette: &Palette) -> Vec<Mark> {
    let line = |ends: [Point; 2], width: f32, colour: Rgba| Mark::Line { points: ends.to_vec(), width, colour };
    let dot = |at: Point, radius: f32, colour: Rgba| Mark::Dot { at, radius, colour };
    match fitting {
        Fitting::Tether(ends) => {
            vec![line(ends, 0.9, faded(palette.ink, 0.55)), dot(ends[0], 1.6, faded(palette.ink, 0.8))]
        }
        Fitting::Pin(at) => vec![dot(at, 4.8, palette.ink), dot(at, 2.6, palette.background)],
        Fitting::Clamp { at, direction } => {
            let across = 0.012 * view_size * polygon::left_of(direction);
            vec![line([at - across, at + across], 4.5, palette.ink)]
        }
        Fitting::Spoke(ends) => {
            vec![line(ends, 1.2, faded(palette.ink, 0.7)), dot(ends[0], 2.0, faded(palette.ink, 0.7))]
        }
        Fitting::Spring(ends) => vec![line(ends, 2.0, palette.accent), dot(ends[0], 3.0, palette.accent)],
        Fitting::Marker(at, id) => {
            // A probe has the colour of its lines in the plots.
            let of_series = palette.series[id as usize % palette.series.len()];
            vec![dot(at, 6.0, palette.ink), dot(at, 4.8, palette.background), dot(at, 3.6, of_series)]
        }
    }
}

/// A closed chain is drawn over its tethers, and an open one under what holds its ends.
fn add_chain(marks: &mut Vec<Mark>, body: &AnyBody, view_size: f64, palette: &Palette) {
    let fittings = body.fittings().into_iter().flat_map(|fitting| fitting_marks(fitting, view_size, palette));
    let rim = faded(palette.background, 0.55);
    let points = || body.points().to_vec();
    if body.is_closed() {
        marks.extend(fittings);
        marks.extend([(4.2, rim), (2.2, palette.ink)].map(|(width, colour)| Mark::Loop {
            points: points(),
            width,
            colour,
            dashed: false,
        }));
    } else {
        marks.extend([(4.6, rim), (2.6, palette.ink)].map(|(width, colour)| Mark::Line {
            points: points(),
            width,
            colour,
        }));
        marks.extend(fittings);
    }
}

/// Dashes of about this `length` along an open path.
fn dashes(path: &[Point], length: f64, colour: Rgba) -> Vec<Mark> {
    let count = 2 * ((0.5 * polyline::length(path) / length) as usize).clamp(1, MOST_DOTS) + 2;
    polyline::resample(path, count)
        .chunks(2)
        .map(|ends| Mark::Line { points: ends.to_vec(), width: 1.2, colour })
        .collect()
}

impl Frame {
    /// The ink shows whatever the layers. Its specks grow with the zoom, up to a point, so that a blob stays whole.
    fn ink_marks(&self, [low, high]: [Point; 2], palette: &Palette) -> Vec<Mark> {
        let radius = (self.flow.cut.grid.size().y / (high - low).y).clamp(1.0, 3.0) as f32 * 1.7;
        let colours = palette.series.into_iter().cycle();
        let specks = self
            .state
            .ink
            .iter()
            .zip(colours)
            .flat_map(|(blob, colour)| blob.specks.iter().map(move |&at| (at, colour)));
        specks
            .filter(|(at, _)| low <= *at && *at <= high)
            .map(|(at, colour)| Mark::Dot { at, radius, colour })
            .collect()
    }

    /// The obstacles' edges and the probes, which show whatever the layers.
    fn add_fixtures(&self, marks: &mut Vec<Mark>, bodies: &[AnyBody], view_size: f64, palette: &Palette) {
        for mut points in copies_in_view(self.flow.cut.grid, &self.flow.cut.solids.paths) {
            let (first, width, colour) = (points.first().copied(), 1.6, palette.ink);
            let is_closed = points.pop_if(|last| Some(*last) == first).is_some();
            marks.push(if is_closed {
                Mark::Loop { points, width, colour, dashed: false }
            } else {
                Mark::Line { points, width, colour }
            });
        }
        for fitting in bodies.iter().filter(|body| body.role() != Role::Elastic).flat_map(|body| body.fittings()) {
            marks.extend(fitting_marks(fitting, view_size, palette));
        }
    }

    /// `view` is the visible part of the box, and `full_speed` the speed of the longest arrow.
    pub fn marks(&self, look: &Look, view: [Point; 2], full_speed: f64) -> Vec<Mark> {
        let (palette, cut) = (look.theme.palette(), &self.flow.cut);
        let corner = |cell: usize, x: f64, y: f64| cut.grid.world_from_local(cell, Point::new(x, y));
        let line = |points: [Point; 2], width: f32, colour: Rgba| Mark::Line { points: points.to_vec(), width, colour };
        let full_speed = full_speed.max(visible_speed(&self.state));
        let bodies = bodies_in_view(cut.grid, &self.state.bodies);
        let chains: Vec<&dyn Elastic> = bodies.iter().filter_map(|body| body.elastic()).collect();
        let mut marks = self.ink_marks(view, palette);
        for layer in &look.layers {
            match layer {
                Layer::CutCells => {
                    marks.extend((0..cut.grid.cell_count()).filter(|&cell| cut.is_cut(cell)).map(|cell| Mark::Fill {
                        corners: [corner(cell, 0.0, 0.0), corner(cell, 1.0, 1.0)],
                        colour: faded(palette.ink, 0.22),
                    }))
                }
                Layer::Kernel => self.add_kernel(&mut marks, &chains, palette),
                Layer::Grid => {
                    for (axis, count) in [cut.grid.columns, cut.grid.rows].into_iter().enumerate() {
                        let across = Point::ith(1 - axis, cut.grid.size()[1 - axis]);
                        let starts = (1..count).map(|k| Point::ith(axis, k as f64 * cut.grid.h()));
                        marks.extend(starts.map(|at| line([at, at + across], 0.7, faded(palette.ink, 0.25))));
                    }
                }
                Layer::GhostFaces => marks.extend(cut.ghost_faces().iter().map(|face| {
                    let cell = cut.parts[face.parts[1]].cell;
                    let ends = [0.12, 0.88]
                        .map(|t| if face.axis == Axis::X { corner(cell, 0.0, t) } else { corner(cell, t, 0.0) });
                    line(ends, 1.8, palette.warning)
                })),
                Layer::Streamlines => {
                    let segments = streamlines::contours(&self.flow, view, full_speed);
                    marks.extend(segments.into_iter().map(|ends| line(ends, 1.0, faded(palette.ink, 0.6))));
                }
                Layer::Tracers => marks.extend(self.tracers.iter().flat_map(|tracers| tracers.marks(palette.ink))),
                Layer::Arrows => self.add_arrows(&mut marks, view, full_speed, faded(palette.ink, 0.8)),
                Layer::Start => {
                    let ([outlines, paths], colour) =
                        (self.start.each_ref().map(|all| copies_in_view(cut.grid, all)), faded(palette.ink, 0.6));
                    marks.extend(outlines.into_iter().map(|points| Mark::Loop {
                        points,
                        width: 1.2,
                        colour,
                        dashed: true,
                    }));
                    marks.extend(paths.iter().flat_map(|path| dashes(path, 0.012 * view_size(view), colour)));
                }
                Layer::Membrane => {
                    for body in bodies.iter().filter(|body| body.role() == Role::Elastic) {
                        add_chain(&mut marks, body, view_size(view), palette);
                    }
                }
                Layer::Tension => self.add_tension(&mut marks, &chains, palette.ink),
                Layer::Forces => add_forces(&mut marks, &chains, view_size(view), &self.state.parameters, palette),
                Layer::Contact => marks.extend(self.state.repulsions().iter().map(|repulsion| Mark::Dot {
                    at: cut.grid.wrapped(repulsion.at - 0.5 * repulsion.gap),
                    radius: 1.5 + 4.0 * (1.0 - repulsion.openness()) as f32,
                    colour: palette.warning,
                })),
                Layer::Vertices => {
                    for vertices in chains.iter().map(|chain| chain.points()) {
                        let dot = |at: Point, radius: f32, colour: Rgba| {
                            [
                                Mark::Dot { at, radius: radius + 1.0, colour: palette.background },
                                Mark::Dot { at, radius, colour },
                            ]
                        };
                        let shown = vertices.iter().step_by(vertices.len().div_ceil(MOST_DOTS));
                        marks.extend(shown.flat_map(|&at| dot(at, 2.2, palette.ink)).chain(dot(
                            vertices[0],
                            6.0,
                            palette.warning,
                        )));
                    }
                }
            }
        }
        self.add_fixtures(&mut marks, &bodies, view_size(view), palette);
        marks
    }

    /// The cells that feel the membranes' forces. With Peskin's kernel, a frame shows the reach of one vertex.
    fn add_kernel(&self, marks: &mut Vec<Mark>, membranes: &[&dyn Elastic], palette: &Palette) {
        let grid = self.flow.cut.grid;
        let reach = if self.state.parameters.solver.method == Method::Peskin { KERNEL_REACH * grid.h() } else { 0.0 };
        let around = |vertex: Point| (vertex.add_scalar(-reach), vertex.add_scalar(reach));
        let vertices = membranes.iter().flat_map(|membrane| membrane.points());
        let reached = CellIndex::new(grid, vertices.map(|&vertex| around(vertex)));
        let crossed = self.flow.cut.crossings.iter().map(|crossing| crossing.cell);
        marks.extend(reached.cells().chain(crossed).collect::<BTreeSet<usize>>().into_iter().map(|cell| Mark::Fill {
            corners: [0.0, 1.0].map(|t| grid.world_from_local(cell, Point::repeat(t))),
            colour: faded(palette.ink, 0.13),
        }));
        for at in membranes.iter().filter(|_| reach > 0.0).map(|membrane| membrane.points()[0]) {
            let (low, high) = around(at);
            let points = vec![low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)];
            marks.push(Mark::Loop { points, width: 1.6, colour: palette.ink, dashed: true });
            marks.push(Mark::Dot { at, radius: 4.0, colour: palette.ink });
        }
    }

    fn add_arrows(&self, marks: &mut Vec<Mark>, view: [Point; 2], full_speed: f64, colour: Rgba) {
        // The lattice is fixed to the box, so arrows stay in place on panning. Its spacing halves on zooming in.
        let size = self.flow.cut.grid.size();
        let spacing = size.y / (ARROWS_ACROSS / (view_size(view) / size.y).log2().round().exp2()).ceil();
        let [first, last] = view.map(|corner| (corner / spacing).map(|index| index.round() as i64));
        for (i, j) in (first.y..last.y).flat_map(|j| (first.x..last.x).map(move |i| (i, j))) {
            let at = Point::new(i as f64 + 0.5, j as f64 + 0.5) * spacing;
            let vector = (self.flow.velocity(at) / full_speed).cap_magnitude(1.0) * 1.15 * spacing;
            if vector.norm() > 0.05 * spacing && at.x < size.x {
                marks.extend(arrow(at - vector / 2.0, vector, 0.22 * spacing, 1.1, colour));
            }
        }
    }

    /// From zero, or the deepest compression, to the highest tension.
    pub fn tension_range(&self) -> ColourRange {
        let tensions = self.state.bodies.elastic().flat_map(|body| (0..body.spans().len()).map(|j| body.tension(j)));
        tensions
            .fold(ColourRange { low: 0.0, high: 1e-9 * self.state.parameters.scales().of(FORCE) }, |range, tension| {
                range.union(ColourRange { low: tension, high: tension })
            })
    }

    /// Tension shows as width as well as colour.
    fn add_tension(&self, marks: &mut Vec<Mark>, membranes: &[&dyn Elastic], rim: Rgba) {
        let range = self.tension_range();
        for is_rim in [true, false] {
            for membrane in membranes {
                marks.extend(membrane.edges().enumerate().map(|(j, (a, b))| {
                    let t = range.fraction(membrane.tension(j));
                    let (extra, colour) = if is_rim { (1.6, rim) } else { (0.0, Theme::tension_colour(t)) };
                    Mark::Line {
                        points: vec![a.lerp(&b, -0.04), a.lerp(&b, 1.04)],
                        width: 2.5 + 6.0 * t as f32 + extra,
                        colour,
                    }
                }));
            }
        }
    }
}

/// The side of a square with the view's area.
fn view_size([low, high]: [Point; 2]) -> f64 {
    (high - low).product().sqrt()
}

/// The force on the fluid per unit length, at up to 64 places on each membrane.
fn add_forces(
    marks: &mut Vec<Mark>,
    membranes: &[&dyn Elastic],
    view_size: f64,
    parameters: &Parameters,
    palette: &Palette,
) {
    let mut densities: Vec<(Point, Point)> = Vec::new();
    for membrane in membranes {
        let (vertices, m) = (membrane.points(), membrane.points().len());
        let edges: Vec<f64> = membrane.edges().map(|(start, end)| (end - start).norm()).collect();
        let length = |j: usize| 0.5 * (edges.get(j).unwrap_or(&0.0) + edges.get((j + m - 1) % m).unwrap_or(&0.0));
        let stride = ((m as f64 * view_size / (64.0 * parameters.domain.size[1])).ceil() as usize).max(1);
        densities.extend(
            membrane
                .forces()
                .iter()
                .enumerate()
                .step_by(stride)
                .filter(|(j, _)| !membrane.is_held_at(*j))
                .map(|(j, force)| (vertices[j], force / length(j))),
        );
    }
    let mean = densities.iter().map(|(_, density)| density.norm()).sum::<f64>() / densities.len() as f64;
    // The rim keeps the arrows legible on any colour of the field.
    for (width, colour) in [(3.2, palette.background), (1.6, palette.warning)] {
        for &(at, density) in densities.iter().filter(|_| mean > 1e-12 * parameters.scales().of(PRESSURE)) {
            marks.extend(arrow(
                at,
                (density / mean).cap_magnitude(3.0) * 0.05 * view_size,
                0.012 * view_size,
                width,
                colour,
            ));
        }
    }
}
