//! The numbers and switches that may change during a run, and what follows from them.

pub mod domain;
pub mod units;
pub mod wall_velocity;

use serde::{Deserialize, Serialize};

use super::table::{
    self, Advection, Domain, FibreMaterial, Fluid, Hold, Material, Method, Mounting, Order, Parameter, Scheme,
    SolverSettings, Value, Values, WallFlow, Walls,
};
use crate::base::input::{SceneError, limits};
use crate::geometry::{CutRules, Grid, Point, Pose};

/// The largest curvature that a fibre may prefer, times the box's height.
const MOST_CURVATURE: f64 = 1e4;

impl SolverSettings {
    /// Only the conservative, semi-implicit variant has contact and remeshing, and redoes a step that fails.
    pub fn is_robust_variant(&self) -> bool {
        (self.method, self.scheme) == (Method::Conservative, Scheme::SemiImplicit)
    }

    pub fn uses_contact(&self) -> bool {
        self.contact && self.is_robust_variant()
    }

    pub fn uses_remeshing(&self) -> bool {
        self.remesh && self.is_robust_variant()
    }

    /// The published method cuts the grid as the paper does.
    pub fn cut_rules(&self) -> CutRules {
        match self.method {
            Method::Published => CutRules::default(),
            Method::Peskin | Method::Uncut => CutRules { ignores_membranes: true, ..CutRules::default() },
            Method::Conservative => CutRules {
                splits_pieces: true,
                // Without the damping of all the faces, the explicit scheme's longest stable step is a quarter shorter.
                ties_only_small_parts: self.scheme == Scheme::SemiImplicit,
                ignores_membranes: false,
            },
        }
    }

    pub fn has_second_order(&self) -> bool {
        self.is_robust_variant() || self.method.is_classical()
    }

    pub fn order_in_use(&self) -> Order {
        if self.has_second_order() { self.order } else { Order::First }
    }

    /// Refuses what a classical coupling cannot do. `has_contrast` is for a membrane with another fluid inside.
    pub fn check_method(&self, has_contrast: bool, has_obstacles: bool) -> Result<(), SceneError> {
        let reason = if !self.method.is_classical() {
            return Ok(());
        } else if has_contrast {
            "so it cannot tell a membrane's inside from its outside, and the density ratio and the viscosity ratio must be 1"
        } else if has_obstacles {
            "so it cannot hold the fluid still on an obstacle; a stiffly tethered membrane is the classical stand-in"
        } else {
            return Ok(());
        };
        Err(SceneError::of_key("solver.method", format!("is {}, which cuts no cells, {reason}", self.method.name())))
    }
}

/// All settings but the bodies' own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Parameters {
    #[serde(default, rename = "box")]
    pub domain: Domain,
    pub fluid: Fluid,
    pub walls: Walls,
    pub solver: SolverSettings,
}

impl Parameters {
    /// These parameters, with the values of some `body`.
    pub fn with(&self, body: Values) -> Values {
        let Self { domain, fluid, walls, solver } = *self;
        Values { domain, fluid, walls, solver, ..body }
    }

    pub fn get(&self, parameter: Parameter) -> Value {
        (parameter.get)(&self.with(Values::default()))
    }

    /// The value is not checked against its range.
    pub fn set(&mut self, parameter: Parameter, value: Value) {
        let mut values = self.with(Values::default());
        (parameter.set)(&mut values, value);
        *self = Self::of(values);
    }

    pub(super) fn of(Values { domain, fluid, walls, solver, .. }: Values) -> Self {
        Self { domain, fluid, walls, solver }
    }

    /// With the value that each formula has at this time.
    pub fn at_time(mut self, time: f64) -> Self {
        self.walls = self.walls.at_time(time);
        self
    }

    /// Refuses a value that is out of this scene's range.
    pub fn check_value(&self, parameter: Parameter, value: Value) -> Result<(), SceneError> {
        let name = if parameter.body().is_some() { parameter.name() } else { parameter.key };
        parameter.check(name, value, self.range_of(parameter))
    }

    /// ν outside the membranes.
    pub fn kinematic_viscosity(&self) -> f64 {
        0.5 * self.fluid.mu / self.fluid.density
    }

    /// A point as a message names it.
    pub fn place(&self, at: Point) -> String {
        limits::place(at.into(), self.domain.size[1], 3)
    }

    pub fn grid(&self) -> Grid {
        self.domain.grid(self.solver.grid)
    }

    /// The top speed of the flow that the walls would drive in an empty box.
    pub fn driving_speed(&self) -> f64 {
        self.walls.top_speed(self.grid().size())
    }

    /// |Δρ| g: the weight, net of buoyancy, of a unit area of something with this density ratio.
    pub fn net_weight(&self, density_ratio: f64) -> f64 {
        (density_ratio - 1.0).abs() * self.fluid.density * Point::from(self.fluid.gravity).norm()
    }

