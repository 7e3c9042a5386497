//! The contact potential: P w δ φ(d/δ) for each vertex and each thing within δ of it.
//!
//! d is the gap, w the vertex's share of the membrane's length, and P a pressure typical of the scene.

use std::f64::consts::PI;

use super::cushion::Cushion;
use super::edge_tree::{EdgeRun, EdgeTree};
use super::outlines::{Outlines, Role, Vertex, Wall};
use crate::geometry::{CutGrid, Ends, Point, polygon};
use crate::scene::{Fluid, Parameters, WallFlow};
use crate::solver::body::obstacle::{Obstacle, Wrench};
use crate::solver::body::{Elastic, Spring};

/// Below this x the barrier goes on as a parabola, so that a scene may start with any gap.
const DEEPEST: f64 = 0.04;

/// A circle's bending pulls like a stiffness of (2π)²β, and a circle's stiffness presses with 2π times itself.
const BENDING_PRESSURE: f64 = 250.0;

/// A fibre at its rest length is taken to be stretched by this share, since little else of its κ can press sideways.
const USUAL_STRAIN: f64 = 0.01;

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
    /// Numbered through the membranes, the fibres and the obstacles.
    pub vertex: usize,
    pub at: Point,
    /// From the other side to the vertex.
    pub gap: Point,
    pub range: f64,
    /// The obstacles that take part: the vertex's own, and that on the other side.
    pub obstacles: [Option<usize>; 2],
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

    /// The repulsion stands in for a film of fluid, so on an obstacle its force counts as the fluid's.
    pub fn add_to_wrench(&self, cut: &CutGrid, wrenches: &mut [Wrench]) {
        for (index, sign) in
            self.obstacles.into_iter().zip([1.0, -1.0]).filter_map(|(index, sign)| Some((index?, sign)))
        {
            let centre = polygon::centroid(&cut.solids.polygons[index]);
            let arm = self.at + cut.grid.laps_toward(self.at, centre) - centre;
            wrenches[index].force += sign * self.force();
            wrenches[index].torque += sign * arm.perp(&self.force());
        }
    }

    /// Its tangent.
    pub fn linearised(&self) -> Cushion {
        let stiffness = self.strength * barrier(self.openness())[2] / self.range.powi(2);
        let spring = Spring { stiffness, stencil: self.stencil.clone() };
        Cushion { force: self.force().norm(), spring, normal: self.gap.normalize() }
    }
}

