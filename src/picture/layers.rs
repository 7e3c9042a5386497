//! The lines and dots drawn over the field.

use std::collections::BTreeSet;

use super::field::visible_speed;
use super::{ColourRange, Frame, Layer, Look, Mark, Palette, Rgba, Theme, arrow, faded, streamlines};
use crate::body::Body;
use crate::body::membrane::{KERNEL_REACH, Membrane};
use crate::geometry::{Axis, CellIndex, Grid, Point, laps_in_view, polygon};
use crate::scene::table::{FORCE, PRESSURE};
use crate::scene::{Method, Parameters};

/// Arrows across the visible part of the box.
const ARROWS_ACROSS: f64 = 21.0;
const MOST_DOTS: usize = 1500;
const TETHERS_SHOWN: usize = 24;

/// The polygons where they show in the box: one that straddles a periodic seam shows at both ends.
pub fn copies_in_view(grid: Grid, polygons: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let mut copies = Vec::new();
    for vertices in polygons {
        copies.extend(laps_in_view(grid, vertices).into_iter().map(|shift| polygon::shifted(vertices, shift)));
    }
    copies
}

impl Frame {
    /// The membranes, moved and repeated as in [`copies_in_view`].
    fn membranes_in_view(&self) -> Vec<Membrane> {
        let mut copies = Vec::new();
        for membrane in &self.state.membranes {
            for shift in laps_in_view(self.flow.cut.grid, &membrane.vertices) {
                let mut copy = membrane.clone();
                copy.shift(shift);
                copies.push(copy);
            }
        }
        copies
    }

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

    /// A spoke on each obstacle that moves, which shows it turn, and a line to the end of any spring.
    fn add_spokes_and_springs(&self, marks: &mut Vec<Mark>, palette: &Palette) {
        for obstacle in self.state.obstacles.iter().filter(|it| it.mounting.free || it.mounting.is_driven()) {
            for shift in laps_in_view(self.flow.cut.grid, &obstacle.vertices) {
                let (centre, colour) = (polygon::centroid(&obstacle.vertices) + shift, faded(palette.ink, 0.7));
                marks.push(Mark::Line { points: vec![centre, obstacle.vertices[0] + shift], width: 1.2, colour });
                marks.push(Mark::Dot { at: centre, radius: 2.0, colour });
                if obstacle.mounting.free && obstacle.mounting.tether > 0.0 {
                    let anchor = centre - obstacle.motion.travel.xy();
                    marks.push(Mark::Line { points: vec![anchor, centre], width: 2.0, colour: palette.accent });
                    marks.push(Mark::Dot { at: anchor, radius: 3.0, colour: palette.accent });
                }
            }
        }
    }

    /// The obstacles' edges and the probes, which show whatever the layers.
    fn add_fixtures(&self, marks: &mut Vec<Mark>, palette: &Palette) {
        for mut points in copies_in_view(self.flow.cut.grid, &self.flow.cut.solids.paths) {
            let (first, width, colour) = (points.first().copied(), 1.6, palette.ink);
            let is_closed = points.pop_if(|last| Some(*last) == first).is_some();
            marks.push(if is_closed {
                Mark::Loop { points, width, colour, dashed: false }
            } else {
                Mark::Line { points, width, colour }
            });
        }
        self.add_spokes_and_springs(marks, palette);
        for probe in &self.state.probes {
            // A probe has the colour of its lines in the plots.
            let series_colour = palette.series[probe.id as usize % palette.series.len()];
            let rings = [(6.0, palette.ink), (4.8, palette.background), (3.6, series_colour)];
            marks.extend(rings.map(|(radius, colour)| Mark::Dot { at: probe.at, radius, colour }));
        }
    }

