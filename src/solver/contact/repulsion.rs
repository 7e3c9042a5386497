//! The contact potential: P w δ φ(d/δ) for each vertex and each thing within δ of it.
//!
//! d is the gap, w the vertex's share of the membrane's length, and P a pressure typical of the scene.

use rayon::prelude::*;

use super::cushion::Cushion;
use super::edge_tree::{EdgeRun, EdgeTree};
use super::outlines::{Outlines, VERTICES_PER_TASK, Vertex, Wall};
use crate::geometry::{Ends, Grid, Point, polygon};
use crate::scene::{Fluid, Parameters, WallFlow};
use crate::solver::body::{AnyBody, Role, Spring, Wrench};

/// Below this x the barrier goes on as a parabola, so that a scene may start with any gap.
const DEEPEST: f64 = 0.04;

/// See [`Outlines::suction_of_lid`].
const LID_SUCTION: f64 = 5.0;

/// φ(x) = (1 − x)³/x, with its first two derivatives. All three vanish at x = 1.
fn barrier(x: f64) -> [f64; 3] {
    let (y, beyond) = (x.max(DEEPEST), (x - DEEPEST).min(0.0));
    let value = (1.0 - y).powi(3) / y;
    let slope = -(1.0 - y).powi(2) * (1.0 + 2.0 * y) / (y * y);
    let curvature = 2.0 / y.powi(3) - 2.0;
    [value + beyond * (slope + 0.5 * beyond * curvature), slope + beyond * curvature, curvature]
}

/// One vertex and the nearest point of one thing.
#[derive(Clone, Debug)]
pub struct Repulsion {
    /// Numbered through all bodies.
    pub vertex: usize,
    pub at: Point,
    /// From the other side to the vertex.
    pub gap: Point,
    pub range: f64,
    /// The indices of the vertex's body, and of the one on the other side unless that is a wall.
    pub bodies: (usize, Option<usize>),
    pub(super) stencil: Vec<(usize, f64)>,
    /// P w δ
    strength: f64,
}

impl Repulsion {
    /// x, from 0 at touching to 1 at the edge of the range.
    pub fn openness(&self) -> f64 {
        self.gap.norm() / self.range
    }

    pub fn energy(&self) -> f64 {
        self.strength * barrier(self.openness())[0]
    }

    /// On the vertex. It is normal to the other side, so the two slide freely.
    pub fn force(&self) -> Point {
        -self.strength * barrier(self.openness())[1] / self.range * self.gap.normalize()
    }

    /// Its force on the body with this index, and the torque about that body's `centroid`.
    pub fn wrench_on(&self, body: usize, centroid: Point, grid: Grid) -> Wrench {
        let force = match self.bodies {
            (own, _) if own == body => self.force(),
            (_, other) if other == Some(body) => -self.force(),
            _ => return Wrench::default(),
        };
        let arm = self.at + grid.laps_toward(self.at, centroid) - centroid;
        Wrench { force, torque: arm.perp(&force) }
    }

    /// Its tangent.
    pub fn linearised(&self) -> Cushion {
        let stiffness = self.strength * barrier(self.openness())[2] / self.range.powi(2);
        let spring = Spring { stiffness, stencil: self.stencil.as_slice().into() };
        Cushion { force: self.force().norm(), spring, normal: self.gap.normalize() }
    }
}

