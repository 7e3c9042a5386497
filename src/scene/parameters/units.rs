//! A scene's own scales. The solver works in any consistent units, and limits, defaults, sliders and axes follow these.

use std::ops::RangeInclusive;

use crate::geometry::Point;
use crate::scene::table::{self, Parameter};
use crate::scene::{BodySpec, Parameters, Scene, ShapeKind, WallFlow};

/// Time scales within one scene can be far apart, so a limit that involves time is this many times as wide as usual.
const TIME_MARGIN: f64 = 1e12;
/// The box's sides, and the fluid's density and viscosity, set the scales. These keep their products from overflowing.
const SIDES: RangeInclusive<f64> = 1e-12..=1e12;
const PROPERTIES: RangeInclusive<f64> = 1e-24..=1e24;
/// A step is usually this share of the time in which something happens.
const USUAL_STEP: f64 = 0.01;

/// A typical length, time and density.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scales([f64; 3]);

impl Scales {
    /// The typical size of a quantity with these powers of length, time and density.
    pub fn of(self, dimension: [i32; 3]) -> f64 {
        self.0.iter().zip(dimension).map(|(scale, power)| scale.powi(power)).product()
    }
}

impl Parameters {
    /// Whether the scene is in other units than the paper's, in which the density is 1 and the box about 1 high.
    pub fn has_own_units(&self) -> bool {
        self.fluid.density != 1.0 || (!(0.1..=10.0).contains(&self.domain.size[1]) && self.fluid.mu != 1.0)
    }

    /// The rate of a shear or an extension is a velocity gradient, and any other a speed.
    pub fn dimension_of(&self, parameter: Parameter) -> [i32; 3] {
        let is_gradient = parameter == table::RATE && matches!(self.walls.flow, WallFlow::Shear | WallFlow::Extension);
        if is_gradient { [0, -1, 0] } else { parameter.dimension }
    }

    /// For what happens within this `time`. In a thick fluid, viscosity and not density sets the size of the stresses.
    fn scales_over(&self, time: f64) -> Scales {
        let height = self.domain.size[1];
        Scales([height, time, self.fluid.density.max(self.fluid.mu * time / (height * height))])
    }

    /// Powers of ten for sliders and axes. In the paper's units all are 1.
    pub fn scales(&self) -> Scales {
        let scales = if self.has_own_units() { self.scales_over(self.solver.dt / USUAL_STEP).0 } else { [1.0; 3] };
        Scales(scales.map(|scale| 10f64.powi(scale.log10().round() as i32)))
    }

    /// What a parameter's slider spans, as a multiple of its usual range.
    pub fn slider_scale(&self, parameter: Parameter) -> f64 {
        match parameter == table::DENSITY {
            true => 10f64.powi(self.fluid.density.log10().round() as i32),
            false => self.scales().of(self.dimension_of(parameter)),
        }
    }

    /// The numbers that a parameter may have in this scene. They always include the usual ones.
    pub fn range_of(&self, parameter: Parameter) -> Option<RangeInclusive<f64>> {
        let (low, high) = parameter.allowed.range()?.into_inner();
        let dimension = self.dimension_of(parameter);
        Some(if !self.has_own_units() || dimension == [0; 3] {
            low..=high
        } else if parameter == table::BOX_SIZE {
            SIDES
        } else if [table::DENSITY, table::MU, table::VISCOSITY, table::MU_INSIDE].contains(&parameter) {
            PROPERTIES
        } else {
            let unit = self.scales_over(self.fluid.density * self.domain.size[1].powi(2) / self.fluid.mu).of(dimension);
            let (unit, margin) =
                (10f64.powi(unit.log10().round() as i32), if dimension[1] == 0 { 1.0 } else { TIME_MARGIN });
            low.min(unit * if low < 0.0 { low * margin } else { low / margin })..=high.max(high * unit * margin)
        })
    }

    /// The shortest and the longest step.
    pub fn step_bounds(&self) -> (f64, f64) {
        self.range_of(table::DT).map_or(table::DT.bounds(), RangeInclusive::into_inner)
    }
}

impl BodySpec {
    fn states_its_size(&self) -> bool {
        self.shape == ShapeKind::Polygon || self.radius.is_some() || self.semi_axes.is_some() || self.scale.is_some()
    }
}

impl Scene {
    /// The time in which the drive or gravity crosses the box, or else a membrane relaxes, or else viscosity spreads.
    fn typical_time(&self) -> f64 {
        let (parameters, height, fluid) = (self.parameters(), self.domain.size[1], self.fluid);
        let crossings = [
            height / self.walls.top_speed(self.domain.size.into()),
            (height / Point::from(fluid.gravity).norm()).sqrt(),
        ];
        let stiffness = |spec: &BodySpec| {
            spec.material.number(table::KAPPA).unwrap_or(0.0) + spec.material.resolved(&parameters).tension / height
        };
        let of_fibres = self.fibres.iter().filter_map(|spec| spec.material.number(table::FIBRE_KAPPA));
        let relaxation =
            |stiffness: f64| (10.0 * fluid.mu / stiffness).max(height * (10.0 * fluid.density / stiffness).sqrt());
        let shortest = |times: Vec<f64>| times.into_iter().filter(|time| time.is_normal()).reduce(f64::min);
        let relaxations = self.membranes.iter().map(stiffness).chain(of_fibres).map(relaxation).collect();
        shortest(crossings.into()).or(shortest(relaxations)).unwrap_or(fluid.density * height * height / fluid.mu)
    }

    /// Scales the defaults of the rate, the step, the stiffness and the shapes to a scene in its own units.
    pub(crate) fn scale_defaults(&mut self, given: &[Parameter]) {
        let (height, rate) = (self.domain.size[1], self.walls.rate);
        self.walls.rate = if given.contains(&table::RATE) { rate } else { 0.0 };
        let time = self.typical_time();
        let scales = self.parameters().scales_over(time);
        if !given.contains(&table::RATE) {
            self.walls.rate = rate * scales.of(self.parameters().dimension_of(table::RATE));
        }
        if !given.contains(&table::DT) {
            self.solver.dt = USUAL_STEP * time;
        }
        for spec in self.membranes.iter_mut().filter(|spec| spec.material.get(table::KAPPA).is_none()) {
            spec.set(table::KAPPA, crate::scene::Material::default().kappa * scales.of(table::PRESSURE));
        }
        for spec in self.fibres.iter_mut().filter(|spec| spec.material.get(table::FIBRE_KAPPA).is_none()) {
            spec.material.set(
                table::FIBRE_KAPPA,
                (crate::scene::FibreMaterial::default().kappa * scales.of(table::PRESSURE)).into(),
            );
        }
        for spec in self.membranes.iter_mut().chain(&mut self.obstacles).filter(|spec| !spec.states_its_size()) {
            spec.scale = Some(height);
        }
    }
}