    /// `view` is the visible part of the box, and `full_speed` the speed of the longest arrow.
    pub fn marks(&self, look: &Look, view: [Point; 2], full_speed: f64) -> Vec<Mark> {
        let (palette, cut) = (look.theme.palette(), &self.flow.cut);
        let corner = |cell: usize, x: f64, y: f64| cut.grid.world_from_local(cell, Point::new(x, y));
        let line = |points: [Point; 2], width: f32, colour: Rgba| Mark::Line { points: points.to_vec(), width, colour };
        let outline = |points: &Vec<Point>, width: f32, colour: Rgba, dashed: bool| Mark::Loop {
            points: points.clone(),
            width,
            colour,
            dashed,
        };
        let full_speed = full_speed.max(visible_speed(&self.state));
        let membranes = self.membranes_in_view();
        let mut marks = self.ink_marks(view, palette);
        for layer in &look.layers {
            match layer {
                Layer::CutCells => {
                    marks.extend((0..cut.grid.cell_count()).filter(|&cell| cut.is_cut(cell)).map(|cell| Mark::Fill {
                        corners: [corner(cell, 0.0, 0.0), corner(cell, 1.0, 1.0)],
                        colour: faded(palette.ink, 0.22),
                    }))
                }
                Layer::Kernel => self.add_kernel(&mut marks, &membranes, palette),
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
                Layer::Start => marks.extend(
                    copies_in_view(cut.grid, &self.start)
                        .iter()
                        .map(|points| outline(points, 1.2, faded(palette.ink, 0.6), true)),
                ),
                Layer::Membrane => {
                    for Membrane { vertices, anchors, .. } in &membranes {
                        let tethers = anchors.iter().zip(vertices).step_by(vertices.len().div_ceil(TETHERS_SHOWN));
                        for (&anchor, &vertex) in tethers {
                            marks.push(line([anchor, vertex], 0.9, faded(palette.ink, 0.55)));
                            marks.push(Mark::Dot { at: anchor, radius: 1.6, colour: faded(palette.ink, 0.8) });
                        }
                        marks.push(outline(vertices, 4.2, faded(palette.background, 0.55), false));
                        marks.push(outline(vertices, 2.2, palette.ink, false));
                    }
                }
                Layer::Tension => self.add_tension(&mut marks, &membranes, palette.ink),
                Layer::Forces => add_forces(&mut marks, &membranes, view_size(view), &self.state.parameters, palette),
                Layer::Contact => marks.extend(self.state.repulsions().iter().map(|repulsion| Mark::Dot {
                    at: cut.grid.wrapped(repulsion.at - 0.5 * repulsion.gap),
                    radius: 1.5 + 4.0 * (1.0 - repulsion.openness()) as f32,
                    colour: palette.warning,
                })),
                Layer::Vertices => {
                    for Membrane { vertices, .. } in &membranes {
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
        self.add_fixtures(&mut marks, palette);
        marks
    }

    /// The cells that feel the membranes' forces. With Peskin's kernel, a frame shows the reach of one vertex.
    fn add_kernel(&self, marks: &mut Vec<Mark>, membranes: &[Membrane], palette: &Palette) {
        let grid = self.flow.cut.grid;
        let reach = if self.state.parameters.solver.method == Method::Peskin { KERNEL_REACH * grid.h() } else { 0.0 };
        let around = |vertex: Point| (vertex.add_scalar(-reach), vertex.add_scalar(reach));
        let vertices = membranes.iter().flat_map(|membrane| &membrane.vertices);
        let reached = CellIndex::new(grid, vertices.map(|&vertex| around(vertex)));
        let crossed = self.flow.cut.crossings.iter().map(|crossing| crossing.cell);
        marks.extend(reached.cells().chain(crossed).collect::<BTreeSet<usize>>().into_iter().map(|cell| Mark::Fill {
            corners: [0.0, 1.0].map(|t| grid.world_from_local(cell, Point::repeat(t))),
            colour: faded(palette.ink, 0.13),
        }));
        for at in membranes.iter().filter(|_| reach > 0.0).map(|membrane| membrane.vertices[0]) {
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
        let tensions =
            self.state.membranes.iter().flat_map(|membrane| (0..membrane.vertices.len()).map(|j| membrane.tension(j)));
        tensions
            .fold(ColourRange { low: 0.0, high: 1e-9 * self.state.parameters.scales().of(FORCE) }, |range, tension| {
                range.union(ColourRange { low: tension, high: tension })
            })
    }

    /// Tension shows as width as well as colour.
    fn add_tension(&self, marks: &mut Vec<Mark>, membranes: &[Membrane], rim: Rgba) {
        let range = self.tension_range();
        for is_rim in [true, false] {
            for membrane in membranes {
                marks.extend(polygon::edges(&membrane.vertices).enumerate().map(|(j, (a, b))| {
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
    membranes: &[Membrane],
    view_size: f64,
    parameters: &Parameters,
    palette: &Palette,
) {
    let mut densities: Vec<(Point, Point)> = Vec::new();
    for membrane in membranes {
        let (vertices, m) = (&membrane.vertices, membrane.vertices.len());
        let length = |j: usize| {
            0.5 * ((vertices[(j + 1) % m] - vertices[j]).norm() + (vertices[j] - vertices[(j + m - 1) % m]).norm())
        };
        let stride = ((m as f64 * view_size / (64.0 * parameters.domain.size[1])).ceil() as usize).max(1);
        densities.extend(
            membrane.forces().iter().enumerate().step_by(stride).map(|(j, force)| (vertices[j], force / length(j))),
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
