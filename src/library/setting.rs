//! One setting of a scene or a run.

use crate::geometry::Ends;
use crate::input::SceneError;
use crate::scene::{Material, Method, Order, Parameters, Scheme, WallFlow, Walls};
use crate::simulation::{Edit, Simulation};

/// A setting with its value. Each has the meaning and the range of its key in a scene file.
///
/// Those of the material change every membrane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Setting {
    /// The stiffness κ.
    Kappa(f64),
    /// The length L₀ at which a membrane is slack.
    RestLength(f64),
    /// The bending stiffness β.
    Bending(f64),
    /// The viscosity inside a membrane over that outside.
    ViscosityRatio(f64),
    /// The stiffness of a spring from each point of a membrane to where it was when this was set.
    Tether(f64),
    /// μ, which is twice the dynamic viscosity outside the membranes.
    Mu(f64),
    /// Whether the fluid carries its own momentum along.
    Convection(bool),
    /// The box's width and height.
    BoxSize([f64; 2]),
    /// What bounds the box on the left and on the right.
    Ends(Ends),
    /// What drives the fluid, and at what rate.
    Walls(WallFlow, f64),
    /// The number of cells across the height.
    Grid(usize),
    /// The time step.
    Dt(f64),
    /// The order in time, 1 or 2.
    Order(u8),
    /// Whether to take the explicit scheme, which can blow up.
    Explicit(bool),
    /// Whether to take the paper's method exactly, flaws included.
    Published(bool),
}

impl Setting {
    /// The value is not checked against its range.
    pub(super) fn apply(self, parameters: &mut Parameters, materials: &mut [Material]) -> Result<(), SceneError> {
        for material in materials {
            match self {
                Self::Kappa(kappa) => material.kappa = kappa,
                Self::RestLength(length) => material.rest_length = length,
                Self::Bending(bending) => material.bending = bending,
                Self::ViscosityRatio(ratio) => material.viscosity_ratio = ratio,
                Self::Tether(tether) => material.tether = tether,
                _ => {}
            }
        }
        let Parameters { domain, fluid, walls, solver } = parameters;
        match self {
            Self::Mu(mu) => fluid.mu = mu,
            Self::Convection(is_on) => fluid.convection = is_on,
            Self::BoxSize(size) => domain.size = size,
            Self::Ends(ends) => domain.ends = ends,
            Self::Walls(flow, rate) => *walls = Walls { flow, rate },
            Self::Grid(rows) => solver.grid = rows,
            Self::Dt(dt) => solver.dt = dt,
            Self::Order(order) => {
                solver.order =
                    Order::try_from(i64::from(order)).map_err(|problem| SceneError::of_key("solver.order", problem))?;
            }
            Self::Explicit(is_on) => solver.scheme = if is_on { Scheme::Explicit } else { Scheme::SemiImplicit },
            Self::Published(is_on) => solver.method = if is_on { Method::Published } else { Method::Conservative },
            _ => {}
        }
        Ok(())
    }
}

impl Simulation {
    /// Changes a setting between two steps. A refused value changes nothing.
    ///
    /// ```
    /// # use membrane_lab::{Scene, Setting, Simulation};
    /// let mut simulation = Simulation::new(&Scene::preset("circle")?)?;
    /// simulation.set(Setting::Kappa(20.0))?;
    /// assert!(simulation.set(Setting::Dt(-1.0)).is_err());
    /// # Ok::<(), membrane_lab::SceneError>(())
    /// ```
    pub fn set(&mut self, setting: Setting) -> Result<(), SceneError> {
        let mut parameters = self.state().parameters;
        let mut materials = self.state().materials();
        setting.apply(&mut parameters, &mut materials)?;
        self.edit(&Edit::Settings(parameters, materials))
    }
}