impl Outlines<'_> {
    /// P: an estimate of the pressure with which a body can close a gap. To its own it adds a viscous and an inertial term.
    fn pressure_of(&self, body: &AnyBody) -> f64 {
        if !body.role().yields() {
            return 0.0;
        }
        let Fluid { mu, density, .. } = self.parameters.fluid;
        let height = self.grid.size().y;
        let speed = self.parameters.driving_speed();
        let pressure = body.closing_pressure(self.parameters) + mu * speed / height + density * speed * speed;
        // With nothing else to go by, the speed is that at which viscosity crosses the box.
        if pressure > 0.0 { pressure } else { (mu / height).powi(2) / density }
    }

    /// A wall that slides past the foot of a fibre drags the fluid out from under it. In a film of width d and length L the
    /// suction is 3μUL/d², which grows just as the repulsion does. With twice that in P, they balance at half of the range.
    fn suction(&self, vertex: usize, wall: Wall) -> f64 {
        let Some(chain) = self.chain_of(vertex) else { return 0.0 };
        for (tip, is_a_foot) in chain.tips().into_iter().zip(chain.feet()) {
            if is_a_foot && wall.normal.dot(&tip) - wall.level < 1e-6 * self.range() {
                let speed = self.parameters.walls.velocity(tip, self.grid.size()).norm();
                return 6.0 * self.parameters.fluid.mu * speed * chain.nominal_length() / self.range().powi(2);
            }
        }
        0.0
    }

    /// A lid drags the fluid out of the corner that it leaves, and so out of the film round a body that plugs that corner.
    /// The suction goes as μU/d, so in such a box the walls repel more strongly by a multiple of μU/δ.
    fn suction_of_lid(&self) -> f64 {
        let Parameters { walls, fluid, .. } = self.parameters;
        if walls.flow != WallFlow::Lid || self.grid.ends != Ends::Walls {
            return 0.0;
        }
        LID_SUCTION * fluid.mu * walls.rate.abs() / self.range()
    }

    /// Each vertex's w. A fibre's end and an obstacle's corner count as half a cell, and the obstacle's other vertices as
    /// no more than that.
    fn lengths(&self) -> Vec<f64> {
        let length = |(vertex, point): (usize, &Vertex)| match self.chain_of(vertex) {
            Some(_) if self.is_an_end(vertex) => 0.5 * self.grid.h(),
            Some(chain) => point.share * chain.nominal_length(),
            None => (self.ends_of(vertex).1 - point.at).norm().min(0.5 * self.grid.h()),
        };
        let mut lengths: Vec<f64> = self.vertices.iter().enumerate().map(length).collect();
        for corner in self.corners() {
            lengths[corner] = 0.5 * self.grid.h();
        }
        lengths
    }

    fn against_edge(&self, vertex: usize, edge: usize, strength: f64) -> Repulsion {
        let point = self.vertices[vertex];
        let laps = self.laps(vertex, edge);
        let (start, end) = self.ends_of(edge);
        let along = polygon::distance_to_edge((start, end), point.at + laps).1;

        Repulsion {
            vertex,
            at: point.at,
            gap: point.at + laps - start.lerp(&end, along),
            range: self.range_between(vertex, edge, laps),
            bodies: (point.body, Some(self.vertices[edge].body)),
            stencil: self.stencil(vertex, edge, along),
            strength,
        }
    }

    /// For each body within range of a vertex, the edge that is deepest within it.
    fn nearest_edges(&self, vertex: usize, tree: &EdgeTree) -> Vec<(f64, usize)> {
        let at = self.vertices[vertex].at;
        let is_in_range = |run: &EdgeRun| {
            let gap = run.places.gap_to(at, self.grid).norm_squared();
            gap < self.range().powi(2) && gap < self.longest_range(vertex, run).powi(2)
        };
        let mut nearest: Vec<(f64, usize)> = Vec::new();
        tree.for_each_edge(is_in_range, |edge| {
            let laps = self.laps(vertex, edge);
            let openness =
                polygon::distance_to_edge(self.ends_of(edge), at + laps).0 / self.range_between(vertex, edge, laps);
            if openness > 0.0 && openness < 1.0 && edge != vertex && self.vertices[edge].next != vertex {
                match nearest.iter_mut().find(|(_, known)| self.vertices[*known].body == self.vertices[edge].body) {
                    Some(known) if openness < known.0 => *known = (openness, edge),
                    Some(_) => {}
                    None => nearest.push((openness, edge)),
                }
            }
        });
        nearest
    }

    pub fn repulsions(&self) -> Vec<Repulsion> {
        let tree = self.edge_tree(|_| Point::zeros());
        let pressures: Vec<f64> = self.bodies.iter().map(|body| self.pressure_of(body)).collect();
        let lengths = self.lengths();
        // The middle of a chain repels with its own pressure. Any other vertex has to withstand the other side's too.
        let strength = |vertex: usize, other: usize| {
            let point = self.vertices[vertex];
            let mut pressure = pressures[point.body];
            if point.role != Role::Elastic || self.is_an_end(vertex) {
                pressure = pressure.max(pressures[self.vertices[other].body]);
            }
            pressure * lengths[vertex] * self.range()
        };
        // A membrane's own vertices hold it off an obstacle's smooth stretches. A free obstacle may have too few for that.
        let mut repels_all: Vec<bool> = self.vertices.iter().map(|point| point.role.yields()).collect();
        for vertex in self.protruding_vertices() {
            repels_all[vertex] = true;
        }
        let has_free_solids = self.bodies.iter().any(|body| body.role() == Role::Free);

        let search = |vertex: usize| {
            if repels_all[vertex] || has_free_solids { self.nearest_edges(vertex, &tree) } else { Vec::new() }
        };
        let nearest: Vec<_> =
            (0..self.vertices.len()).into_par_iter().with_min_len(VERTICES_PER_TASK).map(search).collect();
        let mut found = Vec::new();
        for (vertex, edges) in nearest.into_iter().enumerate() {
            for (_, edge) in edges {
                if repels_all[vertex] || self.vertices[edge].role == Role::Free {
                    found.push(self.against_edge(vertex, edge, strength(vertex, edge)));
                }
            }
        }
        for wall in self.walls().into_iter().filter(|&wall| !self.lets_fluid_out(wall)) {
            for vertex in self.yielding_vertices() {
                let Vertex { at, body, .. } = self.vertices[vertex];
                let range = self.range_to_solids(vertex);
                let width = wall.normal.dot(&at) - wall.level;
                if width > 0.0 && width < range {
                    let suction = self.suction(vertex, wall) + self.suction_of_lid();
                    let strength = strength(vertex, vertex) + suction * lengths[vertex] * self.range();
                    let gap = width * wall.normal;
                    found.push(Repulsion {
                        vertex,
                        at,
                        gap,
                        range,
                        bodies: (body, None),
                        stencil: vec![(vertex, 1.0)],
                        strength,
                    });
                }
            }
        }
        found
    }
}

