//! Velocity and pressure over a cut grid.

use std::collections::VecDeque;
use std::sync::Arc;

use nalgebra::Vector4;
use rayon::prelude::*;

use super::element::{NODES, PRESSURE, SHAPES, SLOPES, at_gauss_points, node_position};
use super::{Coefficients, Polynomials};
use crate::geometry::{CutGrid, GAUSS, Grid, OUTSIDE, Part, Point, polygon};

// Lengths are in cells.

/// A point this near a grid line lies on it, and is moved this far to find the cells round it.
const NUDGE: f64 = 1e-7;
/// A part that comes this near a point reaches it.
const TOUCHING: f64 = 1e-5;
/// A part with no area still has this weight in a mean.
const LEAST_WEIGHT: f64 = 1e-12;
/// Where nothing is cut, a jump in pressure is smeared over this distance to either side.
const SMEAR: f64 = 2.0;
/// Fewer parts than this are not worth a thread.
pub(super) const PARTS_PER_TASK: usize = 256;

#[derive(Clone, Debug)]
pub struct Flow {
    pub cut: Arc<CutGrid>,
    /// One entry for each of `cut.parts`.
    pub parts: Vec<Polynomials>,
    /// G = −dp/dx, of the pressure that drives a periodic channel. That pressure is not periodic, so the solver takes
    /// it as a body force and the `parts` leave it out. Every [`Sample`] includes it.
    pub driving_gradient: f64,
}

/// The fields at one point.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub at: Point,
    pub region: usize,
    pub velocity: Point,
    pub pressure: f64,
    pub vorticity: f64,
}

/// ∫ |u|²/h² and ∫ |ε(u)|² over one part.
fn squared_speed_and_strain(part: &Part, fluid: &Polynomials) -> (f64, f64) {
    let value_and_slopes = |nodal: &[f64]| {
        let factors = [(&*SHAPES, &*SHAPES), (&*SLOPES, &*SHAPES), (&*SHAPES, &*SLOPES)];
        factors.map(|(in_x, in_y)| at_gauss_points(nodal, in_x, in_y))
    };
    let horizontal = value_and_slopes(fluid.component(0));
    let vertical = value_and_slopes(fluid.component(1));
    let [u, ux, uy] = horizontal.each_ref().map(|table| table.as_flattened());
    let [v, vx, vy] = vertical.each_ref().map(|table| table.as_flattened());
    let mut speed = 0.0;
    let mut strain = 0.0;
    for (k, weight) in part.weights().as_flattened().iter().enumerate() {
        speed += weight * (u[k] * u[k] + v[k] * v[k]);
        strain += weight * (ux[k] * ux[k] + vy[k] * vy[k] + 0.5 * (uy[k] + vx[k]).powi(2));
    }
    (speed, strain)
}

impl Flow {
    pub fn new(cut: Arc<CutGrid>, parts: Vec<Polynomials>) -> Self {
        Self { cut, parts, driving_gradient: 0.0 }
    }

    pub fn at_rest(cut: CutGrid) -> Self {
        let parts = vec![Polynomials::default(); cut.parts.len()];
        Self::new(Arc::new(cut), parts)
    }

    /// G (W/2 − x). It is zero in the middle of the box, and goes on falling past the right end.
    pub fn driving_pressure(&self, world: Point) -> f64 {
        self.driving_gradient * (0.5 * self.cut.grid.size().x - world.x)
    }

    /// Where a point of a part's cell lies in the box.
    pub fn world_from_local(&self, part: usize, local: Point) -> Point {
        self.cut.grid.world_from_local(self.cut.parts[part].cell, local)
    }

    /// The polygon that a membrane was solved on, in the lap of a periodic box that has its centroid in view.
    pub fn polygon_in_view(&self, membrane: usize) -> Vec<Point> {
        let grid = self.cut.grid;
        let vertices = &self.cut.polygons[membrane];
        polygon::shifted(vertices, grid.laps_toward(polygon::centroid(vertices), grid.size() / 2.0))
    }