    /// `None` without convection.
    pub fn advection_in_use(&self) -> Option<Advection> {
        let advection = if self.solver.method == Method::Published { Advection::Load } else { self.solver.advection };
        self.fluid.convection.then_some(advection)
    }

    /// The force per unit area, 4μU/H², that keeps up Poiseuille flow of centre speed U between periodic ends.
    pub fn body_force(&self) -> f64 {
        let is_forced = self.walls.flow == WallFlow::Poiseuille && self.grid().is_periodic();
        if is_forced { 4.0 * self.fluid.mu * self.walls.rate / self.domain.size[1].powi(2) } else { 0.0 }
    }

    /// The force per unit area on something of this density ratio. Gravity acts only on the difference from the outer
    /// fluid, so that round-off in the hydrostatic pressure stirs nothing.
    pub fn force_density(&self, density_ratio: f64) -> Point {
        self.body_force() * Point::x() + (density_ratio - 1.0) * self.fluid.density * Point::from(self.fluid.gravity)
    }

    pub fn check(&self) -> Result<(), SceneError> {
        table::of_the_scene().try_for_each(|parameter| self.check_value(parameter, self.get(parameter)))?;
        self.check_value(table::RATE, self.walls.rate.into())?;
        self.walls.check(self.domain.ends)?;
        self.domain.check(self.solver.grid)
    }
}

impl Material {
    pub fn has_formulas(self) -> bool {
        self.kappa_formula.or(self.rest_length_formula).is_some()
    }

    /// Checks each row, and the present value of each formula.
    pub fn check(self, parameters: &Parameters) -> Result<(), SceneError> {
        let present = [(table::KAPPA, self.kappa.into()), (table::REST_LENGTH, self.rest_length.into())];
        let mut values = Self::ROWS.iter().map(|&row| (row, self.get(row))).chain(present);
        values.try_for_each(|(row, value)| parameters.check_value(row, value))
    }
}

impl FibreMaterial {
    pub fn holds(self) -> [Hold; 2] {
        [self.start, self.end]
    }

    pub fn are_held(self) -> [bool; 2] {
        self.holds().map(|hold| hold != Hold::Free)
    }

    /// Checks each row, and the present value of each formula in t.
    pub fn check(self, parameters: &Parameters) -> Result<(), SceneError> {
        let present = [(table::FIBRE_KAPPA, self.kappa.into()), (table::FIBRE_REST_LENGTH, self.rest_length.into())];
        let mut values = Self::ROWS.iter().map(|&row| (row, self.get(row))).chain(present);
        values.try_for_each(|(row, value)| parameters.check_value(row, value))
    }

    /// The same, and the curvature at this time at each vertex of a fibre with these `spans`.
    pub fn check_along(self, parameters: &Parameters, spans: &[f64], time: f64) -> Result<(), SceneError> {
        self.check(parameters)?;
        let (most, mut s) = (MOST_CURVATURE / parameters.domain.size[1], 0.0);
        [0.0].iter().chain(spans).try_for_each(|span| {
            s = (s + span).min(1.0);
            limits::check("curvature", self.curvature.at(s, time), -most..=most)
        })
    }
}

impl Mounting {
    /// Whether formulas move the obstacle.
    pub fn is_driven(self) -> bool {
        self.shift.iter().chain([&self.turn]).any(|formula| formula.varies())
    }

    /// Whether the obstacle stays where it is put.
    pub fn is_fixed(self) -> bool {
        !self.free && !self.is_driven()
    }

    /// Whether formulas or a spring may bring the obstacle in from outside the box.
    pub fn may_come_back(self) -> bool {
        self.is_driven() || (self.free && self.tether > 0.0)
    }

    pub fn pose_at(self, time: f64) -> Pose {
        Pose::new(self.shift[0].at(time), self.shift[1].at(time), self.turn.at(time).to_radians())
    }

    pub fn velocity_at(self, time: f64) -> Pose {
        Pose::new(self.shift[0].slope_at(time), self.shift[1].slope_at(time), self.turn.slope_at(time).to_radians())
    }

    pub fn check(self, parameters: &Parameters) -> Result<(), SceneError> {
        if self.free && self.is_driven() {
            return Err(SceneError::of_key("free", "cannot be on while `shift` or `turn` moves the obstacle"));
        }
        Self::ROWS.iter().try_for_each(|&row| parameters.check_value(row, self.get(row)))
    }

    /// Refuses formulas that give no usable place or speed at this time.
    pub fn check_at(self, time: f64, parameters: &Parameters) -> Result<(), SceneError> {
        let far = 1e5 * parameters.grid().size().max();
        for (key, formula, most) in
            [("shift", self.shift[0], far), ("shift", self.shift[1], far), ("turn", self.turn, 1e9)]
        {
            limits::check(key, formula.at(time), -most..=most)?;
            if !formula.slope_at(time).is_finite() {
                return Err(SceneError::of_key(key, "changes at no finite rate"));
            }
        }
        Ok(())
    }
}
