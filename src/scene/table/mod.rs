//! The table of parameters.
//!
//! Scene files, flags, `--set`, sweeps, lessons, sliders, the library and the manual all read these rows, so a new
//! parameter is one more row here, and the code that uses it.

mod choices;
mod row;
mod sides;
mod value;

pub use choices::{Advection, Hold, Method, Order, Scheme, WallFlow};
pub use row::Fold;
pub use sides::Sides;
pub use value::{Allowed, ParameterType, Value};

use self::Allowed::{
    AlongAFibre, AnyFormula, Numbers, NumbersOrOff, Pairs, SomeSides, TwoFormulas, Varying, WholeNumbers, Words,
};
use self::row::{Row, rows};
use crate::base::formula::{Formula, FormulaAlong};
use crate::base::input::{Table, limits};
use crate::geometry::Ends;

pub type Parameter = &'static Row<Values>;

// Dimensions, as powers of length, time and density.
pub const LENGTH: [i32; 3] = [1, 0, 0];
pub const TIME: [i32; 3] = [0, 1, 0];
pub const SPEED: [i32; 3] = [1, -1, 0];
pub const PRESSURE: [i32; 3] = [2, -2, 1];
/// For a unit of depth, as everything in the plane is. It is a tension's dimension too.
pub const FORCE: [i32; 3] = [3, -2, 1];
pub const ENERGY: [i32; 3] = [4, -2, 1];
const DYNAMIC_VISCOSITY: [i32; 3] = [2, -1, 1];

/// A value for every row: those of the scene, and those of one membrane, one obstacle and one fibre.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Values {
    pub domain: Domain,
    pub fluid: Fluid,
    pub walls: Walls,
    pub solver: SolverSettings,
    pub material: Material,
    pub mounting: Mounting,
    pub fibre: FibreMaterial,
}

/// The rows that have one value for the whole scene.
pub fn of_the_scene() -> impl Iterator<Item = Parameter> {
    [Domain::ROWS, Fluid::ROWS, Walls::ROWS, SolverSettings::ROWS].into_iter().flatten().copied()
}

/// The rows whose values a run holds. The others only serve to describe a scene.
pub fn of_a_run() -> impl Iterator<Item = Parameter> {
    of_the_scene().chain([Material::ROWS, Mounting::ROWS, FibreMaterial::ROWS].into_iter().flatten().copied())
}

/// The rows of one kind of body.
pub fn of_kind(kind: Table) -> impl Iterator<Item = Parameter> {
    all().filter(move |row| row.body() == Some(kind))
}

pub fn all() -> impl Iterator<Item = Parameter> {
    of_a_run().chain([VISCOSITY, MU_INSIDE, VERTICES])
}

rows! {
    /// The `[box]` table.
    struct Domain in domain as "box" {
        /// The box's width and height. The width is rounded to whole cells.
        size: [f64; 2] = [1.0, 1.0] => BOX_SIZE { allowed: Pairs(0.01..=100.0), dimension: LENGTH, symbol: "box" }
        /// What bounds the box on the left and the right. An open box has its inlet on the left.
        ends: Ends = Ends::Walls => ENDS { allowed: Words(Ends::WORDS), symbol: "ends" }
        /// The walls along which the fluid slides freely.
        slip: Sides = Sides::default() => SLIP { allowed: SomeSides, label: "Slip", symbol: "slip" }
    }
}

rows! {
    /// The `[fluid]` table.
    struct Fluid in fluid as "fluid" {
        /// Twice the dynamic viscosity outside the membranes. In a thin fluid a membrane rings; in a thick one it
        /// creeps.
        mu: f64 = 1.0 => MU {
            allowed: Numbers(1e-4..=1e3), dimension: DYNAMIC_VISCOSITY, flag: Some("mu"),
            label: "Viscosity μ", symbol: "μ", logarithmic_from: Some(1e-4),
        }
        /// Whether the fluid carries its own momentum along, which makes wakes and vortices.
        convection: bool = false => CONVECTION { flag: Some("convection"), label: "Convection", symbol: "convection" }
        /// The density outside the membranes.
        density: f64 = 1.0 => DENSITY {
            allowed: Numbers(1e-3..=1e3), dimension: [0, 0, 1],
            label: "Density ρ", symbol: "ρ", fold: Some(Fold::Fluid), logarithmic_from: Some(1e-3),
        }
        /// The acceleration of gravity. It acts on whatever is denser or lighter than the outer fluid, whose own weight is
        /// left out of the pressure.
        gravity: [f64; 2] = [0.0, 0.0] => GRAVITY {
            allowed: Pairs(-1e6..=1e6), dimension: [1, -2, 0], label: "Gravity g", symbol: "g", fold: Some(Fold::Fluid),
        }
    }
}

