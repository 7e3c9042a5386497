//! One setting of a scene or a run.

use crate::base::input::SceneError;
use crate::geometry::Ends;
use crate::scene::{Assignment, Method, Order, Scheme, WallFlow, table};
use crate::solver::simulation::Simulation;
use crate::solver::state::Edit;

/// A setting with its value. Each has the meaning and the range of its key in a scene file.
///
/// Those of the material change every membrane. In a scene with no membrane, κ, L₀ and β change every fibre.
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
    /// The explicit or the semi-implicit scheme.
    Scheme(Scheme),
    /// How the membrane meets the fluid.
    Method(Method),
    /// Backward Euler or BDF2.
    TimeOrder(Order),
    /// [`Self::TimeOrder`] by its number, 1 or 2.
    Order(u8),
    /// [`Self::Scheme`], by whether it is the explicit one.
    Explicit(bool),
    /// [`Self::Method`], by whether it is the published or the conservative one.
    Published(bool),
}

impl Setting {
    /// Each variant is another name for one row of the table of parameters, or for two.
    pub(super) fn assignments(self) -> Result<Vec<Assignment>, SceneError> {
        let by_short_name = |row, value: f64| Assignment { is_short: true, ..Assignment::new(row, value) };
        Ok(vec![match self {
            Self::Kappa(kappa) => by_short_name(table::KAPPA, kappa),
            Self::RestLength(length) => by_short_name(table::REST_LENGTH, length),
            Self::Bending(bending) => by_short_name(table::BENDING, bending),
            Self::ViscosityRatio(ratio) => Assignment::new(table::VISCOSITY_RATIO, ratio),
            Self::Tether(tether) => Assignment::new(table::TETHER, tether),
            Self::Mu(mu) => Assignment::new(table::MU, mu),
            Self::Convection(is_on) => Assignment::new(table::CONVECTION, is_on),
            Self::BoxSize(size) => Assignment::new(table::BOX_SIZE, size),
            Self::Ends(ends) => Assignment::new(table::ENDS, ends),
            Self::Walls(flow, rate) => {
                return Ok(vec![Assignment::new(table::FLOW, flow), Assignment::new(table::RATE, rate)]);
            }
            Self::Grid(rows) => Assignment::new(table::GRID, rows),
            Self::Dt(dt) => Assignment::new(table::DT, dt),
            Self::Scheme(scheme) => Assignment::new(table::SCHEME, scheme),
            Self::Method(method) => Assignment::new(table::METHOD, method),
            Self::TimeOrder(order) => Assignment::new(table::ORDER, order),
            Self::Order(order) => {
                let order =
                    Order::try_from(i64::from(order)).map_err(|problem| SceneError::of_key("solver.order", problem))?;
                Assignment::new(table::ORDER, order)
            }
            Self::Explicit(is_on) => {
                Assignment::new(table::SCHEME, if is_on { Scheme::Explicit } else { Scheme::SemiImplicit })
            }
            Self::Published(is_on) => {
                Assignment::new(table::METHOD, if is_on { Method::Published } else { Method::Conservative })
            }
        }])
    }
}

impl Simulation {
    /// Changes a setting between two steps. A refused value changes nothing. A setting that has no effect, or that
    /// stops the flow, gets a line in the `notes` of [`Self::summary`].
    ///
    /// ```
    /// # use membrane_lab::{Scene, Setting, Simulation};
    /// let mut simulation = Simulation::new(&Scene::preset("circle")?)?;
    /// simulation.set(Setting::Kappa(20.0))?;
    /// assert!(simulation.set(Setting::Dt(-1.0)).is_err());
    /// # Ok::<(), membrane_lab::SceneError>(())
    /// ```
    pub fn set(&mut self, setting: Setting) -> Result<(), SceneError> {
        self.edit(&Edit::Settings(setting.assignments()?))
    }

    /// Changes any parameter between two steps, as `--set KEY=VALUE` would. `membrane-lab parameters` lists the keys.
    ///
    /// ```
    /// # use membrane_lab::{Scene, Simulation};
    /// let mut simulation = Simulation::new(&Scene::preset("passing")?)?;
    /// simulation.set_parameter("membrane.2.viscosity_ratio", 5.0)?;
    /// assert!(simulation.set_parameter("solver.scheme", "implicit").is_err());
    /// # Ok::<(), membrane_lab::SceneError>(())
    /// ```
    pub fn set_parameter(&mut self, key: &str, value: impl ToString) -> Result<(), SceneError> {
        self.set_parameters(&[(key, &value.to_string())])
    }

    /// Changes several parameters at once, such as the ends and a flow that needs them. Their order does not matter.
    /// If one is refused, none changes.
    pub fn set_parameters(&mut self, settings: &[(&str, &str)]) -> Result<(), SceneError> {
        let assignments = settings.iter().map(|(key, value)| Assignment::parse(key, value));
        self.edit(&Edit::Settings(assignments.collect::<Result<_, _>>()?))
    }
}