#[test]
fn the_force_is_minus_the_gradient_of_the_potential() {
    use crate::solver::tests::{assert_relative, run, scene};
    // A gap to a wall, to a neighbour across the seam, to an obstacle's corner, and in the membrane's own slit.
    let text = "box.ends = 'periodic'\nsolver.grid = 10
        obstacle = [{ shape = 'polygon', points = [[0.2, 0.525], [0.3, 0.7], [0.1, 0.7]] }]
        membrane = [{ shape = 'circle', center = [0.87, 0.3], radius = 0.135 },
          { shape = 'polygon', points = [[0.02, 0.001], [0.6, 0.03], [0.6, 0.25], [0.2, 0.26], [0.6, 0.28], [0.6, 0.5], [0.02, 0.5]] }]";
    let state = run(&scene(text), 0).state().clone();
    let found = |polygons: &[Vec<Point>]| state.outlines(polygons).repulsions();
    let direction = |k: usize| Point::new((1.7 * k as f64).sin(), (2.3 * k as f64).cos());
    let energy = |shift: f64| {
        let mut polygons = state.bodies.shapes();
        polygons[..2].iter_mut().flatten().enumerate().for_each(|(k, vertex)| *vertex += shift * direction(k));
        found(&polygons).iter().map(Repulsion::energy).sum::<f64>()
    };
    let repulsions = found(&state.bodies.shapes());
    let power =
        |it: &Repulsion| it.stencil.iter().map(|&(k, weight)| weight * it.force().dot(&direction(k))).sum::<f64>();
    assert!(repulsions.iter().any(|it| it.bodies.0 == 2) && repulsions.iter().any(|it| it.range < 0.039));
    assert_relative(repulsions.iter().map(power).sum(), (energy(-1e-8) - energy(1e-8)) / 2e-8, 1e-5);
}