rows! {
    /// The `[walls]` table.
    struct Walls in walls as "walls" {
        /// What drives the fluid.
        flow: WallFlow = WallFlow::Still => FLOW { allowed: Words(WallFlow::WORDS), symbol: "flow" }
        /// How fast the walls or the inlet drive the fluid. A negative rate reverses it.
        rate: f64 | rate_formula = 1.0 => RATE {
            allowed: Varying(-100.0..=100.0), dimension: SPEED,
            label: "Rate", symbol: "rate", logarithmic_from: Some(0.1),
        }
    }
}

rows! {
    /// The `[solver]` table.
    struct SolverSettings in solver as "solver" {
        /// The number of cells across the height. A finer grid is more accurate and slower.
        grid: usize = 32 => GRID {
            allowed: WholeNumbers(*limits::GRID.start() as f64..=*limits::GRID.end() as f64), flag: Some("grid"),
            label: "Grid N", symbol: "N",
        }
        /// How far in time each step reaches. A longer step is quicker and less accurate.
        dt: f64 = 0.01 => DT {
            allowed: Numbers(1e-6..=10.0), dimension: TIME, flag: Some("dt"),
            label: "Time step Δt", symbol: "Δt", logarithmic_from: Some(1e-6),
        }
        /// If given, the solver chooses each step, so that the error it makes in a step is about this share of the box's
        /// height. Δt is then only the first step.
        tolerance: Option<f64> = None => TOLERANCE {
            allowed: NumbersOrOff(1e-8..=0.1), flag: Some("tolerance"),
            label: "Tolerance", symbol: "tolerance", logarithmic_from: Some(1e-8),
        }
        /// If given, no step that the tolerance chooses is longer than this.
        max_dt: Option<f64> = None => MAX_DT {
            allowed: NumbersOrOff(1e-6..=10.0), dimension: TIME,
            label: "Longest step", symbol: "longest Δt", logarithmic_from: Some(1e-6),
        }
        /// Whether the elastic force is taken where the membrane is, or where it is going to be.
        scheme: Scheme = Scheme::SemiImplicit => SCHEME { allowed: Words(Scheme::WORDS), flag: Some("scheme") }
        /// How the membrane meets the fluid: by cut cells, in the variant that keeps the area or exactly as published, or by
        /// one of the two classical couplings, which cut nothing.
        method: Method = Method::Conservative => METHOD { allowed: Words(Method::WORDS), flag: Some("method") }
        /// The order in time. The published method is always first order, and so is the conservative one when explicit.
        order: Order = Order::Second => ORDER {
            allowed: WholeNumbers(1.0..=2.0), flag: Some("order"), symbol: "order",
        }
        /// Whether membranes repel whatever they come within a fraction of a cell of.
        contact: bool = true => CONTACT {
            label: "Contact", symbol: "contact",
        }
        /// Whether vertices are put where the outline bends, and wrinkles finer than a cell are smoothed.
        remesh: bool = true => REMESH {
            label: "Remeshing", symbol: "remeshing",
        }
        /// How convection is taken. Characteristics allow long steps and keep a fast wake smooth. The load is more
        /// accurate on a coarse grid where it is stable, and takes far more solves. The published method always takes the load.
        advection: Advection = Advection::Characteristics => ADVECTION {
            allowed: Words(Advection::WORDS),
        }
        /// The penalty that holds the two sides' velocities together, and the fluid to the walls. With too little,
        /// energy is made.
        gamma1: f64 = 10.0 => GAMMA1 {
            allowed: Numbers(0.0..=1e3),
            label: "Nitsche γ₁", symbol: "γ₁", fold: Some(Fold::Advanced), logarithmic_from: Some(0.01),
        }
        /// The penalty on flow through a membrane or a wall. It matters in thin fluids and at short steps.
        gamma2: f64 = 10.0 => GAMMA2 {
            allowed: Numbers(0.0..=1e3),
            label: "Nitsche γ₂", symbol: "γ₂", fold: Some(Fold::Advanced), logarithmic_from: Some(0.01),
        }
        /// A factor on the penalty that ties the velocity in a sliver of a cell to its neighbours'. At 0 it runs wild.
        ghost_velocity: f64 = 1.0 => GHOST_VELOCITY {
            allowed: Numbers(0.0..=1e3),
            label: "Ghost, velocity ×", symbol: "ghost u", fold: Some(Fold::Advanced), logarithmic_from: Some(0.01),
        }
        /// A factor on the penalty that ties the pressure in a sliver to its neighbours'. At 0 it has spikes.
        ghost_pressure: f64 = 1.0 => GHOST_PRESSURE {
            allowed: Numbers(0.0..=1e3),
            label: "Ghost, pressure ×", symbol: "ghost p", fold: Some(Fold::Advanced), logarithmic_from: Some(0.01),
        }
    }
}