impl Outlines<'_> {
    /// P for each body: an estimate of the pressure with which it can close a gap, as the sum of elastic, viscous and
    /// inertial terms and its weight. It is zero for one that does not yield.
    fn pressures(&self) -> Vec<f64> {
        let (parameters, size) = (self.parameters, self.grid.size());
        let Fluid { mu, density, gravity, .. } = parameters.fluid;
        let speed = parameters.walls.top_speed(size);
        let total = |elastic: f64, density_ratio: f64, diameter: f64| {
            let weight = (density_ratio - 1.0).abs() * density * Point::from(gravity).norm() * diameter;
            // With nothing else to go by, the speed is that at which viscosity crosses the box.
            Some(elastic + mu * speed / size.y + density * speed * speed + weight)
                .filter(|sum| *sum > 0.0)
                .unwrap_or((mu / size.y).powi(2) / density)
        };
        let of_membranes = self.membranes.iter().map(|membrane| {
            let (material, diameter) = (membrane.material, membrane.nominal_length() / PI);
            total(
                material.kappa + BENDING_PRESSURE * material.bending + material.tension / diameter,
                material.density_ratio,
                diameter,
            )
        });
        let of_fibres = self.fibres.iter().map(|fibre| {
            let (material, length) = (fibre.material, fibre.start_length);
            let taut = material.kappa * ((1.0 - material.rest_length / length).max(0.0) + USUAL_STRAIN);
            let of_mass = material.mass * (Point::from(gravity).norm() + speed * speed / length) / length;
            total(taut + BENDING_PRESSURE * material.bending + of_mass, 1.0, length)
        });
        let of_obstacles = self.obstacles.iter().map(|Obstacle { vertices, mounting, .. }| match mounting.free {
            true => total(mounting.tether, mounting.density_ratio, (4.0 * polygon::signed_area(vertices) / PI).sqrt()),
            false => 0.0,
        });
        of_membranes.chain(of_fibres).chain(of_obstacles).collect()
    }

    /// A wall that slides past the foot of a fibre drags the fluid out from under it. In a film of width d and length L the
    /// suction is 3μUL/d², which grows just as the repulsion does. With twice that in P, they balance at half of the range.
    fn suction(&self, vertex: usize, wall: Wall) -> f64 {
        let (parameters, Some(fibre)) = (self.parameters, self.fibre_of(vertex)) else { return 0.0 };
        let ends = [fibre.vertices[0], fibre.vertices[fibre.spans.len()]].into_iter().zip(fibre.mounts);
        let mut feet = ends.filter(|(_, mount)| mount.footing.is_some()).map(|(at, _)| at);
        let foot = feet.find(|foot| wall.normal.dot(foot) - wall.level < 1e-6 * self.range());
        let speed = foot.map_or(0.0, |foot| parameters.walls.velocity(foot, self.grid.size()).norm());
        6.0 * parameters.fluid.mu * speed * fibre.start_length / self.range().powi(2)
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
        let length = |(vertex, point): (usize, &Vertex)| match self.elastic.get(point.body) {
            Some(_) if self.is_an_end(vertex) => 0.5 * self.grid.h(),
            Some(chain) => point.share * chain.nominal_length(),
            None => (self.ends_of(vertex).1 - point.at).norm().min(0.5 * self.grid.h()),
        };
        let mut lengths: Vec<f64> = self.vertices.iter().enumerate().map(length).collect();
        self.corners().for_each(|corner| lengths[corner] = 0.5 * self.grid.h());
        lengths
    }

    fn obstacle_of(&self, vertex: usize) -> Option<usize> {
        self.vertices[vertex].body.checked_sub(self.elastic.len())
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
            obstacles: [vertex, edge].map(|index| self.obstacle_of(index)),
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
        let (tree, pressures, lengths) = (self.edge_tree(|_| Point::zeros()), self.pressures(), self.lengths());
        let strength = |vertex: usize, other: usize| {
            let [point, other] = [vertex, other].map(|index| self.vertices[index]);
            let of_other =
                if point.role == Role::Elastic && !self.is_an_end(vertex) { 0.0 } else { pressures[other.body] };
            pressures[point.body].max(of_other) * lengths[vertex] * self.range()
        };
        // A membrane's own vertices hold it off an obstacle's smooth stretches. A free obstacle may have too few for that.
        let mut repels_all: Vec<bool> = self.vertices.iter().map(|point| point.role.yields()).collect();
        self.protruding_vertices().for_each(|vertex| repels_all[vertex] = true);
        let has_free_obstacles = self.obstacles.iter().any(|obstacle| obstacle.mounting.free);
        let mut found = Vec::new();
        for vertex in (0..self.vertices.len()).filter(|&vertex| repels_all[vertex] || has_free_obstacles) {
            let edges = self.nearest_edges(vertex, &tree).into_iter().map(|(_, edge)| edge);
            let repelled = edges.filter(|&edge| repels_all[vertex] || self.vertices[edge].role == Role::Free);
            found.extend(repelled.map(|edge| self.against_edge(vertex, edge, strength(vertex, edge))));
        }
        for wall in self.walls().into_iter().filter(|&wall| !self.lets_fluid_out(wall)) {
            for vertex in self.yielding_vertices() {
                let (at, range) = (self.vertices[vertex].at, self.range_to_solids(vertex));
                let width = wall.normal.dot(&at) - wall.level;
                if width > 0.0 && width < range {
                    let (obstacles, stencil) = ([self.obstacle_of(vertex), None], vec![(vertex, 1.0)]);
                    let against_suction =
                        (self.suction(vertex, wall) + self.suction_of_lid()) * lengths[vertex] * self.range();
                    let (gap, strength) = (width * wall.normal, strength(vertex, vertex) + against_suction);
                    found.push(Repulsion { vertex, at, gap, range, obstacles, stencil, strength });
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
        let mut polygons = state.polygons();
        polygons.iter_mut().flatten().enumerate().for_each(|(k, vertex)| *vertex += shift * direction(k));
        found(&polygons).iter().map(Repulsion::energy).sum::<f64>()
    };
    let repulsions = found(&state.polygons());
    let power =
        |it: &Repulsion| it.stencil.iter().map(|&(k, weight)| weight * it.force().dot(&direction(k))).sum::<f64>();
    assert!(repulsions.iter().any(|it| it.obstacles[0] == Some(0)) && repulsions.iter().any(|it| it.range < 0.039));
    assert_relative(repulsions.iter().map(power).sum(), (energy(-1e-8) - energy(1e-8)) / 2e-8, 1e-5);
}