    /// The part of this flow whose polynomials are extended to a `part` of another cut of the same grid. If its region
    /// has no part in that cell, it is the cell's largest part of fluid.
    pub(super) fn part_continuing(&self, part: &Part) -> usize {
        let cut = &self.cut;
        let candidates = cut.parts_in(part.cell);
        if candidates.len() == 1 {
            return candidates.start;
        }
        let by_area = |a: &usize, b: &usize| cut.parts[*a].area_fraction().total_cmp(&cut.parts[*b].area_fraction());
        let fluid = candidates.clone().filter(|&index| !cut.parts[index].is_solid());
        cut.counterpart(part, part.region).or_else(|| fluid.max_by(by_area)).unwrap_or(candidates.start)
    }

    /// The fields of a part at a point of its cell. `world` is the same point, in whichever lap of a periodic box.
    pub fn sample_in_lap(&self, part: usize, local: Point, world: Point) -> Sample {
        let polynomials = &self.parts[part];
        let gradient = polynomials.velocity_gradient(local, self.cut.grid.h());
        Sample {
            at: world,
            region: self.cut.parts[part].region,
            velocity: polynomials.velocity(local),
            pressure: polynomials.pressure(local) + self.driving_pressure(world),
            vorticity: gradient.m21 - gradient.m12,
        }
    }

    pub fn sample_part(&self, part: usize, local: Point) -> Sample {
        self.sample_in_lap(part, local, self.world_from_local(part, local))
    }

    pub fn sample(&self, world: Point) -> Sample {
        let (part, local) = self.cut.locate(world);
        self.sample_in_lap(part, local, world)
    }

    pub fn velocity(&self, world: Point) -> Point {
        let (part, local) = self.cut.locate(world);
        self.parts[part].velocity(local)
    }

    /// The kinetic energy Σ ½ρ‖u‖², and the viscous loss rate Σ μ‖ε(u)‖².
    pub fn kinetic_energy_and_dissipation(&self, coefficients: &Coefficients) -> (f64, f64) {
        let of_part = |(part, polynomials): (&Part, &Polynomials)| {
            if part.is_solid() {
                return Point::zeros();
            }
            let (speed, strain) = squared_speed_and_strain(part, polynomials);
            Point::new(coefficients.density[part.region] * speed, coefficients.mu[part.region] * strain)
        };
        // Summed in order, so that the result does not depend on the threads.
        let parts = self.cut.parts.par_iter().zip(&self.parts);
        let terms: Vec<Point> = parts.with_min_len(PARTS_PER_TASK).map(of_part).collect();
        let total: Point = terms.iter().sum();
        ((0.5 * total.x * self.cut.grid.h().powi(2)).max(0.0), total.y.max(0.0))
    }