rows! {
    /// A membrane's energy is ½κ∫(|Xₛ| − L₀)² ds + ½β∫|Xₛₛ|² ds + ½k∫|X − X⁰|² ds + σ∫|Xₛ| ds, for s from 0 to 1.
    struct Material in material as "membrane" {
        /// How hard the membrane pulls. A stiffer one rings faster, and needs a shorter explicit step.
        kappa: f64 | kappa_formula = 10.0 => KAPPA {
            allowed: Varying(0.0..=1e6), dimension: PRESSURE, flag: Some("kappa"),
            label: "Stiffness κ", symbol: "κ", logarithmic_from: Some(0.01),
        }
        /// The length at which the membrane is slack. At 0 it is the paper's rubber band.
        rest_length: f64 | rest_length_formula = 0.0 => REST_LENGTH {
            allowed: Varying(0.0..=10.0), dimension: LENGTH,
            label: "Rest length L₀", symbol: "L₀", fold: Some(Fold::Membranes),
        }
        /// How strongly the membrane resists being curved.
        bending: f64 = 0.0 => BENDING {
            allowed: Numbers(0.0..=100.0), dimension: PRESSURE,
            label: "Bending β", symbol: "β", fold: Some(Fold::Membranes), logarithmic_from: Some(1e-6),
        }
        /// The viscosity inside the membrane over that outside.
        viscosity_ratio: f64 = 1.0 => VISCOSITY_RATIO {
            allowed: Numbers(0.01..=100.0), flag: Some("viscosity-ratio"),
            label: "μ inside ÷ outside", symbol: "μ ratio", fold: Some(Fold::Membranes), logarithmic_from: Some(0.01),
        }
        /// The stiffness of a spring from each point to where it was when the tether was set.
        tether: f64 = 0.0 => TETHER {
            allowed: Numbers(0.0..=1e8), dimension: PRESSURE,
            label: "Tether k", symbol: "k", fold: Some(Fold::Membranes), logarithmic_from: Some(0.1),
        }
        /// The density inside the membrane over that outside.
        density_ratio: f64 = 1.0 => DENSITY_RATIO {
            allowed: Numbers(1e-3..=1e3),
            label: "ρ inside ÷ outside", symbol: "ρ ratio", fold: Some(Fold::Membranes), logarithmic_from: Some(1e-3),
        }
        /// The surface tension, which pulls as hard however the membrane is stretched. With it and no stiffness, a
        /// membrane is a drop or a bubble.
        tension: f64 = 0.0 => TENSION {
            allowed: Numbers(0.0..=1e6), dimension: FORCE,
            label: "Surface tension σ", symbol: "σ", fold: Some(Fold::Membranes), logarithmic_from: Some(0.01),
        }
    }
}

rows! {
    /// What moves an obstacle: formulas, or else the fluid. By default nothing does.
    struct Mounting in mounting as "obstacle" {
        /// How far the obstacle is moved to the right and upward, as formulas in t.
        shift: [Formula; 2] = [Formula::ZERO; 2] => SHIFT { allowed: TwoFormulas, label: "Shift", symbol: "shift" }
        /// How far it is turned about its centroid, in degrees counter-clockwise, as a formula in t.
        turn: Formula = Formula::ZERO => TURN { allowed: AnyFormula, label: "Turn, °", symbol: "turn" }
        /// Whether the fluid and gravity move it.
        free: bool = false => FREE { label: "Free", symbol: "free" }
        /// A free obstacle's density over that of the fluid.
        density_ratio: f64 = 1.0 => SOLID_DENSITY_RATIO {
            allowed: Numbers(1e-3..=1e4),
            label: "ρ solid ÷ fluid", symbol: "solid's ρ ratio", fold: Some(Fold::FreeObstacles), logarithmic_from: Some(1e-3),
        }
        /// The stiffness of a spring from a free obstacle's centroid to where that started.
        tether: f64 = 0.0 => SPRING {
            allowed: Numbers(0.0..=1e8), dimension: PRESSURE,
            label: "Spring", symbol: "spring", fold: Some(Fold::FreeObstacles), logarithmic_from: Some(0.01),
        }
    }
}

