//! The table of quantities.
//!
//! Each is declared once, with how to read it. A field of a struct here is also a key of the JSON, a column of a sweep and
//! an item in Python. `as NAME in DIMENSION` makes it a [`Quantity`], which the CSV files, the plots and the readings name.
//! Those under `also` are not in the JSON.

use super::measures;
use super::meter::Meter;
use super::row::{Quantity, Reading, quantities};
use crate::base::input::Table;
use crate::geometry::polygon;
use crate::scene::table::{self, LENGTH, PRESSURE, SPEED};
use crate::solver::body::{Body, Elastic};
use crate::solver::simulation::Simulation;
use crate::solver::state::{Reynolds, bond_number, capillary_number, force_coefficient};
use crate::solver::step::{Status, Stop};

const NONE: [i32; 3] = [0; 3];
const SQUARE: [i32; 3] = [2, 0, 0];
const RATE: [i32; 3] = [0, -1, 0];
const AREA_RATE: [i32; 3] = [2, -1, 0];

quantities! {
    /// The state of a run and how it got there. `run --json` prints exactly these fields.
    struct Summary of None => {
        /// [`Status::Completed`] unless the last step failed.
        status: Status = |it| it.stop().map_or(Status::Completed, Stop::status);
        /// What happened, if the run stopped early.
        #[serde(skip_serializing_if = "Option::is_none")]
        message: Option<String> = |it| it.stop().map(Stop::to_string);
        /// Steps since the start of the scene.
        steps: u64 as STEPS in NONE = |it| it.state.step;
        /// The simulated time.
        time: f64 as TIME in table::TIME = |it| it.state.time;
        /// The mean wall-clock time of a step.
        ms_per_step: f64 = |it| it.run.map_or(0.0, Simulation::ms_per_step);
        /// Kinetic, elastic and contact energy.
        energy: f64 as ENERGY in table::ENERGY = |it| it.state.energy();
        /// ½ρ‖u‖² over the box, with that of any free obstacles and fibres.
        kinetic_energy: f64 as KINETIC_ENERGY in table::ENERGY = |it| it.state.diagnostics.kinetic_energy;
        /// The potential of the repulsion between things that are within a fraction of a cell.
        contact_energy: f64 as CONTACT_ENERGY in table::ENERGY = |it| it.state.diagnostics.contact_energy;
        /// The largest Eⁿ⁺¹ − Eⁿ, as a share of E⁰, or of the greatest energy that a drive has brought the run to.
        max_energy_rise: f64 = |it| it.state.relative_energy_rise();
        /// The top speed in the last step.
        max_speed: f64 as MAX_SPEED in SPEED = |it| it.state.diagnostics.max_speed;
        /// The relative residual of the last linear solve.
        residual: f64 as RESIDUAL in NONE = |it| it.state.diagnostics.residual;
        /// How many steps were taken, or redone, in smaller ones.
        subdivided_steps: u64 = |it| it.state.totals.subdivided_steps;
        /// How many steps of a second-order run were taken at first order. The first always is.
        first_order_steps: u64 as FIRST_ORDER_STEPS in NONE = |it| it.state.totals.first_order_steps;
        /// Linear solves so far, rejected ones included.
        solves: u64 as SOLVES in NONE = |it| it.state.totals.solves + it.failed_solves();
        /// The energy that viscosity has taken since the start.
        viscous_loss: f64 as VISCOUS_LOSS in table::ENERGY = |it| it.state.totals.viscous_loss;
        /// The work of the walls, the formulas, gravity and the pointer, and the energy of any edits, since the start.
        supplied_energy: f64 as SUPPLIED_ENERGY in table::ENERGY = |it| it.state.totals.supplied;
        /// The energy that the time scheme and the penalties have taken since the start; negative if they have made some.
        scheme_loss: f64 as SCHEME_LOSS in table::ENERGY = |it| it.state.scheme_loss();
        /// Speed × length/ν, on the scale of the largest obstacle or else of the box.
        reynolds_number: f64 as REYNOLDS_NUMBER in NONE = |it| Reynolds::of(it.state).number;
        /// The area of fluid that passes to the right in unit time, where the ends are open or periodic.
        #[serde(skip_serializing_if = "Option::is_none")]
        flux: Option<f64> as FLUX in AREA_RATE = |it| it.state.flux();
        /// In the scene's order, without those that have left by an open end.
        membranes: Vec<MembraneSummary> = |it| it.each(Table::Membrane, MembraneSummary::read);
        /// In the scene's order, without those that have left by an open end.
        fibres: Vec<FibreSummary> = |it| it.each(Table::Fibre, FibreSummary::read);
        /// In the scene's order, without those that have left by an open end.
        obstacles: Vec<ObstacleSummary> = |it| it.each(Table::Obstacle, ObstacleSummary::read);
        /// In the scene's order.
        probes: Vec<ProbeSummary> = |it| it.each(Table::Probe, ProbeSummary::read);
        /// A line on each body that has left, and on each setting that has no effect or that stopped the flow.
        notes: Vec<String> = |it| it.state.all_notes();
        /// A line for each reason to doubt the result. Each names the place, and a grid or a step that would do.
        warnings: Vec<String> = |it| it.state.warnings.iter().map(|warning| warning.text.clone()).collect();
    } also {
        elastic_energy: f64 as ELASTIC_ENERGY in table::ENERGY = |it| it.state.diagnostics.elastic_energy;
        substeps: u64 as SUBSTEPS in NONE = |it| u64::from(it.state.diagnostics.substeps);
        dt: f64 as STEP_LENGTH in NONE = |it| it.state.diagnostics.dt;
        worst_area_drift: f64 as WORST_AREA_DRIFT in NONE = |it| it.state.worst_area_drift();
        scheme_share: f64 as SCHEME_SHARE in NONE = |it| measures::scheme_share(it.state);
        backflow: f64 as BACKFLOW in SPEED = |it| measures::backflow(it.state);
        ink_shift: Option<f64> as INK_SHIFT in LENGTH = |it| measures::ink_shift(it.state);
        smallest_part: Option<f64> as SMALLEST_PART in NONE = |it| measures::smallest_part(it.state);
        ghost_faces: u64 as GHOST_FACES in NONE = |it| it.state.present_cut().ghost_faces().len() as u64;
    }
}

