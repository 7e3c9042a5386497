//! The contact potential: P w δ φ(d/δ) for each vertex and each thing within δ of it.
//!
//! d is the gap, w the vertex's share of the membrane's length, and P a pressure typical of the scene.

use super::cushion::Cushion;
use super::edge_tree::{EdgeRun, EdgeTree};
use super::outlines::{Outlines, nominal_length};
use crate::body::membrane::Spring;
use crate::body::obstacle::Wrench;
use crate::geometry::{CutGrid, Point, polygon};

/// Below this x the barrier goes on as a parabola, so that a scene may start with any gap.
const DEEPEST: f64 = 0.04;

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
    /// Numbered through the membranes and then the obstacles.
    pub vertex: usize,
    pub at: Point,
    /// From the other side to the vertex.
    pub gap: Point,
    pub range: f64,
    /// The obstacle that takes part, if one does, and the force on it for each unit of [`Self::force`].
    pub obstacle: Option<(usize, f64)>,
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
        let Some((index, sign)) = self.obstacle else { return };
        let centre = polygon::centroid(&cut.solids.polygons[index]);
        let arm = self.at + cut.grid.laps_toward(self.at, centre) - centre;
        wrenches[index].force += sign * self.force();
        wrenches[index].torque += sign * arm.perp(&self.force());
    }

    /// Its tangent, for a step whose vertices start `offsets` away from where this was found.
    pub fn linearised(&self, offsets: &[Point]) -> Cushion {
        let stiffness = self.strength * barrier(self.openness())[2] / self.range.powi(2);
        let spring = Spring { stiffness, stencil: self.stencil.clone() };
        let normal = self.gap.normalize();
        Cushion { force: self.force().norm() - stiffness * spring.stretch(offsets).dot(&normal), spring, normal }
    }
}

impl Outlines<'_> {
    /// P, an estimate of the pressure that can close a gap: the sum of tension, bending, viscous and inertial terms.
    fn pressure(&self, membrane: usize) -> f64 {
        let material = self.membranes[membrane].material;
        let size = self.grid.size();
        // The speed has a floor, since the pointer or other membranes may move the fluid even when the walls are still.
        let speed = self.parameters.walls.top_speed(size).max(0.1 * size.y);
        material.kappa + 250.0 * material.bending + self.parameters.fluid.mu * speed / size.y + speed * speed
    }

    /// P w δ. An obstacle's corner counts as half a cell of the membrane that it meets.
    fn strength(&self, vertex: usize, other_body: usize) -> f64 {
        let point = self.vertices[vertex];
        match self.membranes.get(point.body) {
            Some(membrane) => self.pressure(point.body) * point.share * nominal_length(membrane) * self.range(),
            None => self.pressure(other_body) * 0.5 * self.grid.h() * self.range(),
        }
    }

    fn against_edge(&self, vertex: usize, edge: usize) -> Repulsion {
        let point = self.vertices[vertex];
        let other = self.vertices[edge].body;
        let laps = self.laps(vertex, edge);
        let (start, end) = self.ends_of(edge);
        let along = polygon::distance_to_edge((start, end), point.at + laps).1;
        let obstacle = |body: usize, sign: f64| Some((body.checked_sub(self.membranes.len())?, sign));
        Repulsion {
            vertex,
            at: point.at,
            gap: point.at + laps - start.lerp(&end, along),
            range: self.range_between(vertex, edge, laps),
            obstacle: obstacle(point.body, 1.0).or(obstacle(other, -1.0)),
            stencil: self.stencil(vertex, edge, along),
            strength: self.strength(vertex, other),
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
        if self.moving == 0 {
            return Vec::new();
        }
        let tree = self.edge_tree(|_| Point::zeros());
        let mut found = Vec::new();
        for vertex in (0..self.moving).chain(self.corners()) {
            found
                .extend(self.nearest_edges(vertex, &tree).into_iter().map(|(_, edge)| self.against_edge(vertex, edge)));
        }
        for wall in self.walls().into_iter().filter(|&wall| !self.lets_fluid_out(wall)) {
            for (vertex, point) in self.vertices[..self.moving].iter().enumerate() {
                let width = wall.normal.dot(&point.at) - wall.level;
                let range = self.range();
                if width > 0.0 && width < range {
                    let stencil = vec![(vertex, 1.0)];
                    let strength = self.strength(vertex, point.body);
                    found.push(Repulsion {
                        vertex,
                        at: point.at,
                        gap: width * wall.normal,
                        range,
                        obstacle: None,
                        stencil,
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
    use crate::simulation::tests::{assert_relative, run, scene};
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
    assert!(repulsions.iter().any(|it| it.obstacle == Some((0, 1.0))) && repulsions.iter().any(|it| it.range < 0.039));
    assert_relative(repulsions.iter().map(power).sum(), (energy(-1e-8) - energy(1e-8)) / 2e-8, 1e-5);
}