rows! {
    /// A fibre's energy is ½κ∫(|Xₛ| − L₀)² ds + ½β∫|Xₛₛ − L₀²c n|² ds, for s from 0 to 1.
    struct FibreMaterial in fibre as "fibre" {
        /// What holds the fibre's first point. A pinned end stays in its place, and a clamped one keeps its direction too.
        start: Hold = Hold::Free => FIBRE_START {
            allowed: Words(Hold::WORDS), label: "Start", symbol: "start", fold: Some(Fold::Fibres),
        }
        /// What holds its last point.
        end: Hold = Hold::Free => FIBRE_END {
            allowed: Words(Hold::WORDS), label: "End", symbol: "end", fold: Some(Fold::Fibres),
        }
        /// How strongly the fibre resists being stretched.
        kappa: f64 | kappa_formula = 10.0 => FIBRE_KAPPA {
            allowed: Varying(0.0..=1e6), dimension: PRESSURE,
            label: "Fibre's stiffness κ", symbol: "fibre's κ", logarithmic_from: Some(0.01),
        }
        /// The length at which the fibre is slack. By default it is the length that it starts with.
        rest_length: f64 | rest_length_formula = 0.0 => FIBRE_REST_LENGTH {
            allowed: Varying(0.0..=100.0), dimension: LENGTH, default_in_words: Some("automatic"),
            label: "Rest length L₀", symbol: "fibre's L₀", fold: Some(Fold::Fibres), logarithmic_from: Some(0.01),
        }
        /// How strongly the fibre resists being curved otherwise than it prefers.
        bending: f64 = 0.0 => FIBRE_BENDING {
            allowed: Numbers(0.0..=1e4), dimension: PRESSURE,
            label: "Bending β", symbol: "fibre's β", fold: Some(Fold::Fibres), logarithmic_from: Some(1e-6),
        }
        /// The mass of the whole fibre, beyond that of the fluid. Gravity acts on it.
        mass: f64 = 0.0 => MASS {
            allowed: Numbers(0.0..=1e3), dimension: [2, 0, 1],
            label: "Mass m", symbol: "m", fold: Some(Fold::Fibres), logarithmic_from: Some(1e-4),
        }
        /// The curvature that the fibre would have if left alone, to its left. The place s runs from 0 at its start to 1 at
        /// its end. It acts through the bending stiffness.
        curvature: FormulaAlong = FormulaAlong(Formula::ZERO) => CURVATURE {
            allowed: AlongAFibre, label: "Curvature c", symbol: "c", fold: Some(Fold::Fibres),
        }
    }
}

/// The row of a fibre that matches one of a membrane. One of the window's controls serves for both.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn for_fibres(parameter: Parameter) -> Parameter {
    let pairs = [(KAPPA, FIBRE_KAPPA), (REST_LENGTH, FIBRE_REST_LENGTH), (BENDING, FIBRE_BENDING)];
    pairs.into_iter().find(|(of_membranes, _)| *of_membranes == parameter).map_or(parameter, |(_, of_fibres)| of_fibres)
}

/// Another way to state μ.
pub const VISCOSITY: Parameter = &Row {
    key: "fluid.viscosity",
    help: "The dynamic viscosity outside the membranes, which is half of μ. Give this or μ.",
    allowed: Numbers(5e-5..=500.0),
    dimension: DYNAMIC_VISCOSITY,
    get: |values| Value::Number(0.5 * values.fluid.mu),
    set: |values, value| values.fluid.mu = value.number().map_or(values.fluid.mu, |viscosity| 2.0 * viscosity),
    ..Row::PLAIN
};

/// Another way to state the viscosity ratio.
pub const MU_INSIDE: Parameter = &Row {
    key: "membrane.mu_inside",
    help: "The value of μ inside the membrane, from 1/100 to 100 times that outside. Give this or the viscosity ratio.",
    allowed: Numbers(1e-6..=1e5),
    dimension: DYNAMIC_VISCOSITY,
    get: |values| Value::Number(values.material.viscosity_ratio * values.fluid.mu),
    set: |values, value| {
        let (low, high) = VISCOSITY_RATIO.bounds();
        let ratio = value.number().unwrap_or(f64::NAN) / values.fluid.mu;
        // A quotient that is at a limit may be rounded to just beyond it.
        let nearest = ratio.clamp(low, high);
        values.material.viscosity_ratio = if (ratio / nearest - 1.0).abs() < 1e-12 { nearest } else { ratio };
    },
    flag: Some("mu-inside"),
    ..Row::PLAIN
};

/// It belongs to a membrane's shape, so it can be set only before a run starts.
pub const VERTICES: Parameter = &Row {
    key: "membrane.vertices",
    help: "The number of vertices that the membrane starts with. By default every edge is under half a cell, and a small shape gets more.",
    allowed: WholeNumbers(3.0..=limits::VERTICES as f64),
    get: |_| Value::Word("automatic"),
    flag: Some("vertices"),
    ..Row::PLAIN
};
