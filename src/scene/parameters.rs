//! The numbers and switches that may change during a run.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::domain::{Domain, WallFlow, Walls};
use crate::geometry::Grid;
use crate::input::{SceneError, limits};

/// Where the elastic force is taken: at the membrane's present position, or at its next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scheme {
    Explicit,
    #[default]
    SemiImplicit,
}

/// The paper's method exactly, or the variant that keeps area and rests when it should.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    Published,
    #[default]
    Conservative,
}

/// The order in time: backward Euler, or BDF2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "i64", into = "i64")]
pub enum Order {
    First = 1,
    #[default]
    Second = 2,
}

impl TryFrom<i64> for Order {
    type Error = String;

    fn try_from(number: i64) -> Result<Self, String> {
        match number {
            1 => Ok(Self::First),
            2 => Ok(Self::Second),
            _ => Err(format!("is {number}, but must be 1 or 2")),
        }
    }
}

impl From<Order> for i64 {
    fn from(order: Order) -> Self {
        order as Self
    }
}

impl Order {
    pub fn name(self) -> &'static str {
        match self {
            Self::First => "first order",
            Self::Second => "second order",
        }
    }
}

impl Scheme {
    pub fn name(self) -> &'static str {
        match self {
            Self::Explicit => "explicit",
            Self::SemiImplicit => "semi-implicit",
        }
    }
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Published => "published",
            Self::Conservative => "conservative",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Fluid {
    /// Twice the dynamic viscosity outside the membranes: the stress is μ ε(u) − p I.
    pub mu: f64,
    /// Whether the fluid carries its own momentum along: Navier–Stokes flow, and not Stokes flow.
    pub convection: bool,
}

impl Default for Fluid {
    fn default() -> Self {
        Self { mu: 1.0, convection: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SolverSettings {
    /// N, the number of cells across the height.
    pub grid: usize,
    pub dt: f64,
    pub scheme: Scheme,
    pub method: Method,
    /// The order asked for. [`Self::order_in_use`] is the one that the steps take.
    pub order: Order,
    /// Whether membranes repel what they come close to. It is asked for like the order, and so is the next.
    pub contact: bool,
    /// Whether short edges are merged and wrinkles smoothed, as well as long edges split.
    pub remesh: bool,
    /// Nitsche penalty on the jump in velocity.
    pub gamma1: f64,
    /// Nitsche penalty on the jump in normal velocity.
    pub gamma2: f64,
    /// A factor on the method's own γᵤ.
    pub ghost_velocity: f64,
    /// A factor on the method's own γₚ.
    pub ghost_pressure: f64,
}

impl Default for SolverSettings {
    fn default() -> Self {
        Self {
            grid: 32,
            dt: 0.01,
            scheme: Scheme::default(),
            method: Method::default(),
            order: Order::default(),
            contact: true,
            remesh: true,
            gamma1: 10.0,
            gamma2: 10.0,
            ghost_velocity: 1.0,
            ghost_pressure: 1.0,
        }
    }
}

impl SolverSettings {
    /// Only the conservative, semi-implicit variant has a second order, contact and remeshing.
    pub fn is_robust_variant(&self) -> bool {
        (self.method, self.scheme) == (Method::Conservative, Scheme::SemiImplicit)
    }

    pub fn uses_contact(&self) -> bool {
        self.contact && self.is_robust_variant()
    }

    pub fn uses_remeshing(&self) -> bool {
        self.remesh && self.is_robust_variant()
    }

    pub fn order_in_use(&self) -> Order {
        if self.is_robust_variant() { self.order } else { Order::First }
    }
}

/// All settings but the membranes' own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Parameters {
    #[serde(default, rename = "box")]
    pub domain: Domain,
    pub fluid: Fluid,
    pub walls: Walls,
    pub solver: SolverSettings,
}

impl Parameters {
    pub fn grid(&self) -> Grid {
        self.domain.grid(self.solver.grid)
    }

    /// The values that `solver.grid` may have in this box.
    pub fn grid_range(&self) -> RangeInclusive<usize> {
        self.domain.grid_range()
    }

    /// The force per unit area, 4μU/H², that keeps up Poiseuille flow of centre speed U between periodic ends.
    pub fn body_force(&self) -> f64 {
        let is_forced = self.walls.flow == WallFlow::Poiseuille && self.grid().is_periodic();
        if is_forced { 4.0 * self.fluid.mu * self.walls.rate / self.domain.size[1].powi(2) } else { 0.0 }
    }

    pub fn check(&self) -> Result<(), SceneError> {
        let solver = &self.solver;
        limits::check("fluid.mu", self.fluid.mu, limits::MU)?;
        self.walls.check(self.domain.ends)?;
        limits::check_count("solver.grid", solver.grid, limits::GRID)?;
        self.domain.check(solver.grid)?;
        limits::check("solver.dt", solver.dt, limits::DT)?;
        limits::check("solver.gamma1", solver.gamma1, limits::PENALTY)?;
        limits::check("solver.gamma2", solver.gamma2, limits::PENALTY)?;
        limits::check("solver.ghost_velocity", solver.ghost_velocity, limits::PENALTY)?;
        limits::check("solver.ghost_pressure", solver.ghost_pressure, limits::PENALTY)
    }
}

/// A membrane's energy is ½κ∫(|Xₛ| − L₀)² ds + ½β∫|Xₛₛ|² ds + ½k∫|X − X⁰|² ds, for s from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Material {
    pub kappa: f64,
    pub rest_length: f64,
    pub bending: f64,
    /// μ inside over μ outside.
    pub viscosity_ratio: f64,
    /// k, the stiffness of a spring from each point to where it started.
    #[serde(default)]
    pub tether: f64,
}

impl Default for Material {
    fn default() -> Self {
        Self { kappa: 10.0, rest_length: 0.0, bending: 0.0, viscosity_ratio: 1.0, tether: 0.0 }
    }
}

impl Material {
    pub fn check(&self) -> Result<(), SceneError> {
        limits::check("kappa", self.kappa, limits::KAPPA)?;
        limits::check("rest_length", self.rest_length, limits::REST_LENGTH)?;
        limits::check("bending", self.bending, limits::BENDING)?;
        limits::check("tether", self.tether, limits::TETHER)?;
        // The ratio is a quotient, so allow it a rounding error.
        let (low, high) = limits::VISCOSITY_RATIO.into_inner();
        if (low * (1.0 - 1e-12)..=high * (1.0 + 1e-12)).contains(&self.viscosity_ratio) {
            return Ok(());
        }
        let problem = format!("is {} times fluid.mu, but must be from {low} to {high} times", self.viscosity_ratio);
        Err(SceneError::of_key("mu_inside", problem))
    }
}
