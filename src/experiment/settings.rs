//! The settings of a run, and the ways to change one of them.

use std::ops::RangeInclusive;

use crate::geometry::Ends;
use crate::input::limits;
use crate::picture::figure;
use crate::scene::{Material, Method, Order, Parameters, Scheme, SolverSettings, WallFlow};
use crate::simulation::{Edit, Snapshot};

/// A setting that is a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Knob {
    Kappa,
    Mu,
    Dt,
    Grid,
    RestLength,
    Bending,
    ViscosityRatio,
    Tether,
    WallRate,
    Gamma1,
    Gamma2,
    GhostVelocity,
    GhostPressure,
}

impl Knob {
    pub const ALL: [Self; 13] = [
        Self::Kappa,
        Self::Mu,
        Self::Dt,
        Self::Grid,
        Self::RestLength,
        Self::Bending,
        Self::ViscosityRatio,
        Self::Tether,
        Self::WallRate,
        Self::Gamma1,
        Self::Gamma2,
        Self::GhostVelocity,
        Self::GhostPressure,
    ];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Kappa => "κ",
            Self::Mu => "μ",
            Self::Dt => "Δt",
            Self::Grid => "N",
            Self::RestLength => "L₀",
            Self::Bending => "β",
            Self::ViscosityRatio => "μ ratio",
            Self::Tether => "k",
            Self::WallRate => "rate",
            Self::Gamma1 => "γ₁",
            Self::Gamma2 => "γ₂",
            Self::GhostVelocity => "ghost u",
            Self::GhostPressure => "ghost p",
        }
    }

    pub fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Kappa => limits::KAPPA,
            Self::Mu => limits::MU,
            Self::Dt => limits::DT,
            Self::Grid => *limits::GRID.start() as f64..=*limits::GRID.end() as f64,
            Self::RestLength => limits::REST_LENGTH,
            Self::Bending => limits::BENDING,
            Self::ViscosityRatio => limits::VISCOSITY_RATIO,
            Self::Tether => limits::TETHER,
            Self::WallRate => limits::WALL_RATE,
            Self::Gamma1 | Self::Gamma2 | Self::GhostVelocity | Self::GhostPressure => limits::PENALTY,
        }
    }

    /// Replaces its value, wherever that is held, by a function of it.
    fn update(self, parameters: &mut Parameters, materials: &mut [Material], mut new: impl FnMut(f64) -> f64) {
        let mut set = |value: &mut f64| *value = new(*value);
        let solver = &mut parameters.solver;
        match self {
            Self::Kappa => materials.iter_mut().for_each(|material| set(&mut material.kappa)),
            Self::RestLength => materials.iter_mut().for_each(|material| set(&mut material.rest_length)),
            Self::Bending => materials.iter_mut().for_each(|material| set(&mut material.bending)),
            Self::ViscosityRatio => materials.iter_mut().for_each(|material| set(&mut material.viscosity_ratio)),
            Self::Tether => materials.iter_mut().for_each(|material| set(&mut material.tether)),
            Self::Mu => set(&mut parameters.fluid.mu),
            Self::WallRate => set(&mut parameters.walls.rate),
            Self::Dt => set(&mut solver.dt),
            Self::Gamma1 => set(&mut solver.gamma1),
            Self::Gamma2 => set(&mut solver.gamma2),
            Self::GhostVelocity => set(&mut solver.ghost_velocity),
            Self::GhostPressure => set(&mut solver.ghost_pressure),
            Self::Grid => solver.grid = new(solver.grid as f64) as usize,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Set(Knob, f64),
    /// Multiplies, as far as the range allows.
    Scale(Knob, f64),
    Scheme(Scheme),
    OtherScheme,
    Method(Method),
    OtherMethod,
    Order(Order),
    OtherOrder,
    Walls(WallFlow),
    /// Walls that do not suit the new ends give way to the nearest that do.
    Ends(Ends),
    BoxSize([f64; 2]),
    Convection(bool),
    Contact(bool),
    Remesh(bool),
    UsualPenalties,
}

/// A snapshot's settings, taken out to be changed or compared.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub parameters: Parameters,
    pub materials: Vec<Material>,
}

impl Settings {
    pub fn of(state: &Snapshot) -> Self {
        Self { parameters: state.parameters, materials: state.materials() }
    }