    /// The fields at a point of the fluid, which may lie on an obstacle's edge. The pressure jumps between cells, so on
    /// a grid line each part that reaches the point counts by its area.
    pub fn sample_fluid(&self, world: Point) -> Option<Sample> {
        let cut = &self.cut;
        let (part, local) = cut.locate(world);
        if !cut.parts[part].is_solid() && local.min() > NUDGE && local.max() < 1.0 - NUDGE {
            return Some(self.sample_in_lap(part, local, world));
        }
        let region = if cut.parts[part].is_solid() { OUTSIDE } else { cut.parts[part].region };
        let mut sum = Vector4::zeros();
        let mut total = 0.0;
        for corner in [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]] {
            let nudge = NUDGE * Point::from(corner);
            let (cell, nudged) = cut.grid.locate(world + nudge * cut.grid.h());
            if let Some(part) = cut.nearest_part(cell, region, nudged)
                && cut.distance_to_part(part, nudged) < TOUCHING
            {
                let weight = cut.parts[part].area_fraction().max(LEAST_WEIGHT);
                let Sample { velocity, pressure, vorticity, .. } = self.sample_in_lap(part, nudged - nudge, world);
                sum += weight * Vector4::new(velocity.x, velocity.y, pressure, vorticity);
                total += weight;
            }
        }
        let mean = sum / total;
        (total > 0.0).then(|| Sample { at: world, region, velocity: mean.xy(), pressure: mean.z, vorticity: mean.w })
    }

    /// The velocity and pressure that a probe reads. Under a moving obstacle it has that velocity, and the pressure is NaN.
    pub fn probe(&self, world: Point) -> (Point, f64) {
        match self.sample_fluid(world) {
            Some(sample) => (sample.velocity, sample.pressure),
            None => (self.velocity(world), f64::NAN),
        }
    }

    /// ∫ p over one part, in units of the cell's area.
    pub(super) fn pressure_in_cell(&self, part: usize) -> f64 {
        match &self.cut.parts[part].footprint {
            None => self.parts[part].0[PRESSURE],
            Some(footprint) => {
                GAUSS.cell(footprint.weights()).map(|(local, weight)| weight * self.parts[part].pressure(local)).sum()
            }
        }
    }

    /// ∫ p over each region of fluid.
    pub fn pressure_integrals(&self) -> Vec<f64> {
        let mut integrals = vec![0.0; self.cut.region_count()];
        for (index, part) in self.cut.parts.iter().enumerate().filter(|(_, part)| !part.is_solid()) {
            integrals[part.region] += self.pressure_in_cell(index) * self.cut.grid.h().powi(2);
        }
        integrals
    }

    /// The mean pressure of each region, without the driving pressure.
    pub fn mean_pressures(&self) -> Vec<f64> {
        if self.cut.rules.ignores_membranes {
            return vec![self.pressure_integrals()[OUTSIDE] / self.cut.fluid_area(); self.cut.region_count()];
        }
        let inside: Vec<f64> = self.cut.polygons.iter().map(|vertices| polygon::signed_area(vertices)).collect();
        let areas = std::iter::once(self.cut.fluid_area() - inside.iter().sum::<f64>()).chain(inside.iter().copied());
        self.pressure_integrals().iter().zip(areas).map(|(integral, area)| integral / area).collect()
    }

    /// Where nothing is cut the jump is smeared, so it is taken between points to either side of the membrane.
    fn smeared_jump(&self, vertices: &[Point]) -> f64 {
        let perimeter = polygon::perimeter(vertices);
        let reach = (SMEAR * self.cut.grid.h()).min(polygon::signed_area(vertices) / perimeter);
        let pressure = |at: Point| self.sample(at).pressure;
        let across_edge = |(start, end): (Point, Point)| {
            let middle = start.lerp(&end, 0.5);
            let inward = reach * polygon::left_of(end - start).normalize();
            (end - start).norm() * (pressure(middle + inward) - pressure(middle - inward))
        };
        polygon::edges(vertices).map(across_edge).sum::<f64>() / perimeter
    }

    /// For each membrane, the mean along it of the pressure inside minus outside.
    pub fn pressure_jumps(&self) -> Vec<f64> {
        if self.cut.rules.ignores_membranes {
            return self.cut.polygons.iter().map(|vertices| self.smeared_jump(vertices)).collect();
        }
        let mut integrals = vec![0.0; self.cut.polygons.len()];
        let mut lengths = vec![0.0; self.cut.polygons.len()];
        for crossing in self.cut.crossings.iter().filter(|crossing| crossing.membrane < self.cut.polygons.len()) {
            for piece in &crossing.pieces {
                let [outside, inside] = crossing.parts.map(|part| self.parts[part].pressure(piece.local_at(0.5)));
                integrals[crossing.membrane] += piece.length * (inside - outside);
                lengths[crossing.membrane] += piece.length;
            }
        }
        integrals.iter().zip(lengths).map(|(integral, length)| integral / length).collect()
    }

    /// Each node that lies in its own region, as (part, node). The others only extend a polynomial, and can be large.
    pub fn physical_nodes(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.cut.parts.iter().enumerate().flat_map(|(index, part)| {
            (0..NODES).filter(move |&node| part.contains(node_position(node))).map(move |node| (index, node))
        })
    }

    pub fn top_speed(&self) -> f64 {
        let squares = self.physical_nodes().map(|(part, node)| self.parts[part].at_node(node).norm_squared());
        squares.fold(0.0, f64::max).sqrt()
    }

    /// Both sides of a fibre are one region, so each side of it on the new `cut` is matched with that side here. In a cell
    /// that it has just entered, the smaller side has yet to be given its pressure.
    fn carry_sides_of_fibres(&self, cut: &CutGrid, parts: &mut [Polynomials], has_pressure: &mut [bool]) {
        let counts = |cut: &CutGrid| (cut.grid, cut.polygons.len(), cut.fibres.len());
        if counts(cut) != counts(&self.cut) {
            return;
        }
        for crossing in cut.crossings.iter().filter(|it| it.membrane >= cut.polygons.len() && it.divides()) {
            let earlier = self.cut.crossings_in(crossing.cell).iter().filter(|old| old.membrane == crossing.membrane);
            match earlier.min_by_key(|old| old.pieces[0].edge.abs_diff(crossing.pieces[0].edge)) {
                Some(old) => {
                    for (part, old_part) in crossing.parts.into_iter().zip(old.parts) {
                        parts[part] = self.parts[old_part];
                    }
                }
                None => {
                    let [right, left] = crossing.parts.map(|part| cut.parts[part].area_fraction());
                    let smaller = if left < right { crossing.parts[1] } else { crossing.parts[0] };
                    has_pressure[smaller] = false;
                }
            }
        }
    }

    /// The pressure's coefficients for a `part` on another `grid`, if this flow has the `region` in the cell at its centre.
    fn pressure_for(&self, part: &Part, grid: Grid, region: usize) -> Option<[f64; 3]> {
        let old_grid = self.cut.grid;
        let (old_cell, old_centre) = old_grid.locate(grid.world_from_local(part.cell, part.centre()));
        let source = &self.parts[self.cut.nearest_part(old_cell, region, old_centre)?];
        let cell_middle = old_centre + (Point::repeat(0.5) - part.centre()) * grid.h() * old_grid.density;
        let slope = source.pressure_gradient(old_grid.h()) * grid.h();
        Some([source.pressure(cell_middle), slope.x, slope.y])
    }

    /// The same flow on other regions or another grid. `old_region` gives each region's number here, unless it is new.
    ///
    /// A region keeps its polynomials wherever it has them. Elsewhere the velocity is interpolated from whichever
    /// region was there, as in ũ, and the pressure continues from the region's nearest part.
    pub fn carried_to(&self, cut: CutGrid, old_region: impl Fn(usize) -> Option<usize>) -> Self {
        let mut parts = vec![Polynomials::default(); cut.parts.len()];
        let mut has_pressure = vec![false; parts.len()];
        for (index, part) in cut.parts.iter().enumerate().filter(|(_, part)| !part.is_solid()) {
            // A new region takes over the fluid that was outside.
            let region = old_region(part.region).unwrap_or(OUTSIDE);
            if cut.grid == self.cut.grid
                && let Some(same) = self.cut.counterpart(part, region)
            {
                parts[index] = self.parts[same];
                has_pressure[index] = true;
                continue;
            }
            for node in 0..NODES {
                parts[index].set_node(node, self.velocity(cut.grid.world_from_local(part.cell, node_position(node))));
            }
            if let Some(pressure) = self.pressure_for(part, cut.grid, region) {
                parts[index].0[PRESSURE..].copy_from_slice(&pressure);
                has_pressure[index] = true;
            }
        }
        self.carry_sides_of_fibres(&cut, &mut parts, &mut has_pressure);
        spread_pressure(&cut, &mut parts, &mut has_pressure);

        // A membrane that was moved by hand may share no cell with where it was. It keeps its mean pressure.
        let unreached = without_pressure(&cut, &has_pressure);
        let means = if unreached.is_empty() { Vec::new() } else { self.mean_pressures() };
        for index in unreached {
            parts[index].0[PRESSURE] = means[old_region(cut.parts[index].region).unwrap_or(OUTSIDE)];
        }
        Self { cut: Arc::new(cut), parts, driving_gradient: self.driving_gradient }
    }
}

/// The parts of fluid that have yet to be given a pressure.
fn without_pressure(cut: &CutGrid, has_pressure: &[bool]) -> Vec<usize> {
    (0..cut.parts.len()).filter(|&part| !has_pressure[part] && !cut.parts[part].is_solid()).collect()
}

/// Gives each such part the pressure level of the nearest part that has one, by a breadth-first search.
fn spread_pressure(cut: &CutGrid, parts: &mut [Polynomials], has_pressure: &mut [bool]) {
    let mut frontier = VecDeque::new();
    for part in without_pressure(cut, has_pressure) {
        frontier.extend(cut.neighbours(part).filter(|&neighbour| has_pressure[neighbour]));
    }
    while let Some(from) = frontier.pop_front() {
        for to in cut.neighbours(from) {
            if !has_pressure[to] {
                has_pressure[to] = true;
                parts[to].0[PRESSURE] = parts[from].0[PRESSURE];
                frontier.push_back(to);
            }
        }
    }
}