quantities! {
    /// One membrane of a [`Summary`].
    struct MembraneSummary of Some(Table::Membrane) => {
        /// Its place in the scene, from 1. It keeps that when others leave.
        number: u64 = |it| it.membrane().id().number();
        /// The enclosed area A.
        area: f64 as AREA in SQUARE = |it| it.membrane().area();
        /// A/A₀ − 1.
        area_drift: f64 as AREA_DRIFT in NONE = |it| it.membrane().area_drift();
        /// The mean along the membrane of the pressure inside minus outside.
        pressure_jump: f64 as PRESSURE_JUMP in PRESSURE = |it| it.state.diagnostics.pressure_jumps[it.place];
        /// The centre of its area. In a periodic box it counts on past the ends, as the vertices do.
        centroid: [f64; 2] as CENTROID in LENGTH = |it| it.membrane().centroid().into();
        /// Its length.
        perimeter: f64 as PERIMETER in LENGTH = |it| it.membrane().length();
        /// Taylor's (L − B)/(L + B), of the ellipse with the same second moments.
        deformation: f64 as DEFORMATION in NONE = |it| polygon::deformation_and_inclination(it.membrane().points()).0;
        /// The angle of that ellipse's long axis, in degrees from −90 to 90.
        inclination: f64 as INCLINATION in NONE = |it| polygon::deformation_and_inclination(it.membrane().points()).1;
        /// The mean over its inside.
        velocity: [f64; 2] as VELOCITY in SPEED = |it| it.velocity_of_membrane().into();
        /// The viscous stress against its tension, where the flow is driven. In shear and extension its length is the
        /// membrane's radius.
        #[serde(skip_serializing_if = "Option::is_none")]
        capillary_number: Option<f64> as CAPILLARY_NUMBER in NONE = |it| capillary_number(it.state, it.place);
        /// Its weight against its tension, where gravity acts on it.
        #[serde(skip_serializing_if = "Option::is_none")]
        bond_number: Option<f64> as BOND_NUMBER in NONE = |it| bond_number(it.state, it.place);
        /// Counter-clockwise.
        vertices: Vec<[f64; 2]> = |it| it.membrane().points().iter().map(|&vertex| vertex.into()).collect();
    } also {
        pressure_spread: Option<f64> as PRESSURE_SPREAD in PRESSURE = |it| measures::pressure_spread(it.state, it.place);
        tension_ratio: Option<f64> as TENSION_RATIO in NONE = |it| measures::tension_ratio(it.membrane());
    }
}