    pub fn into_edit(self) -> Edit {
        Edit::Settings(self.parameters, self.materials)
    }

    /// `None` for a property of a membrane that is not there.
    pub fn value(&self, knob: Knob, membrane: usize) -> Option<f64> {
        let mut parameters = self.parameters;
        let mut material = self.materials.get(membrane).copied();
        let mut found = None;
        knob.update(&mut parameters, material.as_mut_slice(), |value| *found.insert(value));
        found
    }

    /// A material changes in one `membrane`, or else in all.
    pub fn changed(mut self, change: Change, membrane: Option<usize>) -> Self {
        let materials = match membrane {
            Some(index) => &mut self.materials[index..=index],
            None => &mut self.materials[..],
        };
        let grids = self.parameters.grid_range();
        let solver = &mut self.parameters.solver;
        match change {
            Change::Set(knob, value) => knob.update(&mut self.parameters, materials, |_| value),
            Change::Scale(knob, factor) => {
                let (low, high) = match knob {
                    Knob::Grid => (*grids.start() as f64, *grids.end() as f64),
                    _ => knob.range().into_inner(),
                };
                knob.update(&mut self.parameters, materials, |value| (factor * value).clamp(low, high));
            }
            Change::Scheme(scheme) => solver.scheme = scheme,
            Change::OtherScheme if solver.scheme == Scheme::Explicit => solver.scheme = Scheme::SemiImplicit,
            Change::OtherScheme => solver.scheme = Scheme::Explicit,
            Change::Method(method) => solver.method = method,
            Change::OtherMethod if solver.method == Method::Published => solver.method = Method::Conservative,
            Change::OtherMethod => solver.method = Method::Published,
            Change::Order(order) => solver.order = order,
            Change::OtherOrder if solver.order == Order::First => solver.order = Order::Second,
            Change::OtherOrder => solver.order = Order::First,
            Change::Walls(flow) => self.parameters.walls.flow = flow,
            Change::Ends(ends) => {
                self.parameters.domain.ends = ends;
                let flow = &mut self.parameters.walls.flow;
                if !flow.suits(ends) {
                    *flow = if ends == Ends::Walls { WallFlow::Still } else { WallFlow::Poiseuille };
                }
            }
            Change::BoxSize(size) => self.parameters.domain.size = size,
            Change::Convection(is_on) => self.parameters.fluid.convection = is_on,
            Change::Contact(is_on) => solver.contact = is_on,
            Change::Remesh(is_on) => solver.remesh = is_on,
            Change::UsualPenalties => {
                let SolverSettings { gamma1, gamma2, ghost_velocity, ghost_pressure, .. } = SolverSettings::default();
                *solver = SolverSettings { gamma1, gamma2, ghost_velocity, ghost_pressure, ..*solver };
            }
        }
        self
    }

    fn switches(&self) -> Vec<String> {
        let Parameters { domain, fluid, walls, solver } = self.parameters;
        let switch = |name: &str, is_on: bool| format!("{name} {}", if is_on { "on" } else { "off" });
        vec![
            solver.scheme.name().to_owned(),
            solver.method.name().to_owned(),
            solver.order.name().to_owned(),
            domain.ends.name().to_owned(),
            format!("{} × {} box", figure(domain.size[0], 4), figure(domain.size[1], 4)),
            format!("{} flow", walls.flow.name()).replace("still flow", "still walls"),
            switch("convection", fluid.convection),
            switch("contact", solver.contact),
            switch("remeshing", solver.remesh),
        ]
    }

    /// For each setting that differs from `other`, a short label, and a longer one with its value here.
    pub fn differences(&self, other: &Self) -> Vec<(String, String)> {
        let mut differences = Vec::new();
        for (own, others) in self.switches().into_iter().zip(other.switches()) {
            if own != others {
                differences.push((own.clone(), own));
            }
        }
        let membrane = self.materials.iter().zip(&other.materials).position(|(a, b)| a != b).unwrap_or(0);
        for knob in Knob::ALL {
            if let Some(value) = self.value(knob, membrane).filter(|&own| other.value(knob, membrane) != Some(own)) {
                differences.push((knob.symbol().to_owned(), format!("{} = {}", knob.symbol(), figure(value, 4))));
            }
        }
        differences
    }
}
