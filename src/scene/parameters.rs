//! The numbers and switches that may change during a run, and what follows from them.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::table::{self, Parameter, Value, Values};
use super::table::{
    Advection, Domain, Fluid, GhostFaces, Material, Method, Order, Parts, Scheme, SolverSettings, WallFlow, Walls,
};
use crate::geometry::{CutRules, Grid, Splitting};
use crate::input::SceneError;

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

    /// The published method cuts the grid as the paper does, whatever else is asked for.
    pub fn cut_rules(&self) -> CutRules {
        match self.method {
            Method::Published => CutRules::default(),
            Method::Peskin | Method::Uncut => CutRules { ignores_membranes: true, ..CutRules::default() },
            Method::Conservative => CutRules {
                splitting: if self.parts == Parts::Connected { Splitting::Always } else { Splitting::IfThin },
                // Without the damping of all the faces, the explicit scheme's longest stable step is a quarter shorter.
                ties_only_small_parts: self.ghost_faces == GhostFaces::Small && self.scheme == Scheme::SemiImplicit,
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

    /// Refuses what a classical coupling cannot do.
    pub fn check_method(&self, materials: &[Material], has_obstacles: bool) -> Result<(), SceneError> {
        let reason = if !self.method.is_classical() {
            return Ok(());
        } else if materials.iter().any(|material| material.viscosity_ratio != 1.0) {
            "so it cannot tell a membrane's inside from its outside, and the viscosity ratio must be 1"
        } else if has_obstacles {
            "so it cannot hold the fluid still on an obstacle; a stiffly tethered membrane is the classical stand-in"
        } else {
            return Ok(());
        };
        Err(SceneError::of_key("solver.method", format!("is {}, which cuts no cells, {reason}", self.method.name())))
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
    /// The value of every row, for a membrane of this `material`.
    pub fn with(&self, material: Material) -> Values {
        let Self { domain, fluid, walls, solver } = *self;
        Values { domain, fluid, walls, solver, material }
    }

    pub fn get(&self, parameter: Parameter) -> Value {
        (parameter.get)(&self.with(Material::default()))
    }

    /// The value is not checked against its range.
    pub fn set(&mut self, parameter: Parameter, value: Value) {
        let mut values = self.with(Material::default());
        (parameter.set)(&mut values, value);
        let Values { domain, fluid, walls, solver, .. } = values;
        *self = Self { domain, fluid, walls, solver };
    }

    /// Gives each parameter the default that it had in scenes of this `version`, but for those that were `given`.
    pub fn use_defaults_of_version(&mut self, version: u32, given: &[Parameter]) {
        for parameter in table::of_the_scene().filter(|parameter| !given.contains(parameter)) {
            if let Some((_, value)) = parameter.earlier_default.filter(|(last_version, _)| version <= *last_version) {
                self.set(parameter, value);
            }
        }
    }

    pub fn grid(&self) -> Grid {
        self.domain.grid(self.solver.grid)
    }

    /// `None` without convection.
    pub fn advection_in_use(&self) -> Option<Advection> {
        let advection = if self.solver.method == Method::Published { Advection::Load } else { self.solver.advection };
        self.fluid.convection.then_some(advection)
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
        table::of_the_scene().try_for_each(|parameter| parameter.check(parameter.key, self.get(parameter)))?;
        self.walls.check(self.domain.ends)?;
        self.domain.check(self.solver.grid)
    }
}

impl Material {
    pub fn get(self, parameter: Parameter) -> Value {
        (parameter.get)(&Values { material: self, ..Values::default() })
    }

    /// `parameters` matter to `mu_inside` alone, which is stated in terms of the outer fluid.
    pub fn set(&mut self, parameter: Parameter, value: Value, parameters: &Parameters) {
        let mut values = parameters.with(*self);
        (parameter.set)(&mut values, value);
        *self = values.material;
    }

    pub fn check(self) -> Result<(), SceneError> {
        Self::ROWS.iter().try_for_each(|parameter| parameter.check(parameter.name(), self.get(parameter)))
    }
}