quantities! {
    /// One fibre of a [`Summary`].
    struct FibreSummary of Some(Table::Fibre) => {
        /// Its number in the scene, from 1. It keeps that when others leave.
        number: u64 = |it| it.fibre().id().number();
        /// Its present length.
        length: f64 as FIBRE_LENGTH in LENGTH = |it| it.fibre().length();
        /// The centre of its length. In a periodic box it counts on past the ends, as the vertices do.
        centroid: [f64; 2] as FIBRE_CENTROID in LENGTH = |it| it.fibre().centroid().into();
        /// From its start to its end.
        vertices: Vec<[f64; 2]> = |it| it.fibre().points().iter().map(|&vertex| vertex.into()).collect();
    } also {
        start: [f64; 2] as FIBRE_START in LENGTH = |it| it.fibre().tips()[0].into();
        end: [f64; 2] as FIBRE_END in LENGTH = |it| it.fibre().tips()[1].into();
        travel: [f64; 2] as FIBRE_TRAVEL in LENGTH = |it| (it.fibre().centroid() - it.fibre().start_centroid).into();
    }
}

quantities! {
    /// One obstacle of a [`Summary`].
    struct ObstacleSummary of Some(Table::Obstacle) => {
        /// Its number in the scene, from 1. It keeps that when others are removed.
        number: u64 = |it| it.obstacle().id().number();
        /// Of the fluid on it.
        force: [f64; 2] as FORCE in table::FORCE = |it| it.state.diagnostics.wrenches[it.place].force.into();
        /// Counter-clockwise, about its centroid.
        torque: f64 as TORQUE in table::ENERGY = |it| it.state.diagnostics.wrenches[it.place].torque;
        /// The centre of its area. In a periodic box it counts on past the ends.
        centroid: [f64; 2] as OBSTACLE_CENTROID in LENGTH = |it| it.obstacle().centroid().into();
        /// The degrees that it has turned since the start, counter-clockwise.
        angle: f64 as ANGLE in NONE = |it| it.obstacle().motion.travel.z.to_degrees();
        /// Of its centroid.
        velocity: [f64; 2] as OBSTACLE_VELOCITY in SPEED = |it| it.obstacle().motion.velocity.xy().into();
        /// In radians for each unit of time, counter-clockwise.
        angular_velocity: f64 as ANGULAR_VELOCITY in RATE = |it| it.obstacle().motion.velocity.z;
        /// The force to the right over ½ρU²L, with the speed and length of the Reynolds number, where the flow is driven.
        #[serde(skip_serializing_if = "Option::is_none")]
        drag_coefficient: Option<f64> as DRAG_COEFFICIENT in NONE = |it| force_coefficient(it.state, it.place, 0);
        /// The same of the upward force.
        #[serde(skip_serializing_if = "Option::is_none")]
        lift_coefficient: Option<f64> as LIFT_COEFFICIENT in NONE = |it| force_coefficient(it.state, it.place, 1);
    } also {
        travel: [f64; 2] as TRAVEL in LENGTH = |it| it.obstacle().motion.travel.xy().into();
    }
}

quantities! {
    /// One probe of a [`Summary`].
    struct ProbeSummary of Some(Table::Probe) => {
        /// Its number in the scene, from 1. It keeps that when others are removed.
        number: u64 = |it| it.probe().id().number();
        /// Where it is.
        at: [f64; 2] = |it| it.probe().at.into();
        /// The fluid's velocity there, or that of an obstacle which covers it.
        velocity: [f64; 2] as PROBE_VELOCITY in SPEED = |it| it.flow_at_probe().0.into();
        /// The fluid's pressure there. While an obstacle covers the probe it is NaN, which is `null` in JSON.
        pressure: f64 as PROBE_PRESSURE in PRESSURE = |it| it.flow_at_probe().1;
    } also {
        x: f64 as PROBE_X in LENGTH = |it| it.probe().at.x;
        y: f64 as PROBE_Y in LENGTH = |it| it.probe().at.y;
    }
}

impl Simulation {
    /// The present state and the run so far, as `run --json` prints them.
    pub fn summary(&self) -> Summary {
        let mut meter = Meter::new(self.state());
        meter.run = Some(self);
        Summary::read(&meter)
    }
}
